import { cached } from '../base/cached.ts';
import { type Finding, InputError, type Warn } from '../base/problem.ts';
import { BatchBuilder } from './batch-builder.ts';
import { Workspace } from './simulation/workspace.ts';
import type { Task, TaskResult, Work } from './task.ts';
import { type ReplicateRunner, replicateRunner } from './simulation/replicates.ts';

/** Runs tasks on one thread. A replicate depends on its case, the seed and its number, and on nothing else. */
export class Runner {
  private readonly work: Work;
  private readonly workspace: Workspace;
  private readonly compiled = new Map<number, ReplicateRunner>();

  constructor(work: Work, workspace = new Workspace()) {
    this.work = work;
    this.workspace = workspace;
  }

  run({ cases, first, count, sumsStrata = false }: Task): TaskResult {
    const { definitions, inputs, summaryOnly = false } = this.work;
    const runnerOf = (index: number): ReplicateRunner =>
      cached(this.compiled, index, () =>
        replicateRunner(definitions[index], inputs, this.workspace, summaryOnly),
      );
    const startedAt = performance.now();
    for (const index of this.compiled.keys()) if (!cases.includes(index)) this.compiled.delete(index);
    const batches: BatchBuilder[] = [];
    const warnings = cases.map((): Finding[] => []);
    const warners = warnings.map(
      (own): Warn =>
        (finding) =>
          own.some(({ cause }) => cause === finding.cause) || own.push(finding),
    );
    // Cases on a network share each replicate's graph. Counted ones run in a row, as each has its own memory.
    const sharesGraphs = definitions[cases[0]].population.type === 'network';
    for (let turn = 0; turn < count * cases.length; turn++) {
      const position = sharesGraphs ? turn % cases.length : Math.floor(turn / count);
      const i = sharesGraphs ? Math.floor(turn / cases.length) : turn % count;
      try {
        const output = runnerOf(cases[position])(first + i, warners[position]);
        batches[position] ??= new BatchBuilder(output, count, sumsStrata, this.workspace.scratch, position);
        batches[position].store(output, i);
      } catch (error) {
        if (error instanceof InputError)
          return { failure: error.problem, failedCase: cases[position], replicate: first + i };
        throw error;
      }
    }
    return {
      batches: batches.map((batch, position) => batch.finish(warnings[position])),
      seconds: (performance.now() - startedAt) / 1000,
    };
  }
}

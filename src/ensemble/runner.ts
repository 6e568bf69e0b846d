import { cached } from '../base/cached.ts';
import { type Finding, InputError, type Warn } from '../base/problem.ts';
import type { ReplicateOutput } from './simulation/simulator.ts';
import { Workspace } from './simulation/workspace.ts';
import type { Batch, Task, TaskResult, Work } from './task.ts';
import { type ReplicateRunner, replicateRunner } from './simulation/replicates.ts';

const NONE = new Float64Array();

/** Runs tasks on one thread. A replicate depends on its case, the seed and its number, and on nothing else. */
export class Runner {
  private readonly work: Work;
  private readonly workspace: Workspace;
  private readonly compiled = new Map<number, ReplicateRunner>();

  constructor(work: Work, workspace = new Workspace()) {
    this.work = work;
    this.workspace = workspace;
  }

  run({ cases, first, count }: Task): TaskResult {
    const { definitions, inputs, summaryOnly = false } = this.work;
    const runnerOf = (index: number): ReplicateRunner =>
      cached(this.compiled, index, () =>
        replicateRunner(definitions[index], inputs, this.workspace, summaryOnly),
      );
    const startedAt = performance.now();
    for (const index of this.compiled.keys()) if (!cases.includes(index)) this.compiled.delete(index);
    const batches: Batch[] = [];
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
        batches[position] ??= this.batchFor(output, position, count, warnings[position]);
        store(output, batches[position], i);
      } catch (error) {
        if (error instanceof InputError)
          return { failure: error.problem, failedCase: cases[position], replicate: first + i };
        throw error;
      }
    }
    return { batches, seconds: (performance.now() - startedAt) / 1000 };
  }

  private batchFor(
    { daily, metrics, measures = [], strata = NONE, specimen }: ReplicateOutput,
    position: number,
    count: number,
    warnings: Finding[],
  ): Batch {
    const { scratch } = this.workspace;
    return {
      daily: scratch.doubles(`batch ${position}`, count * daily.length),
      rows: new Float64Array(count * (metrics.length + measures.length)),
      strata: scratch.doubles(`batch strata ${position}`, count * strata.length),
      specimen,
      histories: [],
      warnings,
    };
  }
}

function store(
  { daily, metrics, measures = [], strata = NONE, history }: ReplicateOutput,
  batch: Batch,
  i: number,
): void {
  const start = i * (metrics.length + measures.length);
  batch.daily.set(daily, i * daily.length);
  batch.rows.set(metrics, start);
  batch.rows.set(measures, start + metrics.length);
  batch.strata.set(strata, i * strata.length);
  if (history) batch.histories[i] = history;
}

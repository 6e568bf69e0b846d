import { type Finding, InputError } from '../base/problem.ts';
import type { Outcome } from '../engine/job.ts';
import { Random } from '../math/random.ts';
import type { Inputs } from '../population/inputs.ts';
import type { Definition } from '../scenario/schema/scenario.ts';
import type { Specimen } from './result.ts';
import { compileSimulation, type Simulation } from './simulation.ts';
import { Workspace } from './world.ts';

/** All that a thread needs to run any replicate of any case. It is plain data. */
export interface Work {
  readonly definitions: readonly Definition[];
  readonly inputs: Inputs;
}

/** Consecutive replicates of some cases that share their population. */
export interface Task {
  readonly cases: readonly number[];
  readonly first: number;
  readonly count: number;
}

/** One case's part of a task, with one replicate after another in each array. */
export interface Batch {
  readonly daily: Float64Array;
  /** The metrics, then the burden, then the drawn parameters. */
  readonly rows: Float64Array;
  readonly specimen?: Specimen;
}

export type TaskResult =
  | { readonly batches: readonly Batch[]; readonly seconds: number }
  | { readonly failure: Finding; readonly failedCase: number; readonly replicate: number };

/** Runs tasks on one thread. A replicate depends on its case, the seed and its number, and on nothing else. */
export class Runner {
  private readonly work: Work;
  private readonly workspace = new Workspace();
  private readonly compiled = new Map<number, Simulation>();
  private readonly streams = new Map<string, Random>();

  constructor(work: Work) {
    this.work = work;
  }

  run({ cases, first, count }: Task): TaskResult {
    const startedAt = performance.now();
    for (const index of this.compiled.keys()) if (!cases.includes(index)) this.compiled.delete(index);
    const batches: Batch[] = [];
    for (let i = 0; i < count; i++) {
      for (const [position, index] of cases.entries()) {
        try {
          const { daily, metrics, specimen } = this.replicate(index, first + i);
          batches[position] ??= {
            daily: new Float64Array(count * daily.length),
            rows: new Float64Array(count * metrics.length),
            specimen,
          };
          batches[position].daily.set(daily, i * daily.length);
          batches[position].rows.set(metrics, i * metrics.length);
        } catch (error) {
          if (error instanceof InputError)
            return { failure: error.problem, failedCase: index, replicate: first + i };
          throw error;
        }
      }
    }
    return { batches, seconds: (performance.now() - startedAt) / 1000 };
  }

  private replicate(index: number, number: number): Outcome & { specimen?: Specimen } {
    const { workspace, streams } = this;
    const definition = this.work.definitions[index];
    const context = { inputs: this.work.inputs, workspace, warn: () => undefined };
    const nominal = this.compiled.get(index) ?? compileSimulation(definition, context);
    this.compiled.set(index, nominal);
    const stream = (purpose: string): Random => {
      const random = streams.get(purpose) ?? new Random();
      streams.set(purpose, random);
      return random.restart(nominal.settings.seed, number, purpose);
    };
    // Drawn values may stand wherever a number does, so such a case is compiled again for each replicate.
    const draws = nominal.parameters.drawn.size > 0;
    const { world, job, parameters, settings } = draws
      ? compileSimulation(definition, {
          ...context,
          draw: (name, sample) => sample(stream(`parameter ${name}`)),
        })
      : nominal;
    if (settings.days !== nominal.settings.days) {
      throw new InputError({ cause: 'run.days differs between replicates', fix: 'Give it a fixed value.' });
    }
    const registers = parameters.registers.startingValues();
    const outcome = world.simulate(job, { registers, scratch: workspace.scratch, stream }, number);
    return draws
      ? { ...outcome, metrics: Float64Array.of(...outcome.metrics, ...parameters.drawn.values()) }
      : outcome;
  }
}

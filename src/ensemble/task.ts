/** What passes between the thread that leads a run and those that simulate. All of it is plain data. */
import type { Finding } from '../base/problem.ts';
import type { Inputs } from '../population/inputs.ts';
import type { Definition } from '../scenario/schema/scenario.ts';
import type { CaseDetails } from './result.ts';
import type { History } from './simulation/simulator.ts';

/** All that a thread needs to run any replicate of any case. */
export interface Work {
  readonly definitions: readonly Definition[];
  readonly inputs: Inputs;
  readonly summaryOnly?: boolean;
}

/** Consecutive replicates of some cases that share their population. */
export interface Task {
  readonly cases: readonly number[];
  readonly first: number;
  readonly count: number;
  /** Whether the thread adds up the snapshots of strata itself, which spares sending them all. */
  readonly sumsStrata?: boolean;
}

/** One case's part of a task, with one replicate after another in each array. The next task reuses `daily` and `strata`. */
export interface Batch {
  readonly daily: Float64Array;
  /** The metrics, the burden, the costs of interventions, the population's measures and the drawn parameters. */
  readonly rows: Float64Array;
  /** The snapshots, or the limbs of their `ExactMoments`. */
  readonly strata: { readonly values: Float64Array } | { readonly limbs: Float64Array };
  readonly specimen?: CaseDetails;
  readonly histories: (History | undefined)[];
  readonly warnings: Finding[];
}

export type TaskResult =
  | { readonly batches: readonly Batch[]; readonly seconds: number }
  | { readonly failure: Finding; readonly failedCase: number; readonly replicate: number };

/** Running candidates on the real engines, on any number of threads. */
import { InputError } from '../base/problem.ts';
import type { PlannedCase } from '../ensemble/planning/plan.ts';
import { Runner } from '../ensemble/runner.ts';
import type { TaskResult } from '../ensemble/task.ts';
import { Workspace } from '../ensemble/simulation/workspace.ts';
import type { Inputs } from '../population/inputs.ts';
import type { Case } from '../scenario/cases.ts';
import type { Definition } from '../scenario/schema/scenario.ts';

/** A task that brings its own cases, as a search makes them up while it goes. */
export interface TrialTask {
  readonly definitions: readonly Definition[];
  readonly first: number;
  readonly count: number;
  /** Spares copying daily values between threads. */
  readonly rowsOnly?: boolean;
}

/** Runs the tasks of a search, on this thread or on workers. */
export interface WorkerPool {
  readonly threads: number;
  readonly run: (task: TrialTask) => Promise<TaskResult>;
}

/** Runs tasks on this thread, and keeps the population and the compiled cases from one to the next. */
export function trialRunner(inputs: Inputs): (task: TrialTask) => TaskResult {
  const workspace = new Workspace();
  return ({ definitions, first, count, rowsOnly }) => {
    const runner = workspace.latest(
      'runner',
      JSON.stringify(definitions),
      () => new Runner({ definitions, inputs }, workspace),
    );
    const result = runner.run({ cases: [...definitions.keys()], first, count });
    if (!rowsOnly || 'failure' in result) return result;
    const none = new Float64Array();
    const batches = result.batches.map((batch) => ({
      ...batch,
      daily: none,
      strata: { values: none },
      histories: [],
    }));
    return { ...result, batches };
  };
}

/** By metric, its value in each replicate. */
export type Columns = Record<string, Float64Array>;

export type Candidate = Pick<Case, 'name' | 'definition' | 'draft'>;

const CANDIDATES_TOGETHER = 8;
const LARGEST_TASK = { effort: 1e6, values: 1e6 };

/** Runs replicates `first` onwards of every candidate. Equal replicate numbers give common random numbers. */
export async function runTrials(
  workers: WorkerPool,
  { effort, variables, description }: PlannedCase,
  candidates: readonly Candidate[],
  first: number,
  replicates: number,
): Promise<Columns[]> {
  const metrics = Object.keys(candidates[0]?.definition.metrics ?? {});
  const columns = candidates.map(() => metrics.map(() => new Float64Array(replicates)));
  const room = Math.min(
    LARGEST_TASK.effort / effort,
    LARGEST_TASK.values / (variables.length * description.days),
  );
  const fair = (candidates.length * replicates) / workers.threads;
  const size = Math.ceil(Math.min(room, fair));
  const together = Math.min(size, candidates.length, CANDIDATES_TOGETHER);
  const count = Math.ceil(size / together);
  function* shares(): Generator<[from: number, done: number]> {
    for (let from = 0; from < candidates.length; from += together)
      for (let done = 0; done < replicates; done += count) yield [from, done];
  }
  const queue = shares();
  const feeder = async (): Promise<void> => {
    for (const [from, done] of queue) {
      const length = Math.min(count, replicates - done);
      const definitions = candidates.slice(from, from + together).map(({ definition }) => definition);
      const result = await workers.run({ definitions, first: first + done, count: length, rowsOnly: true });
      if ('failure' in result) {
        const { draft, name } = candidates[from + result.failedCase];
        const cause = `${result.failure.cause} (when trying ${name})`;
        const hint = result.failure.fix?.includes('whole number')
          ? ' A range with "step: 1" keeps to those.'
          : '';
        throw new InputError(
          draft.locate({ ...result.failure, cause, fix: result.failure.fix?.concat(hint) }),
        );
      }
      result.batches.forEach(({ rows }, position) =>
        columns[from + position].forEach((column, metric) => {
          for (let i = 0; i < length; i++) column[done + i] = rows[(i * rows.length) / length + metric];
        }),
      );
    }
  };
  await Promise.all(Array.from({ length: workers.threads > 1 ? workers.threads + 1 : 1 }, feeder));
  return columns.map((own) => Object.fromEntries(metrics.map((name, i) => [name, own[i]])));
}

/** Running candidates on the real engines, on any number of threads. */
import { InputError } from '../base/problem.ts';
import type { PlannedCase } from '../ensemble/planning/plan.ts';
import { Runner, type TaskResult } from '../ensemble/runner.ts';
import { Workspace } from '../ensemble/world/world.ts';
import type { Inputs } from '../population/inputs.ts';
import type { Case } from '../scenario/cases.ts';
import type { Definition } from '../scenario/schema/scenario.ts';

/** A task that brings its own cases, as a search makes them up while it goes. */
export interface Errand {
  readonly definitions: readonly Definition[];
  readonly first: number;
  readonly count: number;
  /** Spares copying daily values between threads. */
  readonly rowsOnly?: boolean;
}

/** Somewhere to run errands. */
export interface Crew {
  readonly threads: number;
  readonly run: (errand: Errand) => Promise<TaskResult>;
}

/** Runs errands on this thread, and keeps the population and the compiled cases from one to the next. */
export function errandRunner(inputs: Inputs): (errand: Errand) => TaskResult {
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
    const batches = result.batches.map((batch) => ({ ...batch, daily: none, strata: none, histories: [] }));
    return { ...result, batches };
  };
}

/** By metric, its value in each replicate. */
export type Columns = Record<string, Float64Array>;

export type Candidate = Pick<Case, 'name' | 'definition' | 'draft'>;

const CANDIDATES_TOGETHER = 8;
const ERRAND = { effort: 1e6, values: 1e6 };

/** Runs replicates `first` onwards of every candidate. Sharing the numbers is what shares the random numbers. */
export async function runTrials(
  crew: Crew,
  { effort, variables, description }: PlannedCase,
  candidates: readonly Candidate[],
  first: number,
  replicates: number,
): Promise<Columns[]> {
  const metrics = Object.keys(candidates[0]?.definition.metrics ?? {});
  const columns = candidates.map(() => metrics.map(() => new Float64Array(replicates)));
  const room = Math.min(ERRAND.effort / effort, ERRAND.values / (variables.length * description.days));
  const fair = (candidates.length * replicates) / crew.threads;
  const size = Math.ceil(Math.min(room, fair));
  const together = Math.min(size, candidates.length, CANDIDATES_TOGETHER);
  const count = Math.ceil(size / together);
  function* shares(): Generator<[from: number, done: number]> {
    for (let from = 0; from < candidates.length; from += together)
      for (let done = 0; done < replicates; done += count) yield [from, done];
  }
  const queue = shares();
  const lane = async (): Promise<void> => {
    for (const [from, done] of queue) {
      const length = Math.min(count, replicates - done);
      const definitions = candidates.slice(from, from + together).map(({ definition }) => definition);
      const result = await crew.run({ definitions, first: first + done, count: length, rowsOnly: true });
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
  await Promise.all(Array.from({ length: crew.threads > 1 ? crew.threads + 1 : 1 }, lane));
  return columns.map((own) => Object.fromEntries(metrics.map((name, i) => [name, own[i]])));
}

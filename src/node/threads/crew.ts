import type { Plan } from '../../ensemble/planning/plan.ts';
import { type Crew, errandRunner } from '../../optimize/trials.ts';
import { threadsFor, withWorkers } from './threads.ts';

/** A search is at least as much work as running this many cases. */
const CASES_IN_A_SEARCH = 30;

/** Does some work with threads that stay up throughout: as many as asked for, or as a search is worth. */
export async function withCrew<T>(
  plan: Plan,
  asked: number | undefined,
  work: (crew: Crew) => Promise<T>,
): Promise<T> {
  const cases = Array.from({ length: CASES_IN_A_SEARCH }, () => plan.cases[0]);
  const threads = threadsFor({ ...plan, cases }, asked);
  if (threads > 1) return withWorkers('optimize-worker.js', plan.inputs, threads, work);
  const run = errandRunner(plan.inputs);
  return work({ threads, run: (errand) => Promise.resolve(run(errand)) });
}

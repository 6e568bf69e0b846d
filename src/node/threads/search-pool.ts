import type { Plan } from '../../ensemble/planning/plan.ts';
import { type WorkerPool, trialRunner } from '../../optimize/trials.ts';
import { threadsFor, withWorkers } from './threads.ts';

/** A search is at least as much work as running this many cases. */
const CASES_IN_A_SEARCH = 30;

/** Does some work with threads that stay up throughout: as many as asked for, or as a search is worth. */
export async function withWorkerPool<T>(
  plan: Plan,
  asked: number | undefined,
  work: (workers: WorkerPool) => Promise<T>,
): Promise<T> {
  const cases = Array.from({ length: CASES_IN_A_SEARCH }, () => plan.cases[0]);
  const threads = threadsFor({ ...plan, cases }, asked);
  if (threads > 1) return withWorkers('optimize-worker.js', plan.inputs, threads, work);
  const run = trialRunner(plan.inputs);
  return work({ threads, run: (task) => Promise.resolve(run(task)) });
}

import type { Plan } from '../ensemble/plan.ts';
import type { TaskResult } from '../ensemble/runner.ts';
import { type Crew, errandRunner } from '../optimize/trials.ts';
import { inSharedMemory, threadsFor } from './threads.ts';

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
  if (threads === 1) {
    const run = errandRunner(plan.inputs);
    return work({ threads, run: (errand) => Promise.resolve(run(errand)) });
  }
  const { Tinypool } = await import('tinypool');
  const pool = new Tinypool({
    filename: new URL('./optimize-worker.js', import.meta.url).href,
    minThreads: threads,
    maxThreads: threads,
    workerData: inSharedMemory(plan.inputs, new Map()),
    execArgv: [],
  });
  try {
    return await work({ threads, run: (errand) => pool.run(errand) as Promise<TaskResult> });
  } finally {
    await pool.destroy();
  }
}

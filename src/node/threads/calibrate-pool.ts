import { availableParallelism } from 'node:os';
import type { Answer, Job } from '../../calibrate/jobs.ts';
import type { Question } from '../../calibrate/question.ts';
import { type JobRunner, onThisThread } from '../../calibrate/session.ts';
import { threadsFor, withWorkers } from './threads.ts';

/** A calibration that takes less than this is over before threads would have paid for starting. */
const SECONDS_ALONE = 1.5;

/** Does a calibration's jobs on as many threads as asked for. Otherwise it starts alone, and takes all cores if it lasts. */
export async function withJobRunner<T>(
  { plan, work }: Question,
  { threads: asked, signal }: { threads?: number; signal?: AbortSignal },
  calibrate: (runner: JobRunner) => Promise<T>,
): Promise<T> {
  const [first] = plan.cases;
  const endless = {
    ...first,
    effort: Infinity,
    description: { ...first.description, replicates: 2 * availableParallelism() + (asked ?? 0) },
  };
  const threads = threadsFor({ ...plan, cases: [endless] }, asked);
  const here = onThisThread(work, signal);
  if (threads === 1) return calibrate(here);
  const sharesAt = performance.now() + (asked === undefined ? 1000 * SECONDS_ALONE : 0);
  let finish = (): void => undefined;
  const finished = new Promise<void>((resolve) => (finish = resolve));
  let [pool, closed, turn]: [Promise<JobRunner> | undefined, Promise<unknown>, Promise<unknown>] = [
    undefined,
    finished,
    Promise.resolve(),
  ];
  const shared = (): Promise<JobRunner> =>
    (pool ??= new Promise((resolve, reject) => {
      closed = withWorkers<Job, Answer, void>(
        'calibrate-worker.js',
        work,
        threads,
        ({ run }) => (resolve(run), finished),
      ).catch(reject);
    }));
  try {
    return await calibrate(async (job) => {
      const own = turn.then(() => (performance.now() < sharesAt ? here(job) : undefined));
      turn = own;
      return (await own) ?? (await shared())(job);
    });
  } finally {
    finish();
    await closed;
  }
}

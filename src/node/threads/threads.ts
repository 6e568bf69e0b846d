import { availableParallelism } from 'node:os';
import { formatBytes } from '../../base/format.ts';
import { LIMITS } from '../../base/limits.ts';
import { refuse } from '../../base/problem.ts';
import { type Executor, onThisThread, type RunOptions, runPlan, workOf } from '../../ensemble/ensemble.ts';
import type { Plan } from '../../ensemble/planning/plan.ts';
import type { Result } from '../../ensemble/result.ts';
import { sum } from '../../math/statistics.ts';
import { Failure } from '../failure.ts';
import { memoryBytes, USABLE_SHARE } from '../host.ts';

/** A job with less effort than this is over before threads would have started. */
const EFFORT_WORTH_THREADS = 3e6;
const BYTES_PER_IDLE_THREAD = 5e7;
const BYTES_OF_MAIN_THREAD = 2e8;

/** The threads to use: as many as asked for, or else all cores if the job is large and memory allows. */
export function threadsFor({ cases, explanation: { memory } }: Plan, asked?: number): number {
  const replicates = sum(cases.map(({ description }) => description.replicates));
  const fitting = Math.max(
    1,
    Math.floor((memoryBytes() - memory.results) / (memory.per_thread + BYTES_PER_IDLE_THREAD)),
  );
  if (asked === undefined) {
    const effort = sum(cases.map((each) => each.description.replicates * each.effort));
    return effort < EFFORT_WORTH_THREADS ? 1 : Math.min(availableParallelism(), fitting, replicates);
  }
  if (!Number.isInteger(asked) || asked < 1 || asked > LIMITS.threads)
    refuse(`cannot run on ${asked} threads`, `Give a whole number from 1 to ${LIMITS.threads}.`);
  if (Math.min(asked, replicates) > fitting) {
    const cause = `${asked} threads of ${formatBytes(memory.per_thread + BYTES_PER_IDLE_THREAD)} each do not fit in memory`;
    refuse(cause, `Use at most ${fitting}.`);
  }
  return Math.min(asked, replicates);
}

/** The memory to ask a scheduler for. */
export function allocationFor({ explanation: { memory } }: Plan, threads: number): number {
  return (
    (BYTES_OF_MAIN_THREAD + memory.results + threads * (memory.per_thread + BYTES_PER_IDLE_THREAD)) /
    USABLE_SHARE
  );
}

export function runOnThreads(plan: Plan, threads: number, options: RunOptions): Promise<Result> {
  return withThreads(plan, threads, (executor) => runPlan(plan, executor, options));
}

/** `offMain` gives even a single thread a worker, so that the main one stays free to hear signals. */
export async function withThreads<T>(
  plan: Plan,
  threads: number,
  work: (executor: Executor) => Promise<T>,
  offMain = threads > 1,
): Promise<T> {
  if (!offMain) return work(onThisThread(plan));
  return withWorkers('worker.js', workOf(plan), threads, work);
}

/** Does some work with threads that each start from `data`, in a built file beside this one. */
export async function withWorkers<Job, Reply, T>(
  file: string,
  data: unknown,
  threads: number,
  work: (workers: { threads: number; run: (job: Job) => Promise<Reply> }) => Promise<T>,
): Promise<T> {
  const { Tinypool } = await import('tinypool');
  const pool = new Tinypool({
    filename: new URL(file, import.meta.url).href,
    minThreads: threads,
    maxThreads: threads,
    workerData: inSharedMemory(data, new Map()),
    // Flags meant for the caller's own script, such as --input-type, would stop a worker from starting.
    execArgv: [],
  });
  // A worker that dies between tasks is reported here, and one that dies during a task by that task.
  const waiting = new Set<(error: unknown) => void>();
  pool.on('error', (error) => waiting.forEach((reject) => reject(error)));
  // The pool itself would wait for ever on a thread that ends without an error.
  const exits = pool.threads.map((thread) => {
    let isExpected = false;
    const expect = (): boolean => (isExpected = true);
    thread.on('error', expect);
    thread.on(
      'exit',
      (code: number) => isExpected || thread.emit('error', new Error(`it exited with code ${code}`)),
    );
    return expect;
  });
  const run = (task: Job): Promise<Reply> =>
    new Promise<Reply>((resolve, reject) => {
      waiting.add(reject);
      void (pool.run(task) as Promise<Reply>).then(resolve, reject).finally(() => waiting.delete(reject));
    }).catch(crashed);
  try {
    return await work({ threads, run });
  } finally {
    for (const expect of exits) expect();
    // This rejects if another worker crashes meanwhile. The first crash is the one to report.
    await pool.destroy().catch(() => undefined);
  }
}

function crashed(error: unknown): never {
  const { code, message, stack } = error as NodeJS.ErrnoException;
  const isMemory = code === 'ERR_WORKER_OUT_OF_MEMORY' || /allocation failed/i.test(message);
  throw new Failure(
    `a worker thread crashed: ${message}`,
    isMemory
      ? 'Use fewer --threads, or a machine with more memory.'
      : `If it happens again, report it as a bug, with this:\n${stack}`,
  );
}

/** A copy whose typed arrays all threads share, so that a large graph is in memory once. */
function inSharedMemory(value: unknown, copies: Map<unknown, unknown>): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  if (copies.has(value)) return copies.get(value);
  let copy: unknown;
  if (ArrayBuffer.isView(value)) {
    if (value.buffer instanceof SharedArrayBuffer) return value;
    const buffer = new SharedArrayBuffer(value.byteLength);
    new Uint8Array(buffer).set(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    copy = new (value.constructor as new (shared: SharedArrayBuffer) => unknown)(buffer);
  } else {
    const entries = value instanceof Map ? [...(value as Map<string, unknown>)] : Object.entries(value);
    const shared = entries.map(([key, item]): [string, unknown] => [key, inSharedMemory(item, copies)]);
    copy = value instanceof Map ? new Map(shared) : Object.fromEntries(shared);
  }
  copies.set(value, copy);
  return copy;
}

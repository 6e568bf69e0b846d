/**
 * Copies of a worker's own script, which share its tasks. They outlive a run, as their compiled code is what makes the
 * next one quick.
 */
import type { Plan } from '../../ensemble/planning/plan.ts';
import { MEMORY_BYTES } from './host.ts';

interface Assignment<Work, Task> {
  /** Sent with a worker's first task of a run. */
  readonly work?: Work;
  readonly task: Task;
}

interface Hand {
  readonly worker: Worker;
  work?: unknown;
  isBusy: boolean;
}

/** How long a worker may go on with a cancelled task before it is replaced. */
const GRACE_MILLISECONDS = 400;

const MOST_THREADS = 8;
const MEMBER = 'pool';

export function isInPool(): boolean {
  return self.name === MEMBER;
}

export function threadsFor({ explanation: { memory } }: Plan, tasks: number): number {
  const fitting = Math.floor((MEMORY_BYTES - memory.results) / (memory.per_thread + 1));
  return Math.max(1, Math.min(navigator.hardwareConcurrency, MOST_THREADS, fitting, tasks));
}

export class Pool<Work, Task, TaskResult> {
  private hands: Hand[] = [];
  private waiting: (() => void)[] = [];

  constructor() {
    this.hire();
  }

  executor(
    work: Work,
    threads: number,
    signal: AbortSignal,
  ): { threads: number; run: (task: Task) => Promise<TaskResult> } {
    const run = async (task: Task): Promise<TaskResult> => {
      for (;;) {
        signal.throwIfAborted();
        const hand =
          this.hands.slice(0, threads).find(({ isBusy }) => !isBusy) ??
          (this.hands.length < threads ? this.hire() : undefined);
        if (hand) return this.assign(hand, work, task, signal);
        await new Promise<void>((resume) => this.waiting.push(resume));
      }
    };
    return { threads, run };
  }

  private hire(): Hand {
    const hand = { worker: new Worker(location.href, { type: 'module', name: MEMBER }), isBusy: false };
    this.hands.push(hand);
    return hand;
  }

  private async assign(hand: Hand, work: Work, task: Task, signal: AbortSignal): Promise<TaskResult> {
    const { worker } = hand;
    const finished = new AbortController();
    let timer: ReturnType<typeof setTimeout> | undefined;
    hand.isBusy = true;
    try {
      return await new Promise<TaskResult>((resolve, reject) => {
        worker.onmessage = ({ data }: MessageEvent<TaskResult>) => resolve(data);
        worker.onerror = (event) => {
          event.preventDefault();
          reject(new Error(event.message || 'a worker could not start'));
        };
        const giveUp = (): unknown => (timer = setTimeout(reject, GRACE_MILLISECONDS, signal.reason));
        signal.addEventListener('abort', giveUp, { signal: finished.signal });
        worker.postMessage({ task, work: hand.work === work ? undefined : work } satisfies Assignment<
          Work,
          Task
        >);
        hand.work = work;
      });
    } catch (error) {
      worker.terminate();
      this.hands = this.hands.filter((other) => other !== hand);
      throw error;
    } finally {
      clearTimeout(timer);
      finished.abort();
      hand.isBusy = false;
      for (const resume of this.waiting.splice(0)) resume();
    }
  }
}

/** Makes this worker one of a pool. It is given a task only when it has answered the last. */
export function runAssignments<Work, Task>(
  runnerFor: (work: Work) => Promise<{ run: (task: Task) => unknown }>,
): void {
  let runner: Awaited<ReturnType<typeof runnerFor>> | undefined;
  const answer = async ({ work, task }: Assignment<Work, Task>): Promise<void> => {
    if (work) runner = await runnerFor(work);
    postMessage(runner?.run(task));
  };
  // The pool hears of an error that is reported, and not of a promise that is rejected.
  addEventListener(
    'message',
    ({ data }: MessageEvent<Assignment<Work, Task>>) => void answer(data).catch(reportError),
  );
}

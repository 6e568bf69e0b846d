/** Workers that run replicates. They outlive a run, as their compiled code is what makes the next one quick. */
import type { Executor } from '../../ensemble/ensemble.ts';
import { Runner } from '../../ensemble/runner.ts';
import type { Task, TaskResult, Work } from '../../ensemble/task.ts';

interface Assignment {
  /** Sent with a worker's first task of a run. */
  readonly work?: Work;
  readonly task: Task;
}

interface Hand {
  readonly worker: Worker;
  work?: Work;
  isBusy: boolean;
}

/** How long a worker may go on with a cancelled task before it is replaced. */
const GRACE_MILLISECONDS = 400;

export class Pool {
  private readonly spawn: () => Worker;
  private hands: Hand[] = [];
  private waiting: (() => void)[] = [];

  constructor(spawn: () => Worker) {
    this.spawn = spawn;
    this.hire();
  }

  executor(work: Work, threads: number, signal: AbortSignal): Executor {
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
    const hand = { worker: this.spawn(), isBusy: false };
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
        worker.postMessage({ task, work: hand.work === work ? undefined : work } satisfies Assignment);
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

/** Makes this worker one of a pool. */
export function runAssignments(): void {
  let runner: Runner | undefined;
  addEventListener('message', ({ data: { work, task } }: MessageEvent<Assignment>) => {
    if (work) runner = new Runner(work);
    postMessage(runner?.run(task));
  });
}

/**
 * Copies of a worker's own script, which share its tasks. They outlive a run, as their compiled code is what makes the
 * next one quick. The page starts and stops them: under a debugger, Firefox can hang when a worker starts another.
 */
import type { Plan } from '../../ensemble/planning/plan.ts';
import { MEMORY_BYTES } from './host.ts';
import { POOL_MEMBER, type PoolRequest } from './serve.ts';

interface Assignment<Work, Task> {
  /** Sent with a worker's first task of a run. */
  readonly work?: Work;
  readonly task: Task;
}

type Outcome<TaskResult> = { readonly result: TaskResult } | { readonly error: string };

interface Member {
  readonly id: number;
  readonly port: MessagePort;
  work?: unknown;
  isBusy: boolean;
}

/** How long a worker may go on with a cancelled task before it is replaced. */
const GRACE_MILLISECONDS = 400;

const MOST_THREADS = 8;

export function isInPool(): boolean {
  return self.name === POOL_MEMBER;
}

export function threadsFor({ explanation: { memory } }: Plan, tasks: number): number {
  const fitting = Math.floor((MEMORY_BYTES - memory.results) / (memory.per_thread + 1));
  return Math.max(1, Math.min(navigator.hardwareConcurrency, MOST_THREADS, fitting, tasks));
}

export class Pool<Work, Task, TaskResult> {
  private members: Member[] = [];
  private started = 0;
  private waiting: (() => void)[] = [];

  constructor() {
    this.start();
  }

  executor(
    work: Work,
    threads: number,
    signal: AbortSignal,
  ): { threads: number; run: (task: Task) => Promise<TaskResult> } {
    const run = async (task: Task): Promise<TaskResult> => {
      for (;;) {
        signal.throwIfAborted();
        const member =
          this.members.slice(0, threads).find(({ isBusy }) => !isBusy) ??
          (this.members.length < threads ? this.start() : undefined);
        if (member) return this.assign(member, work, task, signal);
        await new Promise<void>((resume) => this.waiting.push(resume));
      }
    };
    return { threads, run };
  }

  private start(): Member {
    const { port1, port2 } = new MessageChannel();
    const member = { id: this.started++, port: port1, isBusy: false };
    postMessage({ kind: 'start', member: member.id, port: port2 } satisfies PoolRequest, {
      transfer: [port2],
    });
    this.members.push(member);
    return member;
  }

  private async assign(member: Member, work: Work, task: Task, signal: AbortSignal): Promise<TaskResult> {
    const { port } = member;
    const finished = new AbortController();
    let timer: ReturnType<typeof setTimeout> | undefined;
    member.isBusy = true;
    try {
      return await new Promise<TaskResult>((resolve, reject) => {
        port.onmessage = ({ data }: MessageEvent<Outcome<TaskResult>>) =>
          'result' in data ? resolve(data.result) : reject(new Error(data.error));
        const giveUp = (): unknown => (timer = setTimeout(reject, GRACE_MILLISECONDS, signal.reason));
        signal.addEventListener('abort', giveUp, { signal: finished.signal });
        const assignment: Assignment<Work, Task> = { task, work: member.work === work ? undefined : work };
        port.postMessage(assignment);
        member.work = work;
      });
    } catch (error) {
      port.close();
      postMessage({ kind: 'stop', member: member.id } satisfies PoolRequest);
      this.members = this.members.filter((other) => other !== member);
      throw error;
    } finally {
      clearTimeout(timer);
      finished.abort();
      member.isBusy = false;
      for (const resume of this.waiting.splice(0)) resume();
    }
  }
}

/** Makes this worker one of a pool. It is given a task only when it has answered the last. */
export function runAssignments<Work, Task>(
  runnerFor: (work: Work) => Promise<{ run: (task: Task) => unknown }>,
): void {
  let runner: Awaited<ReturnType<typeof runnerFor>> | undefined;
  const answer = async (port: MessagePort, { work, task }: Assignment<Work, Task>): Promise<void> => {
    try {
      if (work) runner = await runnerFor(work);
      port.postMessage({ result: runner?.run(task) } satisfies Outcome<unknown>);
    } catch (error) {
      port.postMessage({ error: String(error) } satisfies Outcome<unknown>);
    }
  };
  addEventListener('message', ({ ports: [port] }) => {
    port.onmessage = ({ data }: MessageEvent<Assignment<Work, Task>>) => void answer(port, data);
  });
}

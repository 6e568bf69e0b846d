/** Sends requests from the page to a worker. Each request replaces the one before it. */
import type { Problem } from '../../base/problem.ts';
import { type Answer, type Call, POOL_MEMBER, type PoolRequest } from './serve.ts';

export interface Listener<Reply> {
  readonly onReply: (reply: Reply) => void;
  readonly onEnd: (problem?: Problem) => void;
}

/** A job gets this long to finish before the next replaces it. Otherwise nothing would be drawn during a drag. */
const HEAD_START_MILLISECONDS = 100;
/** A worker that is too busy to hear a new request for this long is replaced. */
const DEAF_MILLISECONDS = 2000;

/** A worker that is ended while it loads may still report that it could not load. */
function terminate(worker: Worker | undefined): void {
  if (!worker) return;
  worker.onerror = worker.onmessage = null;
  worker.terminate();
}

export class WorkerClient<Request, Reply> {
  private readonly spawn: (name?: string) => Worker;
  private readonly pool = new Map<number, Worker>();
  private readonly listeners = new Map<number, Listener<Reply>>();
  private worker: Worker | undefined;
  private hasStarted = false;
  private latest: Call<Request> = { id: 0 };
  private postedId = 0;
  private headStart: ReturnType<typeof setTimeout> | undefined;
  private watchdog: ReturnType<typeof setTimeout> | undefined;

  constructor(spawn: (name?: string) => Worker) {
    this.spawn = spawn;
  }

  /** An earlier listener may still be called, until the worker hears of this request. */
  send(request: Request, listener: Listener<Reply>): void {
    this.latest = { id: this.latest.id + 1, request };
    this.listeners.set(this.latest.id, listener);
    if (this.headStart === undefined) this.post();
  }

  cancel(): void {
    if (this.listeners.size === 0) return;
    this.listeners.clear();
    this.latest = { id: this.latest.id + 1 };
    this.post();
  }

  private post(): void {
    this.postedId = this.latest.id;
    (this.worker ??= this.start()).postMessage(this.latest);
    clearTimeout(this.headStart);
    this.headStart = this.latest.request && setTimeout(() => this.release(), HEAD_START_MILLISECONDS);
    // On a slow connection, silence may only mean that the script is still on its way.
    if (this.hasStarted) this.watchdog ??= setTimeout(() => this.replace(), DEAF_MILLISECONDS);
  }

  private release(): void {
    clearTimeout(this.headStart);
    this.headStart = undefined;
    if (this.postedId < this.latest.id) this.post();
  }

  private start(name?: string): Worker {
    const worker = this.spawn(name);
    worker.onmessage = ({ data }: MessageEvent<Answer<Reply> | PoolRequest>) =>
      'member' in data ? this.changePool(data) : this.receive(data);
    worker.onerror = () => {
      this.stop();
      const problem = {
        cause: 'a part of the app could not be loaded',
        fix: 'Check the connection, and reload the page.',
      };
      this.receive({ id: this.latest.id, kind: 'ended', problem });
    };
    return worker;
  }

  private changePool(request: PoolRequest): void {
    if (request.kind === 'start') {
      const worker = this.start(POOL_MEMBER);
      worker.postMessage(undefined, [request.port]);
      this.pool.set(request.member, worker);
    } else {
      terminate(this.pool.get(request.member));
      this.pool.delete(request.member);
    }
  }

  private stop(): void {
    for (const worker of [this.worker, ...this.pool.values()]) terminate(worker);
    this.pool.clear();
    clearTimeout(this.watchdog);
    [this.worker, this.watchdog, this.hasStarted] = [undefined, undefined, false];
  }

  private replace(): void {
    this.stop();
    this.post();
  }

  private receive(answer: Answer<Reply>): void {
    const listener = this.listeners.get(answer.id);
    if (answer.kind === 'reply') return listener?.onReply(answer.reply);
    if (answer.kind === 'ended') {
      this.listeners.delete(answer.id);
      if (answer.id === this.postedId) this.release();
      return listener?.onEnd(answer.problem);
    }
    this.hasStarted = true;
    for (const id of this.listeners.keys()) if (id < answer.id) this.listeners.delete(id);
    clearTimeout(this.watchdog);
    this.watchdog =
      answer.id < this.postedId ? setTimeout(() => this.replace(), DEAF_MILLISECONDS) : undefined;
  }
}

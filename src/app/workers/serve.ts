/** Answers the page's requests in a worker: it does the latest job, and cancels any earlier one. */
import { InputError, type Problem } from '../../base/problem.ts';

export interface Channel<Reply> {
  readonly emit: (reply: Reply) => void;
  readonly signal: AbortSignal;
}

/** No request cancels the job at hand. */
export interface Call<Request> {
  readonly id: number;
  readonly request?: Request;
}

export type Answer<Reply> = { readonly id: number } & (
  | { readonly kind: 'heard' }
  | { readonly kind: 'reply'; readonly reply: Reply }
  | { readonly kind: 'ended'; readonly problem?: Problem }
);

/** A worker asks the page to start a copy of its script that listens on `port`, or to stop one. */
export type PoolRequest = { readonly member: number } & (
  { readonly kind: 'start'; readonly port: MessagePort } | { readonly kind: 'stop' }
);

/** The name of such a copy. */
export const POOL_MEMBER = 'pool';

/** Lets a newer request in, and throws if there is one. */
export async function giveWay(signal: AbortSignal, milliseconds = 0): Promise<void> {
  await new Promise((resume) => setTimeout(resume, milliseconds));
  signal.throwIfAborted();
}

export function serve<Request, Reply>(
  job: (request: Request, channel: Channel<Reply>) => Promise<void>,
): void {
  let controller = new AbortController();
  addEventListener('message', ({ data: { id, request } }: MessageEvent<Call<Request>>) => {
    controller.abort();
    const { signal } = (controller = new AbortController());
    const answer = (message: Answer<Reply>): void => void (signal.aborted || postMessage(message));
    answer({ id, kind: 'heard' });
    if (request === undefined) return;
    giveWay(signal)
      .then(() => job(request, { emit: (reply) => answer({ id, kind: 'reply', reply }), signal }))
      .then(
        () => answer({ id, kind: 'ended' }),
        (error: unknown) => answer({ id, kind: 'ended', problem: problemOf(error) }),
      );
  });
}

export function problemOf(error: unknown): Problem {
  if (error instanceof InputError) return error.problem;
  return {
    cause: `the work stopped unexpectedly (${String(error)})`,
    fix: 'If the job is large, try it smaller or on the command line. Otherwise reload the page.',
  };
}

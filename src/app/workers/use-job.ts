/** How the page asks `job-worker.ts` for a job. Each kind of job has a worker to itself. */
import { useEffect, useState } from 'preact/hooks';
import { InputError, type Problem } from '../../base/problem.ts';
import { WorkerClient } from './client.ts';
import type { InputOf, JobName, OutputOf } from './job-worker.ts';

const clients = new Map<string, WorkerClient<object, never>>();

export function newClient<Reply>(): WorkerClient<object, Reply> {
  return new WorkerClient(
    (name) => new Worker(new URL('./job-worker.ts', import.meta.url), { type: 'module', name }),
  );
}

function clientFor(key: string): WorkerClient<object, never> {
  const client = clients.get(key) ?? newClient();
  clients.set(key, client);
  return client;
}

let errands: Promise<unknown> = Promise.resolve();

/** A job's one reply. Such jobs are done in turn. */
export function ask<Name extends JobName>(name: Name, input: InputOf<Name>): Promise<OutputOf<Name>> {
  const reply = errands.then(
    () =>
      new Promise<OutputOf<Name>>((resolve, reject) =>
        clientFor('errands').send(
          { name, input },
          { onReply: resolve, onEnd: (problem) => problem && reject(new InputError(problem)) },
        ),
      ),
  );
  errands = reply.catch(() => undefined);
  return reply;
}

export interface JobState<Output> {
  /** The latest reply. While the job is busy it may be to an earlier input, and is then stale. */
  readonly output?: Output;
  readonly isStale: boolean;
  /** With the input as it stands. */
  readonly problem?: Problem;
  readonly isBusy: boolean;
}

/** Does a job again whenever its input is another object. */
export function useJob<Name extends JobName>(
  name: Name,
  input: InputOf<Name> | undefined,
): JobState<OutputOf<Name>> {
  const [state, setState] = useState<{
    output?: OutputOf<Name>;
    outputFor?: object;
    problem?: Problem;
    endedFor?: object;
  }>({});
  useEffect(() => {
    if (!input) return clientFor(name).cancel();
    clientFor(name).send(
      { name, input },
      {
        onReply: (output) => setState({ output, outputFor: input }),
        onEnd: (problem) => setState((last) => ({ ...(!problem && last), problem, endedFor: input })),
      },
    );
  }, [name, input]);
  useEffect(() => () => clientFor(name).cancel(), [name]);
  const { output, outputFor, problem, endedFor } = state;
  return {
    output,
    isStale: output !== undefined && outputFor !== input,
    problem: endedFor === input ? problem : undefined,
    isBusy: input !== undefined && endedFor !== input,
  };
}

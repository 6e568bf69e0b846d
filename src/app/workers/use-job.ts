/** How the page asks `job-worker.ts` for a job. Each kind of job has a worker to itself. */
import { useEffect, useState } from 'preact/hooks';
import { InputError, type Problem } from '../../base/problem.ts';
import { WorkerClient } from './client.ts';
import type { InputOf, JobName, OutputOf } from './job-worker.ts';

const clients = new Map<string, WorkerClient<object, never>>();

function clientFor(key: string): WorkerClient<object, never> {
  const client =
    clients.get(key) ??
    new WorkerClient(() => new Worker(new URL('./job-worker.ts', import.meta.url), { type: 'module' }));
  clients.set(key, client);
  return client;
}

/** A job's one reply. The caller waits for it before asking again. */
export function ask<Name extends JobName>(name: Name, input: InputOf<Name>): Promise<OutputOf<Name>> {
  return new Promise((resolve, reject) =>
    clientFor('errands').send(
      { name, input },
      { onReply: resolve, onEnd: (problem) => problem && reject(new InputError(problem)) },
    ),
  );
}

export interface JobState<Output> {
  /** The latest reply, which may be to an earlier input while the job is busy. */
  readonly output?: Output;
  readonly problem?: Problem;
  readonly isBusy: boolean;
}

/** Does a job again whenever its input is another object. */
export function useJob<Name extends JobName>(
  name: Name,
  input: InputOf<Name> | undefined,
): JobState<OutputOf<Name>> {
  const [state, setState] = useState<{ output?: OutputOf<Name>; problem?: Problem; endedFor?: object }>({});
  useEffect(() => {
    if (!input) return clientFor(name).cancel();
    clientFor(name).send(
      { name, input },
      {
        onReply: (output) => setState({ output }),
        onEnd: (problem) =>
          setState(({ output }) => ({ output: problem ? undefined : output, problem, endedFor: input })),
      },
    );
  }, [name, input]);
  useEffect(() => () => clientFor(name).cancel(), [name]);
  return { ...state, isBusy: input !== undefined && state.endedFor !== input };
}

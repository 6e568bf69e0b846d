/** How the page asks for the studio's jobs. Each kind of job has a worker to itself. */
import { useEffect, useState } from 'preact/hooks';
import { InputError, type Problem } from '../../base/problem.ts';
import { Line } from './line.ts';
import type { InputOf, JobName, OutputOf } from './studio.ts';

const lines = new Map<string, Line<object, never>>();

function lineFor(key: string): Line<object, never> {
  const line =
    lines.get(key) ?? new Line(() => new Worker(new URL('./studio.ts', import.meta.url), { type: 'module' }));
  lines.set(key, line);
  return line;
}

/** A job's one reply. The caller waits for it before asking again. */
export function ask<Name extends JobName>(name: Name, input: InputOf<Name>): Promise<OutputOf<Name>> {
  return new Promise((resolve, reject) =>
    lineFor('errands').send(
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
    if (!input) return lineFor(name).cancel();
    lineFor(name).send(
      { name, input },
      {
        onReply: (output) => setState({ output }),
        onEnd: (problem) =>
          setState(({ output }) => ({ output: problem ? undefined : output, problem, endedFor: input })),
      },
    );
  }, [name, input]);
  useEffect(() => () => lineFor(name).cancel(), [name]);
  return { ...state, isBusy: input !== undefined && state.endedFor !== input };
}

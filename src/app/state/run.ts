/** Keeps a run of the open scenario going. */
import type { Problem } from '../../base/problem.ts';
import type { Progress } from '../../ensemble/ensemble.ts';
import type { CaseDescription, CaseResult, Result } from '../../ensemble/result.ts';
import { titleOf } from '../editing/outline.ts';
import { storage } from './storage.ts';
import { Store } from './store.ts';
import { session, work } from './work.ts';
import { WorkerClient } from '../workers/client.ts';
import type { RunReply, RunRequest } from '../workers/run-worker.ts';

interface RunState {
  readonly status: 'running' | 'done' | 'stopped' | 'failed';
  /** What the latest run that got under way was asked, and the cases that it has. */
  readonly request?: RunRequest;
  readonly title: string;
  readonly planned: readonly CaseDescription[];
  readonly networks: RunReply['networks'];
  readonly warnings: readonly Problem[];
  readonly progress?: Progress;
  readonly problem?: Problem;
  /** The latest results. They stay in view, marked as stale, until the next come. */
  readonly cases: readonly CaseResult[];
  readonly isStale: boolean;
  /** Present once the run of the scenario as it stands is complete. */
  readonly result?: Result;
  /** The name of the case in view. */
  readonly focus?: string;
}

export const run = new Store<RunState>({
  status: 'running',
  title: '',
  networks: [],
  planned: [],
  warnings: [],
  cases: [],
  isStale: false,
});

/** The case of that name, or else the last, as the first is often a baseline that a change leaves alone. */
export function inFocus<Case extends { name: string }>(
  cases: readonly Case[],
  name: string | undefined,
): Case | undefined {
  return cases.find((each) => each.name === name) ?? cases.at(-1);
}

/** A pause in typing this long starts a run. */
const TYPING_MILLISECONDS = 300;

const client = new WorkerClient<RunRequest, RunReply>(
  () => new Worker(new URL('../workers/run-worker.ts', import.meta.url), { type: 'module' }),
);
let wanted: RunRequest | undefined;
let timer: ReturnType<typeof setTimeout> | undefined;

export function startRun(afterMilliseconds = 0): void {
  const request = (wanted = { text: work.value.text, files: storage.value.files });
  const send = (): void =>
    client.send(request, {
      onReply: ({ cases, result, progress, ...reply }) => {
        const isCurrent = request === wanted;
        run.set({
          ...reply,
          request,
          problem: undefined,
          ...(cases && { cases, isStale: !isCurrent }),
          ...(isCurrent && { progress, result, status: result ? 'done' : 'running' }),
        });
      },
      onEnd: (problem) =>
        problem && request === wanted && run.set({ status: 'failed', problem, warnings: [], isStale: true }),
    });
  clearTimeout(timer);
  run.set({ status: 'running', isStale: true, result: undefined, progress: undefined });
  if (afterMilliseconds === 0) return send();
  client.cancel();
  timer = setTimeout(send, afterMilliseconds);
}

export function stopRun(): void {
  clearTimeout(timer);
  client.cancel();
  run.set({ status: 'stopped' });
}

/** Runs the scenario whenever it is in view and has changed. */
export function followWork(): void {
  let openings = -1;
  const follow = (): void => {
    const { text, view } = work.value;
    if (openings !== session.value.openings) {
      ({ openings } = session.value);
      stopRun();
      wanted = undefined;
      run.set({
        title: titleOf(text),
        networks: [],
        planned: [],
        warnings: [],
        cases: [],
        problem: undefined,
        focus: undefined,
        result: undefined,
      });
    }
    if (view === 'simulate' && (text !== wanted?.text || storage.value.files !== wanted.files))
      startRun(session.value.wasTyped ? TYPING_MILLISECONDS : 0);
  };
  work.subscribe(follow);
  storage.subscribe(follow);
  follow();
}

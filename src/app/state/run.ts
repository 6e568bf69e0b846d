/** Keeps a run of the open scenario going. */
import type { Problem } from '../../base/problem.ts';
import type { Progress } from '../../ensemble/ensemble.ts';
import type { CaseDescription, CaseResult, Result } from '../../ensemble/result.ts';
import { titleOf } from '../editing/outline.ts';
import { filesOf } from './attachments.ts';
import { Store } from './store.ts';
import { session, work } from './work.ts';
import { WorkerClient } from '../workers/client.ts';
import type { RunOrder, RunReply, RunRequest } from '../workers/run-worker.ts';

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
  /** Present once the run of the scenario as it stands is complete, or has been cancelled with some replicates done. */
  readonly result?: Result;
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

const USUAL_SIZE = 10_000;

/** The people in the scenario as it last ran. */
export function sizeNow(): number {
  return Math.round(run.value.planned.at(0)?.population.size ?? USUAL_SIZE);
}

export function variantInView(): string | undefined {
  return inFocus(run.value.planned, work.value.view.focus)?.variant;
}

/** A pause in typing this long starts a run. */
const TYPING_MILLISECONDS = 300;

const client = new WorkerClient<RunOrder, RunReply>(
  (name) => new Worker(new URL('../workers/run-worker.ts', import.meta.url), { type: 'module', name }),
);
let wanted: RunRequest | undefined;
let runs = 0;
let timer: ReturnType<typeof setTimeout> | undefined;

const NOTHING = { networks: [], planned: [], warnings: [], cases: [], problem: undefined, result: undefined };

function send(request: RunRequest, stops: boolean): void {
  const isWanted = (): boolean => request === wanted && stops === (run.value.status === 'stopped');
  client.send(
    { ...request, run: runs, stops },
    {
      onReply: ({ cases, result, progress, ...reply }) => {
        const isCurrent = isWanted();
        if (!isCurrent && run.value.status !== 'running') return;
        run.set({
          ...reply,
          request,
          problem: undefined,
          ...(cases && { cases, isStale: request !== wanted }),
          ...(isCurrent && { progress, result }),
          ...(isCurrent && result && progress.done === progress.total && { status: 'done' }),
        });
      },
      onEnd: (problem) =>
        problem && isWanted() && run.set({ status: 'failed', problem, warnings: [], isStale: true }),
    },
  );
}

function startRun(afterMilliseconds: number): void {
  const request = (wanted = { text: work.value.text, files: filesOf(work.value.files) });
  runs++;
  clearTimeout(timer);
  run.set({ status: 'running', isStale: true, result: undefined, progress: undefined });
  if (afterMilliseconds === 0) return send(request, false);
  client.cancel();
  timer = setTimeout(send, afterMilliseconds, request, false);
}

/** Keeps the replicates that are done. Results of any earlier scenario go, as nothing will now replace them. */
export function stopRun(): void {
  if (!wanted || run.value.status !== 'running') return;
  clearTimeout(timer);
  const { isStale, request } = run.value;
  run.set({
    status: 'stopped',
    isStale: false,
    ...(isStale && { cases: [] }),
    ...(request !== wanted && { ...NOTHING, request: undefined, title: titleOf(wanted.text) }),
  });
  send(wanted, true);
}

export function continueRun(): void {
  if (!wanted || run.value.status !== 'stopped') return;
  run.set({ status: 'running', result: undefined });
  send(wanted, false);
}

/** Runs the scenario whenever it is in view and has changed. */
export function followWork(): void {
  let openings = -1;
  const follow = (): void => {
    const { text, files, view } = work.value;
    const isOpened = openings !== session.value.openings;
    const isChanged = text !== wanted?.text || filesOf(files) !== wanted.files;
    const isInView = view.page === 'simulate';
    if (isOpened || (isChanged && wanted && !isInView)) {
      ({ openings } = session.value);
      clearTimeout(timer);
      client.cancel();
      wanted = undefined;
      run.set({
        ...NOTHING,
        status: 'running',
        title: titleOf(text),
        request: undefined,
        progress: undefined,
      });
    }
    if (isInView && (isChanged || isOpened)) startRun(session.value.wasTyped ? TYPING_MILLISECONDS : 0);
  };
  work.subscribe(follow);
  follow();
}

/** The worker that plans a run and adds up its results. Copies of the same script run the replicates. */
import type { Problem } from '../../base/problem.ts';
import { type Progress, runReplicates, workOf } from '../../ensemble/ensemble.ts';
import { planRequest } from '../../ensemble/planning/request.ts';
import { MOST_CASES_TOGETHER, planScenario } from '../../ensemble/planning/plan.ts';
import type { CaseDescription, CaseResult, Result } from '../../ensemble/result.ts';
import { Runner } from '../../ensemble/runner.ts';
import type { Task, TaskResult, Work } from '../../ensemble/task.ts';
import { hostOf } from './host.ts';
import { loadNetworks, mayHaveNetwork } from './networks.ts';
import { isInPool, Pool, runAssignments, threadsFor } from './pool.ts';
import { RunSoFar } from './run-so-far.ts';
import type { Files } from './requests.ts';
import { type Channel, serve } from './serve.ts';

export interface RunRequest {
  readonly text: string;
  readonly files: Files;
}

export interface RunOrder extends RunRequest {
  /** An order with the number of the last one goes on from where that was. */
  readonly run: number;
  /** Asks for the result of the replicates that are done, and no more of them. */
  readonly stops: boolean;
}

export interface RunReply {
  readonly title: string;
  readonly planned: readonly CaseDescription[];
  /** The names of the cases that are on a network. */
  readonly networks: readonly string[];
  readonly warnings: readonly Problem[];
  readonly progress: Progress;
  /** The cases that have any results so far. */
  readonly cases?: readonly CaseResult[];
  readonly result?: Result;
}

type ReplicatePool = Pool<Work, Task, TaskResult>;

/** A run that is over sooner than this is shown once, whole. */
const FIRST_GLANCE_MILLISECONDS = 120;
const GLANCE_MILLISECONDS = 300;

if (isInPool()) {
  runAssignments(async (work: Work) => {
    if (work.definitions.some(({ population }) => population.type === 'network')) await loadNetworks();
    return new Runner(work);
  });
} else {
  const pool: ReplicatePool = new Pool();
  let unfinished: { run: number; soFar: RunSoFar } | undefined;
  serve<RunOrder, RunReply>(async ({ text, files, run, stops }, channel) => {
    if (unfinished?.run !== run) unfinished = undefined;
    if (stops) {
      const result = unfinished?.soFar.result();
      if (unfinished && result) channel.emit(replyOf(unfinished.soFar, result));
      return;
    }
    if (mayHaveNetwork(text)) await loadNetworks();
    const soFar = unfinished?.soFar ?? new RunSoFar(await planScenario(planRequest(text, {}), hostOf(files)));
    channel.signal.throwIfAborted();
    unfinished = { run, soFar };
    await conduct(soFar, pool, channel);
  });
}

function replyOf({ plan, done, total }: RunSoFar, result?: Result): RunReply {
  const { title, cases: planned, warnings } = plan.explanation;
  const networks = plan.cases.flatMap(({ name, definition }) =>
    definition.population.type === 'network' ? [name] : [],
  );
  const progress = { done, total, secondsLeft: undefined };
  return {
    title,
    planned,
    networks,
    warnings: result?.warnings ?? warnings,
    progress,
    cases: result?.cases,
    result,
  };
}

async function conduct(
  soFar: RunSoFar,
  pool: ReplicatePool,
  { emit, signal }: Channel<RunReply>,
): Promise<void> {
  const { plan, total } = soFar;
  let secondsLeft: number | undefined;
  let shown = -1;
  const glance = (): void => {
    const startedAt = performance.now();
    const { done } = soFar;
    if (done > shown) {
      const cases = soFar.previews();
      emit({
        ...replyOf(soFar),
        progress: { done, total, secondsLeft },
        cases: cases.length > 0 ? cases : undefined,
      });
    }
    shown = done;
    // The first curve is shown as soon as it is there. Later updates take a tenth of the time at most.
    timer = setTimeout(
      glance,
      shown === 0 ? 10 : Math.max(GLANCE_MILLISECONDS, 10 * (performance.now() - startedAt)),
    );
  };
  let timer = setTimeout(glance, FIRST_GLANCE_MILLISECONDS);
  // A replicate that fails must stop those on the other workers too.
  const ended = new AbortController();
  const executor = pool.executor(
    workOf(plan),
    threadsFor(plan, total),
    AbortSignal.any([signal, ended.signal]),
  );
  const inTurn = plan.cases.length <= MOST_CASES_TOGETHER;
  const onProgress = (progress: Progress): void => void ({ secondsLeft } = progress);
  try {
    await soFar.timing(executor.threads, () =>
      runReplicates(plan, { ...executor, inTurn }, soFar.missing(), (each) => soFar.add(each), {
        signal,
        onProgress,
      }),
    );
    emit(replyOf(soFar, soFar.result()));
  } finally {
    clearTimeout(timer);
    ended.abort();
  }
}

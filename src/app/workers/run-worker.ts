/** The worker that plans a run and adds up its results. Copies of the same script run the replicates. */
import type { Problem } from '../../base/problem.ts';
import { type Executor, type Progress, runPlan, workOf } from '../../ensemble/ensemble.ts';
import { planRequest } from '../../ensemble/planning/request.ts';
import { MOST_CASES_TOGETHER, type Plan, planScenario } from '../../ensemble/planning/plan.ts';
import { Preview } from '../../ensemble/merging/preview.ts';
import type { CaseDescription, CaseResult, Result } from '../../ensemble/result.ts';
import { sum } from '../../math/statistics.ts';
import { hostOf, MEMORY_BYTES } from './host.ts';
import { Pool, runAssignments } from './pool.ts';
import type { Files } from './requests.ts';
import { type Channel, serve } from './serve.ts';

export interface RunRequest {
  readonly text: string;
  readonly files: Files;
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

const HAND = 'replicates';
const MOST_THREADS = 8;
const MOST_CASES_WATCHED = 16;
/** A run that is over sooner than this is shown once, whole. */
const FIRST_GLANCE_MILLISECONDS = 120;
const GLANCE_MILLISECONDS = 300;

if (self.name === HAND) {
  runAssignments();
} else {
  const pool = new Pool(() => new Worker(location.href, { type: 'module', name: HAND }));
  serve<RunRequest, RunReply>(async ({ text, files }, channel) =>
    conduct(await planScenario(planRequest(text, {}), hostOf(files)), pool, channel),
  );
}

function threadsFor({ explanation: { memory } }: Plan, replicates: number): number {
  const fitting = Math.floor((MEMORY_BYTES - memory.results) / (memory.per_thread + 1));
  return Math.max(1, Math.min(navigator.hardwareConcurrency, MOST_THREADS, fitting, replicates));
}

async function conduct(plan: Plan, pool: Pool, { emit, signal }: Channel<RunReply>): Promise<void> {
  const { title, cases: planned, warnings } = plan.explanation;
  const networks = plan.cases.flatMap(({ name, definition }) =>
    definition.population.type === 'network' ? [name] : [],
  );
  const total = sum(planned.map(({ replicates }) => replicates));
  const previews = plan.cases.slice(0, MOST_CASES_WATCHED).map((each) => new Preview(each));
  let progress: Progress = { done: 0, total, secondsLeft: undefined };
  let shown = -1;
  const resultSoFar = (): void => {
    const startedAt = performance.now();
    if (progress.done > shown) {
      const cases = previews.flatMap((preview) => preview.resultSoFar() ?? []);
      emit({ title, planned, networks, warnings, progress, cases: cases.length > 0 ? cases : undefined });
    }
    shown = progress.done;
    // The first curve is shown as soon as it is there. Later updates take a tenth of the time at most.
    timer = setTimeout(
      resultSoFar,
      shown === 0 ? 10 : Math.max(GLANCE_MILLISECONDS, 10 * (performance.now() - startedAt)),
    );
  };
  let timer = setTimeout(resultSoFar, FIRST_GLANCE_MILLISECONDS);
  // A replicate that fails must stop those on the other workers too.
  const ended = new AbortController();
  const { threads, run } = pool.executor(
    workOf(plan),
    threadsFor(plan, total),
    AbortSignal.any([signal, ended.signal]),
  );
  const executor: Executor = {
    threads,
    inTurn: planned.length <= MOST_CASES_TOGETHER,
    run: async (task) => {
      const outcome = await run(task);
      if ('batches' in outcome) task.cases.forEach((index, i) => previews.at(index)?.add(outcome.batches[i]));
      return outcome;
    },
  };
  try {
    const result = await runPlan(plan, executor, { signal, onProgress: (latest) => (progress = latest) });
    emit({ title, planned, networks, warnings: result.warnings, progress, cases: result.cases, result });
  } finally {
    clearTimeout(timer);
    ended.abort();
  }
}

/** Runs the replicates of a plan as tasks, and merges them into a result. */
import { formatProblem, InputError, type Problem } from '../base/problem.ts';
import { sum } from '../math/statistics.ts';
import { type CaseOutline, Collector, type FinishedCase } from './merging/collector.ts';
import { economicsOf } from './economics/economics.ts';
import { withDifferences } from './merging/compare.ts';
import type { Plan } from './planning/plan.ts';
import type { Result } from './result.ts';
import { Runner } from './runner.ts';
import type { Batch, Task, TaskResult, Work } from './task.ts';
import { TaskScheduler } from './scheduler.ts';
import { sizeOf, type Span } from './spans.ts';

/** How far a run has come. */
export interface Progress {
  /** Replicates finished, over all cases. */
  done: number;
  /** Replicates to run, over all cases. */
  total: number;
  /** Undefined until enough have finished to estimate it. */
  secondsLeft: number | undefined;
}

/** Ways to watch and stop a run. */
export interface RunOptions {
  /** Called as replicates finish. */
  onProgress?: (progress: Progress) => void;
  /** Aborting makes the run reject with the signal's reason. */
  signal?: AbortSignal;
}

/** Runs tasks, on this thread or on a pool of workers. */
export interface Executor {
  readonly threads: number;
  /** Lets all cases advance together, for someone who is watching. They are then all in memory at once. */
  readonly inTurn?: boolean;
  readonly run: (task: Task) => Promise<TaskResult>;
}

export function workOf({ cases, inputs, summaryOnly }: Plan): Work {
  return { definitions: cases.map(({ definition }) => definition), inputs, summaryOnly };
}

export function onThisThread(plan: Plan): Executor {
  const runner = new Runner(workOf(plan));
  let yieldedAt = performance.now();
  const run = async (task: Task): Promise<TaskResult> => {
    // Timers, signals and the page get their turn now and then.
    if (performance.now() - yieldedAt > 80) {
      await new Promise((resume) => setTimeout(resume));
      yieldedAt = performance.now();
    }
    return runner.run(task);
  };
  return { threads: 1, run };
}

/** One case's part of a finished task. */
export interface Delivery {
  readonly index: number;
  readonly first: number;
  readonly count: number;
  readonly batch: Batch;
  readonly warnings: readonly Problem[];
  /** The time that a thread spent on it. */
  readonly seconds: number;
}

export async function runPlan(plan: Plan, executor: Executor, options: RunOptions = {}): Promise<Result> {
  const startedAt = performance.now();
  const collectors = new Map<number, Collector>();
  const finished: FinishedCase[] = [];
  const collect = ({ index, first, batch, warnings }: Delivery): void => {
    const collector =
      collectors.get(index) ??
      new Collector({ ...plan.cases[index], ...(plan.summaryOnly && { strata: undefined }) });
    collectors.set(index, collector);
    collector.add(first, batch, warnings);
    if (!collector.isComplete) return;
    finished[index] = collector.finish();
    collectors.delete(index);
  };
  const all = plan.cases.map(({ description }): Span[] => [[0, description.replicates]]);
  await runReplicates(plan, executor, all, collect, options);
  return resultOf(plan, finished, executor.threads, (performance.now() - startedAt) / 1000);
}

/** Runs the `wanted` replicates of each case. Nothing is delivered once the promise has settled. */
export async function runReplicates(
  plan: Plan,
  executor: Executor,
  wanted: readonly (readonly Span[])[],
  deliver: (delivery: Delivery) => void,
  { onProgress, signal }: RunOptions,
): Promise<void> {
  const startedAt = performance.now();
  const { cases } = plan;
  const scheduler = new TaskScheduler(cases, wanted, executor.threads, executor.inTurn);
  const total = sum(wanted.map(sizeOf));
  // A population that starts empty is estimated to take no effort.
  const efforts = cases.map(({ effort }) => (effort > 1 && effort < Infinity ? effort : 1));
  const totalEffort = sum(wanted.map((spans, index) => sizeOf(spans) * efforts[index]));
  let done = 0;
  let effortDone = 0;
  let stopped = false;

  const collect = (task: Task, outcome: TaskResult): void => {
    if ('failure' in outcome) throw failureIn(plan, outcome);
    scheduler.learn(task, outcome.seconds);
    const { first, count } = task;
    task.cases.forEach((index, position) => {
      const batch = outcome.batches[position];
      const warnings = batch.warnings.map((finding) => cases[index].draft.locate(finding));
      deliver({ index, first, count, batch, warnings, seconds: outcome.seconds / task.cases.length });
      done += count;
      effortDone += count * efforts[index];
    });
    const elapsed = (performance.now() - startedAt) / 1000;
    onProgress?.({
      done,
      total,
      secondsLeft: elapsed > 1 ? elapsed * Math.max(0, totalEffort / effortDone - 1) : undefined,
    });
  };
  const feeder = async (): Promise<void> => {
    for (let task = scheduler.next(); task && !stopped; task = scheduler.next()) {
      signal?.throwIfAborted();
      const outcome = await executor.run(task);
      if (!stopped) collect(task, outcome);
    }
  };
  // An abort does not wait for the tasks that other threads are in the middle of.
  let abort = (): void => undefined;
  const aborted = new Promise<void>((resolve) => (abort = resolve)).then(() => signal?.throwIfAborted());
  signal?.addEventListener('abort', abort);
  // One feeder more than threads keeps a task waiting, so that no thread idles while results are added up.
  const feeders = executor.threads > 1 ? executor.threads + 1 : 1;
  await Promise.race([Promise.all(Array.from({ length: feeders }, feeder)), aborted]).finally(() => {
    stopped = true;
    signal?.removeEventListener('abort', abort);
  });
}

/** All of a plan that is needed to turn its replicates into a result. It is plain data. */
export interface Outline extends Pick<Plan, 'explanation' | 'baseline' | 'provenance'> {
  readonly cases: readonly CaseOutline[];
}

export function resultOf(
  { explanation, baseline, provenance }: Outline,
  finished: readonly FinishedCase[],
  threads: number,
  seconds: number,
): Result {
  const warnings = new Map(
    finished.flatMap((each) => each.warnings).map((each) => [formatProblem(each), each]),
  );
  const cases = withDifferences(finished, baseline);
  const economics = economicsOf(cases, (warning) => warnings.set(formatProblem(warning), warning));
  return {
    title: explanation.title,
    cases,
    ...(economics.length > 0 && { economics }),
    warnings: [
      ...explanation.warnings,
      ...[...warnings].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, warning]) => warning),
    ],
    provenance: { ...provenance, threads, seconds: { ...provenance.seconds, simulating: seconds } },
  };
}

function failureIn(
  { cases }: Plan,
  { failure, failedCase, replicate }: Extract<TaskResult, { failure: unknown }>,
): InputError {
  const { draft, name, description } = cases[failedCase];
  const context = [
    ...(cases.length > 1 ? [`in "${name}"`] : []),
    ...(description.replicates > 1 ? [`replicate ${replicate + 1}`] : []),
  ];
  const cause = context.length > 0 ? `${failure.cause} (${context.join(', ')})` : failure.cause;
  return new InputError(draft.locate({ ...failure, cause }));
}

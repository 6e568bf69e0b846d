import { formatProblem, InputError, type Problem } from '../base/problem.ts';
import { sum } from '../math/statistics.ts';
import { Collector, type FinishedCase } from './collector.ts';
import { withDifferences } from './compare.ts';
import type { Plan } from './plan.ts';
import type { Result } from './result.ts';
import { Runner, type Task, type TaskResult, type Work } from './runner.ts';
import { Scheduler } from './scheduler.ts';

/** How far a run has come. */
export interface Progress {
  /** Replicates finished, over all cases. */
  done: number;
  total: number;
  /** Undefined until there is enough to go on. */
  secondsLeft: number | undefined;
}

export interface RunOptions {
  /** Called as replicates finish. */
  onProgress?: (progress: Progress) => void;
  /** Aborting makes the run reject with the signal's reason. */
  signal?: AbortSignal;
}

/** Somewhere to run tasks. */
export interface Executor {
  readonly threads: number;
  /** Lets all cases advance together, for someone who is watching. They are then all in memory at once. */
  readonly inTurn?: boolean;
  readonly run: (task: Task) => Promise<TaskResult>;
}

export function workOf({ cases, inputs }: Plan): Work {
  return { definitions: cases.map(({ definition }) => definition), inputs };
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

export async function runPlan(
  plan: Plan,
  executor: Executor,
  { onProgress, signal }: RunOptions = {},
): Promise<Result> {
  const startedAt = performance.now();
  const elapsed = (): number => (performance.now() - startedAt) / 1000;
  const { cases, explanation, provenance } = plan;
  const scheduler = new Scheduler(cases, executor.threads, executor.inTurn);
  const collectors = new Map<number, Collector>();
  const finished: FinishedCase[] = [];
  const total = sum(cases.map(({ description }) => description.replicates));
  const totalEffort = sum(cases.map(({ description, effort }) => description.replicates * effort));
  const warnings = new Map<string, Problem>();
  let done = 0;
  let effortDone = 0;
  let stopped = false;

  const collect = (task: Task, outcome: TaskResult): void => {
    if ('failure' in outcome) throw failureIn(plan, outcome);
    scheduler.learn(task, outcome.seconds);
    task.cases.forEach((index, position) => {
      const collector = collectors.get(index) ?? new Collector(cases[index]);
      collectors.set(index, collector);
      collector.add(task.first, outcome.batches[position]);
      for (const finding of outcome.batches[position].warnings) {
        const warning = cases[index].draft.locate(finding);
        warnings.set(formatProblem(warning), warning);
      }
      done += task.count;
      effortDone += task.count * cases[index].effort;
      if (!collector.isComplete) return;
      finished[index] = collector.finish();
      collectors.delete(index);
    });
    onProgress?.({
      done,
      total,
      secondsLeft: elapsed() > 1 ? elapsed() * Math.max(0, totalEffort / effortDone - 1) : undefined,
    });
  };
  const lane = async (): Promise<void> => {
    for (let task = scheduler.next(); task && !stopped; task = scheduler.next()) {
      signal?.throwIfAborted();
      const outcome = await executor.run(task);
      if (!stopped) collect(task, outcome);
    }
  };
  // One lane more than threads keeps a task waiting, so that no thread idles while results are added up.
  const lanes = executor.threads > 1 ? executor.threads + 1 : 1;
  await Promise.all(Array.from({ length: lanes }, lane)).finally(() => (stopped = true));
  return {
    title: explanation.title,
    cases: withDifferences(finished, plan.baseline),
    warnings: [
      ...explanation.warnings,
      ...[...warnings].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, warning]) => warning),
    ],
    provenance: {
      ...provenance,
      threads: executor.threads,
      seconds: { ...provenance.seconds, simulating: elapsed() },
    },
  };
}

function failureIn(
  { cases }: Plan,
  { failure, failedCase, replicate }: Extract<TaskResult, { failure: unknown }>,
): InputError {
  const { draft, name, description } = cases[failedCase];
  const context = [
    ...(cases.length > 1 ? [`case "${name}"`] : []),
    ...(description.replicates > 1 ? [`replicate ${replicate + 1}`] : []),
  ];
  const cause = context.length > 0 ? `${failure.cause} (${context.join(', ')})` : failure.cause;
  return new InputError(draft.locate({ ...failure, cause }));
}

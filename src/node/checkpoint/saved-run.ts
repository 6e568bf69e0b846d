/** A run into a folder, which keeps its finished replicates whatever ends it. */
import { countOf, formatNumber } from '../../base/format.ts';
import { InputError, type Problem } from '../../base/problem.ts';
import { type Outline, resultOf, type RunOptions, runReplicates } from '../../ensemble/ensemble.ts';
import type { Plan } from '../../ensemble/planning/plan.ts';
import type { Result } from '../../ensemble/result.ts';
import { sizeOf } from '../../ensemble/spans.ts';
import { sum } from '../../math/statistics.ts';
import type { Checkpoint } from './checkpoint.ts';
import { dailyBatchesIn, replicateCount } from './contents.ts';
import { encode } from './encoding.ts';
import { Keeper } from './keeper.ts';
import { holdingsOf, openCheckpoint, type Target } from './open.ts';
import { Failure, troubleOf } from '../failure.ts';
import type { Destination } from '../results/folder.ts';
import { refuseToReplaceInputs } from '../results/inputs.ts';
import { FolderInUse, type Lock } from '../results/lock.ts';
import { type EveryDay, resultDestination } from '../results/run-results.ts';
import { withThreads } from '../threads/threads.ts';

export interface SavedRunOptions extends RunOptions {
  readonly threads: number;
  /** Whether even a single thread must leave the main one free. */
  readonly offMain: boolean;
  /** Default: from each second to every five minutes, as the run goes on. */
  readonly checkpointSeconds: number | undefined;
  readonly onStart: (start: { kept: number; total: number; warnings: readonly Problem[] }) => void;
  /** Writes the files of the result. A shard has none. */
  readonly save: (
    result: Result,
    destination: Destination,
    everyDay: EveryDay | undefined,
  ) => Promise<unknown>;
}

/** The caller holds `lock` on the target's folder. Returns how many replicates that now has. */
export async function runInto(
  plan: Plan,
  target: Target,
  lock: Lock,
  options: SavedRunOptions,
): Promise<number> {
  const { folder, shard, daily } = target;
  const { threads, signal } = options;
  if (!shard) refuseToReplaceInputs(resultDestination(folder, true));
  const holdings = holdingsOf(plan, target);
  const { wanted, warnings } = holdings;
  const kept = replicateCount(holdings.entries);
  const total = kept + sum(wanted.map(sizeOf));
  options.onStart({ kept, total, warnings });
  let checkpoint: Checkpoint;
  try {
    checkpoint = openCheckpoint(plan, target, holdings);
  } catch (error) {
    throw new Failure(
      `cannot write to ${folder}: ${troubleOf(error)}`,
      'Make room, or move the folder, and run again.',
    );
  }
  const keeper = new Keeper(plan, target, checkpoint, wanted, options.checkpointSeconds, lock.check);
  const onProgress: RunOptions['onProgress'] = (progress) => {
    keeper.saveIfDue();
    options.onProgress?.({ ...progress, done: kept + progress.done, total });
  };
  const end = (body: Uint8Array[]): void => checkpoint.append([{ content: { kind: 'end', threads }, body }]);
  try {
    if (total > kept) {
      await withThreads(
        plan,
        threads,
        (executor) =>
          runReplicates(plan, executor, wanted, (delivery) => keeper.add(delivery), { onProgress, signal }),
        options.offMain,
      );
    }
    // A run that is over before its first save is quicker to repeat than to keep.
    const isLong = replicateCount(checkpoint.entries) > 0;
    if (isLong || shard || daily) keeper.save();
    if (shard) {
      end([encode(outlineOf(plan))]);
      return total;
    }
    const result = resultOf(plan, keeper.finishAll(), threads, keeper.seconds);
    const everyDay = daily && { format: daily, batches: dailyBatchesIn(checkpoint.entries) };
    lock.check();
    await options.save(result, { ...resultDestination(folder, true), isLocked: true, signal }, everyDay);
    if (isLong) end([]);
    else checkpoint.remove();
    return total;
  } catch (error) {
    if (error instanceof FolderInUse || keeper.hasFailed) throw error;
    if (error instanceof InputError) {
      // The same input would fail again, so only a checkpoint that took some time is left.
      if (replicateCount(checkpoint.entries) === 0 && !shard) checkpoint.remove();
      throw error;
    }
    keeper.save();
    const saved = `${formatNumber(replicateCount(checkpoint.entries))} of ${countOf(total, 'replicate')}`;
    const advice = `${saved} are saved in ${folder}. To continue, run again with --resume.`;
    if (error instanceof Failure)
      throw new Failure(error.trouble, `${advice} ${error.advice}`.trim(), error.exitCode);
    if (error instanceof Error && 'syscall' in error)
      throw new Failure(`cannot write to ${folder}: ${troubleOf(error)}`, advice);
    throw error;
  }
}

function outlineOf({ explanation, baseline, provenance, cases }: Plan): Outline {
  return {
    explanation,
    baseline,
    provenance,
    cases: cases.map(({ description, variables, extras, horizons, strata }) => ({
      description,
      variables,
      extras,
      horizons,
      strata,
    })),
  };
}

/** A run into a folder, which keeps its finished replicates whatever ends it. */
import { VERSION } from '../../base/version.ts';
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
import { CheckpointWriter } from './writer.ts';
import { savedWorkIn, openCheckpoint, type Target, versionsIn, versionWarning } from './open.ts';
import { Failure, writeFailure } from '../failure.ts';
import type { Destination } from '../results/folder.ts';
import { refuseToReplaceInputs } from '../results/inputs.ts';
import { FolderInUse, type Lock } from '../results/lock.ts';
import { discardReplaced } from '../results/replaced.ts';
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
  const savedWork = savedWorkIn(plan, target);
  const { wanted, warnings } = savedWork;
  const kept = replicateCount(savedWork.entries);
  const total = kept + sum(wanted.map(sizeOf));
  options.onStart({ kept, total, warnings });
  let checkpoint: Checkpoint;
  try {
    checkpoint = openCheckpoint(plan, target, savedWork);
  } catch (error) {
    throw writeFailure(folder, error, 'Make room, or move the folder, and run again.');
  }
  const writer = new CheckpointWriter(
    plan,
    target,
    checkpoint,
    wanted,
    options.checkpointSeconds,
    lock.check,
  );
  const onProgress: RunOptions['onProgress'] = (progress) => {
    writer.saveIfDue();
    options.onProgress?.({ ...progress, done: kept + progress.done, total });
  };
  const end = (body: Uint8Array[]): void => checkpoint.append([{ content: { kind: 'end', threads }, body }]);
  try {
    if (total > kept) {
      await withThreads(
        plan,
        threads,
        (executor) =>
          runReplicates(plan, executor, wanted, (delivery) => writer.add(delivery), { onProgress, signal }),
        options.offMain,
      );
    }
    // A run that is over before its first save is quicker to repeat than to keep.
    const isLong = replicateCount(checkpoint.entries) > 0;
    if (isLong || shard || daily) writer.save();
    if (shard) {
      end([encode(outlineOf(plan))]);
      discardReplaced(folder);
      return total;
    }
    const result = resultOf(plan, writer.finishAll(), threads, writer.seconds);
    result.warnings.push(
      ...versionWarning([...versionsIn(savedWork.entries), ...(total > kept ? [VERSION] : [])]),
    );
    const everyDay = daily && { format: daily, batches: () => dailyBatchesIn(checkpoint.entries) };
    lock.check();
    await options.save(result, { ...resultDestination(folder, true), isLocked: true, signal }, everyDay);
    if (isLong) end([]);
    else checkpoint.remove();
    return total;
  } catch (error) {
    if (error instanceof FolderInUse) throw error;
    const { replaced } = checkpoint;
    if (error instanceof InputError) {
      // The same input would fail again, so the earlier checkpoint, or else one that took some time, is left.
      if (replaced) replaced.restore();
      else if (replicateCount(checkpoint.entries) === 0 && !shard) checkpoint.remove();
      throw error;
    }
    if (!writer.hasFailed) writer.save();
    const saved = replicateCount(checkpoint.entries);
    const isRestored = replaced !== undefined && saved === 0;
    if (isRestored) replaced.restore();
    const failure = writeFailure(folder, error, '');
    if (!(failure instanceof Failure)) throw error;
    const advice = [
      !writer.hasFailed &&
        !isRestored &&
        `${formatNumber(saved)} of ${countOf(total, 'replicate')} are saved in ${folder}. To continue, run again with --resume.`,
      failure.advice,
      isRestored && `${folder} has its earlier checkpoint again.`,
      replaced &&
        !isRestored &&
        `The earlier checkpoint is in ${replaced.folder} until this run is finished.`,
    ];
    throw new Failure(failure.trouble, advice.filter(Boolean).join(' '), failure.exitCode);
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

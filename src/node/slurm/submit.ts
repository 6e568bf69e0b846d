/** Sending a scenario's unfinished shards to Slurm, with a merge that follows them. */
import { existsSync, mkdirSync, readdirSync, rmdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { refuse } from '../../base/problem.ts';
import type { Plan } from '../../ensemble/planning/plan.ts';
import { sum } from '../../math/statistics.ts';
import { type SavedWork, savedWorkIn, openCheckpoint, type Target } from '../checkpoint/open.ts';
import { CHECKPOINT_NAME } from '../checkpoint/records.ts';
import { readRunRecord } from '../checkpoint/run-record.ts';
import { quietly, writeFailure } from '../failure.ts';
import { refuseIfTaken } from '../results/folder.ts';
import { holderOf, lockFolder } from '../results/lock.ts';
import { type SetAside, setAside } from '../results/replaced.ts';
import { resultDestination } from '../results/run-results.ts';
import { cancel, largestArray, submitJob } from './client.ts';
import { jobsOf } from './jobs.ts';
import { arrayJob, arraysOf, type Batch, type Job, mergeJob, type ShardArray } from './scripts.ts';
import {
  isMerged,
  LOGS_FOLDER,
  readSubmission,
  shardFolder,
  SHARDS_FOLDER,
  type Submission,
  writeSubmission,
} from './submission.ts';

/** What a submission would do. */
export interface PlannedJobs {
  /** The shards to submit. */
  readonly shards: readonly number[];
  readonly arrays: readonly (ShardArray & Job)[];
  /** Undefined if the results are there already, or a merge is waiting for all that is left. */
  readonly merge: Job | undefined;
}

interface SubmissionPlan extends PlannedJobs {
  readonly before: Submission | undefined;
  readonly jobs: ReturnType<typeof jobsOf> | undefined;
  readonly unfinished: readonly { target: Target; savedWork: SavedWork }[];
  readonly replicates: number;
}

/** Works out which shards and which merge to submit, without changing the folder or the queue. */
export function planSubmission(plan: Plan, batch: Batch, earlier: Target['earlier']): SubmissionPlan {
  const { folder, shards: count, settings } = batch;
  const before = readSubmission(folder);
  const replicates = sum(plan.cases.map(({ description }) => description.replicates));
  const mayReplace =
    earlier === 'replace' || (earlier === 'resume' && existsSync(join(folder, SHARDS_FOLDER)));
  refuseIfTaken(resultDestination(folder, mayReplace));
  if (existsSync(join(folder, CHECKPOINT_NAME)))
    refuse(
      `${folder} holds the checkpoint of a run`,
      'Choose another folder, or continue that one with "epiloom run --resume".',
    );
  if (before && earlier === 'refuse')
    refuse(
      `${folder} holds an earlier submission`,
      'Pass --resume to submit what is left of it or --force to start again, or choose another folder.',
    );
  const jobs = before && jobsOf(before);
  if (jobs?.ids.length && (earlier === 'replace' || replicates !== before?.replicates))
    refuse(
      `jobs of the earlier submission to ${folder} are still queued`,
      `Wait for them, or end them with: scancel ${jobs.ids.join(' ')}`,
    );

  const unfinished = Array.from({ length: count }, (_, i) => i + 1).flatMap((number) => {
    const target = {
      folder: shardFolder(folder, number),
      earlier,
      shard: { number, count },
      daily: settings.daily,
    };
    const savedWork = savedWorkIn(plan, target);
    const isFinished =
      replicates === before?.replicates &&
      !savedWork.hasUnusableBytes &&
      savedWork.entries.at(-1)?.label.kind === 'end' &&
      savedWork.wanted.every((spans) => spans.length === 0);
    return isFinished || jobs?.shards.has(number) ? [] : [{ target, savedWork }];
  });
  const shards = unfinished.map(({ target }) => target.shard.number);
  const arrays = arraysOf(shards, largestArray(earlier === 'resume' ? before?.cluster : undefined)).map(
    (array) => ({
      ...array,
      ...arrayJob(batch, array),
    }),
  );
  const isDone = before && isMerged(folder, before);
  const merge = shards.length === 0 && (jobs?.merge || isDone) ? undefined : mergeJob(batch);
  return { before, jobs, unfinished, replicates, shards, arrays, merge };
}

export async function submit(
  plan: Plan,
  batch: Batch,
  earlier: Target['earlier'],
): Promise<PlannedJobs & { jobs: string[] }> {
  const { folder, name, file, settings, shards } = batch;
  const lock = await lockFolder(folder);
  try {
    const found = planSubmission(plan, batch, earlier);
    const { before, jobs, unfinished, arrays, merge, replicates } = found;
    if (merge === undefined) return { ...found, jobs: [] };
    const submission: Submission = {
      ...{ version: 1, name, file, settings, shards, replicates },
      cluster: earlier === 'resume' ? before?.cluster : undefined,
      arrays: earlier === 'resume' ? [...(before?.arrays ?? [])] : [],
      replaces: readRunRecord(folder)?.finished,
    };
    const submitted: string[] = [];
    /** A job that could not be recorded is cancelled, as --resume would submit it a second time. */
    const send = (job: Job, after: readonly string[], note: (id: string) => void): void => {
      const { id, cluster } = submitJob(job, folder, submission.cluster, after);
      submission.cluster = cluster;
      note(id);
      try {
        writeSubmission(folder, submission);
      } catch (error) {
        cancel(id, cluster);
        throw error;
      }
      submitted.push(id);
    };
    const replaced = earlier === 'replace' ? setShardsAside(folder, before?.shards ?? 0) : undefined;
    try {
      // With the run's identity in each shard from the start, a file edited while tasks wait is refused, not run.
      for (const { target, savedWork } of unfinished) {
        mkdirSync(target.folder, { recursive: true });
        if (!holderOf(target.folder)) openCheckpoint(plan, target, savedWork);
      }
      mkdirSync(join(folder, LOGS_FOLDER), { recursive: true });
      for (const array of arrays) {
        send(array, [], (job) =>
          submission.arrays.push({ job, offset: array.offset, tasks: [...array.tasks] }),
        );
        // The merge that is waiting would start too soon.
        if (jobs?.merge && submitted.length === 1) cancel(jobs.merge.job, submission.cluster);
      }
    } catch (error) {
      // If Slurm took nothing, the folder goes back to what it was, and the same command can try again.
      if (submitted.length === 0 && earlier !== 'resume') {
        removeShards(folder, shards);
        replaced?.restore();
      }
      throw error;
    }
    // The merge takes the lock, and may start at once.
    lock.release();
    const running = jobs?.ids.filter((id) => id !== jobs.merge?.job) ?? [];
    send(merge, [...running, ...submitted], (job) => (submission.merge = job));
    return { ...found, jobs: submitted };
  } catch (error) {
    throw writeFailure(folder, error);
  } finally {
    lock.release();
  }
}

/** They stay in the folder until a merge has written the new results. */
function setShardsAside(folder: string, count: number): SetAside | undefined {
  const names = (quietly(() => readdirSync(join(folder, SHARDS_FOLDER))) ?? [])
    .filter((name) => /^[1-9]\d*$/.test(name))
    .filter((name) => Number(name) <= count || existsSync(join(folder, SHARDS_FOLDER, name, CHECKPOINT_NAME)))
    .map((name) => join(SHARDS_FOLDER, name));
  return names.length > 0 ? setAside(folder, names) : undefined;
}

/** Undoes the start of a submission: each shard's checkpoint, and the folders that are then empty. */
function removeShards(folder: string, count: number): void {
  const shards = Array.from({ length: count }, (_, i) => shardFolder(folder, i + 1));
  for (const shard of shards) quietly(() => rmSync(join(shard, CHECKPOINT_NAME)));
  for (const path of [...shards, join(folder, SHARDS_FOLDER), join(folder, LOGS_FOLDER)])
    quietly(() => rmdirSync(path));
}

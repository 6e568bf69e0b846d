/** How far the run, the shards or the submission in a folder have come. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { refuse } from '../base/problem.ts';
import type { Shard } from '../ensemble/shards.ts';
import { sum } from '../math/statistics.ts';
import { replicateCount } from './checkpoint/contents.ts';
import { checkpointFoldersIn } from './checkpoint/folders.ts';
import { CHECKPOINT_NAME, scan } from './checkpoint/records.ts';
import { readRunRecord } from './checkpoint/run-record.ts';
import { holderOf } from './results/lock.ts';
import { jobsOf } from './slurm/jobs.ts';
import { logOf, MERGE_LOG } from './slurm/scripts.ts';
import { isMerged, readSubmission, shardFolder, type Submission } from './slurm/submission.ts';

type State = 'finished' | 'running' | 'waiting' | 'stopped';

interface RunProgress {
  readonly state: State;
  /** The replicates in checkpoints, and those to be run. */
  readonly saved: number;
  readonly total: number;
  /** Why it has not started. */
  readonly reason?: string;
  readonly log?: string;
}

/** Also the layout of `epiloom status --json`. */
export interface Status extends RunProgress {
  readonly version: 1;
  readonly shards: readonly (RunProgress & { shard: number })[];
  /** Only for a submission. */
  readonly merge?: Pick<RunProgress, 'state' | 'reason' | 'log'>;
}

export function statusOf(folder: string): Status {
  const submission = readSubmission(folder);
  if (submission) return submissionStatus(folder, submission);
  const folders = checkpointFoldersIn(folder);
  const isOwn = folders[0] === folder;
  // Of the folders inside, only shards belong together. Whole runs are unrelated.
  const found = folders.map(progressIn).filter(({ shard }) => isOwn || shard);
  if (found.length === 0) return statusOfResults(folder);
  const shards = found.flatMap(({ shard, ...progress }) =>
    shard ? { shard: shard.number, ...progress } : [],
  );
  const present = new Set(shards.map(({ shard }) => shard));
  const count = isOwn ? 0 : Math.max(...found.map(({ shard }) => shard?.count ?? 0));
  for (let shard = 1; shard <= count; shard++)
    if (!present.has(shard))
      shards.push({ shard, state: 'stopped', saved: 0, total: 0, reason: 'not begun here' });
  const states = [...found, ...shards].map(({ state }) => state);
  return {
    version: 1,
    state: states.includes('running') ? 'running' : states.includes('stopped') ? 'stopped' : 'finished',
    saved: sum(found.map(({ saved }) => saved)),
    total: sum(found.map(({ total }) => total)),
    shards: shards.sort((a, b) => a.shard - b.shard),
  };
}

function submissionStatus(folder: string, submission: Submission): Status {
  // Read the queue before the files, so that a job that has just ended is not taken for one that stopped.
  const jobs = jobsOf(submission);
  const isDone = isMerged(folder, submission);
  const logs = new Map(
    submission.arrays.flatMap(({ offset, tasks }) =>
      tasks.map((task) => [offset + task, join(folder, logOf(offset, task))]),
    ),
  );
  const shards = Array.from({ length: submission.shards }, (_, i) => i + 1).map((shard) => {
    const { state, saved, total } = progressIn(shardFolder(folder, shard));
    const task = jobs.shards.get(shard);
    const isFinished = state === 'finished' || isDone;
    const own: State = isFinished ? 'finished' : !task ? 'stopped' : task.isPending ? 'waiting' : 'running';
    return {
      shard,
      state: own,
      saved,
      total,
      reason: own === 'waiting' ? task?.reason : undefined,
      log: logs.get(shard),
    };
  });
  const { merge } = jobs;
  const mergeState = merge ? (merge.isPending ? 'waiting' : 'running') : isDone ? 'finished' : 'stopped';
  const isRunning = [...jobs.shards.values(), merge].some((job) => job && !job.isPending);
  return {
    version: 1,
    state: isRunning ? 'running' : jobs.ids.length > 0 ? 'waiting' : mergeState,
    saved: isDone ? submission.replicates : sum(shards.map(({ saved }) => saved)),
    total: submission.replicates,
    shards,
    merge: {
      state: mergeState,
      reason: merge?.isPending ? merge.reason : undefined,
      log: join(folder, MERGE_LOG),
    },
  };
}

function progressIn(folder: string): RunProgress & { shard?: Shard } {
  const isRunning = holderOf(folder) !== undefined;
  const path = join(folder, CHECKPOINT_NAME);
  const { entries, damagedAt } = existsSync(path) ? scan(path, false) : { entries: [], damagedAt: undefined };
  const start = entries.findLast(({ label }) => label.kind === 'start')?.label;
  const isFinished = entries.at(-1)?.label.kind === 'end' && damagedAt === undefined;
  return {
    shard: start?.shard,
    state: isFinished ? 'finished' : isRunning ? 'running' : 'stopped',
    saved: replicateCount(entries),
    total: start?.kind === 'start' ? start.replicates : 0,
  };
}

function statusOfResults(folder: string): Status {
  const record = readRunRecord(folder);
  if (!record)
    refuse(
      `${folder} holds no run`,
      'Name the --out folder of a run or a submission, or a folder of shards.',
    );
  const total = sum(record.replicates);
  return { version: 1, state: 'finished', saved: total, total, shards: [] };
}

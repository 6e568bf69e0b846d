/** The record that `epiloom submit` leaves in a folder, from which progress is shown and failures are resubmitted. */
import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { LIMITS } from '../../base/limits.ts';
import { InputError } from '../../base/problem.ts';
import { readRunRecord } from '../checkpoint/run-record.ts';
import { DAILY_FORMATS } from '../results/daily-format.ts';
import { quietly } from '../failure.ts';
import { refuseLaterFormat } from '../stored-format.ts';

export const SHARDS_FOLDER = 'shards';
export const LOGS_FOLDER = 'slurm';
const SUBMISSION_NAME = 'submission.json';

const [text, texts, id] = [z.string(), z.array(z.string()), z.string().regex(/^\d+$/)];

/** The flags that a resubmission takes over, as they were typed. */
export const settingsSchema = z
  .object({
    set: texts,
    case: texts,
    replicates: text,
    seed: text,
    daily: z.enum(DAILY_FORMATS),
    threads: text,
    partition: text,
    account: text,
    time: text,
    memory: text,
    maxRunning: text,
    sbatch: texts,
  })
  .partial();

const submissionSchema = z.object({
  version: z.literal(1),
  /** Of every job. */
  name: z.string().regex(/^[\w.-]+$/),
  /** The cluster that took the jobs; null for the local one. */
  cluster: text.nullish(),
  file: text,
  settings: settingsSchema,
  shards: z.int().min(1).max(LIMITS.shards),
  /** Over all cases. */
  replicates: z.int(),
  arrays: z.array(z.object({ job: id, offset: z.int(), tasks: z.array(z.int()) })),
  merge: id.optional(),
  /** When the results that the merge is to replace were finished. */
  replaces: text.optional(),
});

export type SubmitSettings = z.infer<typeof settingsSchema>;
export type Submission = z.infer<typeof submissionSchema>;

export function shardFolder(folder: string, shard: number): string {
  return join(folder, SHARDS_FOLDER, String(shard));
}

export function hasSubmission(folder: string): boolean {
  return existsSync(join(folder, SUBMISSION_NAME));
}

export function readSubmission(folder: string): Submission | undefined {
  const path = join(folder, SUBMISSION_NAME);
  if (!existsSync(path)) return undefined;
  const record = quietly((): unknown => JSON.parse(readFileSync(path, 'utf8')));
  refuseLaterFormat(path, record);
  try {
    return submissionSchema.parse(record);
  } catch {
    throw new InputError({
      cause: 'this record of a submission is damaged',
      fix: 'Once no job of it is queued, delete it and submit with --resume and the same flags as at first.',
      place: { file: path },
    });
  }
}

export function writeSubmission(folder: string, submission: Submission): void {
  const path = join(folder, SUBMISSION_NAME);
  try {
    writeFileSync(`${path}.new`, `${JSON.stringify(submission)}\n`);
    renameSync(`${path}.new`, path);
  } finally {
    rmSync(`${path}.new`, { force: true });
  }
}

/** Whether the folder has results that are newer than the submission. */
export function isMerged(folder: string, submission: Submission): boolean {
  return ![undefined, submission.replaces].includes(readRunRecord(folder)?.finished);
}

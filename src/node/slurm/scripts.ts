/** The batch scripts. A user's text reaches them quoted for the shell, or checked to be a single plain word. */
import { join } from 'node:path';
import { formatRuns } from '../../base/format.ts';
import { refuse } from '../../base/problem.ts';
import { type SbatchOption, sbatchOptionsOf } from './options.ts';
import { LOGS_FOLDER, SHARDS_FOLDER, type SubmitSettings } from './submission.ts';

/** What all the scripts of a submission have in common. Paths are absolute. */
export interface Batch {
  readonly name: string;
  readonly file: string;
  /** A scenario from standard input, and the folder in which its files are found. */
  readonly piped?: { readonly text: string; readonly folder: string };
  readonly folder: string;
  /** What starts Epiloom. */
  readonly command: readonly string[];
  readonly shards: number;
  readonly settings: SubmitSettings;
}

/** Task i of an array runs shard `offset + i`. */
export interface ShardArray {
  readonly offset: number;
  readonly tasks: readonly number[];
}

/** A script has its options as #SBATCH lines too, so that it can be submitted by hand. */
export interface Job {
  readonly script: string;
  readonly options: readonly SbatchOption[];
}

/** Splits shards among as few arrays as the cluster's limit on an array allows. */
export function arraysOf(shards: readonly number[], largest: number): ShardArray[] {
  const arrays = new Map<number, number[]>();
  for (const shard of shards) {
    const offset = largest * Math.floor((shard - 1) / largest);
    if (!arrays.get(offset)?.push(shard - offset)) arrays.set(offset, [shard - offset]);
  }
  return [...arrays].map(([offset, tasks]) => ({ offset, tasks }));
}

export function logOf(offset: number, task: number | string): string {
  return join(LOGS_FOLDER, `shard-${offset > 0 ? `${offset}+` : ''}${task}.log`);
}

export const MERGE_LOG = join(LOGS_FOLDER, 'merge.log');

export function arrayJob(batch: Batch, { offset, tasks }: ShardArray): Job {
  const { set = [], case: cases = [], replicates, seed, daily, threads = '1', maxRunning } = batch.settings;
  const flags = Object.entries({ set, case: cases, replicates, seed, daily, threads }).flatMap(
    ([flag, values = []]) => [values].flat().map((value) => `--${flag}=${value}`),
  );
  const options: SbatchOption[] = [
    ['array', `${formatRuns(tasks)}${maxRunning ? `%${maxRunning}` : ''}`],
    ['cpus-per-task', threads],
    outputOf(batch, logOf(offset, '%a')),
  ];
  return jobOf(batch, options, [
    '# A task that is requeued or submitted again continues from its checkpoint.',
    `shard=$((${offset} + SLURM_ARRAY_TASK_ID))`,
    ...(batch.piped ? [`cd ${shellWords([batch.piped.folder])} || exit`] : []),
    `exec ${shellWords([...batch.command, 'run', batch.file, ...flags])} \\`,
    `  --shard "$shard/${batch.shards}" --out ${shellWords([join(batch.folder, SHARDS_FOLDER)])}/"$shard" --resume${batch.piped ? hereDocument(batch.piped.text) : ''}`,
  ]);
}

/** The shell expands nothing between quoted markers. The text ends in a line break. */
function hereDocument(text: string): string {
  let marker = 'SCENARIO';
  while (text.includes(marker)) marker += '_';
  return ` <<'${marker}'\n${text}${marker}`;
}

export function mergeJob(batch: Batch): Job {
  const { command, folder } = batch;
  return jobOf(
    batch,
    [['cpus-per-task', '1'], outputOf(batch, MERGE_LOG)],
    [
      '# Submitted with --dependency=afterany on the arrays. If a shard is unfinished, it says which.',
      `exec ${shellWords([...command, 'merge', join(folder, SHARDS_FOLDER), '--out', folder, '--force'])}`,
    ],
  );
}

export function shellWords(words: readonly string[]): string {
  return words
    .map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`))
    .join(' ');
}

function jobOf({ name, settings }: Batch, own: readonly SbatchOption[], body: readonly string[]): Job {
  const options: SbatchOption[] = [
    ['job-name', name],
    ['nodes', '1'],
    ['ntasks', '1'],
    ...own,
    ['open-mode', 'append'],
    ['requeue'],
    ...sbatchOptionsOf(settings),
  ];
  const directives = options.map(([option, value]) => {
    if (value === undefined) return `#SBATCH --${option}`;
    return `#SBATCH --${option}=${/^[\w.@+:,%-]+$/.test(value) ? value : `"${value.replaceAll('"', '\\"')}"`}`;
  });
  return { script: ['#!/bin/sh', ...directives, ...body, ''].join('\n'), options };
}

/** Slurm reads all of a log's path as a pattern, even the part that a relative one gets from the working folder. */
function outputOf({ folder }: Batch, log: string): SbatchOption {
  if (/[\\\p{Cc}]/u.test(folder))
    refuse(
      `Slurm cannot write logs under ${folder}`,
      'Choose an --out with no backslash or line break in its path.',
    );
  return ['output', join(folder.replaceAll('%', '%%'), log)];
}

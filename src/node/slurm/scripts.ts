/** The batch scripts. A user's text reaches them quoted for the shell, or checked to be a single plain word. */
import { join } from 'node:path';
import { formatRuns } from '../../base/format.ts';
import { InputError } from '../../base/problem.ts';
import { LOGS_FOLDER, SHARDS_FOLDER, type SubmitSettings } from './submission.ts';

/** What all the scripts of a submission have in common. Paths are absolute. */
export interface Batch {
  readonly name: string;
  readonly file: string;
  readonly folder: string;
  /** What starts Epiloom. */
  readonly command: readonly string[];
  readonly shards: number;
  readonly settings: SubmitSettings;
}

/** Task i of an array runs shard `offset + i`. */
export interface ArrayJob {
  readonly offset: number;
  readonly tasks: readonly number[];
}

const NAMES = { pattern: /^[\w.@+:,-]+$/, fix: 'Use letters, digits, dots and dashes.' };
const RESOURCES = [
  { setting: 'partition', directive: 'partition', ...NAMES },
  { setting: 'account', directive: 'account', ...NAMES },
  {
    setting: 'time',
    directive: 'time',
    pattern: /^(\d+-)?\d+(:\d+){0,2}$/,
    fix: 'Give minutes, hours:minutes:seconds or days-hours, as in 30, 2:00:00 or 1-12.',
  },
  {
    setting: 'memory',
    directive: 'mem',
    pattern: /^\d+([KMGT]B?)?$/i,
    fix: 'Give a whole number with a unit, as in 500M or 4G.',
  },
] as const;

/** Splits shards among as few arrays as the cluster's limit on an array allows. */
export function arraysOf(shards: readonly number[], largest: number): ArrayJob[] {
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

export function arrayScript(batch: Batch, { offset, tasks }: ArrayJob): string {
  const { set = [], case: cases = [], replicates, seed, daily, threads = '1', maxRunning } = batch.settings;
  const flags = Object.entries({ set, case: cases, replicates, seed, daily, threads }).flatMap(
    ([flag, values = []]) => [values].flat().map((value) => `--${flag}=${value}`),
  );
  const directives = [
    `--array=${formatRuns(tasks)}${maxRunning ? `%${maxRunning}` : ''}`,
    `--cpus-per-task=${threads}`,
    outputOf(batch, logOf(offset, '%a')),
  ];
  return scriptOf(batch, directives, [
    '# A task that is requeued or submitted again continues from its checkpoint.',
    `shard=$((${offset} + SLURM_ARRAY_TASK_ID))`,
    `exec ${shellWords([...batch.command, 'run', batch.file, ...flags])} \\`,
    `  --shard "$shard/${batch.shards}" --out ${shellWords([join(batch.folder, SHARDS_FOLDER)])}/"$shard" --resume`,
  ]);
}

export function mergeScript(batch: Batch): string {
  const { command, folder } = batch;
  return scriptOf(
    batch,
    ['--cpus-per-task=1', outputOf(batch, MERGE_LOG)],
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

function scriptOf({ name, settings }: Batch, own: readonly string[], body: readonly string[]): string {
  const directives = [
    `--job-name=${name}`,
    '--nodes=1',
    '--ntasks=1',
    ...own,
    '--open-mode=append',
    '--requeue',
    ...resourcesOf(settings),
  ];
  return ['#!/bin/sh', ...directives.map((directive) => `#SBATCH ${directive}`), ...body, ''].join('\n');
}

/** Slurm reads all of a log's path as a pattern, even the part that a relative one gets from the working folder. */
function outputOf({ folder }: Batch, log: string): string {
  if (/[\\\p{Cc}]/u.test(folder))
    throw new InputError({
      cause: `Slurm cannot write logs under ${folder}`,
      fix: 'Choose an --out with no backslash or line break in its path.',
    });
  return `--output="${join(folder.replaceAll('%', '%%'), log).replaceAll('"', '\\"')}"`;
}

function resourcesOf(settings: SubmitSettings): string[] {
  const named = RESOURCES.flatMap(({ setting, directive, pattern, fix }) => {
    const value = settings[setting];
    if (value === undefined) return [];
    if (pattern.test(value)) return `--${directive}=${value}`;
    throw new InputError({ cause: `Slurm cannot take --${setting} ${value}`, fix });
  });
  const others = (settings.sbatch ?? []).map((option) => {
    const [, flag, value] = /^(--[a-z][a-z-]*)(?:=([^\p{Cc}"\\]+))?$/u.exec(option) ?? [];
    if (!flag)
      throw new InputError({
        cause: `--sbatch ${option} is not an option of sbatch`,
        fix: 'Give one in its long form, as in --sbatch=--qos=long.',
      });
    if (/^--(array|job-name|dependency|output|chdir|clusters?|wrap|wait)$/.test(flag))
      throw new InputError({
        cause: `--sbatch cannot set ${flag}, which the submission depends on`,
        fix: 'Leave it out.',
      });
    return value === undefined ? flag : `${flag}="${value}"`;
  });
  return [...named, ...others];
}

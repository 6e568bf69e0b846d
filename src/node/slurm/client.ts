/** Slurm's commands. None goes through a shell, and none needs the accounting database. */
import { spawnSync } from 'node:child_process';
import { userInfo } from 'node:os';
import { Failure } from '../failure.ts';
import type { Job } from './scripts.ts';

/** A cluster's name, null for the local one, or undefined for whichever the environment names. */
export type Cluster = string | null | undefined;

/** A job, or a task of an array, that has not ended. */
export interface Queued {
  readonly job: string;
  readonly task: number | undefined;
  readonly isPending: boolean;
  /** Why it is pending. */
  readonly reason: string;
}

/** What Slurm allows unless configured otherwise. */
const USUAL_ARRAY = 1000;
const SECONDS_TO_ANSWER = 120;

/**
 * Defaults that would hide jobs from squeue or scancel, make the merge an array, hold up sbatch or divert errors from
 * the logs. Other SBATCH_ variables stay, as sites and users set their account or partition with them.
 */
const UNWANTED_VARIABLES = /^(SQUEUE_|SCANCEL_|SBATCH_(ARRAY_INX|WAIT|ERROR)$|(SBATCH|SLURM)_CLUSTERS$)/;

/** Submits a job to run in `folder`. Returns its id, and the cluster that took it. */
export function submitJob(
  { script, options }: Job,
  folder: string,
  cluster: Cluster,
  after: readonly string[] = [],
): { id: string; cluster: string | null } {
  // The environment overrides a script's #SBATCH lines, and the command line overrides both.
  const flags = options.map(([name, value]) => (value === undefined ? `--${name}` : `--${name}=${value}`));
  // "afterok" would leave the job pending for ever once a task had failed, even if that task were requeued.
  const dependency = after.length > 0 ? [`--dependency=afterany:${after.join(':')}`] : [];
  const answer = call(
    'sbatch',
    ['--parsable', ...flags, ...dependency],
    cluster,
    'Check the partition, time, memory and account, and any SBATCH_ variables in the environment.',
    { input: script, cwd: folder },
  );
  const match = /^(\d+)(?:;(\S+))?$/m.exec(answer);
  if (match) return { id: match[1], cluster: match.at(2) ?? null };
  throw new Failure(
    `sbatch gave no job id, but said: ${answer.trim()}`,
    'Look for the job with squeue before submitting again.',
  );
}

export function cancel(job: string, cluster: Cluster): void {
  call('scancel', [job], cluster, `Cancel job ${job} yourself, and try again.`);
}

/** All of the user's jobs, from squeue, as sacct needs a database. Asking for one that Slurm has forgotten is an error, and a site may rename jobs. */
export function queued(cluster: Cluster): Queued[] {
  const flags = ['--noheader', '--all', '--array', `--user=${userInfo().uid}`, '--format=%F|%K|%T|%r'];
  return call('squeue', flags, cluster, 'Try again when the cluster answers.')
    .split('\n')
    .map((line) => line.split('|'))
    .filter((fields) => fields.length >= 4)
    .map(([job, task, state, reason]) => ({
      job,
      task: /^\d+$/.test(task) ? Number(task) : undefined,
      isPending: state === 'PENDING',
      reason,
    }));
}

/** The most tasks in an array that counts from 1, or the usual limit if Slurm does not say. */
export function largestArray(cluster: Cluster): number {
  const { stdout } = spawnSync('scontrol', ['show', 'config'], {
    env: environmentFor(cluster),
    encoding: 'utf8',
    timeout: 10_000,
  });
  const size = Number(/^MaxArraySize\s*=\s*(\d+)/m.exec(stdout ?? '')?.[1] ?? USUAL_ARRAY + 1);
  const tasks = Number(/\bmax_array_tasks=(\d+)/.exec(stdout ?? '')?.[1] ?? Infinity);
  // The highest index is one less than MaxArraySize.
  if (size > 1) return Math.min(size - 1, tasks);
  throw new Failure(
    'this cluster has job arrays switched off',
    'Submit a job for each "epiloom run --shard" yourself.',
  );
}

/** Only sbatch follows SBATCH_CLUSTERS, and all commands follow SLURM_CLUSTERS. */
function environmentFor(cluster: Cluster): NodeJS.ProcessEnv {
  const { SBATCH_CLUSTERS, SLURM_CLUSTERS } = process.env;
  const name = cluster === undefined ? SLURM_CLUSTERS || SBATCH_CLUSTERS : cluster;
  const kept = Object.entries(process.env).filter(([variable]) => !UNWANTED_VARIABLES.test(variable));
  return { ...Object.fromEntries(kept), ...(name && { SBATCH_CLUSTERS: name, SLURM_CLUSTERS: name }) };
}

function call(
  command: string,
  flags: readonly string[],
  cluster: Cluster,
  advice: string,
  options: { input?: string; cwd?: string } = {},
): string {
  const { status, stdout, stderr, error } = spawnSync(command, flags, {
    ...options,
    env: environmentFor(cluster),
    encoding: 'utf8',
    timeout: 1000 * SECONDS_TO_ANSWER,
    maxBuffer: 1e8,
  });
  if (status === 0) return stdout;
  if (error && 'code' in error && error.code === 'ENOENT')
    throw new Failure(
      `Slurm's ${command} is not on the PATH`,
      'Run this on a login node of the cluster. For another scheduler, use "epiloom run --shard".',
    );
  throw new Failure(`${command} failed: ${stderr.trim().replaceAll('\n', '; ') || error?.message}`, advice);
}

/** Slurm's commands. None goes through a shell, and none needs the accounting database. */
import { spawnSync } from 'node:child_process';
import { userInfo } from 'node:os';
import { Failure } from '../failure.ts';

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

/** Submits a script to run in `folder`, and returns the job's id. */
export function submitScript(script: string, folder: string, after: readonly string[] = []): string {
  // "afterok" would leave the job pending for ever once a task had failed, even if that task were requeued.
  const dependency = after.length > 0 ? [`--dependency=afterany:${after.join(':')}`] : [];
  const answer = call(
    'sbatch',
    ['--parsable', ...dependency],
    'Check the partition, time, memory and account.',
    { input: script, cwd: folder },
  );
  const id = /^(\d+)(;.*)?$/m.exec(answer)?.[1];
  if (id) return id;
  throw new Failure(
    `sbatch gave no job id, but said: ${answer.trim()}`,
    'Look for the job with squeue before submitting again.',
  );
}

export function cancel(job: string): void {
  call('scancel', [job], `Cancel job ${job} yourself, and try again.`);
}

/** Asks by name, as asking for a job that Slurm has forgotten is an error. */
export function queued(name: string): Queued[] {
  const flags = [
    '--noheader',
    '--all',
    '--array',
    `--user=${userInfo().uid}`,
    `--name=${name}`,
    '--format=%F|%K|%T|%r',
  ];
  return call('squeue', flags, 'Try again when the cluster answers.')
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
export function largestArray(): number {
  const { stdout } = spawnSync('scontrol', ['show', 'config'], { encoding: 'utf8', timeout: 10_000 });
  const size = Number(/^MaxArraySize\s*=\s*(\d+)/m.exec(stdout ?? '')?.[1] ?? USUAL_ARRAY + 1);
  const tasks = Number(/\bmax_array_tasks=(\d+)/.exec(stdout ?? '')?.[1] ?? Infinity);
  // The highest index is one less than MaxArraySize.
  if (size > 1) return Math.min(size - 1, tasks);
  throw new Failure(
    'this cluster has job arrays switched off',
    'Submit a job for each "epiloom run --shard" yourself.',
  );
}

function call(
  command: string,
  flags: readonly string[],
  advice: string,
  options: { input?: string; cwd?: string } = {},
): string {
  // A user's defaults for squeue or scancel would hide jobs.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(SQUEUE|SCANCEL)_/.test(name)),
  );
  const { status, stdout, stderr, error } = spawnSync(command, flags, {
    ...options,
    env,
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

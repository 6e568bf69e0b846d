import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readSubmission } from '../../src/node/slurm/submission.ts';
import { ROOT, startEpiloom, temporaryFolder, until } from '../support/cli.ts';
import { bytesIn, savedIn } from '../support/runs.ts';
import { SMALL_TEXT } from '../support/scenarios.ts';
import { privateSlurm } from '../support/slurm.ts';

const FILE = `Ana's "flu" $HOME.yaml`;
const OUT = `it's "out" \`id\` 100%a #1`;
const SWEEP = `${SMALL_TEXT}sweep: {beta: [0.05, 0.1]}\n`;

/** Loaded by each task. It makes shard 3 die without warning once its checkpoint has replicates. */
const SABOTEUR = `
const fs = require('node:fs');
const sync = fs.fdatasyncSync;
if (process.argv.includes('3/3')) {
  // The clock runs fast, so that a save is due at once.
  const now = performance.now.bind(performance);
  performance.now = () => 1e5 * now();
  fs.fdatasyncSync = (file) => (sync(file), process.kill(process.pid, 'SIGKILL'));
  require('node:module').syncBuiltinESMExports();
}`;

test('a sweep goes to a real Slurm, loses a task, has only that resubmitted, and gives the bytes of a local run', async (context) => {
  // Two tasks to an array, so that three shards take two arrays.
  const slurm = await privateSlurm(context, ['MaxArraySize=3', 'PartitionName=held Nodes=HOST State=DOWN']);
  const folder = temporaryFolder({ [FILE]: SWEEP, 'saboteur.cjs': SABOTEUR });
  const epiloom = (args: string[], env = {}) =>
    startEpiloom(args, folder, { env: { ...slurm.env, ...env } }).ended;
  const flags = ['--replicates', '700', '--set', `title=It's "$(odd)"; text`, '--daily', 'csv'];
  const submit = ['submit', FILE, '--out', OUT];
  const first = [
    ...submit,
    ...flags,
    '--shards',
    '3',
    '--time',
    '10',
    '--memory',
    '1G',
    '--account',
    'lab',
    '--sbatch=--comment=two words',
  ];
  const status = async () => JSON.parse((await epiloom(['status', OUT, '--json'])).stdout);

  expect(await epiloom([...first, '--partition', 'none'])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/invalid partition/i),
  });
  expect(existsSync(join(folder, OUT))).toBe(false);

  // In a partition that is down the jobs wait, and can be looked at.
  const submitted = await epiloom([...first, '--partition', 'held', '--json'], {
    NODE_OPTIONS: `--require ${join(folder, 'saboteur.cjs')}`,
  });
  const { jobs } = JSON.parse(submitted.stdout);
  expect(slurm.call('squeue', '--noheader', '--array', '--format=%P %l %m %a %k').split('\n')).toEqual(
    Array(4).fill('held 10:00 1G lab two words'),
  );
  expect(await status()).toMatchObject({
    state: 'waiting',
    saved: 0,
    total: 1400,
    merge: { state: 'waiting' },
  });
  expect((await epiloom([...submit, '--force'])).stderr).toContain('still queued');
  // A task that is lost while the others still wait is replaced, and the merge then waits for all of them.
  slurm.call('scancel', `${jobs[0]}_2`);
  const replaced = JSON.parse((await epiloom([...submit, '--resume', '--json'])).stdout);
  expect(replaced.shards).toEqual([2]);
  expect(slurm.call('squeue', '--noheader', '--array').split('\n')).toHaveLength(4);
  for (const job of [...jobs, ...replaced.jobs])
    slurm.call('scontrol', 'update', `JobId=${job}`, 'Partition=main');

  const ended = await epiloom(['status', OUT, '--wait']);
  expect(ended).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/shards 1-2: finished\n {2}shard 3: stopped\n {2}merge: stopped/),
  });
  expect(readFileSync(join(folder, OUT, 'slurm', 'merge.log'), 'utf8')).toMatch(
    /shard 3\/3 .* is unfinished/,
  );
  const kept = savedIn(join(folder, OUT, 'shards', '3'));
  expect(kept).toBeGreaterThan(0);

  writeFileSync(join(folder, FILE), SWEEP.replace('gamma: 0.2', 'gamma: 0.3'));
  expect(await epiloom([...submit, '--resume'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('parameters.gamma'),
  });
  writeFileSync(join(folder, FILE), SWEEP);

  const local = epiloom(['run', FILE, ...flags, '--threads', '1', '--out', 'local']);
  const again = await epiloom([...submit, '--resume', '--partition', 'main', '--wait', '--json']);
  expect(again).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('Submitted shard 3 of 3, and the merge'),
  });
  expect(readFileSync(join(folder, OUT, 'slurm', 'shard-2+1.log'), 'utf8')).toContain(`which has ${kept} of`);
  expect((await local).status).toBe(0);
  expect(bytesIn(join(folder, OUT))).toEqual(bytesIn(join(folder, 'local')));
  expect(JSON.parse(again.stdout).title).toBe(`It's "$(odd)"; text`);
  await until(() => slurm.call('squeue', '--noheader') === '');
  expect(await status()).toMatchObject({ state: 'finished', saved: 1400 });
});

test('without Slurm, --dry-run prints the scripts and writes nothing, and a real submission says what is missing', async () => {
  const folder = temporaryFolder({ 'flu.yaml': SWEEP });
  const submit = (...flags: string[]) =>
    startEpiloom(['submit', 'flu.yaml', '--out', 'out', ...flags], folder, { env: { PATH: folder } }).ended;
  const { stdout } = await submit(
    '--dry-run',
    '--shards',
    '1200',
    '--threads',
    '4',
    '--max-running',
    '50',
    '--mem',
    '2G',
  );
  expect(stdout.match(/(?<=^#SBATCH --)(array|cpus|mem).*/gm)).toEqual([
    ...['array=1-1000%50', 'cpus-per-task=4', 'mem=2G'],
    ...['array=1-200%50', 'cpus-per-task=4', 'mem=2G'],
    ...['cpus-per-task=1', 'mem=2G'],
  ]);
  expect(stdout).toContain('shard=$((1000 + SLURM_ARRAY_TASK_ID))');
  expect(await submit('--dry-run', '--account', 'a\nrm x')).toMatchObject({ status: 2, stdout: '' });
  expect(await submit()).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('sbatch is not on the PATH'),
  });
  expect(existsSync(join(folder, 'out'))).toBe(false);
});

test('a record of a submission in format 1 still opens', () => {
  expect(readSubmission(join(ROOT, 'test', 'saved', 'submission-1'))).toMatchObject({
    shards: 3,
    settings: { time: '10' },
    merge: '42',
  });
});

test("flags win over Slurm's variables, which stay the defaults, and neither hides a job", async (context) => {
  const slurm = await privateSlurm(context, ['PartitionName=held Nodes=HOST State=DOWN']);
  const folder = temporaryFolder({ 'flu.yaml': SMALL_TEXT });
  const env = {
    ...slurm.env,
    ...{
      SBATCH_PARTITION: 'main',
      SBATCH_ACCOUNT: 'other',
      SBATCH_TIMELIMIT: '99',
      SBATCH_MEM_PER_CPU: '7M',
    },
    ...{ SBATCH_JOB_NAME: 'mine', SBATCH_ARRAY_INX: '1-5', SBATCH_WAIT: '1', SBATCH_OUTPUT: 'elsewhere.log' },
  };
  const epiloom = (...args: string[]) => startEpiloom(args, folder, { env }).ended;
  const submit = (out: string, ...flags: string[]) =>
    epiloom('submit', 'flu.yaml', '--out', out, '--json', ...flags);
  const queue = (jobs: string[]) =>
    slurm.call('squeue', '--noheader', '--array', `--jobs=${jobs}`, '--format=%j %P %a %l %m').split('\n');

  const flags = ['--shards', '2', '--partition', 'held'];
  const { jobs } = JSON.parse(
    (await submit('a', ...flags, '--account', 'lab', '--time', '10', '--memory', '1G')).stdout,
  );
  expect(queue(jobs)).toEqual(Array(3).fill('epiloom-flu held lab 10:00 1G'));
  expect(slurm.call('scontrol', 'show', 'job', jobs[1])).toContain(join('a', 'slurm', 'merge.log'));
  expect(queue(JSON.parse((await submit('b', ...flags)).stdout).jobs)).toEqual(
    Array(3).fill('epiloom-flu held other 1:39:00 7M'),
  );

  for (const job of jobs) slurm.call('scontrol', 'update', `JobId=${job}`, 'JobName=renamed');
  expect(JSON.parse((await epiloom('status', 'a', '--json')).stdout).state).toBe('waiting');
  expect(JSON.parse((await submit('a', '--resume')).stdout).jobs).toEqual([]);

  // Jobs stay on the cluster that took the first, whatever the environment says later.
  const elsewhere = { ...env, SBATCH_CLUSTERS: 'far', SLURM_CLUSTERS: 'far' };
  slurm.call('scancel', `${jobs[0]}_2`);
  const again = ['submit', 'flu.yaml', '--out', 'a', '--json', '--resume', '--sbatch=--mem-per-cpu=2G'];
  const resumed = JSON.parse((await startEpiloom(again, folder, { env: elsewhere }).ended).stdout);
  expect([resumed.shards, queue(resumed.jobs)]).toEqual([
    [2],
    Array(2).fill('epiloom-flu held lab 10:00 2G'),
  ]);
});

test('a forced submission keeps the earlier shards and results until the new results are there', async (context) => {
  const slurm = await privateSlurm(context, ['PartitionName=held Nodes=HOST State=DOWN']);
  const folder = temporaryFolder({ 'flu.yaml': SMALL_TEXT });
  const out = join(folder, 'out');
  const epiloom = (...args: string[]) => startEpiloom(args, folder, { env: slurm.env }).ended;
  const submit = (...flags: string[]) => epiloom('submit', 'flu.yaml', '--out', 'out', ...flags);
  expect((await submit('--shards', '2', '--wait')).status).toBe(0);
  await until(() => slurm.call('squeue', '--noheader') === '');
  const state = () => [
    readdirSync(out, { recursive: true }).sort(),
    bytesIn(out),
    savedIn(join(out, 'shards', '2')),
  ];
  const before = state();
  const force = ['--force', '--shards', '1', '--seed', '2', '--json', '--partition'];

  expect((await submit(...force, 'none')).status).toBe(1);
  expect(state()).toEqual(before);

  const { jobs } = JSON.parse((await submit(...force, 'held')).stdout);
  const replaced = () => readdirSync(out).filter((name) => name.startsWith('epiloom-replaced-'));
  expect([bytesIn(out), savedIn(join(out, replaced()[0], 'shards', '2'))]).toEqual([before[1], 10]);
  for (const job of jobs) slurm.call('scontrol', 'update', `JobId=${job}`, 'Partition=main');
  expect((await epiloom('status', 'out', '--wait')).status).toBe(0);
  expect([replaced(), readdirSync(join(out, 'shards'))]).toEqual([[], ['1']]);
  expect(bytesIn(out)).not.toEqual(before[1]);
});

import { expect, onTestFinished, test, vi } from 'vitest';
import { epiloomHere, temporaryFolder } from '../support/cli.ts';
import { pretendSlurm } from '../support/pretend-slurm.ts';
import { SMALL_TEXT } from '../support/scenarios.ts';

const SUBMIT = ['submit', 'flu.yaml', '--out', 'out'];

test.for([
  [['--sbatch=--job=x'], 'cannot set --job-name'],
  [['--sbatch=--out=x'], 'cannot set --output'],
  [['--sbatch=--dep=afterok:1'], 'cannot set --dependency'],
  [['--sbatch=--test-only'], 'cannot set --test-only'],
  [
    ['--memory', '1G', '--sbatch=--mem-per-cpu=1G'],
    '--memory 1G and --sbatch=--mem-per-cpu=1G both set the memory',
  ],
  [['--sbatch=--mem=1G', '--sbatch=--mem-per-g=1G'], 'both set the memory'],
  [['--partition', 'a', '--sbatch=--part=b'], 'both set the partition'],
] as const)('%j is refused', async ([flags, cause]) => {
  const folder = temporaryFolder({ 'flu.yaml': SMALL_TEXT });
  expect(await epiloomHere([...SUBMIT, '--dry-run', ...flags], folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(cause),
  });
});

test('options that only begin like those of the submission pass', async () => {
  const flags = ['--time', '9', '--memory', '1G', '--sbatch=--time-min=5', '--sbatch=--mem-bind=local'];
  const { stdout } = await epiloomHere(
    [...SUBMIT, '--dry-run', ...flags],
    temporaryFolder({ 'flu.yaml': SMALL_TEXT }),
  );
  expect(stdout).toContain('#SBATCH --time-min=5\n#SBATCH --mem-bind=local\n');
});

// A second real cluster would need Slurm's accounting database.
test('jobs that SBATCH_CLUSTERS sent to another cluster are followed there, with or without it', async () => {
  pretendSlurm('far');
  onTestFinished(() => void vi.unstubAllEnvs());
  const folder = temporaryFolder({ 'flu.yaml': SMALL_TEXT });
  const json = async (...args: string[]) =>
    JSON.parse((await epiloomHere([...args, '--json'], folder)).stdout);
  vi.stubEnv('SBATCH_CLUSTERS', 'near,far');
  expect((await json(...SUBMIT, '--shards', '1')).jobs).toEqual(['41', '42']);
  vi.unstubAllEnvs();
  expect((await json('status', 'out')).state).toBe('waiting');
  expect((await json(...SUBMIT, '--resume')).jobs).toEqual([]);
});

import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { epiloomHere, ROOT, temporaryFolder } from '../support/cli.ts';
import { SMALL_TEXT } from '../support/scenarios.ts';

test('a folder of shards is finished only when all of them are there', async () => {
  const folder = temporaryFolder({ 'flu.yaml': SMALL_TEXT });
  const runShard = (i: number) =>
    epiloomHere(['run', 'flu.yaml', '--shard', `${i}/2`, '--out', `parts/${i}`], folder);
  const statusOf = async (name: string) => {
    const { status, stdout } = await epiloomHere(['status', name, '--wait', '--json'], folder);
    return { status, ...JSON.parse(stdout) };
  };
  await runShard(2);
  expect(await statusOf('parts/2')).toMatchObject({ status: 0, state: 'finished' });
  expect(await statusOf('parts')).toMatchObject({
    status: 1,
    state: 'stopped',
    shards: [
      { shard: 1, state: 'stopped', saved: 0 },
      { shard: 2, state: 'finished' },
    ],
  });
  await runShard(1);
  expect(await statusOf('parts')).toMatchObject({ status: 0, state: 'finished', saved: 20, total: 20 });
});

test('a folder of unrelated runs, or with the run.json of another program, holds no run', async () => {
  const folder = temporaryFolder({ 'flu.yaml': SMALL_TEXT, 'other/run.json': '{}' });
  await epiloomHere(['run', 'flu.yaml', '--checkpoint-every', '0'], folder);
  expect((await epiloomHere(['status', 'results/flu'], folder)).stdout).toContain('finished');
  for (const name of ['results', 'other'])
    expect((await epiloomHere(['status', name], folder)).stderr).toContain(`${name} holds no run`);
});

test('a run stays out of the folder of a submission', async () => {
  const folder = temporaryFolder({ 'flu.yaml': SMALL_TEXT });
  cpSync(join(ROOT, 'test', 'saved', 'submission-1'), join(folder, 'out'), { recursive: true });
  expect(await epiloomHere(['run', 'flu.yaml', '--out', 'out', '--resume'], folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('epiloom submit --resume'),
  });
});

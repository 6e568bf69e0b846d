import { appendFileSync, cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { encode } from '../../../src/node/checkpoint/encoding.ts';
import { savedWorkIn } from '../../../src/node/checkpoint/open.ts';
import { recordOf, replicatesIn, scan } from '../../../src/node/checkpoint/records.ts';
import { fingerprintOf, identityOf } from '../../../src/node/checkpoint/identity.ts';
import { bytesIn, runHere, savedIn, VARIED } from '../../support/runs.ts';
import { type Options, varied } from './varied.ts';

test('resuming can raise the replicates, also past the point where quantiles become binned', async () => {
  const { at, plan } = varied();
  let before = 0;
  for (const replicates of [1, 512, 513, 530]) {
    const raised = await plan({ replicates });
    expect((await runHere(raised, { folder: at('raised') })).kept).toBe(3 * before);
    before = replicates;
    if (replicates % 2 === 1) continue;
    await runHere(raised, { folder: at(`${replicates}`) }, { checkpointSeconds: Infinity });
    expect(bytesIn(at('raised'))).toEqual(bytesIn(at(`${replicates}`)));
  }
});

test('resuming keeps a cheap case as its finished series, and runs it again if the replicates are raised', async () => {
  const { at, plan, checkpoint } = varied();
  const cheap = { replicates: 300, cases: ['groups', 'trees'] };
  // Tasks seem to take no time, however slow the machine.
  const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
  await runHere(
    await plan(cheap),
    { folder: at('out') },
    { stopAt: 310, checkpointSeconds: Infinity },
  ).finally(() => clock.mockRestore());
  expect(replicatesIn(scan(checkpoint('out')).entries).map(({ label }) => label.isClosed)).toEqual([
    true,
    false,
  ]);
  const saved = savedIn(at('out'));
  cpSync(at('out'), at('raised'), { recursive: true });
  expect((await runHere(await plan(cheap), { folder: at('out') })).kept).toBe(saved);
  await runHere(await plan(cheap), { folder: at('fresh') }, { checkpointSeconds: Infinity });
  expect(bytesIn(at('out'))).toEqual(bytesIn(at('fresh')));
  const { wanted } = savedWorkIn(await plan({ ...cheap, replicates: 301 }), {
    folder: at('raised'),
    earlier: 'resume',
  });
  expect(wanted).toEqual([[[0, 301]], [[saved - 300, 301]]]);
});

test.for([
  ['a checkpoint', 0],
  ['the run.json of a run too short for one', Infinity],
] as const)('resuming refuses each change by name, going by %s', async ([, checkpointSeconds]) => {
  const { at, plan, checkpoint } = varied();
  const folder = at('out');
  await runHere(await plan(), { folder }, { checkpointSeconds });
  expect(existsSync(checkpoint('out'))).toBe(checkpointSeconds === 0);
  const before = bytesIn(folder);
  const resuming = async (options?: Options, target = {}) =>
    runHere(await plan(options), { folder, ...target });
  await expect(resuming({ set: { gamma: 0.25 } })).rejects.toThrow(
    /parameters.gamma of "trees" is 0.2 in .* and 0.25 now/,
  );
  await expect(resuming({ seed: 2 })).rejects.toThrow('run.seed');
  await expect(resuming({ cases: ['lanes'] })).rejects.toThrow(
    /variant or setting 1 is "trees" in .* and "lanes" now/,
  );
  await expect(resuming({ replicates: 29 })).rejects.toThrow('can be raised but not lowered');
  await expect(resuming({}, { daily: 'csv' })).rejects.toThrow('--daily');
  await expect(resuming({}, { earlier: 'refuse' })).rejects.toThrow('already holds results');
  appendFileSync(at('edges.csv'), '\np1,p20');
  await expect(resuming()).rejects.toThrow('the file edges.csv');
  writeFileSync(at('edges.csv'), VARIED['edges.csv']);
  expect(bytesIn(folder)).toEqual(before);
  appendFileSync(at('flu.yaml'), '# A comment changes nothing.\n');
  await resuming({ seed: 1 });
  expect(bytesIn(folder)).toEqual(before);
});

test('resuming refuses another version, another shard, and an unfinished run without --resume', async () => {
  const { at, plan, shard, checkpoint } = varied();
  await shard('out', 1, 2);
  await expect(shard('out', 2, 2)).rejects.toThrow('it holds shard 1/2, and this is shard 2/2');
  await expect(runHere(await plan(), { folder: at('out'), earlier: 'refuse' })).rejects.toThrow(
    'Pass --resume',
  );
  const old = identityOf((await plan()).provenance, undefined, '0.0.1');
  const label = {
    run: fingerprintOf(old),
    shard: undefined,
    kind: 'start',
    replicates: 90,
    node: '20.0.0',
  } as const;
  writeFileSync(checkpoint('out'), recordOf(label, [encode(old)]));
  await expect(shard('out', 1, 2)).rejects.toThrow('it holds a whole run, and this is shard 1/2');
  writeFileSync(checkpoint('out'), recordOf({ ...label, version: 2 } as typeof label, []));
  await expect(shard('out', 1, 2)).rejects.toThrow('this checkpoint is in format 2');
  await runHere(await plan(), { folder: at('out'), earlier: 'replace' });
  expect(savedIn(at('out'))).toBe(90);
});

test('fewer replicates are refused with the number that the checkpoint holds', async () => {
  const { at, plan } = varied();
  await runHere(await plan({ replicates: 150 }), { folder: at('out') });
  await expect(runHere(await plan({ replicates: 10 }), { folder: at('out') })).rejects.toThrow(
    /holds 150 replicates of "trees", and this run has only 10\n.*--replicates 150 or more/,
  );
});

test('a forced run keeps the earlier checkpoint until it has finished', async () => {
  const { at, plan, checkpoint } = varied();
  const forced = { folder: at('out'), earlier: 'replace' } as const;
  await runHere(await plan(), { folder: at('out') });
  const state = () => [readdirSync(at('out')), bytesIn(at('out')), readFileSync(checkpoint('out'), 'hex')];
  const before = state();

  await expect(runHere(await plan({ set: { gamma: '0.2 - t' } }), forced)).rejects.toThrow('on day');
  expect(state()).toEqual(before);

  const changed = await plan({ seed: 2 });
  await runHere(changed, forced, { stopAt: 5 });
  const replaced = () => readdirSync(at('out')).filter((name) => name.startsWith('epiloom-replaced-'));
  expect([bytesIn(at('out')), readFileSync(join(at('out'), replaced()[0], 'checkpoint.bin'), 'hex')]).toEqual(
    before.slice(1),
  );
  expect((await runHere(changed, { folder: at('out') })).kept).toBeGreaterThanOrEqual(5);
  expect(replaced()).toEqual([]);
});

import { appendFileSync, cpSync, existsSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { parquetReadObjects } from 'hyparquet';
import { describe, expect, test, vi } from 'vitest';
import { onThisThread, runPlan } from '../../src/ensemble/ensemble.ts';
import { sharesOf } from '../../src/ensemble/shards.ts';
import { joined, sizeOf } from '../../src/ensemble/spans.ts';
import { InputError, type Result } from '../../src/index.ts';
import { decode, encode } from '../../src/node/checkpoint/encoding.ts';
import { holdingsOf } from '../../src/node/checkpoint/open.ts';
import { recordOf, replicatesIn, scan } from '../../src/node/checkpoint/records.ts';
import { fingerprintOf, identityOf } from '../../src/node/checkpoint/identity.ts';
import { lockFolder } from '../../src/node/results/lock.ts';
import { mergeShards } from '../../src/node/checkpoint/merge.ts';
import { planFile } from '../../src/node/plan-file.ts';
import { ROOT, temporaryFolder } from '../support/cli.ts';
import { damaged } from '../support/damage.ts';
import { bytesIn, runHere, savedIn, VARIED } from '../support/runs.ts';

// Drawing the report would take most of the time.
vi.mock('../../src/report/run/pictures.ts', () => ({ picturesOf: () => ({ report: '', animations: [] }) }));
// Saved checkpoints are then those of an earlier version.
vi.mock('../../src/base/version.ts', () => ({ VERSION: '99.0.0' }));

type Options = Parameters<typeof planFile>[1];

function varied() {
  const folder = temporaryFolder(VARIED);
  const at = (...names: string[]) => join(folder, ...names);
  const plan = (options: Options = {}) => planFile(at('flu.yaml'), { replicates: 30, ...options });
  const shard = async (name: string, number: number, count: number, options?: Options, stopAt?: number) =>
    runHere(await plan(options), { folder: at(name), shard: { number, count } }, { stopAt });
  return { at, plan, shard, checkpoint: (name: string) => at(name, 'checkpoint.bin') };
}

const contentOf = ({ cases, warnings }: Result) => ({ cases, warnings });

describe('resuming', () => {
  test('can raise the replicates, also past the point where quantiles become binned', async () => {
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

  test('keeps a cheap case as its finished series, and runs it again if the replicates are raised', async () => {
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
    const { wanted } = holdingsOf(await plan({ ...cheap, replicates: 301 }), {
      folder: at('raised'),
      earlier: 'resume',
    });
    expect(wanted).toEqual([[[0, 301]], [[saved - 300, 301]]]);
  });

  test.for([
    ['a checkpoint', 0],
    ['the run.json of a run too short for one', Infinity],
  ] as const)('refuses each change by name, going by %s', async ([, checkpointSeconds]) => {
    const { at, plan, checkpoint } = varied();
    const folder = at('out');
    await runHere(await plan(), { folder }, { checkpointSeconds });
    expect(existsSync(checkpoint('out'))).toBe(checkpointSeconds === 0);
    const before = bytesIn(folder);
    const resuming = async (options?: Options, target = {}) =>
      runHere(await plan(options), { folder, ...target });
    await expect(resuming({ set: { gamma: 0.25 } })).rejects.toThrow(
      /parameters.gamma of case "trees" is 0.2 in .* and 0.25 now/,
    );
    await expect(resuming({ seed: 2 })).rejects.toThrow('run.seed');
    await expect(resuming({ cases: ['lanes'] })).rejects.toThrow(/case 1 is "trees" in .* and "lanes" now/);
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

  test('refuses another version, another shard, and an unfinished run without --resume', async () => {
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
    await expect(shard('out', 1, 2)).rejects.toThrow('the version of Epiloom is 0.0.1 in the checkpoint');
    writeFileSync(checkpoint('out'), recordOf({ ...label, version: 2 } as typeof label, []));
    await expect(shard('out', 1, 2)).rejects.toThrow('this checkpoint is in format 2');
    await runHere(await plan(), { folder: at('out'), earlier: 'replace' });
    expect(savedIn(at('out'))).toBe(90);
  });
});

describe('shards', () => {
  test('share out every replicate once and evenly, and keep theirs when the replicates are raised', async () => {
    const { cases } = await varied().plan();
    const sharesFor = (replicates: number, count: number) => {
      const resized = cases.map((each) => ({ ...each, description: { ...each.description, replicates } }));
      return Array.from({ length: count }, (_, i) => sharesOf(resized, { number: i + 1, count })[1]);
    };
    const property = fc.property(
      fc.integer({ min: 1, max: 300_000 }),
      fc.integer({ min: 1, max: 40 }),
      (replicates, count) => {
        const shares = sharesFor(replicates, count);
        expect([joined(shares.flat()), sizeOf(shares.flat())]).toEqual([[[0, replicates]], replicates]);
        expect(Math.max(...shares.map(sizeOf))).toBeLessThanOrEqual(1 + (1.04 * replicates) / count);
        const cut = sharesFor(2 * replicates, count).map((spans) =>
          spans
            .filter(([first]) => first < replicates)
            .map(([first, end]) => [first, Math.min(end, replicates)]),
        );
        expect(JSON.stringify(cut)).toBe(JSON.stringify(shares));
      },
    );
    fc.assert(property, { seed: 1, numRuns: 60 });
    const single = cases.map((each) => ({ ...each, description: { ...each.description, replicates: 1 } }));
    expect([1, 2, 3].map((number) => sizeOf(sharesOf(single, { number, count: 3 }).flat()))).toEqual([
      1, 1, 1,
    ]);
  });

  test.for([
    [2, 7],
    [512, 2],
    [1100, 2],
  ])(
    'of %i replicates in %i parts merge into all that a whole run gives, without the scenario',
    async ([replicates, count]) => {
      const { at, plan, shard } = varied();
      const whole = await plan({ replicates });
      for (let number = 1; number <= count; number++) {
        await shard(join('all', `${count - number}`), number, count, { replicates: 1 });
        await runHere(
          whole,
          { folder: at('all', `${count - number}`), shard: { number, count } },
          { checkpointSeconds: Infinity },
        );
      }
      rmSync(at('flu.yaml'));
      expect(contentOf(mergeShards([at('all')]).result)).toEqual(
        contentOf(await runPlan(whole, onThisThread(whole))),
      );
    },
  );

  test('that are missing, repeated, foreign, unfinished or damaged are refused by name', async () => {
    const { at, plan, shard, checkpoint } = varied();
    for (const number of [1, 2, 3]) await shard(`s${number}`, number, 3);
    const merging =
      (...names: string[]) =>
      () =>
        mergeShards(names.map((name) => at(name)));
    expect(merging('s1', 's3')).toThrow('shard 2/3 is missing');
    expect(merging('s1')).toThrow('shards 2-3 of 3 are missing');
    cpSync(at('s2'), at('copy'), { recursive: true });
    expect(merging('s1', 's2', 's3', 'copy')).toThrow(/shard 2\/3 is given twice, as .*s2 and .*copy/);
    await shard('seeded', 1, 3, { seed: 5 });
    expect(merging('seeded', 's2', 's3')).toThrow(
      /shard 1\/3 in .*seeded is of another run: run.seed .* is 5 there and 1 in/,
    );
    await shard('quarter', 1, 4);
    expect(merging('quarter', 's2', 's3')).toThrow(/shard 1\/4 in .*quarter is of another run/);
    await shard('fewer', 1, 3, { replicates: 29 });
    expect(merging('fewer', 's2', 's3')).toThrow(/shard 1\/3 in .*fewer is of a run of 29 replicates/);
    await shard('begun', 1, 3, {}, 1);
    expect(merging('begun', 's2', 's3')).toThrow(/shard 1\/3 in .*begun is unfinished, with 1 of 30/);
    await runHere(await plan(), { folder: at('whole') });
    expect(merging('s1', 's2', 's3', 'whole')).toThrow('whole holds a whole run');
    expect(merging('s1', 'nowhere')).toThrow(/there is no folder .*nowhere/);

    const whole = contentOf(merging('s1', 's2', 's3')().result);
    const bytes = readFileSync(checkpoint('s2'));
    bytes[replicatesIn(scan(checkpoint('s2')).entries)[3].body] ^= 1;
    writeFileSync(checkpoint('s2'), bytes);
    expect(merging('s1', 's2', 's3')).toThrow(/shard 2\/3 in .*s2 is damaged/);
    expect(await shard('s2', 2, 3)).toMatchObject({
      kept: 29,
      warnings: [{ cause: expect.stringContaining('damaged') }],
    });
    expect(contentOf(merging('s1', 's2', 's3')().result)).toEqual(whole);
  });
});

test('a damaged checkpoint is merged or resumed to the right result, or refused by name', async () => {
  const { at, plan, checkpoint } = varied();
  const small = await plan({ replicates: 6, cases: ['groups'] });
  const target = { folder: at('out'), shard: { number: 1, count: 1 } };
  await runHere(small, target);
  const [sound, right] = [
    readFileSync(checkpoint('out')),
    JSON.stringify(mergeShards([at('out')]).result.cases),
  ];
  const merged = () => JSON.stringify(mergeShards([at('out')]).result.cases);
  const property = fc.asyncProperty(damaged(sound), async (bytes) => {
    writeFileSync(checkpoint('out'), bytes);
    try {
      expect(merged()).toBe(right);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      expect(error.message).toMatch(/out\b|the shards do not hold/);
      await runHere(small, target, { checkpointSeconds: Infinity });
      expect(merged()).toBe(right);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 80 });
});

test('the encoding gives back what JSON alone would not', () => {
  const data = {
    $: ['number', 1],
    map: new Map([[1, NaN]]),
    far: -Infinity,
    arrays: [Uint8Array.of(7), Float64Array.of(0, NaN, 0.1).subarray(1)],
  };
  expect(decode(encode(data))).toEqual(data);
});

test.for(['csv', 'parquet'] as const)(
  "daily.%s has each replicate's counts, whose means are the trajectories",
  async (daily) => {
    const { at, plan } = varied();
    const planned = await plan({ replicates: 40 });
    await runHere(planned, { folder: at('out'), daily });
    const bytes = readFileSync(at('out', `daily.${daily}`));
    const [names, ...lines] = bytes
      .toString()
      .trimEnd()
      .split('\n')
      .map((line) => line.split(','));
    const rows =
      daily === 'csv'
        ? lines.map((cells) =>
            Object.fromEntries(
              names.map((name, i) => [
                name,
                cells[i] === '' ? null : isNaN(+cells[i]) ? cells[i] : +cells[i],
              ]),
            ),
          )
        : await parquetReadObjects({ file: new Uint8Array(bytes).buffer });
    expect(rows).toHaveLength(3 * 40 * 13);
    const date = daily === 'csv' ? '2030-01-01' : new Date('2030-01-01');
    expect(rows[13]).toEqual({
      case: 'trees',
      replicate: 2,
      day: 0,
      date,
      S: 28,
      I: 2,
      R: 0,
      new_infections: 0,
      jab: null,
    });
    for (const { name, daily: series, samples } of (await runPlan(planned, onThisThread(planned))).cases) {
      const last = rows.filter((row) => row.case === name && row.day === 12);
      expect(last.reduce((total, row) => total + Number(row.R), 0) / 40).toBeCloseTo(series.R.mean[12], 9);
      expect(last[17].I).toBeCloseTo(samples[17].I[12], 9);
    }
  },
);

test('a lock from another machine holds while it is touched, and is taken over once it is not', async () => {
  const folder = temporaryFolder({ 'run.lock': JSON.stringify({ host: 'node17', pid: 1 }) });
  const touch = (secondsAgo: number) =>
    utimesSync(join(folder, 'run.lock'), new Date(), Date.now() / 1000 - secondsAgo);
  touch(10);
  const refused = lockFolder(folder);
  touch(0);
  await expect(refused).rejects.toThrow('process 1 on node17');
  touch(59.8);
  const lock = await lockFolder(folder);
  lock.check();
  writeFileSync(join(folder, 'run.lock'), JSON.stringify({ host: 'node18', pid: 1 }));
  expect(lock.check).toThrow('another run has taken over');
  lock.release();
  expect(existsSync(join(folder, 'run.lock'))).toBe(true);
});

test('a shard of format 1 is merged by a later version, which says who ran it', () => {
  const { result } = mergeShards([join(ROOT, 'test', 'saved', 'shard-1')]);
  expect(result.warnings.map(({ cause }) => cause)).toEqual([
    'these replicates were run by Epiloom 0.1.0, and merged by 99.0.0',
  ]);
  // Each of 100 people stays for a day with chance 1/2, so the count is binomial with a standard deviation of 5.
  const { mean, quantiles } = result.cases[0].daily.I;
  expect(result.cases[0].replicates).toBe(600);
  expect(Math.abs(mean[1] - 50)).toBeLessThan((4 * 5) / Math.sqrt(600));
  expect(Math.abs(quantiles['0.975'][1] - 60)).toBeLessThanOrEqual(2);
});

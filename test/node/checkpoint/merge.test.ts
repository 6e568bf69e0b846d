import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { VERSION } from '../../../src/base/version.ts';
import { onThisThread, runPlan } from '../../../src/ensemble/ensemble.ts';
import { sharesOf } from '../../../src/ensemble/shards.ts';
import { joined, sizeOf } from '../../../src/ensemble/spans.ts';
import { InputError, type Result } from '../../../src/index.ts';
import { encode } from '../../../src/node/checkpoint/encoding.ts';
import { bytesAt, recordOf, replicatesIn, scan } from '../../../src/node/checkpoint/records.ts';
import { fingerprintOf } from '../../../src/node/checkpoint/identity.ts';
import { identityIn } from '../../../src/node/checkpoint/open.ts';
import { mergeShards } from '../../../src/node/checkpoint/merge.ts';
import { ROOT, temporaryFolder } from '../../support/cli.ts';
import { damaged } from '../../support/damage.ts';
import { runHere } from '../../support/runs.ts';
import { varied } from './varied.ts';

const SAVED = join(ROOT, 'test', 'saved', 'shard-1');
const contentOf = ({ cases, warnings }: Result) => ({ cases, warnings });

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

test('a shard of format 1 is merged', () => {
  const { result } = mergeShards([SAVED]);
  // Each of 100 people stays for a day with chance 1/2, so the count is binomial with a standard deviation of 5.
  const { mean, quantiles } = result.cases[0].daily.I;
  expect(result.cases[0].replicates).toBe(600);
  expect(Math.abs(mean[1] - 50)).toBeLessThan((4 * 5) / Math.sqrt(600));
  expect(Math.abs(quantiles['0.975'][1] - 60)).toBeLessThanOrEqual(2);
});

test('shards that another version ran are merged, with a warning that names it', () => {
  const { entries } = scan(join(SAVED, 'checkpoint.bin'));
  const identity = { ...identityIn(entries)!, epiloom: '0.0.1' };
  const records = entries.map(({ path, label, body, end }) =>
    recordOf({ ...label, run: fingerprintOf(identity) }, [
      label.kind === 'start' ? encode(identity) : bytesAt(path, body, end),
    ]),
  );
  const { result } = mergeShards([temporaryFolder({ 'checkpoint.bin': Buffer.concat(records) })]);
  expect(result.warnings.map(({ cause }) => cause)).toEqual([
    `these replicates were run by Epiloom 0.0.1, and merged by ${VERSION}`,
  ]);
  expect(result.cases).toEqual(mergeShards([SAVED]).result.cases);
});

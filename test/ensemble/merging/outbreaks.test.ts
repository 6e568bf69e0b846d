import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { thresholdBetweenHumps } from '../../../src/ensemble/merging/outbreaks.ts';
import { type CaseResult, type Options, run, type Scenario } from '../../../src/index.ts';
import { Random } from '../../../src/math/random.ts';
import { range, sir } from '../../engine/network/on-edges.ts';
import { ROOT } from '../../support/cli.ts';
import { dataFile } from '../../support/data.ts';
import { expectMean } from '../../support/statistics.ts';

function twoHumps({ outbreaks }: CaseResult) {
  if (outbreaks?.humps !== 2) throw new Error('There is only one hump.');
  return outbreaks;
}

async function inTown(r0: number, first: number, size: number, replicates: number, options?: Options) {
  const scenario: Scenario = {
    model: 'sir',
    parameters: { r0, gamma: 1 },
    population: { type: 'mixed', size },
    initial: { I: first },
    run: { engine: 'exact', days: 100, replicates },
  };
  return (await run(scenario, options)).cases[0];
}

describe('the threshold between humps', () => {
  /** The thresholds of 60 samples. */
  function thresholdsOf(population: number, count: number, draw: (random: Random) => number) {
    return range(60).map((sample) => {
      const random = new Random().restart(1, sample, 'sizes');
      return thresholdBetweenHumps(
        Float64Array.from(range(count), () => Math.max(0, Math.floor(draw(random)))),
        population,
      );
    });
  }

  test.for<[string, number, (random: Random) => number]>([
    ['flat in a tiny population', 20, (random) => 20 * random.uniform()],
    [
      'falling in a tiny population',
      20,
      (random) => Math.min(19, 3 * random.exponential()) * random.uniform(),
    ],
    ['0 or else flat', 30, (random) => (random.uniform() < 0.3 ? 0 : 30 * random.uniform())],
    ['falling', 5000, (random) => 200 * random.exponential()],
    ['bell-shaped', 5000, (random) => 2000 + 300 * random.normal()],
    ['all the same', 50, () => 49],
  ])('is not found in sizes that are %s', ([, population, draw]) => {
    for (const count of [100, 2000])
      expect(thresholdsOf(population, count, draw).filter((each) => each !== undefined)).toEqual([]);
  });

  test.for<[string, number, number, number, (random: Random) => number]>([
    [
      'far apart, in 20 runs',
      20,
      50,
      700,
      (random) => (random.uniform() < 0.5 ? 3 * random.exponential() : 900 + 20 * random.normal()),
    ],
    [
      'overlapping',
      2000,
      45,
      130,
      (random) => (random.uniform() < 0.5 ? 20 * random.exponential() : 200 + 50 * random.normal()),
    ],
    [
      'one for each region reached',
      500,
      30,
      220,
      (random) => [3 * random.exponential(), 250, 990][random.below(3)] + 3 * random.normal(),
    ],
  ])('lies after the first of humps that are %s', ([, count, least, most, draw]) => {
    expect(thresholdsOf(1000, count, draw).filter((each = NaN) => !(each >= least && each <= most))).toEqual(
      [],
    );
  });
});

test('there is one hump below the epidemic threshold, and with many first cases', async () => {
  expect((await inTown(0.8, 1, 2000, 3000)).outbreaks).toEqual({ humps: 1 });
  expect((await inTown(2, 30, 500, 300)).outbreaks).toEqual({ humps: 1 });
});

test('k first cases die out with chance (1 / R0)^k, as do k active ones', async () => {
  const [one, two] = [twoHumps(await inTown(3, 1, 400, 8000)), twoHumps(await inTown(1.6, 2, 2000, 2000))];
  expectMean([one.contained.mean!], 1 / 3, 2 / 9 / 8000);
  expectMean([two.contained.mean!], 1 / 1.6 ** 2, 0.24 / 2000);
  expect(one.chance_given_active.map(({ active }) => active).slice(0, 4)).toEqual([1, 2, 3, 5]);
  for (const { active, chance } of one.chance_given_active.slice(0, 3))
    expectMean([chance.mean!], 1 - 3 ** -active, (3 ** -active * (1 - 3 ** -active)) / chance.n);
  expect(one.major.infections.n).toBe(Math.round(8000 * (1 - one.contained.mean!)));
  expect(one.major.attack_rate.mean).toBeCloseTo(0.94, 2);
});

test('on a regular graph, the share contained is the extinction chance of a branching process', async () => {
  const { cases } = await run({
    model: sir({ daily_probability: 0.5 }, { after: 1 }),
    population: { type: 'network', size: 2000, graph: { type: 'regular', degree: 4, fixed: true } },
    initial: { I: 1 },
    run: { engine: 'binomial', days: 60, replicates: 3000 },
  });
  // An edge leads nowhere with chance u = 1/2 + u^3 / 2.
  const dies = ((Math.sqrt(5) - 1) / 2) ** 4;
  expectMean([twoHumps(cases[0]).contained.mean!], dies, (dies * (1 - dies)) / 3000);
});

test('in a small office, a handful of cases is never called a major outbreak', async () => {
  const read = (name: string) => readFileSync(join(ROOT, 'examples', name), 'utf8');
  const { cases } = await run(read('office.yaml'), {
    files: { 'office-contacts.csv': read('office-contacts.csv') },
  });
  for (const { outbreaks } of cases) expect(outbreaks?.humps === 1 || outbreaks!.threshold >= 3).toBe(true);
});

test('the two humps of a real workplace are found', async (context) => {
  const files = { work: readFileSync(dataFile(context, 'networks/sociopatterns-workplace-2015-tij.dat.gz')) };
  const { cases } = await run(
    {
      model: 'sir',
      parameters: { beta: 0.005, gamma: 0.1 },
      population: { type: 'network', graph: { file: 'work' } },
      initial: { I: 1 },
      run: { days: 250, replicates: 1000 },
    },
    { files },
  );
  const { threshold } = twoHumps(cases[0]);
  expect(threshold).toBeGreaterThan(20);
  expect(threshold).toBeLessThan(110);
});

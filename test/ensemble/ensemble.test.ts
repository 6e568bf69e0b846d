import fc from 'fast-check';
import { expect, test } from 'vitest';
import { run, type Scenario } from '../../src/index.ts';
import { MODELS, sideBySide, UNWEIGHTED } from '../engine/network/small-epidemics.ts';
import { SMALL } from '../support/scenarios.ts';
import { expectMean, total } from '../support/statistics.ts';

const VARYING: Scenario = {
  ...SMALL,
  model: 'sirs',
  parameters: {
    beta: '0.1 * (1 + sin(t))',
    gamma: { distribution: 'gamma', mean: 0.2, sd: 0.05, every: 'day' },
    xi: { steps: { 0: 0.05, 20: 0.2 } },
  },
};

test('a second run repeats the first, and another seed does not', async () => {
  const [first, other, second] = [await run(SMALL), await run(SMALL, { seed: 2 }), await run(SMALL)];
  expect(second.cases).toEqual(first.cases);
  expect(other.cases[0].values).not.toEqual(first.cases[0].values);
});

test.for([
  ['constant', SMALL],
  ['varying', VARYING],
] as const)('with %s rates, a longer run begins with the shorter one', async ([, scenario]) => {
  const [short, long] = (await run({ ...scenario, sweep: { 'run.days': [11, 40] } })).cases;
  for (const [name, { mean }] of Object.entries(short.daily))
    expect(long.daily[name].mean.slice(0, 12)).toEqual(mean);
});

test('more replicates begin with the fewer', async () => {
  const [few, many] = [await run(VARYING, { replicates: 7 }), await run(VARYING, { replicates: 50 })];
  expect(many.cases[0].values.peak_day.slice(0, 7)).toEqual(few.cases[0].values.peak_day);
});

test('a change of rate leaves history before it untouched', async () => {
  const variants = { steady: {}, halved: { beta: { steps: { 0: 0.1, 10: 0.05 } } } };
  const [steady, halved] = (await run({ ...SMALL, variants })).cases;
  expect(halved.daily.I.mean.slice(0, 11)).toEqual(steady.daily.I.mean.slice(0, 11));
  expect(halved.daily.S.mean[30]).toBeGreaterThan(steady.daily.S.mean[30]);
});

test('a weight of 2 equals twice the rate', async () => {
  const infections = async (weight: number, beta: number, seed: number) => {
    const edges = UNWEIGHTED.edges.map(([a, b]): [number, number, number] => [a, b, weight]);
    const { setting, files } = sideBySide(
      new Array(300).fill({ ...UNWEIGHTED, edges, weighted: weight !== 1 }),
    );
    const scenario = {
      ...SMALL,
      ...setting,
      parameters: { beta, gamma: 0.5 },
      run: { days: 2, replicates: 200, seed },
    };
    return (await run(scenario, { files })).cases[0];
  };
  const [heavy, quick] = [await infections(2, 0.3, 1), await infections(1, 0.6, 2)];
  expect(heavy.r0).toBeCloseTo(quick.r0!, 8);
  expectMean(
    heavy.values.infections.map((count, i) => count - quick.values.infections[i]),
    0,
  );
});

test('daily means and bands agree with the replicates that they come from', async () => {
  const [{ daily, metrics }] = (
    await run({ ...SMALL, metrics: { day12: 'at(I, 12)', all: 'total(infection)' } }, { replicates: 600 })
  ).cases;
  const { mean, ci95, quantiles } = metrics.day12;
  expect([daily.I.mean[12], daily.I.ci95_low[12], daily.I.ci95_high[12]]).toEqual(
    [mean!, ...ci95!].map((value) => expect.closeTo(value, 9)),
  );
  for (const [level, value] of Object.entries(quantiles))
    expect(daily.I.quantiles[level][12]).toBeCloseTo(value!, 9);
  expect(total(daily.new_infections.mean)).toBeCloseTo(metrics.all.mean!, 9);
});

test('at tiny sizes, people are conserved at every event and no count is negative', async () => {
  const models = fc.constantFrom(...Object.values(MODELS));
  const share = fc.nat(4).map((quarters) => quarters / 4);
  const property = fc.asyncProperty(
    models,
    fc.integer({ min: 1, max: 12 }),
    share,
    share,
    fc.nat(),
    async (model, size, density, infected, seed) => {
      const names = model.compartments;
      const [{ values, daily }] = (
        await run({
          ...model.scenario,
          population: {
            type: 'network',
            size,
            graph: { type: 'erdos_renyi', mean_degree: density * (size - 1) },
          },
          initial: { I: Math.round(infected * size) },
          run: { days: 5, replicates: 4, seed },
          metrics: {
            astray: `peak(abs(${names.join(' + ')} - ${size}))`,
            negative: `peak(min(${names.join(', ')}) < 0)`,
          },
        })
      ).cases;
      expect([...values.astray, ...values.negative]).toEqual(new Array(8).fill(0));
      expect(daily.I.mean[0]).toBe(Math.round(infected * size));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 150 });
});

test('first cases and immunity never overlap, and shares that make 100% fill the population', async () => {
  const population = { type: 'network', size: 101, graph: { type: 'erdos_renyi', mean_degree: 3 } } as const;
  const [{ daily }] = (await run({ ...SMALL, population, initial: { I: '50%', R: '50%' } })).cases;
  expect([daily.S.mean[0], daily.I.mean[0] + daily.R.mean[0]]).toEqual([0, 101]);
});

test('minor and major outbreaks are told apart where there are both', async () => {
  const population = { type: 'network', size: 1000, graph: { type: 'erdos_renyi', mean_degree: 8 } } as const;
  const variants = { one: { 'initial.I': 1 }, many: { 'initial.I': 30 }, weak: { beta: 0.005 } };
  const [one, many, weak] = (
    await run({ ...SMALL, population, variants, run: { days: 100, replicates: 200 } })
  ).cases;
  const major = one.values.infections.filter((size) => size > 300);
  expect(one.outbreaks).toMatchObject({
    humps: 2,
    contained: { mean: (200 - major.length) / 200 },
    major: { infections: { n: major.length, mean: expect.closeTo(total(major) / major.length, 9) } },
  });
  expect([many.outbreaks, weak.outbreaks]).toEqual([{ humps: 1 }, { humps: 1 }]);
});

test('a rate that turns negative stops the run with the transition and the day', async () => {
  await expect(run(SMALL, { set: { gamma: '0.1 - t / 50' } })).rejects.toThrow(
    /rate of recovery is -.* on day [5-7]/,
  );
});

test('a run that could never finish is stopped', async () => {
  await expect(run({ ...SMALL, model: 'sis', parameters: { beta: 1e9, gamma: 1e9 } })).rejects.toThrow(
    'would not finish',
  );
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { run, type Scenario } from '../../src/index.ts';
import { DIRECTED, MODELS, movesOn, sideBySide } from '../engine/network/small-epidemics.ts';
import { marginal, solve } from '../support/master-equation.ts';
import { SMALL } from '../support/scenarios.ts';
import { expectFrequencies, expectMean, moments } from '../support/statistics.ts';

async function measure(metrics: Scenario['metrics'], rest: Partial<Scenario> = {}) {
  return (await run({ ...SMALL, metrics, ...rest })).cases[0];
}

test('at_risk on day 0 is what a count by hand gives, on any small graph', async () => {
  const node = fc.nat(7);
  const edges = fc.uniqueArray(fc.tuple(node, node, fc.nat(2)), {
    minLength: 1,
    maxLength: 15,
    selector: ([a, b]) => 2 ** a + 2 ** b,
  });
  const states = fc.array(fc.constantFrom('S', 'S', 'I'), { minLength: 8, maxLength: 8 });
  const property = fc.asyncProperty(edges, states, fc.boolean(), async (given, start, directed) => {
    // A self-loop is erased, and keeps its node in the file.
    const loops = start.map((_, i): [number, number, number] => [i, i, 1]);
    const { setting, files } = sideBySide([{ edges: [...loops, ...given], start, directed, weighted: true }]);
    const scenario = {
      ...SMALL,
      ...setting,
      metrics: { risk: 'at(at_risk, 0)' },
      run: { days: 1, replicates: 1 },
    };
    const arcs = directed
      ? given
      : given.flatMap(([a, b, weight]) => [
          [a, b, weight],
          [b, a, weight],
        ]);
    const exposed = arcs.filter(([a, b, weight]) => start[a] === 'I' && start[b] === 'S' && weight > 0);
    expect((await run(scenario, { files })).cases[0].values.risk[0]).toBe(
      new Set(exposed.map(([, b]) => b)).size,
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test('at_risk, when followed through every event, has the distribution of the master equation', async () => {
  const { setting, files } = sideBySide([DIRECTED]);
  const metrics = { risk: 'final(at_risk)', most: 'peak(at_risk)' };
  const scenario = { ...MODELS.SIRS.scenario, ...setting, metrics, run: { days: 2, replicates: 8000 } };
  const [law] = solve([1, 0, 0, 0, 0], movesOn(DIRECTED, MODELS.SIRS), [2]);
  const chances = marginal(
    law,
    (state) =>
      new Set(DIRECTED.edges.filter(([a, b]) => state[a] === 1 && state[b] === 0).map(([, b]) => b)).size,
  );
  expectFrequencies((await run(scenario, { files })).cases[0].values.risk, chances);
});

test('following at_risk gives the same as counting it afresh each day', async () => {
  const rest = {
    model: 'sis',
    run: { days: 30, replicates: 5, record: ['at_risk'] },
  } satisfies Partial<Scenario>;
  const [followed, counted] = [
    await measure({ m: 'peak(at_risk)' }, rest),
    await measure({ m: 'peak(I)' }, rest),
  ];
  expect(followed.daily.at_risk).toEqual(counted.daily.at_risk);
  expect(Math.max(...counted.daily.at_risk.mean)).toBeGreaterThan(20);
});

test('first_day is the moment of the event, and a day that never comes is left out of n', async () => {
  const { values, metrics } = await measure(
    { recovered: 'first_day(R > 0)' },
    {
      parameters: { beta: 0, gamma: 0.2 },
      population: { ...SMALL.population, size: 10 } as Scenario['population'],
      run: { days: 1, replicates: 8000 },
    },
  );
  // The first of five recoveries comes at rate 1.
  const chances = [0, 1, 2, 3].map((quarter): [number, number] => [
    quarter,
    Math.exp(-quarter / 4) - Math.exp(-(quarter + 1) / 4),
  ]);
  expectFrequencies(
    values.recovered.map((day) => Math.floor(4 * day)),
    new Map(chances),
  );
  expect(metrics.recovered.n).toBe(values.recovered.filter(Number.isFinite).length);
  expectMean(
    values.recovered.map((day) => Number(Number.isNaN(day))),
    Math.exp(-1),
  );
});

test('first_day sees a condition on the clock between events', async () => {
  const { metrics } = await measure({ day: 'first_day(t >= 2.5)' }, { parameters: { beta: 0, gamma: 0 } });
  expect(metrics.day.mean).toBe(2.5);
});

test('a peak sees every event, and its day is when it was first reached', async () => {
  const { values, daily } = await measure(
    { top: 'peak(I)', day: 'peak_day(I)' },
    { parameters: { beta: 2, gamma: 1 }, run: { days: 30, replicates: 1 } },
  );
  const again = await measure(
    { reached: `first_day(I >= ${values.top[0]})`, passed: `first_day(I > ${values.top[0]})` },
    { parameters: { beta: 2, gamma: 1 }, run: { days: 30, replicates: 1 } },
  );
  expect(values.top[0]).toBeGreaterThan(Math.max(...daily.I.mean));
  expect([again.values.reached[0], again.values.passed[0]]).toEqual([values.day[0], NaN]);
});

test('when keeps only the replicates in which it holds', async () => {
  const { values, metrics } = await measure(
    { size: 'final(R)', large: { value: 'final(R)', when: 'final(R) > 100' } },
    { run: { days: 30, replicates: 100 } },
  );
  const kept = values.size.filter((size) => size > 100);
  expect(kept.length).toBeLessThan(100);
  expect(metrics.large).toMatchObject({ n: kept.length, mean: expect.closeTo(moments(kept).mean, 9) });
});

test('N counts the living inside a reducer, and those of day 0 outside', async () => {
  const { values } = await measure(
    { lost: 'N - final(N)', dead: 'final(D)', deaths: 'total(death)' },
    { model: 'sird', parameters: { beta: 0.3, gamma: 0.1, mu: 0.1 } },
  );
  expect(values.lost).toEqual(values.dead);
  expect(values.deaths).toEqual(values.dead);
  expect(Math.max(...values.dead)).toBeGreaterThan(0);
});

test("a mean has Student's interval, and a proportion Wilson's", async () => {
  const { values, metrics } = await measure(
    { size: 'final(R)', never: 'peak(I) > N' },
    { run: { days: 30, replicates: 10 } },
  );
  const { mean, variance } = moments(values.size);
  expect(metrics.size.ci95?.[1]).toBeCloseTo(mean + 2.2621571627409915 * Math.sqrt(variance / 10), 6);
  expect(metrics.never.ci95).toEqual([0, expect.closeTo(0.2775328, 6)]);
});

test('the work of an intervention is 0 in the variants that lack it, and a misspelt one is still refused', async () => {
  const scenario = (cost: string) => ({
    parameters: { r0: 2, gamma: 0.2 },
    model: 'sir' as const,
    population: { type: 'mixed' as const, size: 10_000 },
    initial: { I: 10 },
    run: { days: 10 },
    metrics: { cost, later: { value: 'discounted(3 * total(jab), 0)', when: 'total(jab) >= 0' } },
    variants: {
      nothing: {},
      vaccine: { 'interventions.jab': { type: 'move', from: 'S', to: 'R', per_day: 50 } },
      masks: { 'interventions.masks': { type: 'scale', transition: 'infection', factor: 0.5 } },
    },
  });
  const cost = '7 + 20 * total(jab) + person_days("masks") / 1000';
  const { cases } = await run(scenario(cost));
  expect(cases.map(({ metrics }) => [metrics.cost.mean, metrics.later.mean])).toEqual(
    [
      [7, 0],
      [10_007, 1500],
      [107, 0],
    ].map((pair) => pair.map((value) => expect.closeTo(value, 6))),
  );
  expect(cases.map(({ description }) => description.metrics[0].definition)).toEqual([cost, cost, cost]);
  await expect(run(scenario('total(jab) + total(jabs)'))).rejects.toThrow(/"jabs"/);
});

import { expect, test } from 'vitest';
import { check } from '../../src/index.ts';
import { ENGINES, expectRelative, failure, means, runOne, warningsOf } from '../engine/counts/support.ts';
import { expectMean } from '../support/statistics.ts';

const runOn = (engine: string, days: number, replicates = 1) => ({
  engine,
  days,
  ...((engine === 'euler' || engine === 'binomial') && { step: 1 / 256 }),
  ...((engine === 'exact' || engine === 'binomial') && { replicates }),
});

const cholera = (water, more = {}) => ({
  model: {
    compartments: ['S', 'I', 'R'],
    quantities: { W: { change: '0.05 * (I - W)' } },
    transitions: {
      direct: { from: 'S', to: 'I', by: 'I', rate: 0.25 },
      water: { from: 'S', to: 'I', ...water },
      recovery: { from: 'I', to: 'R', rate: 0.25 },
    },
  },
  population: { type: 'mixed', size: 1e4 },
  initial: { I: 0.001 },
  run: { days: 2000 },
  ...more,
});

test.each([
  ['as a source', { by: 'W', rate: 0.25 }],
  ['in a rate', { rate: '0.25 * W / N' }],
])('water %s counts towards R0 and the infections, and is not people', async (_, water) => {
  const { r0, metrics, daily } = await runOne(cholera(water));
  expect(r0).toBe(2);
  // Tien and Earn's final size is that of SIR, which is 0.7968121 at an R0 of 2.
  expectRelative(metrics.attack_rate.mean, 0.7968121, 1e-6);
  expect(daily.S.mean[60] + daily.I.mean[60] + daily.R.mean[60]).toBeCloseTo(1e4, 6);
  expect(metrics).not.toHaveProperty('deaths');
});

test('an r0 makes up what the water leaves', async () => {
  const scenario = cholera({ by: 'W', rate: 0.125 });
  scenario.model.transitions.direct = { from: 'S', to: 'I', by: 'I', r0: 2 };
  expectRelative((await means(scenario)).attack_rate, 0.7968121, 1e-6);
});

test('the endemic state counts the water', async () => {
  const scenario = cholera({ by: 'W', rate: 0.25 });
  scenario.model.transitions.waning = { from: 'R', to: 'S', rate: 0.01 };
  const [{ theory }] = (await check(scenario)).cases;
  expectRelative(theory.equilibrium.counts.S, 5000, 1e-8);
});

test.each(ENGINES)('on %s, people drink from their own stratum’s water as it decays', async (engine) => {
  const { values } = await runOne({
    parameters: { start: { per_group: { a: 3, b: 1, c: 0 } } },
    model: {
      compartments: ['S', 'I'],
      quantities: { W: { initial: 'start', change: '-W' } },
      transitions: { drink: { from: 'S', to: 'I', rate: 'W * (1 + t)' } },
    },
    population: { type: 'patches', sizes: { a: 20, b: 20, c: 20 } },
    run: runOn(engine, 1, 1500),
    metrics: { a: 'final(S["a"])', b: 'final(S["b"])', c: 'final(S["c"])', water: 'final(W)' },
  });
  const isStepped = engine === 'euler' || engine === 'binomial';
  expectRelative(values.water[0], 4 * (isStepped ? (255 / 256) ** 256 : Math.exp(-1)), 2e-5);
  for (const [name, start] of [
    ['a', 3],
    ['b', 1],
    ['c', 0],
  ]) {
    const escapes = Math.exp(-start * (2 - 3 * Math.exp(-1)));
    if (values.a.length > 1) expectMean(values[name], 20 * escapes, 20 * escapes * (1 - escapes));
    else expectRelative(values[name][0], 20 * escapes, isStepped ? 0.02 : 1e-8);
  }
});

test('on exact, a quantity gathers the days that people spend, and a fast one keeps to its level', async () => {
  const { values } = await runOne({
    model: {
      compartments: ['A', 'B'],
      quantities: { days: { change: 'A' }, fast: { change: '2000 * (N - fast)' } },
      transitions: { leave: { from: 'A', to: 'B', rate: 1 } },
    },
    population: { type: 'mixed', size: 50 },
    run: runOn('exact', 2, 400),
    metrics: { days: 'final(days)', fast: 'final(fast)' },
  });
  expectMean(values.days, 50 * (1 - Math.exp(-2)));
  expectRelative(values.fast[0], 50, 1e-3);
});

test.each(ENGINES)('a quantity may be negative on %s', async (engine) => {
  const { daily, strata } = await runOne({
    model: {
      compartments: ['A'],
      quantities: { x: { initial: 1, change: 'v' }, v: { change: '-x' } },
      transitions: {},
    },
    population: { type: 'patches', sizes: [1, 2, 3] },
    run: runOn(engine, 3, 2),
  });
  for (const value of [
    daily.x.mean[3],
    daily.x.ci95_low[3],
    daily.x.quantiles['0.5'][3],
    3 * strata.variables.x.mean.at(-1),
  ])
    expectRelative(value, 3 * Math.cos(3), engine === 'ode' ? 1e-8 : 0.01);
});

test('a quantity that is too fast for the step gets a warning', async () => {
  const scenario = cholera({ by: 'W', rate: 0.25 }, { run: { engine: 'euler', days: 3 } });
  scenario.model.quantities.W.change = '3 * (I - W)';
  expect(await warningsOf(scenario)).toContain('coarse for W');
});

test.each([
  [{ S: { change: 1 } }, 'model.quantities.S: "S" has a meaning already'],
  [{ W: { change: 'log(I - 1)' } }, 'the change of W is not a number'],
  [{ W: { initial: 'I', change: 1 } }, 'counts people'],
])('the quantities %o are refused', async (quantities, message) => {
  const scenario = cholera({ rate: 0 }, { population: { type: 'patches', sizes: [1, 2, 3] } });
  expect(await failure({ ...scenario, model: { ...scenario.model, quantities } })).toContain(message);
});

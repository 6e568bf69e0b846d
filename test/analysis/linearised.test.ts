/** R0 and the endemic state from the Jacobian, against closed forms. */
import { expect, test } from 'vitest';
import { check } from '../../src/index.ts';
import { expectRelative, failure, means } from '../engine/counts/support.ts';

const recovery = { from: 'I', to: 'R', rate: 0.25 };
const byAge = (age) => ({
  type: 'crossed',
  size: 1e6,
  dimensions: { age: { sizes: { a: 1, b: 1 }, ...age } },
});
const scenarioOf = (compartments: string, transitions, more = {}, quantities = {}) => ({
  model: { compartments: [...compartments], transitions, quantities },
  population: byAge({ ageing: 1e9 }),
  initial: { I: 10 },
  run: { days: 100 },
  ...more,
});
const described = async (scenario) => (await check(scenario)).cases[0];

test.each([
  ['a compartment that nothing touches', {}],
  ['a leaky vaccine', { leak: { from: 'V', to: 'I', by: 'I', r0: 0.6 } }],
  [
    'a parallel course',
    { leak: { from: 'V', to: 'J', by: ['I', 'J'], rate: 0.1 }, end: { from: 'J', to: 'Q', rate: 0.25 } },
  ],
])('with %s, slight ageing leaves the rate behind an r0 as it is', async (_, more) => {
  const infection = { from: 'S', to: 'I', by: more.end ? ['I', 'J'] : 'I', r0: 3 };
  const scenario = scenarioOf('SVIJRQ', { infection, recovery, ...more }, { initial: { I: 10, V: '60%' } });
  expectRelative(
    (await means(scenario)).infections,
    (await means({ ...scenario, population: byAge({}) })).infections,
    1e-5,
  );
});

test('vectors give the same R0 as compartments and as quantities', async () => {
  const population = { type: 'mixed', size: 1e6 };
  const asQuantities = scenarioOf(
    'SIR',
    { bite: { from: 'S', to: 'I', by: 'Z', rate: 0.15 }, recovery },
    { population },
    {
      U: { initial: 2e6, change: '2e5 - 0.15 * U * I / N - 0.1 * U' },
      Z: { change: '0.15 * U * I / N - 0.1 * Z' },
    },
  );
  const transitions = {
    bite: { from: 'S', to: 'I', rate: '0.15 * Z / (S + I + R)' },
    feed: { from: 'U', to: 'Z', rate: '0.15 * I / (S + I + R)' },
    turnover: { from: 'Z', to: 'U', rate: 0.1 },
    recovery,
  };
  const asPeople = scenarioOf('SIRUZ', transitions, {
    population: { ...population, size: 3e6 },
    initial: { I: 10, U: 2e6 },
  });
  // From host to host, and from one generation to the next.
  expect((await described(asQuantities)).r0).toBe(1.8);
  expectRelative((await described(asPeople)).r0, Math.sqrt(1.8), 1e-8);
});

test('a thousand relapses are all counted', async () => {
  const transitions = {
    infection: { from: 'S', to: 'I', by: 'I', rate: 0.004 },
    rest: { from: 'I', to: 'L', rate: 0.25 },
    relapse: { from: 'L', to: 'I', rate: 0.1 },
    cure: { from: 'L', to: 'R', rate: 1e-4 },
  };
  expectRelative((await described(scenarioOf('SILR', transitions))).r0, 16.016, 1e-7);
});

test('a population that is not steady also gets the number for the disease-free state that it tends to', async () => {
  const { r0, theory } = await described(
    scenarioOf(
      'SIR',
      {
        birth: { to: 'S', in: 'a', rate: 1 },
        infection: { from: 'S', to: 'I', by: { I: 'young' }, rate: 1 },
        recovery,
        death: { from: ['S', 'I', 'R'], in: 'b', rate: 1 / 1500 },
      },
      { parameters: { young: { per_group: { a: 1, b: 0 } } }, population: byAge({ ageing: 500 }) },
    ),
  );
  // Half are young at the start, and a quarter in the end.
  expectRelative(r0, 0.5 / 0.252, 1e-8);
  expectRelative(theory.r_disease_free, 0.25 / 0.252, 1e-6);
});

test('ageing in steps gets a caveat for a short infection, and no R0 for a long one', async () => {
  const lasting = (days: number, speed = { rate: 0.5 }) =>
    scenarioOf(
      'SIR',
      { infection: { from: 'S', to: 'I', by: 'I', ...speed }, recovery: { ...recovery, rate: 1 / days } },
      { population: byAge({ ageing: 730, ageing_every: 365 }) },
    );
  expect((await described(lasting(4))).theory.caveat).toContain('leaves out those who age');
  expect((await described(lasting(2000))).r0).toBeNull();
  expect(await failure(lasting(2000, { r0: 2 }))).toContain('no R0 can be worked out');
});

test('the endemic state of strains does not depend on who starts immune', async () => {
  const { theory } = await described(
    scenarioOf(
      'SIR',
      {
        infection: { from: ['S', 'R'], to: 'I', by: 'I', r0: 'r' },
        recovery,
        waning: { from: 'R', to: 'S', becomes: 'naive', rate: 0.01 },
      },
      {
        parameters: { r: { per_group: { a: 2, b: 4 } } },
        population: {
          type: 'crossed',
          size: 1000,
          dimensions: { strain: { strains: ['a', 'b'], cross_immunity: 1 } },
        },
        initial: { R: { in: 'a', share: 0.6 }, I: { in: 'b', count: 1 } },
      },
    ),
  );
  expectRelative(theory.equilibrium.counts.S, 250, 1e-7);
});

test('infection that burns through its hosts has no endemic state, though the vectors turn over', async () => {
  const transitions = {
    bite: { from: 'S', to: 'I', by: 'Z', rate: 2 },
    feed: { from: 'U', to: 'Z', by: 'I', rate: 1 },
    turnover: { from: 'Z', to: 'U', rate: 0.1 },
    recovery,
  };
  const { theory } = await described(
    scenarioOf('SIRUZ', transitions, { population: byAge({}), initial: { I: 1, U: '50%' } }),
  );
  expect(theory.equilibrium).toBeNull();
});

test('a rate that is 0 / 0 without infection gives no R0, and still runs', async () => {
  const scenario = scenarioOf(
    'STIJR',
    {
      young: { from: 'S', to: 'I', rate: '0.3 * I / (S + I) + 0.1 * J / (T + J)' },
      old: { from: 'T', to: 'J', rate: '0.1 * I / (S + I)' },
      ageing: { from: 'S', to: 'T', rate: 0.001 },
      recovery: { ...recovery, from: ['I', 'J'] },
    },
    { population: { type: 'mixed', size: 1000 }, initial: { I: 10, T: 500 }, metrics: { all: 'final(R)' } },
  );
  expect((await described(scenario)).r0).toBeNull();
  expect((await means(scenario)).all).toBeGreaterThan(10);
});

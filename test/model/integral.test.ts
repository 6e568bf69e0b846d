import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { run, type Scenario } from '../../src/index.ts';
import { refusal, SMALL } from '../support/scenarios.ts';
import { expectMean } from '../support/statistics.ts';
import { allowWebAssembly } from '../support/webassembly.ts';

const [PEOPLE, GAMMA, DAYS] = [200, 0.07, 40];
const DECAY: Scenario = {
  parameters: { gamma: GAMMA },
  model: { compartments: ['I', 'R'], transitions: { recovery: { from: 'I', to: 'R', rate: 'gamma' } } },
  population: { type: 'mixed', size: PEOPLE },
  run: { days: DAYS },
};
const NETWORK = { type: 'network', size: PEOPLE, graph: { type: 'erdos_renyi', mean_degree: 4 } } as const;
const GROUPS = {
  type: 'groups',
  sizes: { a: 150, b: 50 },
  contacts: [
    [1, 1],
    [3, 1],
  ],
} satisfies Scenario['population'];

const ENGINES: [string, Partial<Scenario>, Partial<Scenario['run']>][] = [
  ['ode', {}, { engine: 'ode' }],
  ['euler', {}, { engine: 'euler', step: 0.3 }],
  ['binomial', {}, { engine: 'binomial', step: 0.5 }],
  ['exact', {}, { engine: 'exact' }],
  ['exact in groups', { population: GROUPS }, { engine: 'exact' }],
  ['exact on a network', { population: NETWORK }, { engine: 'exact' }],
  ['binomial on a network', { population: NETWORK }, { engine: 'binomial' }],
];

async function valuesOf(
  scenario: Scenario,
  metrics: Scenario['metrics'],
  settings: Partial<Scenario['run']> = {},
) {
  return (await run({ ...scenario, metrics, run: { ...scenario.run, ...settings } })).cases[0].values;
}

const perDay = (yearly: number) => Math.log1p(yearly) / 365;
const decayed = (rate: number, days = DAYS) => -Math.expm1(-rate * days) / rate;

test('on ode, integrals and present values are those of the closed form', async () => {
  const rho = perDay(0.9);
  const values = await valuesOf(DECAY, {
    days: 'integral(I)',
    squares: 'integral(I^2)',
    crowded: 'integral(I > 50)',
    excess: 'integral(max(0, I - 50))',
    present: 'discounted(3 * days + 5 * total(recovery) - final(R) / 2 + 7, 0.9)',
    noise: 'integral(I + R - 200)',
  });
  const crossing = Math.log(PEOPLE / 50) / GAMMA;
  const expected = {
    days: PEOPLE * decayed(GAMMA),
    squares: PEOPLE ** 2 * decayed(2 * GAMMA),
    crowded: crossing,
    excess: PEOPLE * decayed(GAMMA, crossing) - 50 * crossing,
    present: (3 + 4.5 * GAMMA) * PEOPLE * decayed(GAMMA + rho) + 7,
  };
  for (const [name, value] of Object.entries(expected))
    expect(values[name][0] / value, name).toBeCloseTo(1, 7);
  expect(values.noise[0]).toBeCloseTo(0, 8);
});

test.for(ENGINES.filter(([name]) => name.startsWith('exact')))(
  '%s: person-days have the mean of the closed form',
  async ([, change, settings]) => {
    const metrics = { days: 'integral(I)', present: 'discounted(total(recovery), 0.9)' };
    const { days, present } = await valuesOf({ ...DECAY, ...change }, metrics, {
      ...settings,
      replicates: 300,
    });
    const second = (2 * (1 - Math.exp(-GAMMA * DAYS) * (1 + GAMMA * DAYS))) / GAMMA ** 2;
    expectMean(days, PEOPLE * decayed(GAMMA), PEOPLE * (second - decayed(GAMMA) ** 2));
    const [once, twice] = [1, 2].map((power) => GAMMA * decayed(GAMMA + power * perDay(0.9)));
    expectMean(present, PEOPLE * once, PEOPLE * (twice - once ** 2));
  },
);

describe.for(ENGINES)('%s', ([name, change, settings]) => {
  const scenario: Scenario = {
    ...SMALL,
    parameters: {
      beta: 0.3,
      gamma: 0.2,
      price: { steps: { 0: 2, 7: 5 } },
      ramp: { steps: { 0: 0, 10: 4 }, interpolate: true },
    },
    population: { type: 'mixed', size: PEOPLE },
    ...change,
    interventions: {
      doses: { type: 'move', from: 'S', to: 'R', count: 20, start: 0 },
      masks: { type: 'scale', transition: 'infection', factor: 0.5, start: 3, end: 11 },
    },
    run: { days: 30, replicates: name === 'ode' || name === 'euler' ? 1 : 3, ...settings },
  };

  test('what follows from the clock alone is integrated exactly, however brief', async () => {
    const values = await valuesOf(scenario, {
      all: 'integral(1)',
      wave: 'integral(sin(t))',
      brief: 'integral(t > 10.11 && t < 10.12)',
      rounded: 'integral(floor(t / 0.7))',
      priced: 'integral(price)',
      ramped: 'integral(ramp)',
      annuity: 'discounted(all, 0.5)',
      masked: 'discounted(total(masks), 0.5)',
      doses: 'discounted(total(doses), 0.5)',
    });
    const rho = perDay(0.5);
    const expected = {
      all: 30,
      wave: 1 - Math.cos(30),
      brief: 0.01,
      rounded: (0.7 * 41 * 42) / 2 + 0.6 * 42,
      priced: 2 * 7 + 5 * 23,
      ramped: 20 + 80,
      annuity: decayed(rho, 30),
      masked: decayed(rho, 11) - decayed(rho, 3),
      doses: 20,
    };
    for (const [key, value] of Object.entries(expected))
      for (const found of values[key]) expect(found, key).toBeCloseTo(value, 6);
  });

  test('integrals of the state agree with each other and with the daily record', async () => {
    const metrics = {
      parts: 'integral(S) + integral(I) + integral(R)',
      plain: 'integral(I)',
      timed: 'integral(I * (t < 12.5)) + integral(I * (t >= 12.5))',
      present: 'discounted(plain, 0.5)',
      by_hand: 'integral(I * 1.5^(-t / 365))',
      free: 'discounted(plain + final(R), 0) - final(R)',
      reported: 'integral(new_infections) - at(total(infection), 29)',
      before: 'integral(total(infection) == 0) - first_day(total(infection) > 0)',
    };
    const values = await valuesOf(scenario, metrics);
    values.plain.forEach((plain, i) => {
      expect(plain).toBeGreaterThan(5);
      expect(values.parts[i]).toBeCloseTo(30 * PEOPLE, 5);
      expect(values.timed[i]).toBeCloseTo(plain, 5);
      expect(values.free[i]).toBeCloseTo(plain, 5);
      expect(values.by_hand[i]).toBeCloseTo(values.present[i], 5);
      expect(values.reported[i]).toBeCloseTo(0, 5);
      expect(values.before[i]).toBeCloseTo(0, 5);
    });
  });

  test('an integral changes nothing else, and has the same bits without WebAssembly', async () => {
    const own = { infections: 'total(infection)', cost: 'discounted(integral(I * t) + integral(I), 0.1)' };
    const { infections } = await valuesOf(scenario, { infections: own.infections });
    const compiled = await valuesOf(scenario, own);
    expect(compiled.infections).toEqual(infections);
    allowWebAssembly(false);
    expect(await valuesOf(scenario, own)).toEqual(compiled);
  });
});

test('on a network, person-days are the sum of the stays in the transmission tree', async () => {
  const model: Scenario['model'] = {
    compartments: ['S', 'I'],
    transitions: { infection: { from: 'S', to: 'I', by: 'I', rate: 0.05 } },
  };
  const metrics = { days: 'integral(I)', present: 'discounted(total(infection), 0.8)' };
  const settings = { days: 30, replicates: 3, record: ['tree' as const] };
  const [{ values, trees }] = (await run({ ...SMALL, parameters: {}, model, metrics, run: settings })).cases;
  expect(trees).toHaveLength(3);
  trees.forEach((tree, i) => {
    expect(values.days[i]).toBeCloseTo(
      tree.reduce((total, { day }) => total + 30 - day, 0),
      6,
    );
    const infected = tree.filter(({ infector }) => infector !== undefined);
    expect(values.present[i]).toBeCloseTo(
      infected.reduce((total, { day }) => total + 1.8 ** (-day / 365), 0),
      6,
    );
  });
});

test('on ode and euler, recoveries are the rate times the person-days, for any draw', async () => {
  const engine = fc.constantFrom<Partial<Scenario['run']>>(
    { engine: 'ode' },
    { engine: 'euler', step: 0.25 },
  );
  const property = fc.asyncProperty(engine, fc.nat(1000), async (settings, seed) => {
    const parameters: Scenario['parameters'] = {
      beta: { distribution: 'uniform', min: 0.1, max: 1 },
      gamma: { distribution: 'uniform', min: 0.05, max: 0.5 },
      rate: { distribution: 'uniform', min: 0, max: 0.1 },
    };
    const { ratio, annuity, ...drawn } = await valuesOf(
      { ...SMALL, parameters, population: GROUPS },
      {
        ratio: 'gamma * (integral(I["a"]) + integral(I["b"])) / total(recovery)',
        annuity: 'discounted(integral(1), rate)',
      },
      { ...settings, seed, replicates: 4 },
    );
    for (const value of ratio) expect(value).toBeCloseTo(1, 7);
    annuity.forEach((value, i) =>
      expect(value).toBeCloseTo(decayed(perDay(drawn['parameters.rate'][i]), 30), 7),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 6 });
});

test.for<Partial<Scenario['run']>>([
  { engine: 'ode' },
  { engine: 'euler', step: 0.25 },
  { engine: 'binomial', step: 0.5 },
])('on %j, the integral of what feeds a quantity balances it', async (settings) => {
  const model = {
    ...(DECAY.model as object),
    quantities: { W: { change: 'I - 0.2 * W' } },
  } as Scenario['model'];
  const { balance } = await valuesOf(
    { ...DECAY, model },
    { balance: '(integral(I) - 0.2 * integral(W)) / final(W)' },
    settings,
  );
  for (const value of balance) expect(value).toBeCloseTo(1, 6);
});

test('a metric may use those above it, and has no value where they have none', async () => {
  const { values } = (
    await run({
      ...SMALL,
      metrics: {
        size: 'total(infection)',
        large: { value: 'size', when: 'size > 150' },
        I: 'peak(I)',
        twice: '2 * large + 0 * I',
        present: 'discounted(large, 0)',
      },
    })
  ).cases[0];
  expect(new Set(values.large.map((value) => Number(Number.isNaN(value)))).size).toBe(2);
  expect(values.twice).toEqual(values.large.map((value) => 2 * value));
  expect(values.present).toEqual(values.large);
});

test('a name that is a parameter and a metric stays the parameter, with a warning', async () => {
  const { cases, warnings } = await run(
    { ...SMALL, metrics: { gamma: 'final(R)', other: 'gamma' } },
    { replicates: 1 },
  );
  expect(cases[0].metrics.other.mean).toBe(0.2);
  expect(warnings.map(({ cause }) => cause)).toEqual([expect.stringContaining('a parameter and a metric')]);
});

test.for<[Scenario['metrics'], RegExp]>([
  [{ a: 'b', b: 'final(R)' }, /the metric "b" is not defined yet/],
  [{ a: 'final(R)', b: 'peak(a)' }, /"a" is a metric/],
  [{ a: 'peak(integral(I))' }, /inside another/],
  [{ a: 'discounted(final(R), 3.5)' }, /for 3.5% a year, write 0.035/],
  [{ a: 'discounted(final(R))' }, /discounted\(x, yearly_rate\)/],
  [{ a: 'discounted(final(R), final(I))' }, /one number throughout/],
  [{ a: 'discounted(peak(I), 0.03)' }, /does not build up over time/],
  [{ a: 'discounted(peak(I) > 9 ? 1000 : 0, 0.03)' }, /does not build up over time/],
  [{ a: 'discounted(integral(I) * final(R), 0.03)' }, /does not build up over time/],
  [{ a: 'discounted(final(R), 0.03)', b: 'discounted(a, 0.03)' }, /discounted already/],
])('%j is refused', async ([metrics, message]) => {
  expect((await refusal({ ...SMALL, metrics })).message).toMatch(message);
});

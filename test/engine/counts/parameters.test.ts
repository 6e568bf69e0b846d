import { describe, expect, test } from 'vitest';
import type { Scenario } from '../../../src/index.ts';
import { expectMean, expectVariance } from '../../support/statistics.ts';
import { decay, type Engine, ENGINES, expectRelative, failure, means, runOne, SIR } from './support.ts';

const SIZE = 2000;
const files = {
  'k.csv':
    'date,other,k\n2020-02-27,1,\n2020-02-28,1,0.1\n2020-03-01,1,NA\n2020-03-03,1,0.3\n2020-03-05,1,0\n',
};

function scenario(k: unknown, engine: Engine, replicates?: number): Scenario {
  return {
    parameters: { k },
    model: decay('k'),
    population: { type: 'mixed', size: SIZE },
    run: { engine, days: 6, start: '2020-02-28', replicates },
    metrics: { left: 'final(A)' },
  } as Scenario;
}

/** People leave independently, so those left are binomial with chance exp(-integral of the rate). */
async function expectIntegral(k: unknown, engine: Engine, integral: number): Promise<void> {
  const { values } = await runOne(scenario(k, engine, engine === 'ode' ? 1 : 40), { files });
  const chance = Math.exp(-integral);
  if (engine === 'ode') expectRelative(values.left[0], SIZE * chance, 1e-7);
  else expectMean(values.left, SIZE * chance, SIZE * chance * (1 - chance));
}

describe.each(['ode', 'exact'] as const)('on %s', (engine) => {
  test.each([
    ['a ramp', '0.05 * t', 0.9],
    ['a wave', '0.2 * (1 + sin(2 * pi * t))', 1.2],
    ['a fast wave', '0.2 * (1 + cos(80 * pi * t))', 1.2],
    ['a pulse of a second', 't > 2.37 && t < 2.37001 ? 1e5 : 0', 1],
    ['a pulse each day', 'mod(t, 1) < 0.001 ? 100 : 0.05', 0.6 + 0.2997],
    ['a narrow bell', '0.05 + 1000 * exp(-((t - 3.41) / 0.0005)^2)', 0.3 + Math.sqrt(Math.PI) / 2],
    ['two narrow tents', '1000 * max(0, 1 - 2000 * min(abs(t - 1.13), abs(t - 1.61)))', 1],
    ['steps within a day', { steps: { 0: 0.1, 2.25: 2, 2.5: 0 } }, 0.725],
  ])('a rate that is %s is followed exactly', (_, k, integral) => expectIntegral(k, engine, integral));
});

describe.each(['ode', 'exact', 'binomial'] as const)('on %s', (engine) => {
  test('steps may be dated, across a leap day', () =>
    expectIntegral({ steps: { '2020-01-01': 0.1, '2020-03-01': 0.2 } }, engine, 1));

  test('a dated file holds each value until the next', () =>
    expectIntegral({ file: 'k.csv', column: 'k' }, engine, 1));
});

test('a fixed step reads a rate at its start', async () => {
  expectRelative((await means(scenario('0.1 * t', 'euler'))).left, SIZE * 0.9 * 0.8 * 0.7 * 0.6 * 0.5, 1e-12);
  await expectIntegral('0.1 * t', 'binomial', 1.5);
});

test.each([
  ['day', 6, 1],
  ['replicate', 1, 6],
] as const)('a draw for each %s has the right mean and variance', async (every, draws, days) => {
  const { values } = await runOne(
    scenario({ distribution: 'uniform', min: 0, max: 0.4, every }, 'ode', 1500),
  );
  const integrals = values.left.map((left) => -Math.log(left / SIZE));
  expectMean(integrals, 1.2);
  expectVariance(integrals, 1.2, (draws * (0.4 * days) ** 2) / 12);
});

test.each(ENGINES)('values for each group reach rates and shares on %s', async (engine) => {
  const { values } = await runOne({
    parameters: {
      k: { per_group: { '65+': 0.3 }, default: 0.1 },
      fatal: { per_group: { young: 0.1, '65+': 0.6 } },
    },
    model: {
      compartments: ['A', 'B', 'D'],
      dead: ['D'],
      transitions: { leave: { from: 'A', to: { B: '1 - fatal', D: 'fatal' }, rate: 'k' } },
    },
    population: { type: 'patches', sizes: { young: 3000, '65+': 2000 } },
    run: { engine, days: 3, ...(engine === 'exact' && { replicates: 40 }) },
    metrics: { young: 'final(D["young"])', old: 'final(D["65+"])', living: 'final(N["65+"] + D["65+"])' },
  });
  const gone = (k: number) => 1 - (engine === 'euler' ? (1 - k) ** 3 : Math.exp(-3 * k));
  const variance = engine === 'ode' || engine === 'euler' ? 1e-12 : undefined;
  expectMean(values.young, 300 * gone(0.1), variance);
  expectMean(values.old, 1200 * gone(0.3), variance);
  expectMean(values.living, 2000, 1e-12);
});

test('a drawn size counts in the share infected, and what replicates must share cannot be drawn', async () => {
  const parameters = { ...SIR.parameters, n: { distribution: 'poisson', mean: 20 } } as const;
  const drawn = { ...SIR, parameters, run: { days: 40, replicates: 6 } };
  const { horizons, metrics } = await runOne(drawn, { set: { 'population.size': '50 * n' } });
  expectRelative(horizons?.[0].share_infected.mean, metrics.attack_rate.mean!, 1e-9);
  for (const key of ['days', 'seed', 'snapshot_every'])
    expect(await failure(drawn, { set: { [`run.${key}`]: 'n' } })).toContain(
      '"n" is drawn for each replicate',
    );
  const population = { type: 'grid', rows: 'n', columns: 2, size: 1000, spread: { type: 'neighbours' } };
  expect(await failure(drawn, { set: { population, 'run.record': ['cells'] } })).toContain(
    'the cells differ',
  );
});

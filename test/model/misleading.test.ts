/** Scenarios whose results or theory would mislead unless they are marked, left out or refused. */
import { describe, expect, test } from 'vitest';
import { check } from '../../src/index.ts';
import { decay, failure, runOne, SIR, warningsOf } from '../engine/counts/support.ts';
import { SMALL } from '../support/scenarios.ts';

describe.each([
  ['euler', { type: 'mixed', size: 100 }],
  ['binomial', { type: 'mixed', size: 100 }],
  ['binomial', SMALL.population],
])('on %s in %j', (engine, population) => {
  const warningFor = async (k: unknown, step = 1) => {
    const { warnings } = await check({
      parameters: { k },
      model: decay('k'),
      population,
      run: { engine, step, days: 40 },
    });
    return warnings.map(({ cause }) => cause).join();
  };

  test.each([
    ['t >= 20.3 && t < 20.4 ? 10 : 0', 'from day 20.3 to 20.4, and steps of 1 day pass it over'],
    [{ steps: { 0: 0, 20.3: 10, 20.4: 0 } }, 'from day 20.3 to 20.4, and steps of 1 day pass it over'],
    ['t >= 20 && t < 20.1 ? 10 : 0', 'hold it for 1 day'],
    ['t > 20 && t < 23 ? 0.1 : 0', 'hold it for 2 days'],
    ['mod(t, 7) > 6.5 ? 0.2 : 0.1', 'from day 6.5 to 7'],
    ['0.01 + 50 * exp(-((t - 8.5) / 0.01)^2)', 'a spike near day 8.5'],
  ])('the rate %j changes too briefly for daily steps', async (k, message) => {
    expect(await warningFor(k)).toContain(message);
  });

  test.each([
    ['t >= 20.3 && t < 20.4 ? 1 : 0', 0.1],
    [{ steps: { 0: 0, 20.25: 0.5, 20.5: 0 } }, 0.25],
    ['t < 20.3 ? 0.1 : 0.05', 1],
    ['t >= 3 && t < 4 ? 0.1 : 0', 1],
    ['t > 3 && t <= 5 ? 0.1 : 0', 1],
    ['mod(t, 7) < 5 ? 0.2 : 0.1', 1],
    ['floor(t) / 400', 1],
    ['0.2 * exp(-((t - 8.5) / 4)^2)', 1],
    ['0.1 * max(0, sin(t / 3))', 1],
  ])('the rate %j suits steps of %f', async (k, step) => {
    expect(await warningFor(k, step)).toBe('');
  });
});

test.each([
  ['exact', SMALL.population, 0.06],
  ['binomial', SMALL.population, 0.06],
  ['exact', SIR.population, 0.5],
  ['binomial', SIR.population, 0.5],
])(
  'on %s in %j, every way to write a change leaves the days before it alone',
  async (engine, population, rate) => {
    const pastOf = async (beta: unknown) => {
      const scenario = {
        ...SMALL,
        parameters: { beta, gamma: 0.2 },
        population,
        run: { engine, days: 20, replicates: 20 },
      };
      const { mean } = (await runOne(scenario)).daily.S;
      return { before: mean.subarray(0, 10), last: mean[20] };
    };
    const baseline = await pastOf(rate);
    const forms = [
      { steps: { 0: rate, 10: rate / 3 } },
      `t < 10 ? ${rate} : ${rate / 3}`,
      `${rate} * (t > 10 ? 0.3 : 1)`,
      `${rate} * exp(-max(0, t - 10))`,
    ];
    for (const beta of forms) {
      const { before, last } = await pastOf(beta);
      expect(before).toEqual(baseline.before);
      expect(last).toBeGreaterThan(baseline.last);
    }
  },
);

describe('R0', () => {
  const cholera = (water: object, direct: object = { rate: 0.25 }) => ({
    model: {
      compartments: ['S', 'I', 'W', 'R'],
      transitions: {
        direct: { from: 'S', to: 'I', by: 'I', ...direct },
        water,
        recovery: { from: 'I', to: 'R', rate: 0.25 },
        shedding: { to: 'W', rate: '0.05 * I' },
        decay: { from: 'W', rate: 0.05 },
      },
    },
    population: { type: 'mixed', size: 1e4 },
    initial: { I: 10 },
    run: { days: 5 },
  });

  test.each([
    ['a rate that follows a count', { from: 'S', to: 'I', rate: '0.25 * W / 1e4' }, 2],
    ['infected births', { to: 'I', rate: '0.01 * I' }, 1 + 0.01 / 0.25],
    ['a share of births', { to: { I: 'I / N', S: '1 - I / N' }, rate: 3 }, 1 + 3 / 1e4 / 0.25],
  ])('counts infection that also comes by %s', async (_, water, expected) => {
    expect((await check(cholera(water))).cases[0].r0).toBeCloseTo(expected, 8);
  });

  test.each([
    ['a contagion fed by a count', { from: 'S', to: 'I', by: 'S', rate: 'W / 1e4' }],
    ['a power of a count', { from: 'S', to: 'I', rate: 'W^0.97 / 1e4' }],
  ])('is not claimed where infection also comes by %s', async (_, water) => {
    const [{ r0, theory }] = (await check(cholera(water))).cases;
    expect([r0, theory]).toEqual([null, undefined]);
  });

  test('is claimed beside importation, and has a caveat where a rate follows the epidemic', async () => {
    const [{ r0, theory }] = (await check(cholera({ to: 'I', rate: '1e-5 * N' }, { rate: '0.5 / (1 + W)' })))
      .cases;
    expect([r0, theory?.caveat]).toEqual([
      2,
      expect.stringContaining('The rate of direct follows the epidemic'),
    ]);
  });

  test('as a setting gets a warning where it covers only one route', async () => {
    const warnings = await warningsOf(cholera({ from: 'S', to: 'I', rate: '0.25 * W / 1e4' }, { r0: 2 }));
    expect(warnings).toContain('this r0 leaves out the infections of water');
  });
});

test('an exact run with too many events is refused before it starts, and a short one is not', async () => {
  const scenario = {
    ...SIR,
    population: { type: 'mixed', size: 1e12 },
    initial: { I: 1e9 },
    run: { engine: 'exact', days: 100 },
  };
  expect(await failure(scenario)).toMatch(/a replicate would have about 2e\+12/);
  const { warnings } = await check({ ...scenario, initial: { I: 5 }, run: { engine: 'exact', days: 10 } });
  expect(warnings.map(({ cause }) => cause).join()).toContain('which is slow');
});

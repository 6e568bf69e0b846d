import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run, type Scenario } from '../../src/index.ts';
import type { BestSettings } from '../../src/optimize/result.ts';
import { ROOT } from '../support/cli.ts';
import { optimize } from '../support/optimize.ts';

const LOCKDOWN = readFileSync(join(ROOT, 'examples', 'best-lockdown-day.yaml'), 'utf8');

/** After one step of Euler's method, B is 100 k. */
const DECAY: Scenario = {
  parameters: { k: 0.1, x: 0, y: 0 },
  model: { compartments: ['A', 'B'], transitions: { decay: { from: 'A', to: 'B', rate: 'k' } } },
  population: { type: 'mixed', size: 100 },
  run: { days: 1, engine: 'euler' },
};

async function solve(question: Scenario['optimize'], base = DECAY): Promise<BestSettings> {
  return (await optimize<BestSettings>({ ...base, optimize: question })).optimum;
}

test("the best day for a lockdown is SciPy's, and the written scenario gives the same gain", async () => {
  const { optimum, scenario } = await optimize<BestSettings>(LOCKDOWN);
  expect(Math.abs(optimum.best.lockdown_day - 14.3755)).toBeLessThan(0.01);
  expect(optimum.cases[1].metrics.attack_rate.mean).toBeCloseTo(0.598468, 6);
  expect(optimum.warnings).toEqual([]);
  const { cases } = await run(scenario);
  expect(cases[0].parameters.lockdown_day).toBe(5);
  expect(cases[1].differences?.metrics.attack_rate.mean).toBe(-optimum.gain.mean!);
});

test('the deeper of two dips wins, though the scan sees less of it', async () => {
  const { best } = await solve({
    vary: { x: [0, 100] },
    minimize: 'min(abs(x - 20) + 1, 3 * abs(x - 71.1))',
  });
  expect(best.x).toBe(71.1);
});

test('several values are searched together', async () => {
  const range = { min: 0, max: 30, step: 1 };
  const { best, search, constraints } = await solve({
    vary: { x: range, y: range },
    maximize: '3 * x + 4 * y',
    subject_to: 'x^2 + y^2 <= 625',
  });
  expect([best, search.method, constraints[0].verdict]).toEqual([{ x: 15, y: 20 }, 'search', 'met']);
});

test('values with steps are searched whole, and a strict limit is strict', async () => {
  const vary = { x: { min: 1, max: 9, step: 1 }, y: { min: 0, max: 0.35, step: 0.1 } };
  const { best, search, ranges } = await solve({
    vary,
    maximize: 'x + y',
    subject_to: ['7 > x', 'y <= 0.3'],
  });
  expect(best).toEqual({ x: 6, y: 0.3 });
  expect([search.method, search.tried.length]).toEqual(['exhaustive', 36]);
  expect([ranges.x.at_bound, ranges.y.at_bound]).toEqual([null, 'max']);
});

test('a value that is at its limit but for rounding meets it', async () => {
  const { best } = await solve({
    vary: { x: { min: 0, max: 5, step: 1 } },
    maximize: 'x',
    subject_to: 'x * 1.1 * 1000 <= 3300',
  });
  expect(best.x).toBe(3);
});

test('a path may vary, and expressions may mix metrics with reducers', async () => {
  const vary = { 'model.transitions.decay.rate': [0, 0.25] as [number, number] };
  const { best, gain } = await solve({
    vary,
    maximize: 'final_B - peak(B) / 2',
    subject_to: 'final_B <= N / 5',
  });
  expect(best['model.transitions.decay.rate']).toBeCloseTo(0.2, 5);
  expect(gain.mean).toBeCloseTo(5, 3);
});

test('a bound, a flat objective and constraints that nothing meets are each pointed out', async () => {
  const causes = ({ warnings }: BestSettings): string => warnings.map(({ cause }) => cause).join();
  expect(causes(await solve({ vary: { k: [0.05, 0.2] }, minimize: 'final_B' }))).toContain(
    'k is best at 0.05, the lower end',
  );
  expect(causes(await solve({ vary: { x: [0, 1] }, minimize: 'final_B' }))).toContain(
    'the same at every setting',
  );
  const hopeless = await solve({ vary: { k: [0, 0.2] }, minimize: 'k', subject_to: 'final_B >= 50' });
  expect([hopeless.feasible, hopeless.best.k, hopeless.constraints[0].verdict]).toEqual([
    false,
    0.2,
    'missed',
  ]);
  expect(causes(hopeless)).toContain('no setting tried meets');
});

test('a search that misses a dip in which the scenario already lies says so, unless a constraint rules that out', async () => {
  const question = { vary: { k: { min: 0, max: 3, step: 1 } }, minimize: 'abs(k - 0.1) < 0.01 ? 0 : 1' };
  const isDoubted = ({ warnings }: BestSettings): boolean =>
    warnings.some(({ cause }) => cause.includes('as it was does better'));
  const base = { ...DECAY, run: { days: 1 } };
  expect(isDoubted(await solve(question, base))).toBe(true);
  expect(isDoubted(await solve({ ...question, subject_to: 'k > 1' }, base))).toBe(false);
});

test('a narrow range far from 0 keeps its digits', async () => {
  const vary = { x: { min: 1e9, max: 1e9 + 0.01, step: 0.001 } };
  expect((await solve({ vary, minimize: 'abs(x - 1e9 - 0.003)' })).best.x).toBe(1_000_000_000.003);
});

const CHANCE: Scenario = {
  ...DECAY,
  population: { type: 'mixed', size: 1 },
  run: { days: 1, engine: 'exact', replicates: 1000 },
};

test('with chance, the least rate that gives an event 90% of the time is near ln 10', async () => {
  const { best, cases, search, replicates } = await solve(
    { vary: { k: [0, 5] }, minimize: 'k', subject_to: '(final(B) > 0) >= 0.9' },
    CHANCE,
  );
  // The margin is 1.645 standard errors of a share of 0.9, and four more are allowed.
  const error = Math.sqrt(0.09 / search.samples);
  expect(Math.abs(1 - Math.exp(-best.k) - 0.9 - 1.645 * error)).toBeLessThan(4 * error);
  expect([search.samples, replicates, cases[1].metrics.constraint_1.n]).toEqual([4000, 1000, 1000]);
});

test('settings share their random numbers, and the winner is judged on others', async () => {
  const noisy: Scenario = {
    ...CHANCE,
    population: { type: 'mixed', size: 200 },
    run: { days: 1, engine: 'exact', replicates: 20 },
  };
  const { best, search, cases } = await solve(
    { vary: { x: [0, 1] }, minimize: 'final_B + (x - 0.37)^2', samples: 20 },
    noisy,
  );
  // The noise is thousands of times the differences near the best.
  expect(best.x).toBe(0.37);
  expect(cases[1].metrics.objective).not.toEqual(search.tried[0].objective);
});

test.for([
  [
    'minimize: attack_rate',
    'minimize: 2 * attack_rat',
    /test.yaml:21:17: optimize.minimize: .*Did you mean "attack_rate"/s,
  ],
  [
    'minimize: attack_rate',
    'minimize: attack_rate + I',
    /:21:27: optimize.minimize: "I" changes during the run/,
  ],
  ['minimize: attack_rate', 'minimise: attack_rate', /Did you mean "minimize"/],
  ['minimize: attack_rate', 'samples: 10', /nothing says what makes a setting good/],
  ['minimize: attack_rate', 'minimize: first_day(I > N)', /has no value at any setting/],
  [
    'minimize: attack_rate',
    'minimize: beta\n  subject_to: [infections == 3]',
    /:22:16: .*upper or a lower limit/,
  ],
  ['lockdown_day: [0, 100]', 'lockdown: [0, 100]', /:20:10: .*Did you mean "lockdown_day"/s],
  ['[0, 100]', '[100, 0]', /the range from 100 to 0 is empty/],
  ['lockdown_day: [0, 100]', 'run.seed: [0, 100]', /not a setting to choose/],
  ['lockdown_day: [0, 100]', 'gamma: [-1, 1]', /:20:10: .*is -1 \(when trying gamma = -1\)/],
  ['lockdown_day: [0, 100]', 'run.days: [10, 100]', /whole number.*"step: 1"/],
] as const)('a mistake is shown in its place: %$', async ([right, wrong, message]) => {
  await expect(optimize(LOCKDOWN.replace(right, wrong))).rejects.toThrow(message);
});

import { expect, test } from 'vitest';
import type { Scenario } from '../../src/index.ts';
import { Random } from '../../src/math/random.ts';
import type { BestSettings } from '../../src/optimize/result.ts';
import { quantileDifference, quantileEstimate } from '../../src/optimize/settings/quantile.ts';
import { effectTexts, freshNote, headline } from '../../src/report/optimize/tables.ts';
import { optimize } from '../support/optimize.ts';
import { MOST_ERRORS } from '../support/statistics.ts';

/** How many beds to have, when the need is exponential with mean 1 and a miss either way costs the same. */
const BEDS: Scenario = {
  parameters: { beds: 0, need: { distribution: 'exponential', mean: 1 } },
  model: { compartments: ['I', 'R'], transitions: { recovery: { from: 'I', to: 'R', rate: 0 } } },
  population: { type: 'mixed', size: 10 },
  run: { days: 1, engine: 'euler', replicates: 1000 },
  metrics: { miss: 'abs(beds - need)', twice: '2 * miss' },
  optimize: { vary: { beds: { min: 0, max: 2.1, step: 0.35 } }, minimize: 'twice / 2' },
};
const asking = (change: Scenario['optimize']): Scenario => ({
  ...BEDS,
  optimize: { ...BEDS.optimize, ...change },
});

test('the mean is least at the median of the need, and a quantile halfway to that of the need', async () => {
  const { optimum: onAverage } = await optimize<BestSettings>(BEDS);
  expect([onAverage.best.beds, onAverage.quantile]).toEqual([0.7, undefined]);
  // 94% of needs lie below 2.81.
  const answer = await optimize<BestSettings>(asking({ quantile: 0.94 }));
  const { best, quantile } = answer.optimum;
  expect(best.beds).toBe(1.4);
  const error = Math.sqrt((0.94 * 0.06) / 1000) / 0.06;
  expect(Math.abs(quantile!.before.estimate! + Math.log(0.06))).toBeLessThan(MOST_ERRORS * error);
  expect(quantile!.gain.estimate).toBeCloseTo(quantile!.before.estimate! - quantile!.best.estimate!, 12);
  expect(quantile!.gain.ci95![0]).toBeGreaterThan(1);
  expect(headline(answer)).toBe('Best found to minimize the 94% quantile of twice / 2: beds = 1.4.');
  expect(effectTexts(answer)[0]).toMatch(
    /stays under in 94% of runs from \d.* to 1\.\d+\. With this choice, 95% of single runs/,
  );
});

test('with a table of draws, the answer is that of the whole table', async () => {
  const needs = Array.from({ length: 41 }, (_, i) => ((i * 17) % 41) ** 2 / 381);
  const scenario: Scenario = {
    ...BEDS,
    parameters: { beds: 0, need: 0 },
    draws: 'draws.csv',
    run: { days: 1, engine: 'euler' },
  };
  const files = { 'draws.csv': `need\n${needs.join('\n')}` };
  const answer = await optimize<BestSettings>(scenario, files);
  const { best, replicates, cases } = answer.optimum;
  expect([best.beds, replicates]).toEqual([1.05, 41]);
  expect(cases[1].metrics.miss.mean).toBeCloseTo(
    needs.reduce((total, need) => total + Math.abs(need - 1.05), 0) / 41,
    12,
  );
  expect(freshNote(answer)).toContain('the same table of draws as the search');
  const mistaken = {
    ...scenario,
    optimize: { vary: { need: [0, 1] as [number, number] }, minimize: 'miss' },
  };
  await expect(optimize(mistaken, files)).rejects.toThrow(/the draws give "need" its values/);
});

test('the intervals of a quantile and of a difference of quantiles cover the truth', () => {
  const random = new Random().restart(1, 0, 'test');
  const covers = ([low, high]: number[], truth: number) => Number(low <= truth && truth <= high);
  const [trials, truth] = [100, -Math.log(0.2)];
  let [single, paired] = [0, 0];
  for (let trial = 0; trial < trials; trial++) {
    const [a, b] = [1, 2].map((mean) => new Float64Array(60).map(() => mean * random.exponential()));
    single += covers(quantileEstimate(0.8, a).ci95!, truth);
    paired += covers(quantileDifference(0.8, b, a, trial).ci95!, truth);
  }
  for (const count of [single, paired])
    expect(count).toBeGreaterThan(0.95 * trials - MOST_ERRORS * Math.sqrt(0.0475 * trials));
  expect(quantileEstimate(0.99, new Float64Array(50)).ci95).toBeNull();
});

test.for<[Scenario, RegExp]>([
  [asking({ quantile: 95 }), /optimize.quantile.*such as 0.95/s],
  [asking({ quantile: 0.9, minimize: 'miss > 1' }), /the objective is a condition/],
  [{ ...asking({ quantile: 0.9 }), parameters: { beds: 0, need: 1 } }, /nothing is random/],
])('a quantile that makes no sense is refused (%#)', async ([scenario, message]) => {
  await expect(optimize(scenario)).rejects.toThrow(message);
});

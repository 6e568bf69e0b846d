import { describe, expect, test } from 'vitest';
import { apportion } from '../../src/math/apportion.ts';
import { bulkSamplerOf } from '../../src/math/distribution.ts';
import { Random } from '../../src/math/random.ts';
import { binomial, poisson } from '../../src/math/variates.ts';
import { expectMean, expectQuantiles, total } from '../support/statistics.ts';

function draws(sample: (random: Random) => number, count = 200_000): Float64Array {
  const random = new Random().restart(1, 0, 'test');
  return new Float64Array(count).map(() => sample(random));
}

/** Tests whole numbers against the law in which k + 1 is `ratio(k)` times as likely as k. */
function expectLaw(
  values: Float64Array,
  mean: number,
  variance: number,
  most: number,
  ratio: (k: number) => number,
): void {
  const reach = 7 * Math.sqrt(variance) + 10;
  const [first, last] = [Math.max(0, Math.floor(mean - reach)), Math.min(most, Math.ceil(mean + reach))];
  const sums = [1];
  for (let k = first, chance = 1; k < last; k++) sums.push(sums[k - first] + (chance *= ratio(k)));
  const stride = Math.ceil(sums.length / 60);
  const cuts = [...sums.keys()].filter((i) => i % stride === 0 && i < sums.length - 1);
  expectQuantiles(
    values,
    cuts.map((i) => first + i),
    cuts.map((i) => sums[i] / sums[sums.length - 1]),
  );
  expectMean(values, mean, variance);
  expect(values.every((value) => Number.isInteger(value) && value >= 0 && value <= most)).toBe(true);
}

describe('samplers against their exact distributions', () => {
  test.each([
    [1, 0.3],
    [7, 0.9],
    [19, 0.5],
    [20, 0.5],
    [101, 0.1],
    [1000, 0.985],
    [1e6, 0.3],
    [1e10, 3e-10],
    [1e10, 1.1e-9],
    [1e10, 0.5],
    [1e10, 1 - 2e-9],
  ])('the binomial is right for %i trials at chance %f', (n, p) =>
    expectLaw(
      draws((random) => binomial(random, n, p)),
      n * p,
      n * p * (1 - p),
      n,
      (k) => ((n - k) * p) / ((k + 1) * (1 - p)),
    ),
  );

  test.each([0.05, 9.9, 10, 300, 1e10])('the Poisson is right at mean %f', (mean) =>
    expectLaw(
      draws((random) => poisson(random, mean)),
      mean,
      mean,
      Infinity,
      (k) => mean / (k + 1),
    ),
  );

  // Quantiles from scipy.stats.beta.
  const LEVELS = [0.0002, 0.005, 0.1, 0.3, 0.5, 0.7, 0.9, 0.995, 0.9998];
  test.each([
    {
      a: 2.20588,
      b: 117.0915,
      cuts: [
        0.000270462, 0.00120345, 0.00543148, 0.0106612, 0.015872, 0.0225536, 0.0350014, 0.0643316, 0.0927823,
      ],
    },
    {
      a: 1.84529,
      b: 44491.7,
      cuts: [
        3.01918e-7, 1.76755e-6, 1.01909e-5, 2.19326e-5, 3.427e-5, 5.06415e-5, 8.22102e-5, 0.000160145,
        0.00023933,
      ],
    },
    {
      a: 1.05,
      b: 1.2,
      cuts: [0.000250781, 0.00538126, 0.0941558, 0.273458, 0.455367, 0.646452, 0.859297, 0.988445, 0.99921],
    },
    {
      a: 40,
      b: 3,
      cuts: [0.725864, 0.797448, 0.878207, 0.915561, 0.93684, 0.954382, 0.973472, 0.991792, 0.99734],
    },
  ])('the tabled beta is right for a = $a and b = $b', ({ a, b, cuts }) => {
    const values = new Float64Array(500_000);
    bulkSamplerOf({ distribution: 'beta', a, b })(new Random().restart(1, 0, 'test'), values);
    expectQuantiles(values, cuts, LEVELS);
    expectMean(values, a / (a + b));
  });
});

test('whole shares add up, stay within one of their due, and are right on average', () => {
  const weights = Float64Array.of(5, 0, 1, 11, 3);
  const all = Array.from({ length: 100 }, (_, i) => apportion(7, weights, (i + 0.5) / 100));
  expect(new Set(all.map(total))).toEqual(new Set([7]));
  weights.forEach((weight, i) => {
    const due = (7 * weight) / 20;
    expect(all.every((shares) => Math.abs(shares[i] - due) < 1)).toBe(true);
    expect(total(all.map((shares) => shares[i])) / 100).toBeCloseTo(due, 10);
  });
});

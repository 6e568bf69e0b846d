import { describe, expect, test } from 'vitest';
import { Scratch } from '../../src/base/scratch.ts';
import { apportion } from '../../src/math/apportion.ts';
import { bulkSamplerOf, tabledGammaOf } from '../../src/math/distribution.ts';
import { Random } from '../../src/math/random.ts';
import { poisson } from '../../src/math/variates.ts';
import { expectLaw, expectMean, expectQuantiles, total } from '../support/statistics.ts';

function draws(sample: (random: Random) => number, count = 200_000): Float64Array {
  const random = new Random().restart(1, 0, 'test');
  return new Float64Array(count).map(() => sample(random));
}

describe('samplers against their exact distributions', () => {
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

  // The quantiles are SciPy's.
  test.each([
    {
      mean: 5,
      sd: 4.9,
      cuts: [
        0.0013692723, 0.030223808, 0.56675067, 1.844829, 3.5204457, 6.0358179, 11.398763, 25.915669,
        41.454853,
      ],
    },
    {
      mean: 5,
      sd: 2,
      cuts: [
        0.71519393, 1.3267994, 2.6685124, 3.7917584, 4.7360109, 5.8261896, 7.6728058, 11.624863, 15.260466,
      ],
    },
    {
      mean: 1000,
      sd: 2,
      cuts: [992.9352, 994.85585, 997.43775, 998.95023, 999.99867, 1001.0478, 1002.564, 1005.1592, 1007.0955],
    },
  ])('the tabled gamma is right for mean $mean and SD $sd', ({ mean, sd, cuts }) => {
    const values = new Float64Array(500_000);
    const fill = tabledGammaOf({ distribution: 'gamma', mean, sd })!(new Scratch(), 'test');
    fill(new Random().restart(1, 0, 'test'), values);
    expectQuantiles(values, cuts, LEVELS);
    expectMean(values, mean, sd ** 2);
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

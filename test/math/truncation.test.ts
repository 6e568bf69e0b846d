import { describe, expect, test } from 'vitest';
import { densityOf } from '../../src/math/densities.ts';
import {
  boundsOf,
  type Distribution,
  momentsOf,
  quantileOf,
  samplerOf,
  shareKept,
} from '../../src/math/distribution.ts';
import { Random } from '../../src/math/random.ts';
import { expectMean } from '../support/statistics.ts';

const TRUNCATED: Distribution[] = [
  { distribution: 'normal', mean: 0.4, sd: 0.5, min: 0, max: 9 },
  { distribution: 'normal', mean: 0, sd: 1, min: 3, max: 12 },
  { distribution: 'lognormal', mean: 2, sd: 1.5, min: 1, max: 6 },
  { distribution: 'gamma', mean: 3, sd: 2, min: 0.5, max: 4 },
  { distribution: 'weibull', mean: 3, sd: 1, min: 2, max: 20 },
  { distribution: 'exponential', mean: 5, min: 1, max: 3 },
  { distribution: 'beta', a: 2.5, b: 4, min: 0.1, max: 0.5 },
  { distribution: 'poisson', mean: 4, min: 1, max: 6.5 },
  { distribution: 'negative_binomial', mean: 4, k: 0.7, min: 2, max: 30 },
  { distribution: 'zeta', exponent: 1.8, min: 2, max: 5000 },
];

describe.each(TRUNCATED)('a $distribution distribution from $min to $max', (law) => {
  const { logDensity, slope } = densityOf(law);
  const [least, greatest] = boundsOf(law);
  const width = slope ? (greatest - least) / 2e4 : 1;
  const points = Array.from(
    { length: slope ? 2e4 : greatest - least + 1 },
    (_, i) => least + (i + (slope ? 0.5 : 0)) * width,
  );
  const integral = (power: number) =>
    points.reduce((total, x) => total + x ** power * Math.exp(logDensity(x)) * width, 0);
  const mean = integral(1) / integral(0);

  test('has the mass and the moments that adding up its density gives', () => {
    expect(shareKept(law) / integral(0)).toBeCloseTo(1, 5);
    expect(momentsOf(law).mean / mean).toBeCloseTo(1, 5);
    expect(momentsOf(law).variance / (integral(2) / integral(0) - mean ** 2)).toBeCloseTo(1, 4);
    const x = quantileOf(law)(0.3);
    if (slope) expect(slope(x)).toBeCloseTo((logDensity(x + 1e-6) - logDensity(x - 1e-6)) / 2e-6, 6);
  });

  test('draws values between its bounds, with its mean', () => {
    const [sample, random] = [samplerOf(law), new Random().restart(1, 0, 'truncation')];
    const values = Array.from({ length: 5000 }, () => sample(random));
    expect(values.every((value) => value >= least && value <= greatest)).toBe(true);
    expectMean(values, mean);
  });
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { type Distribution, quantileOf } from '../../src/math/distribution.ts';
import { quantilesOf } from '../../src/math/quantiles.ts';
import { Random } from '../../src/math/random.ts';
import { sobolPoints } from '../../src/math/sobol-sequence.ts';
import { expectMean } from '../support/statistics.ts';

const pointsOf = (dimensions: number, count: number, seed: number) =>
  sobolPoints(dimensions, count, new Random().restart(seed, 0, 'test'));

test('every dimension has one of each aligned 2^m points in each of 2^m intervals, and the first two in each box', () => {
  const property = fc.property(fc.nat(), fc.integer({ min: 1, max: 7 }), fc.nat(3), (seed, m, block) => {
    const count = 2 ** m;
    const points = pointsOf(20, 4 * count, seed).map((all) => [
      ...all.subarray(block * count, (block + 1) * count),
    ]);
    for (const values of points)
      expect(new Set(values.map((value) => Math.floor(value * count))).size).toBe(count);
    for (let across = 1; across <= count; across *= 2) {
      const boxes = points[0].map(
        (x, i) => `${Math.floor(x * across)} ${Math.floor((points[1][i] * count) / across)}`,
      );
      expect(new Set(boxes).size).toBe(count);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 8 });
});

test('no two dimensions are correlated as much as random points would be, and a point is uniform over seeds', () => {
  const points = pointsOf(40, 1024, 1);
  const correlations = points.flatMap((x, i) =>
    points
      .slice(0, i)
      .map((y) => (12 * x.reduce((total, value, k) => total + (value - 0.5) * (y[k] - 0.5), 0)) / 1024),
  );
  expect(Math.hypot(...correlations) / Math.sqrt(correlations.length)).toBeLessThan(1 / 32);
  const products = Array.from({ length: 2000 }, (_, seed) => pointsOf(2, 1, seed)).map(
    ([x, y]) => x[0] * y[0],
  );
  expectMean(products, 1 / 4, 1 / 9 - 1 / 16);
});

test.for<Distribution>([
  { distribution: 'uniform', min: -2, max: 5 },
  { distribution: 'normal', mean: 2, sd: 1, min: 0 },
  { distribution: 'lognormal', mean: 3, sd: 6 },
  { distribution: 'gamma', mean: 1, sd: 3 },
  { distribution: 'weibull', mean: 5, sd: 2 },
  { distribution: 'beta', a: 0.5, b: 0.7 },
  { distribution: 'poisson', mean: 4 },
])('many quantiles of %j are those found one by one', (distribution) => {
  const [levels] = pointsOf(1, 100, 1);
  const bisected = levels.map(quantileOf(distribution));
  quantilesOf(distribution, levels).forEach((value, i) =>
    expect(Math.abs(value - bisected[i])).toBeLessThanOrEqual(1e-8 * Math.abs(value)),
  );
});

test('a distribution without spread has one quantile', () => {
  expect([...quantilesOf({ distribution: 'normal', mean: 3, sd: 0 }, Float64Array.of(0.1, 0.9))]).toEqual([
    3, 3,
  ]);
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ExactMoments } from '../../src/math/exact-moments.ts';
import { LogHistogram } from '../../src/math/log-histogram.ts';
import { moments } from '../support/statistics.ts';

const SETTINGS = { seed: 1, numRuns: 200 };
const amounts = (value: fc.Arbitrary<number>) =>
  fc.array(value, { minLength: 2, maxLength: 200, size: 'max' });
const anyAmounts = amounts(fc.oneof(fc.nat(50), fc.nat(5e7), fc.double({ min: 0, max: 1e12, noNaN: true })));

/** The values in falling order, a few at a time. */
function regrouped(values: number[]): Float64Array[] {
  const sorted = Float64Array.from(values).sort().reverse();
  return Array.from({ length: Math.ceil(values.length / 3) }, (_, i) => sorted.subarray(3 * i, 3 * i + 3));
}

function momentsOf(groups: Float64Array[], count: number) {
  const sums = new ExactMoments(2);
  for (const group of groups) {
    const rows = new Float64Array(group.length * sums.stride);
    group.forEach((value, row) => (rows[row * sums.stride + 1] = value));
    sums.add(rows, group.length);
  }
  const { means, sds } = sums.meansAndSds(count);
  return { mean: means[1], sd: sds[1] };
}

function ranksOf(groups: Float64Array[], count: number): number[] {
  const histogram = new LogHistogram();
  for (const group of groups) histogram.add(group);
  return Array.from({ length: count }, (_, rank) => histogram.valueAt(rank));
}

test('exact moments and histograms are the same bits in any order and grouping', () => {
  const property = fc.property(anyAmounts, (values) => {
    for (const summarise of [momentsOf, ranksOf]) {
      expect(summarise(regrouped(values), values.length)).toEqual(
        summarise([Float64Array.from(values)], values.length),
      );
    }
  });
  fc.assert(property, SETTINGS);
});

test('exact moments agree with the two-pass formulas', () => {
  const property = fc.property(anyAmounts, (values) => {
    const { mean, variance } = moments(values);
    const ours = momentsOf([Float64Array.from(values)], values.length);
    expect(Math.abs(ours.mean - mean)).toBeLessThan(1e-12 * (1 + mean));
    expect(Math.abs(ours.sd - Math.sqrt(variance))).toBeLessThan(1e-11 * (1 + mean));
  });
  fc.assert(property, SETTINGS);
});

test('exact moments keep a small spread on a large value', () => {
  expect(momentsOf([Float64Array.of(1e13 + 1, 1e13 + 2, 1e13 + 3)], 3)).toEqual({ mean: 1e13 + 2, sd: 1 });
});

test('values that are all the same have no spread at all', () => {
  const property = fc.property(
    fc.double({ min: 0, max: 1e13, noNaN: true }),
    fc.integer({ min: 2, max: 900 }),
    (value, count) => {
      expect(momentsOf([new Float64Array(count).fill(value)], count).sd).toBe(0);
    },
  );
  fc.assert(property, SETTINGS);
});

test('a histogram gives counts below 128 back exactly', () => {
  const property = fc.property(amounts(fc.nat(127)), (values) => {
    expect(ranksOf(regrouped(values), values.length)).toEqual(values.toSorted((a, b) => a - b));
  });
  fc.assert(property, SETTINGS);
});

test.for([
  [50_000, 1 / 64],
  [1e9, 1 / 32],
])('a histogram of counts up to %i is off by at most a share of %d', ([max, share]) => {
  const property = fc.property(amounts(fc.nat(max)), (values) => {
    const sorted = values.toSorted((a, b) => a - b);
    const errors = ranksOf(regrouped(values), values.length).map(
      (value, i) => Math.abs(value - sorted[i]) / (sorted[i] + 1),
    );
    expect(Math.max(...errors)).toBeLessThanOrEqual(share);
  });
  fc.assert(property, SETTINGS);
});

import { expect, test } from 'vitest';
import { logGamma } from '../../src/math/special.ts';
import { meanAndSd, quantile, student975, wilsonInterval } from '../../src/math/statistics.ts';

test.for([
  [1, 12.706204736432095],
  [2, 4.302652729911275],
  [3, 3.182446305284263],
  [9, 2.2621571627409915],
  [30, 2.0422724563012373],
  [500, 1.9647198374673438],
  [501, 1.9647103221754594],
  [9999, 1.9602012636213575],
])("Student's t with %i degrees of freedom matches SciPy", ([degrees, expected]) =>
  expect(student975(degrees)).toBeCloseTo(expected, 8),
);

test.for([
  [0, 10, 0, 0.27753279986288926],
  [1, 10, 0.017876213095072896, 0.4041500267952385],
  [10, 10, 0.7224672001371109, 1],
  [60, 1000, 0.04689647267593196, 0.07647107479135655],
  [1, 1, 0.20654931437723745, 1],
])("Wilson's interval for %i of %i matches SciPy", ([successes, trials, low, high]) =>
  expect(wilsonInterval(successes, trials)).toEqual([expect.closeTo(low, 12), expect.closeTo(high, 12)]),
);

test.for([
  [0.001, 6.907178885383853],
  [0.5, 0.5723649429247],
  [3.7, 1.428072326665388],
  [171.5, 709.1431630309283],
])('the logarithm of gamma at %d matches SciPy', ([x, expected]) =>
  expect(logGamma(x)).toBeCloseTo(expected, 11),
);

test('a standard deviation survives a large offset', () => {
  expect(meanAndSd(Float64Array.of(1e15 + 1, 1e15 + 2, 1e15 + 3))).toEqual({ mean: 1e15 + 2, sd: 1 });
});

test('quantiles interpolate between ranks', () => {
  const values = [1, 2, 4, 10];
  expect([0, 0.25, 0.5, 1].map((level) => quantile(level, 4, (rank) => values[rank]))).toEqual([
    1, 1.75, 3, 10,
  ]);
});

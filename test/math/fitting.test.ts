/** The reference values are SciPy's. */
import { expect, test } from 'vitest';
import { fitBeta } from '../../src/math/beta-fit.ts';
import { correlate } from '../../src/math/correlation.ts';
import { betaQuantile, digamma, gammaInterval, trigamma } from '../../src/math/gamma-beta.ts';
import { leastSquares } from '../../src/math/least-squares.ts';
import { nelderMead } from '../../src/math/nelder-mead.ts';
import { autoregression, stream } from '../fit/series.ts';

function expectDigits(values: readonly number[], references: readonly number[], digits: number): void {
  references.forEach((reference, i) => expect(values[i] / reference).toBeCloseTo(1, digits));
}

test('digamma, trigamma and the quantiles of gamma and beta laws agree with SciPy', () => {
  expectDigits(
    [0.1, 2.5, 400].map(digamma),
    [-10.423754940411076, 0.7031566406452432, 5.990214026274974],
    12,
  );
  expectDigits(
    [0.1, 2.5, 400].map(trigamma),
    [101.43329915079275, 0.4903577561002349, 0.002503127604163412],
    12,
  );
  expectDigits(
    [1, 18, 5000, 1e6].flatMap(gammaInterval),
    [
      0.025317807984289876, 3.6888794541139354, 10.667940780399528, 27.218646815906613, 4862.359188694899,
      5139.535089943795, 998040.9833402939, 1001960.9109654503,
    ],
    9,
  );
  expectDigits(
    [betaQuantile(0.1, 0.5, 0.5), betaQuantile(0.9, 2.2, 117), betaQuantile(0.003, 1.8, 44_000)],
    [0.024471741852423214, 0.0349584772098227, 1.2244654154920358e-6],
    9,
  );
});

test.for([
  {
    shape: 'a hump',
    values: [0.012, 0.031, 0.008, 0.019, 0.044, 0.015, 0.027, 0.006, 0.022, 0.017, 0.09, 0.013],
    expected: [1.9174793667719119, 73.51487254194991, 0.7250378668827172, 31.623699256271532],
  },
  {
    shape: 'a U',
    values: [1e-6, 0.999, 0.5, 0.01, 0.97, 0.2, 0.9999, 1e-3],
    expected: [0.16676658166038894, 0.19442219323417506, 0.07138037964481325, 0.08749086095094166],
  },
])('Fisher scoring finds the Beta law and its standard errors for $shape', ({ values, expected }) => {
  const { a, b, errors } = fitBeta(Float64Array.from(values))!;
  expectDigits([a, b, errors.a, errors.b], expected, 8);
});

test('no Beta law is claimed for values that are all the same', () => {
  expect(fitBeta(new Float64Array(20).fill(0.3))).toBeUndefined();
});

test("both optimisers reach the floor of Rosenbrock's valley, and least squares stops at a bound", () => {
  const evaluate = ([x, y]: Float64Array) => ({
    residuals: Float64Array.of(10 * (y - x * x), 1 - x),
    jacobian: () => [Float64Array.of(-20 * x, -1), Float64Array.of(10, 0)],
  });
  const within = (most: number) => [
    ...leastSquares(Float64Array.of(-1.2, 1), {
      evaluate,
      bounds: () => [
        [-5, most],
        [-5, 5],
      ],
    }).point,
  ];
  expectDigits(within(5), [1, 1], 6);
  expectDigits(within(0.5), [0.5, 0.25], 6);
  expectDigits(
    nelderMead(([x, y]) => 100 * (y - x * x) ** 2 + (1 - x) ** 2, [-1.2, 1], { tolerance: 1e-14 }).point,
    [1, 1],
    5,
  );
});

test.for([0, 0.6, 0.9])(
  'intervals of a correlation cover the truth when both series have autocorrelation %d',
  (persistence) => {
    const trials = 1000;
    let covered = 0;
    for (let trial = 0; trial < trials; trial++) {
      const random = stream(trial);
      const [x, noise] = [0, 1].map(() => Float64Array.from(autoregression(random, 100, persistence)));
      const { ci95 } = correlate(
        x,
        x.map((value, i) => 0.4 * value + Math.sqrt(0.84) * noise[i]),
      )!;
      covered += Number(ci95[0] <= 0.4 && 0.4 <= ci95[1]);
    }
    expect(covered / trials).toBeGreaterThan(0.9);
    expect(covered / trials).toBeLessThan(0.98);
  },
);

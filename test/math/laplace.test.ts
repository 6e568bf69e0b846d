import { inverse, Matrix, determinant } from 'ml-matrix';
import { expect, test } from 'vitest';
import { EnvelopeMatrix } from '../../src/math/envelope.ts';
import { gammaLags, lagMoments } from '../../src/math/lags.ts';
import { latticeMixture, mixtureQuantile, type Objective } from '../../src/math/laplace.ts';
import { negativeBinomialLogDensity, negativeBinomialQuantiles } from '../../src/math/negative-binomial.ts';
import { stream } from '../fit/series.ts';

test('any envelope gives the solution, determinant and variances of the dense matrix', () => {
  for (let trial = 0; trial < 30; trial++) {
    const random = stream(trial);
    const size = 1 + random.below(14);
    const first = Int32Array.from({ length: size }, (_, row) => random.below(row + 1));
    const [sparse, dense] = [new EnvelopeMatrix(first), Matrix.eye(size)];
    first.forEach((column, row) => {
      sparse.addOuter([row], [1], 1);
      if (column === row) return;
      const [positions, values] = [
        [column, row],
        [random.normal(), random.normal()],
      ];
      sparse.addOuter(positions, values, 2);
      for (const a of [0, 1])
        for (const b of [0, 1])
          dense.set(
            positions[a],
            positions[b],
            dense.get(positions[a], positions[b]) + 2 * values[a] * values[b],
          );
    });
    const right = Float64Array.from(first, () => random.normal());
    const solution = inverse(dense).mmul(Matrix.columnVector([...right]));
    expect(sparse.factor()).toBeCloseTo(Math.log(determinant(dense)), 9);
    sparse.solve(right).forEach((value, i) => expect(value).toBeCloseTo(solution.get(i, 0), 9));
    sparse.inverseDiagonal().forEach((value, i) => expect(value).toBeCloseTo(inverse(dense).get(i, i), 9));
  }
});

test("summing out an unknown SD gives Student's interval for a mean", () => {
  const values = Array.from({ length: 21 }, (_, i) => i - 7);
  const objectiveAt =
    ([step]: readonly number[]): Objective =>
    (x, add) =>
      values.reduce((total, value) => {
        const sd = Math.exp(0.1 * step);
        add([0], [1], (x[0] - value) / sd ** 2, sd ** -2);
        return total + (x[0] - value) ** 2 / (2 * sd ** 2) + Math.log(sd);
      }, 0);
  const mixture = latticeMixture(objectiveAt, new Float64Array(1), { axes: 1, summed: 1 });
  const standardError = Math.sqrt(38.5 / 21);
  // The normal's point is 1.96.
  expect((mixtureQuantile(mixture, 0, 0.975) - 3) / standardError).toBeCloseTo(2.086, 1);
});

test('a gamma delay in whole days keeps its mean, and gains a sixth in variance', () => {
  const { mean, sd } = lagMoments(gammaLags(6, 3));
  expect(mean).toBeCloseTo(6, 3);
  expect(sd ** 2).toBeCloseTo(9 + 1 / 6, 2);
});

test('the negative binomial of size 1 is geometric', () => {
  const levels = [0.025, 0.5, 0.975];
  for (const mean of [0.3, 40, 5000]) {
    const ratio = mean / (1 + mean);
    expect(negativeBinomialLogDensity(3, mean, 1)).toBeCloseTo(Math.log((1 - ratio) * ratio ** 3), 9);
    negativeBinomialQuantiles(mean, 1, levels).forEach((count, i) => {
      const exact = Math.ceil(Math.log(1 - levels[i]) / Math.log(ratio)) - 1;
      expect(Math.abs(count - exact)).toBeLessThanOrEqual(mean > 500 ? 2 : 0);
    });
  }
});

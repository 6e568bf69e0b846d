/** The shape of a cloud of points, which samplers take their proposals from. */
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import type { Point, Rows } from './density.ts';

export function meanOf(points: Rows, weights: Point = points.map(() => 1 / points.length)): number[] {
  return points[0].map((_, j) => points.reduce((total, point, i) => total + weights[i] * point[j], 0));
}

/** The spread of each group of points about its own mean, over all groups. */
export function pooledCovariance(groups: readonly Rows[]): Matrix {
  const centred = new Matrix(
    groups.flatMap((points) => new Matrix(points).subRowVector(meanOf(points)).to2DArray()),
  );
  return centred
    .transpose()
    .mmul(centred)
    .div(Math.max(1, centred.rows - groups.length));
}

/** A function of a symmetric matrix, by its eigenvalues. */
export function spectral(matrix: Matrix, f: (eigenvalue: number) => number): Matrix {
  const symmetric = Matrix.add(matrix, matrix.transpose()).div(2);
  const { realEigenvalues, eigenvectorMatrix: vectors } = new EigenvalueDecomposition(symmetric, {
    assumeSymmetric: true,
  });
  return vectors.clone().mulRowVector(realEigenvalues.map(f)).mmul(vectors.transpose());
}

/** A normal distribution: its points are `centre` + `factor` x standard normal numbers. */
export interface Gaussian {
  readonly centre: Point;
  readonly factor: Rows;
}

/** The symmetric factor of a covariance, and its inverse. */
export function rootsOf(covariance: Matrix): { factor: number[][]; inverse: number[][] } {
  const least = 1e-14 * covariance.trace() + 1e-100;
  const power = (exponent: number): number[][] =>
    spectral(covariance, (value) => Math.max(least, value) ** exponent).to2DArray();
  return { factor: power(0.5), inverse: power(-0.5) };
}

/** base + scale x matrix x vector. */
export function moved(
  base: ArrayLike<number>,
  matrix: Rows,
  vector: ArrayLike<number>,
  scale = 1,
): Float64Array {
  return Float64Array.from(
    matrix,
    (row, i) => base[i] + scale * row.reduce((total, entry, j) => total + entry * vector[j], 0),
  );
}

/** The square of the length of matrix x (a - b). */
export function squaredDistance(matrix: Rows, a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (const row of matrix) {
    let entry = 0;
    for (let j = 0; j < row.length; j++) entry += row[j] * (a[j] - b[j]);
    total += entry * entry;
  }
  return total;
}

/**
 * A better factor for Hamiltonian dynamics, from the points of some chains and the gradients there. With few points, its
 * square is the geometric mean of the points' covariance and the inverse of the gradients', which is exact for a normal density as soon
 * as the points span the space (Seyboldt, Carlson and Carpenter's metric, as in nutpie). With
 * more it becomes their covariance, which does better along a curved ridge. All are shrunk towards the old factor,
 * which so holds in any direction that the points do not cover.
 */
export function refinedFactor(factor: Rows, points: readonly Rows[], gradients: readonly Rows[]): number[][] {
  const old = new Matrix(factor);
  const inverse = spectral(old, (value) => 1 / value);
  const count = points.flat().length;
  const shrinkage = Matrix.eye(old.rows).mul(Math.min(1, old.rows / count) / 10);
  const spread = inverse.mmul(pooledCovariance(points)).mmul(inverse).add(shrinkage);
  const curvature = old.mmul(pooledCovariance(gradients)).mmul(old).add(shrinkage);
  const [root, inverseRoot] = [0.5, -0.5].map((power) =>
    spectral(curvature, (value) => Math.abs(value) ** power),
  );
  const mean = inverseRoot
    .mmul(spectral(root.mmul(spread).mmul(root), (value) => Math.sqrt(Math.abs(value))))
    .mmul(inverseRoot);
  const trust = count / (count + 10 * old.rows);
  const refined = rootsOf(old.mmul(mean.mul(1 - trust).add(spread.mul(trust))).mmul(old)).factor;
  return refined.flat().every(Number.isFinite) ? refined : old.to2DArray();
}

import { eigenvalues, solveLinear, spectralRadius } from './linear.ts';

/** Writes a matrix times a vector. */
export type Product = (vector: Float64Array, result: Float64Array) => void;

/** Up to this many rows, the matrix is written out. */
const MOST_DENSE = 40;
const MOST_VECTORS = 30;
const MOST_NUMBERS = 6e6;
const TOLERANCE = 1e-12;

function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

function addTo(total: Float64Array, factor: number, vector: Float64Array): void {
  for (let i = 0; i < total.length; i++) total[i] += factor * vector[i];
}

/**
 * The largest eigenvalue of a matrix without negative entries, by Arnoldi's method, restarted from its best vector.
 * After `mostProducts` it gives what it has. NaN and Infinity in a product are passed on.
 */
export function perronRoot(product: Product, length: number, mostProducts: number): number {
  const times = (vector: Float64Array): Float64Array => {
    const result = new Float64Array(length);
    product(vector, result);
    return result;
  };
  if (length <= MOST_DENSE) {
    const columns = Array.from({ length }, (_, i) => [...times(new Float64Array(length).fill(1, i, i + 1))]);
    return columns.flat().find((entry) => !Number.isFinite(entry)) ?? spectralRadius(columns);
  }
  const most = Math.max(4, Math.min(MOST_VECTORS, Math.floor(MOST_NUMBERS / length)));
  // All start out equal, or a small part with a large root would not show before the estimate seemed to settle.
  let start = new Float64Array(length).fill(1);
  for (let products = 0; ;) {
    const size = Math.sqrt(dot(start, start));
    const basis = [start.map((value) => value / size)];
    const hessenberg = Array.from({ length: most }, () => new Array<number>(most).fill(0));
    for (let k = 1; ; k++) {
      const next = times(basis[k - 1]);
      const before = Math.sqrt(dot(next, next));
      if (!Number.isFinite(before)) return before;
      basis.forEach((vector, i) => addTo(next, -(hessenberg[i][k - 1] = dot(next, vector)), vector));
      const rest = Math.sqrt(dot(next, next));
      const isLast = ++products >= mostProducts || rest <= TOLERANCE * before;
      if (isLast || k === most || k % 6 === 0) {
        const { root, weights } = largestOf(hessenberg.slice(0, k).map((row) => row.slice(0, k)));
        if (isLast || rest * Math.abs(weights[k - 1]) <= 100 * TOLERANCE * root) return root;
        if (k === most) {
          start = new Float64Array(length);
          weights.forEach((weight, i) => addTo(start, weight, basis[i]));
          break;
        }
      }
      hessenberg[k][k - 1] = rest;
      basis.push(next.map((value) => value / rest));
    }
  }
}

/** The eigenvalue with the largest real part, and by inverse iteration its vector, of length 1. */
function largestOf(matrix: readonly number[][]): { root: number; weights: number[] } {
  const root = Math.max(0, ...eigenvalues(matrix).map(({ real }) => real));
  const shifted = matrix.map((row, i) =>
    row.map((value, j) => value / (root || 1) - Number(i === j) * (1 + 1e-10)),
  );
  let weights = matrix.map((_, i) => Number(i === 0));
  for (let round = 0; round < 2; round++) {
    const solved = solveLinear(
      shifted,
      weights.map((weight) => [weight]),
    ).flat();
    weights = solved.map((weight) => weight / Math.hypot(...solved));
  }
  return { root, weights };
}

import { EigenvalueDecomposition, Matrix, solve } from 'ml-matrix';

type Rows = readonly (readonly number[])[];

export function eigenvalues(rows: Rows): { real: number; imaginary: number }[] {
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(new Matrix(rows));
  return realEigenvalues.map((real, i) => ({ real, imaginary: imaginaryEigenvalues[i] }));
}

export function spectralRadius(rows: Rows): number {
  if (rows.length < 2) return Math.abs(rows[0]?.[0] ?? 0);
  return Math.max(...eigenvalues(rows).map(({ real, imaginary }) => Math.hypot(real, imaginary)));
}

/** X with A X = B; the shortest least-squares X if A is singular. */
export function solveLinear(a: Rows, b: Rows): number[][] {
  const factors = new LuFactors(a.length);
  a.forEach((row, i) => factors.entries.set(row, i * a.length));
  if (!factors.factorise()) return solve(new Matrix(a), new Matrix(b), true).to2DArray();
  const x = b.map((): number[] => []);
  const column = new Float64Array(a.length);
  for (let j = 0; j < (b[0]?.length ?? 0); j++) {
    b.forEach((row, i) => (column[i] = row[j]));
    factors.solve(column);
    x.forEach((row, i) => row.push(column[i]));
  }
  return x;
}

/** Gaussian elimination with partial pivoting, in place, for solvers that need it at every step. It skips zeros. */
export class LuFactors {
  /** Row after row: the matrix before `factorise`, and its factors afterwards. */
  readonly entries: Float64Array;
  private readonly pivots: Int32Array;

  constructor(size: number) {
    this.entries = new Float64Array(size * size);
    this.pivots = new Int32Array(size);
  }

  /** False if the matrix is singular. */
  factorise(): boolean {
    const { entries, pivots } = this;
    const n = pivots.length;
    let isRegular = true;
    for (let k = 0; k < n; k++) {
      let best = k;
      for (let row = k + 1; row < n; row++)
        if (Math.abs(entries[row * n + k]) > Math.abs(entries[best * n + k])) best = row;
      pivots[k] = best;
      for (let column = 0; best !== k && column < n; column++) {
        const value = entries[k * n + column];
        entries[k * n + column] = entries[best * n + column];
        entries[best * n + column] = value;
      }
      isRegular &&= entries[k * n + k] !== 0;
      const used: number[] = [];
      for (let column = k + 1; column < n; column++) if (entries[k * n + column] !== 0) used.push(column);
      for (let row = k + 1; row < n; row++) {
        if (entries[row * n + k] === 0) continue;
        const factor = (entries[row * n + k] /= entries[k * n + k]);
        for (let i = 0; i < used.length; i++) entries[row * n + used[i]] -= factor * entries[k * n + used[i]];
      }
    }
    return isRegular;
  }

  /** Replaces b by the x with A x = b. */
  solve(b: Float64Array): void {
    const { entries, pivots } = this;
    const n = pivots.length;
    for (let row = 0; row < n; row++) {
      let rest = b[pivots[row]];
      b[pivots[row]] = b[row];
      for (let column = 0; column < row; column++) rest -= entries[row * n + column] * b[column];
      b[row] = rest;
    }
    for (let row = n - 1; row >= 0; row--) {
      let rest = b[row];
      for (let column = row + 1; column < n; column++) rest -= entries[row * n + column] * b[column];
      b[row] = rest / entries[row * n + row];
    }
  }
}

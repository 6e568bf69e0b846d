import { EigenvalueDecomposition, LuDecomposition, Matrix, solve } from 'ml-matrix';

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
  const [left, right] = [new Matrix(a), new Matrix(b)];
  const factors = new LuDecomposition(left);
  return (factors.isSingular() ? solve(left, right, true) : factors.solve(right)).to2DArray();
}

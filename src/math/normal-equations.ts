/** Small dense least squares on typed arrays, for loops that solve thousands of such systems. */

export function dot(a: Float64Array, b: Float64Array, from = 0): number {
  let total = 0;
  for (let i = from; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** The products of all pairs of columns. Leading zeros, as before an epoch begins, cost nothing. */
export function gram(columns: readonly Float64Array[]): Float64Array[] {
  const starts = columns.map((column) => {
    let start = 0;
    while (start < column.length && column[start] === 0) start++;
    return start;
  });
  const products = columns.map(() => new Float64Array(columns.length));
  for (let i = 0; i < columns.length; i++)
    for (let j = 0; j <= i; j++)
      products[i][j] = products[j][i] = dot(columns[i], columns[j], Math.max(starts[i], starts[j]));
  return products;
}

/** The factor of a positive semi-definite matrix whose diagonal is first raised by the share `damping`. */
export class Cholesky {
  private readonly lower: Float64Array[];

  constructor(matrix: readonly Float64Array[], damping = 1e-11) {
    const lower = matrix.map((_, i) => new Float64Array(i + 1));
    for (let i = 0; i < matrix.length; i++) {
      for (let j = 0; j <= i; j++) {
        let rest = matrix[i][j];
        for (let k = 0; k < j; k++) rest -= lower[i][k] * lower[j][k];
        // A column of zeros gets a pivot of 1, and so a coefficient of 0.
        lower[i][j] = j < i ? rest / lower[j][j] : Math.sqrt(Math.max(rest, 0) + damping * matrix[i][i]) || 1;
      }
    }
    this.lower = lower;
  }

  get logDeterminant(): number {
    return this.lower.reduce((total, row, i) => total + 2 * Math.log(row[i]), 0);
  }

  solve(right: ArrayLike<number>): Float64Array {
    const { lower } = this;
    const x = Float64Array.from(right);
    for (let i = 0; i < x.length; i++) {
      for (let k = 0; k < i; k++) x[i] -= lower[i][k] * x[k];
      x[i] /= lower[i][i];
    }
    for (let i = x.length - 1; i >= 0; i--) {
      x[i] /= lower[i][i];
      for (let k = 0; k < i; k++) x[k] -= lower[i][k] * x[i];
    }
    return x;
  }

  inverse(): Float64Array[] {
    return this.lower.map((_, i) => this.solve(this.lower.map((__, j) => Number(i === j))));
  }
}

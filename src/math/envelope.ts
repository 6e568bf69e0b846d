/**
 * A symmetric positive definite matrix whose rows are zero up to some column, as a band with a dense border is.
 * Cholesky's factor keeps that envelope, so the work grows with the size and not with its cube.
 */
export class EnvelopeMatrix {
  /** The first column of each row that may be other than zero. */
  private readonly first: Int32Array;
  /** Row i and column j, up to i, are at `origin[i] + j`. */
  private readonly origin: Int32Array;
  private readonly cells: Float64Array;

  constructor(first: Int32Array) {
    let size = 0;
    this.first = first;
    this.origin = first.map((column, row) => (size += row - column + 1) - row - 1);
    this.cells = new Float64Array(size);
  }

  clear(): void {
    this.cells.fill(0);
  }

  /** Adds `weight` times the outer product of a sparse vector, whose positions must rise. */
  addOuter(positions: readonly number[], values: readonly number[], weight: number): void {
    const { cells, origin } = this;
    for (let a = 0; a < positions.length; a++) {
      const row = origin[positions[a]];
      const scaled = weight * values[a];
      for (let b = 0; b <= a; b++) cells[row + positions[b]] += scaled * values[b];
    }
  }

  /** Replaces the matrix by its factor. Gives the log of its determinant, or NaN if it is not positive definite. */
  factor(): number {
    const { cells, origin, first } = this;
    let logDeterminant = 0;
    for (let i = 0; i < first.length; i++) {
      const row = origin[i];
      for (let j = first[i]; j <= i; j++) {
        const other = origin[j];
        let rest = cells[row + j];
        for (let k = Math.max(first[i], first[j]); k < j; k++) rest -= cells[row + k] * cells[other + k];
        cells[row + j] = j < i ? rest / cells[other + j] : Math.sqrt(rest);
      }
      logDeterminant += 2 * Math.log(cells[row + i]);
    }
    return logDeterminant;
  }

  /** After `factor`: the x for which the matrix times x is `right`. */
  solve(right: Float64Array): Float64Array {
    const { cells, origin, first } = this;
    const x = right.slice();
    for (let i = 0; i < x.length; i++) {
      for (let k = first[i]; k < i; k++) x[i] -= cells[origin[i] + k] * x[k];
      x[i] /= cells[origin[i] + i];
    }
    for (let i = x.length - 1; i >= 0; i--) {
      x[i] /= cells[origin[i] + i];
      for (let k = first[i]; k < i; k++) x[k] -= cells[origin[i] + k] * x[i];
    }
    return x;
  }

  /** After `factor`: the diagonal of the inverse, by Takahashi's recurrence, which never leaves the envelope. */
  inverseDiagonal(): Float64Array {
    const { cells, origin, first } = this;
    const inverse = new Float64Array(cells.length);
    const diagonal = new Float64Array(first.length);
    const [column, product] = [diagonal.slice(), diagonal.slice()];
    let below: number[] = [];
    for (let j = first.length - 1; j >= 0; j--) {
      const pivot = cells[origin[j] + j];
      below = below.filter((i) => first[i] <= j);
      for (let a = 0; a < below.length; a++) {
        const row = origin[below[a]];
        const own = (column[a] = cells[row + j] / pivot);
        let total = inverse[row + below[a]] * own;
        for (let b = 0; b < a; b++) {
          total += inverse[row + below[b]] * column[b];
          product[b] += inverse[row + below[b]] * own;
        }
        product[a] = total;
      }
      diagonal[j] = pivot ** -2;
      for (let a = 0; a < below.length; a++) {
        inverse[origin[below[a]] + j] = -product[a];
        diagonal[j] += product[a] * column[a];
      }
      inverse[origin[j] + j] = diagonal[j];
      below.unshift(j);
    }
    return diagonal;
  }
}

/** Compressed sparse rows: row i's entries are positions `offsets[i]` up to `offsets[i + 1]`. */
export interface SparseMatrix {
  readonly offsets: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

export type Entry = readonly [row: number, column: number, value: number];

/** A square matrix. `entries` is called twice and must give the same each time. Repeated entries add up. */
export function sparseOf(size: number, entries: (put: (...entry: Entry) => void) => void): SparseMatrix {
  const offsets = new Int32Array(size + 1);
  entries((row, _, value) => (offsets[row + 1] += Number(value !== 0)));
  for (let row = 0; row < size; row++) offsets[row + 1] += offsets[row];
  const next = offsets.slice();
  const columns = new Int32Array(offsets[size]);
  const values = new Float64Array(offsets[size]);
  entries((row, column, value) => {
    if (value === 0) return;
    columns[next[row]] = column;
    values[next[row]++] = value;
  });
  return { offsets, columns, values };
}

export function transposed({ offsets, columns, values }: SparseMatrix): SparseMatrix {
  const size = offsets.length - 1;
  return sparseOf(size, (put) => {
    for (let row = 0; row < size; row++)
      for (let at = offsets[row]; at < offsets[row + 1]; at++) put(columns[at], row, values[at]);
  });
}

export function multiply(
  { offsets, columns, values }: SparseMatrix,
  vector: Float64Array,
  result: Float64Array,
): Float64Array {
  for (let row = 0, at = 0; row < result.length; row++) {
    let total = 0;
    for (const end = offsets[row + 1]; at < end; at++) total += values[at] * vector[columns[at]];
    result[row] = total;
  }
  return result;
}

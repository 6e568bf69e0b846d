/** Matrices over strata, as tables in a kernel's memory. */
import type { SparseMatrix } from '../math/sparse.ts';
import { each, integer, local, range, type Value } from './language/code.ts';
import type { Block, Memory } from './language/memory.ts';

/** Compressed sparse rows. */
export interface SparseTable {
  readonly offsets: Block;
  readonly columns: Block;
  readonly values: Block;
}

export function tableOf({ offsets, columns, values }: SparseMatrix, memory: Memory): SparseTable {
  return { offsets: memory.table(offsets), columns: memory.table(columns), values: memory.table(values) };
}

export function forEachIn(
  { offsets, columns, values }: SparseTable,
  row: Value,
  body: (column: Value, value: Value) => void,
): void {
  range(offsets.at(row), offsets.slice(1).at(row), (at) => body(local(columns.at(at)), values.at(at)));
}

/** The most rows of a dense product that are added up at once, which must fit in the processor's registers. */
const MOST_ROWS = 16;

/** Writes the code for matrix x vector, and gives the block that then holds the product. */
export type Operator = (vector: Block, result: Block) => void;

/** A block that can take a product. Dense products are written in whole bundles of rows. */
export function productBlock(stride: number, memory: Memory): Block {
  return memory.reals('work', stride + MOST_ROWS);
}

export function operatorOf(matrix: SparseMatrix, memory: Memory): Operator {
  const size = matrix.offsets.length - 1;
  if (4 * matrix.values.length < size * size) {
    const table = tableOf(matrix, memory);
    return (vector, result) =>
      range(0, size, (row) => {
        const total = local(0);
        forEachIn(table, row, (column, value) => total.add(value.times(vector.at(column))));
        result.at(row).set(total);
      });
  }
  const bundles = Math.ceil(size / MOST_ROWS);
  const rows = 2 * Math.ceil(size / bundles / 2);
  // Bundle after bundle, and within each column after column.
  const entries = new Float64Array(bundles * rows * size);
  for (let row = 0; row < size; row++) {
    for (let at = matrix.offsets[row]; at < matrix.offsets[row + 1]; at++)
      entries[(Math.floor(row / rows) * size + matrix.columns[at]) * rows + (row % rows)] +=
        matrix.values[at];
  }
  const table = memory.table(entries);
  return (vector, result) =>
    range(0, bundles, (bundle) =>
      each(2, (lane) => {
        const totals = Array.from({ length: rows / 2 }, () => local(0, true));
        const at = local(bundle.times(rows * size).plus(lane));
        range(0, size, (column) => {
          const factor = local(vector.at(column), true);
          totals.forEach((total, i) =>
            total.add(
              table
                .slice(2 * i)
                .at(at)
                .times(factor),
            ),
          );
          at.add(rows);
        });
        totals.forEach((total, i) =>
          result
            .slice(2 * i)
            .at(integer(rows).times(bundle).plus(lane))
            .set(total),
        );
      }),
    );
}

/** Matrices over strata, as tables in a kernel's memory. */
import type { SparseMatrix } from '../math/sparse.ts';
import type { Axis } from '../population/strata/strata.ts';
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
  return memory.reals('work', stride + MOST_ROWS + 2 * Math.ceil(stride / MOST_ROWS));
}

/** The axis of a vector of `length` places. */
export function operatorOf({ matrix, inner }: Axis, length: number, memory: Memory): Operator {
  const size = matrix.offsets.length - 1;
  const product = (inner > 1 ? ofRuns : 4 * matrix.values.length < size * size ? sparse : dense)(
    matrix,
    memory,
    inner,
  );
  return (vector, result) => range(0, length, (first) => product(vector, result, first), size * inner);
}

/** Writes the product for the places from `first` on. It may write past them, which later ones then write over. */
type Product = (vector: Block, result: Block, first: Value) => void;

function sparse(matrix: SparseMatrix, memory: Memory): Product {
  const table = tableOf(matrix, memory);
  return (vector, result, first) =>
    range(0, matrix.offsets.length - 1, (row) => {
      const total = local(0);
      forEachIn(table, row, (column, value) => total.add(value.times(vector.at(first.plus(column)))));
      result.at(first.plus(row)).set(total);
    });
}

/** The number of bundles that some rows make, and the even number of rows in each. */
function bundlesOf(count: number): [bundles: number, rows: number] {
  const bundles = Math.ceil(count / MOST_ROWS);
  return [bundles, 2 * Math.ceil(count / bundles / 2)];
}

/** Each entry of the matrix multiplies a run of `inner` neighbouring places. */
function ofRuns(matrix: SparseMatrix, memory: Memory, inner: number): Product {
  const table = tableOf(matrix, memory);
  const [, rows] = bundlesOf(inner);
  return (vector, result, first) =>
    range(0, matrix.offsets.length - 1, (row) =>
      range(
        0,
        inner,
        (start) =>
          each(2, (lane) => {
            const totals = Array.from({ length: rows / 2 }, () => local(0, true));
            const offset = local(first.plus(start).plus(lane));
            forEachIn(table, row, (column, value) => {
              const [at, factor] = [local(column.times(inner).plus(offset)), local(value, true)];
              totals.forEach((total, i) =>
                total.add(
                  vector
                    .slice(2 * i)
                    .at(at)
                    .times(factor),
                ),
              );
            });
            totals.forEach((total, i) =>
              result
                .slice(2 * i)
                .at(row.times(inner).plus(offset))
                .set(total),
            );
          }),
        rows,
      ),
    );
}

function dense(matrix: SparseMatrix, memory: Memory): Product {
  const size = matrix.offsets.length - 1;
  const [bundles, rows] = bundlesOf(size);
  // Bundle after bundle, and within each column after column.
  const entries = new Float64Array(bundles * rows * size);
  for (let row = 0; row < size; row++) {
    for (let at = matrix.offsets[row]; at < matrix.offsets[row + 1]; at++)
      entries[(Math.floor(row / rows) * size + matrix.columns[at]) * rows + (row % rows)] +=
        matrix.values[at];
  }
  const table = memory.table(entries);
  return (vector, result, first) =>
    range(0, bundles, (bundle) =>
      each(2, (lane) => {
        const totals = Array.from({ length: rows / 2 }, () => local(0, true));
        const at = local(bundle.times(rows * size).plus(lane));
        range(0, size, (column) => {
          const factor = local(vector.at(first.plus(column)), true);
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
            .at(integer(rows).times(bundle).plus(first).plus(lane))
            .set(total),
        );
      }),
    );
}

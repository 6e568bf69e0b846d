import type { Path } from '../../base/problem.ts';
import type { CellSpec } from '../../scenario/schema/population.ts';

/** Where the strata of a grid lie. */
export interface Cells {
  readonly rows: number;
  readonly columns: number;
  /** For each stratum, row x columns + column. */
  readonly cellOf: Int32Array;
  /** For each cell its stratum, or -1 if nobody lives there. */
  readonly stratumAt: Int32Array;
  /** The stratum of a cell as a scenario writes it. */
  readonly find: (spec: CellSpec, path: Path) => number;
  /** The coordinates of a cell's centre, for a grid from a raster. */
  readonly centreOf?: (row: number, column: number) => [x: number, y: number];
}

/** The stratum of a cell, or -1 if it is empty or off the grid. */
export function stratumIn(
  { rows, columns, stratumAt }: Pick<Cells, 'rows' | 'columns' | 'stratumAt'>,
  row: number,
  column: number,
): number {
  return row >= 0 && row < rows && column >= 0 && column < columns ? stratumAt[row * columns + column] : -1;
}

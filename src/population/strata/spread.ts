import type { Scratch } from '../../base/scratch.ts';
import type { Random } from '../../math/random.ts';
import { type SparseMatrix, sparseOf } from '../../math/sparse.ts';
import type { Cells } from './strata.ts';

/** How the infectious in each cell of a grid press on that cell and on others. */
export interface Spread {
  /** For each stratum, the weight on itself, with that of links that lead nowhere. */
  readonly home: Float64Array;
  /** A cell presses on others only while it holds more infectious people than this. */
  readonly threshold: number;
  /** Writes the pressure that each stratum receives. `heads` is what the threshold is compared with. */
  apply(infectious: Float64Array, heads: Float64Array, pressure: Float64Array): void;
  /** Row k: the weight with which stratum k presses on each of its targets. */
  links(): SparseMatrix;
}

export interface Weights {
  readonly home: number;
  readonly away: number;
  readonly threshold: number;
}

/** The eight adjacent cells, as a stencil on a copy of the grid with an empty border. */
export class NeighbourSpread implements Spread {
  readonly home: Float64Array;
  readonly threshold: number;
  private readonly cells: Cells;
  private readonly perLink: number;
  private readonly positions: Int32Array;
  private readonly padded: Float64Array;

  constructor(cells: Cells, { home, away, threshold }: Weights) {
    const { rows, columns, cellOf } = cells;
    this.cells = cells;
    this.threshold = threshold;
    this.perLink = away / 8;
    this.positions = cellOf.map((cell) => cell + 2 * Math.floor(cell / columns) + columns + 3);
    this.padded = new Float64Array((rows + 2) * (columns + 2));
    this.home = new Float64Array(cellOf.length);
    // With no weight at home and everyone infectious, a cell receives one link's weight per occupied neighbour.
    const received = new Float64Array(cellOf.length).fill(1);
    this.apply(received, new Float64Array(cellOf.length).fill(Infinity), received);
    for (let stratum = 0; stratum < cellOf.length; stratum++)
      this.home[stratum] = home + (away - received[stratum]);
  }

  apply(infectious: Float64Array, heads: Float64Array, pressure: Float64Array): void {
    const { home, positions, padded, threshold, perLink } = this;
    const width = this.cells.columns + 2;
    for (let s = 0; s < positions.length; s++)
      padded[positions[s]] = heads[s] > threshold ? infectious[s] : 0;
    // Along a row, the sums of the columns to the left and in the middle are carried over from the cell before.
    let left = 0;
    let middleEnds = 0;
    let middle = 0;
    for (let s = 0, before = -2; s < positions.length; s++) {
      const at = positions[s];
      if (at !== before + 1) {
        left = padded[at - 1 - width] + padded[at - 1 + width] + padded[at - 1];
        middleEnds = padded[at - width] + padded[at + width];
        middle = padded[at];
      }
      const rightEnds = padded[at + 1 - width] + padded[at + 1 + width];
      const right = padded[at + 1];
      pressure[s] = home[s] * infectious[s] + perLink * (left + middleEnds + rightEnds + right);
      left = middleEnds + middle;
      middleEnds = rightEnds;
      middle = right;
      before = at;
    }
  }

  links(): SparseMatrix {
    const { cells } = this;
    return sparseOf(cells.cellOf.length, (put) =>
      cells.cellOf.forEach((cell, stratum) => {
        for (let i = 0; i < 9; i++) {
          const target = stratumIn(
            cells,
            Math.floor(cell / cells.columns) + Math.floor(i / 3) - 1,
            (cell % cells.columns) + (i % 3) - 1,
          );
          if (target >= 0 && target !== stratum) put(stratum, target, this.perLink);
        }
      }),
    );
  }
}

/** A number of targets for each cell, at offsets drawn from a Gaussian and rounded to whole cells. */
export class GaussianSpread implements Spread {
  readonly home: Float64Array;
  readonly threshold: number;
  private readonly perLink: number;
  private readonly offsets: Int32Array;
  private readonly targets: Int32Array;

  constructor(
    cells: Cells,
    { home, away, threshold }: Weights,
    sd: number,
    count: number,
    random: Random,
    scratch: Scratch,
  ) {
    const { cellOf, columns } = cells;
    this.threshold = threshold;
    this.perLink = away / count;
    this.home = scratch.doubles('home', cellOf.length);
    const offsets = (this.offsets = scratch.integers('linkOffsets', cellOf.length + 1));
    const targets = (this.targets = scratch.integers('linkTargets', cellOf.length * count));
    offsets[0] = 0;
    for (let s = 0, links = 0; s < cellOf.length; s++) {
      const row = Math.floor(cellOf[s] / columns) + 0.5;
      const column = (cellOf[s] % columns) + 0.5;
      for (let i = 0; i < count; i++) {
        const target = stratumIn(
          cells,
          Math.floor(row + sd * random.normal()),
          Math.floor(column + sd * random.normal()),
        );
        if (target >= 0) targets[links++] = target;
      }
      offsets[s + 1] = links;
      this.home[s] = home + (count - (links - offsets[s])) * this.perLink;
    }
  }

  apply(infectious: Float64Array, heads: Float64Array, pressure: Float64Array): void {
    const { home, offsets, targets, threshold, perLink } = this;
    for (let s = 0; s < home.length; s++) pressure[s] = home[s] * infectious[s];
    for (let s = 0; s < home.length; s++) {
      if (!(heads[s] > threshold)) continue;
      const push = perLink * infectious[s];
      for (let link = offsets[s], end = offsets[s + 1]; link < end; link++) pressure[targets[link]] += push;
    }
  }

  links(): SparseMatrix {
    const { offsets } = this;
    const columns = this.targets.subarray(0, offsets[offsets.length - 1]);
    return { offsets, columns, values: new Float64Array(columns.length).fill(this.perLink) };
  }
}

export function stratumIn(
  { rows, columns, stratumAt }: Pick<Cells, 'rows' | 'columns' | 'stratumAt'>,
  row: number,
  column: number,
): number {
  return row >= 0 && row < rows && column >= 0 && column < columns ? stratumAt[row * columns + column] : -1;
}

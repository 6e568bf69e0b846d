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
  /** Writes the pressure that each stratum receives, times `dilution`. `heads` is what the threshold is compared with. */
  apply(infectious: Float64Array, heads: Float64Array, dilution: Float64Array, result: Float64Array): void;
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
  /** Stretches of inhabited cells side by side: the first stratum, one past the last, the row and the first column. */
  private readonly runs: Int32Array;
  private readonly padded: Float64Array;
  /** By row of the padded grid, the first and the last column that hold anyone infectious. */
  private readonly firsts: Int32Array;
  private readonly lasts: Int32Array;

  constructor(cells: Cells, { home, away, threshold }: Weights) {
    const { rows, columns, cellOf } = cells;
    const runs: number[] = [];
    cellOf.forEach((cell, s) => {
      if (cell % columns > 0 && cellOf[s - 1] === cell - 1) runs[runs.length - 3]++;
      else runs.push(s, s + 1, Math.floor(cell / columns) + 1, (cell % columns) + 1);
    });
    this.cells = cells;
    this.threshold = threshold;
    this.perLink = 1;
    this.runs = Int32Array.from(runs);
    this.padded = new Float64Array((rows + 2) * (columns + 2));
    this.firsts = new Int32Array(rows + 2);
    this.lasts = new Int32Array(rows + 2);
    this.home = new Float64Array(cellOf.length);
    // With no weight at home and one person infectious everywhere, a cell receives one for each inhabited neighbour.
    const [ones, neighbours] = [
      new Float64Array(cellOf.length).fill(1),
      new Float64Array(cellOf.length).fill(Infinity),
    ];
    this.apply(ones, neighbours, ones, neighbours);
    this.perLink = away / 8;
    for (let s = 0; s < cellOf.length; s++) this.home[s] = home + (8 - neighbours[s]) * this.perLink;
  }

  apply(infectious: Float64Array, heads: Float64Array, dilution: Float64Array, result: Float64Array): void {
    const { runs, firsts, lasts } = this;
    const width = this.cells.columns + 2;
    firsts.fill(width);
    lasts.fill(-1);
    for (let run = 0; run < runs.length; run += 4) this.emit(run, infectious, heads);
    result.fill(0);
    // Away from anyone infectious there is no pressure, and nothing to work out.
    for (let run = 0; run < runs.length; run += 4) {
      const row = runs[run + 2];
      const shift = runs[run] - runs[run + 3];
      const start = Math.max(runs[run], Math.min(firsts[row - 1], firsts[row], firsts[row + 1]) - 1 + shift);
      const end = Math.min(runs[run + 1], Math.max(lasts[row - 1], lasts[row], lasts[row + 1]) + 2 + shift);
      if (start < end) this.receive(start, end, row * width - shift, infectious, dilution, result);
    }
  }

  private emit(run: number, infectious: Float64Array, heads: Float64Array): void {
    const { runs, padded, threshold } = this;
    const row = runs[run + 2];
    const shift = runs[run] - runs[run + 3];
    const offset = row * (this.cells.columns + 2) - shift;
    let [start, end] = [runs[run], runs[run + 1]];
    padded.fill(0, start + offset, end + offset);
    while (start < end && infectious[start] === 0) start++;
    while (start < end && infectious[end - 1] === 0) end--;
    if (start === end) return;
    this.firsts[row] = Math.min(this.firsts[row], start - shift);
    this.lasts[row] = end - 1 - shift;
    for (let s = start; s < end; s++) if (heads[s] > threshold) padded[s + offset] = infectious[s];
  }

  /** Along a row, the sums of the columns to the left and in the middle are carried over from the cell before. */
  private receive(
    start: number,
    end: number,
    offset: number,
    infectious: Float64Array,
    dilution: Float64Array,
    result: Float64Array,
  ): void {
    const { home, padded, perLink } = this;
    const width = this.cells.columns + 2;
    let at = start + offset;
    let left = padded[at - 1 - width] + padded[at - 1 + width] + padded[at - 1];
    let middleEnds = padded[at - width] + padded[at + width];
    let middle = padded[at];
    for (let s = start; s < end; s++) {
      at++;
      const rightEnds = padded[at - width] + padded[at + width];
      const right = padded[at];
      result[s] = dilution[s] * (home[s] * infectious[s] + perLink * (left + middleEnds + rightEnds + right));
      left = middleEnds + middle;
      middleEnds = rightEnds;
      middle = right;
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

  apply(infectious: Float64Array, heads: Float64Array, dilution: Float64Array, pressure: Float64Array): void {
    const { home, offsets, targets, threshold, perLink } = this;
    for (let s = 0; s < home.length; s++) pressure[s] = home[s] * infectious[s];
    for (let s = 0; s < home.length; s++) {
      if (!(heads[s] > threshold)) continue;
      const push = perLink * infectious[s];
      for (let link = offsets[s], end = offsets[s + 1]; link < end; link++) pressure[targets[link]] += push;
    }
    for (let s = 0; s < home.length; s++) pressure[s] *= dilution[s];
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

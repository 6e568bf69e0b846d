import type { Scratch } from '../../base/scratch.ts';
import { type SparseMatrix, sparseOf } from '../../math/sparse.ts';
import { simdLoopsFor } from '../../simd/arena.ts';
import { type Cells, stratumIn } from './cells.ts';
import type { Spread, Weights } from './spread.ts';

/** What all replicates share of a spread to the eight adjacent cells. */
export interface Neighbourhood {
  readonly cells: Cells;
  readonly weights: Weights;
  readonly home: Float64Array;
  /** Stretches of inhabited cells side by side: the first stratum, one past the last, and the row and first column from 1. */
  readonly runs: Int32Array;
}

export function neighbourhoodOf(cells: Cells, weights: Weights): Neighbourhood {
  const { columns, cellOf } = cells;
  const runs: number[] = [];
  const home = new Float64Array(cellOf.length);
  for (let s = 0; s < cellOf.length; s++) {
    const row = Math.floor(cellOf[s] / columns);
    const column = cellOf[s] - row * columns;
    if (column > 0 && cellOf[s - 1] === cellOf[s] - 1) runs[runs.length - 3]++;
    else runs.push(s, s + 1, row + 1, column + 1);
    let lost = 0;
    for (let r = row - 1; r <= row + 1; r++)
      for (let c = column - 1; c <= column + 1; c++) lost += stratumIn(cells, r, c) >>> 31;
    home[s] = weights.home + lost * (weights.away / 8);
  }
  return { cells, weights, home, runs: Int32Array.from(runs) };
}

/** A stencil over a copy of the grid with an empty border. */
export class NeighbourSpread implements Spread {
  readonly home: Float64Array;
  private readonly threshold: number;
  private readonly cells: Cells;
  private readonly perLink: number;
  private readonly runs: Int32Array;
  private readonly scratch: Scratch;

  constructor({ cells, weights, home, runs }: Neighbourhood, scratch: Scratch) {
    this.cells = cells;
    this.threshold = weights.threshold;
    this.perLink = weights.away / 8;
    this.scratch = scratch;
    this.home = scratch.copyOf('home', home);
    this.runs = scratch.copyOf('runs', runs);
  }

  apply(infectious: Float64Array, heads: Float64Array, dilution: Float64Array, result: Float64Array): void {
    const { runs, home, threshold, perLink, scratch } = this;
    const width = this.cells.columns + 2;
    const window = scratch.doubles('window', 3 * width);
    const simd = simdLoopsFor(runs, window, home, infectious, heads, dilution, result);
    if (simd) {
      // prettier-ignore
      return simd.pressOnNeighbours(
        runs.byteOffset, runs.length, width, window.byteOffset, infectious.byteOffset, heads.byteOffset, threshold,
        home.byteOffset, perLink, dilution.byteOffset, result.byteOffset,
      );
    }
    const sent = scratch.doubles('sent', (this.cells.rows + 2) * width).fill(0);
    const offsetOf = (run: number): number => runs[run + 2] * width + runs[run + 3] - runs[run];
    for (let run = 0; run < runs.length; run += 4) {
      for (let s = runs[run], offset = offsetOf(run); s < runs[run + 1]; s++)
        if (heads[s] > threshold) sent[s + offset] = infectious[s];
    }
    for (let run = 0; run < runs.length; run += 4) {
      for (let s = runs[run], at = s + offsetOf(run); s < runs[run + 1]; s++, at++) {
        const left = sent[at - 1 - width] + sent[at - 1 + width] + sent[at - 1];
        const middleEnds = sent[at - width] + sent[at + width];
        const rightEnds = sent[at + 1 - width] + sent[at + 1 + width];
        result[s] =
          dilution[s] * (home[s] * infectious[s] + perLink * (left + middleEnds + rightEnds + sent[at + 1]));
      }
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

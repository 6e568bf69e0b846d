import { Scratch } from '../../base/scratch.ts';
import { ExactMoments } from '../../math/exact-moments.ts';
import { LogHistogram, MOST_BINS, type SavedHistogram } from '../../math/log-histogram.ts';
import { quantile, student975 } from '../../math/statistics.ts';
import { Arena, simdLoopsFor } from '../../simd/arena.ts';
import type { DailySeries } from '../result.ts';
import { QUANTILE_LEVELS } from './summarise.ts';

/** Replicates are held back in blocks of this many. Up to one block, quantiles are exact. */
const BLOCK = 512;

/** The cells that are turned from rows into columns together: a cache line of each row. */
const TILE = 8;
/** Means of strata are added up from this many values at a time. */
const STAGED_VALUES = 4e5;

/** Memory in reach of the SIMD loops, unless there is too little to add up for them to matter. */
function scratchFor(bytes: number, values: number): Scratch {
  return values > 1e4 ? new Arena(1.05 * bytes + 1e5) : new Scratch();
}

/** Copies replicates of `cells` values each into rows that lie `stride` apart, from row `first` on. */
function copyRows(
  values: Float64Array,
  cells: number,
  rows: Float64Array,
  stride: number,
  first: number,
): void {
  for (let from = 0, to = first * stride; from < values.length; from += cells, to += stride)
    rows.set(values.subarray(from, from + cells), to);
}

/**
 * Some replicates in the form that checkpoints hold. Up to one block they are the values themselves, cell after cell
 * and in any order within a cell. Beyond that they are sums and bins, as they will be in any total that includes them.
 */
export type SavedDaily =
  | { readonly values: Float64Array }
  | { readonly count: number; readonly sums: Float64Array; readonly histograms: readonly SavedHistogram[] };

/** The values of a single replicate, or else the sums of several. */
export type SavedMeans = { readonly values: Float64Array } | { readonly sums: Float64Array };

/** Roughly the bytes that `cells` daily values take while replicates come in, and afterwards. */
export function dailyBytes(cells: number, replicates: number): { working: number; kept: number } {
  const histogram = replicates > BLOCK ? 4 * MOST_BINS + 300 : 0;
  return { working: cells * (8 * Math.min(replicates, BLOCK) + 72 + histogram), kept: cells * 250 };
}

/** Daily means and bands. They do not depend on the order of replicates, and memory does not grow with them. */
export class DailyAccumulator {
  private readonly cells: number;
  private readonly room: number;
  private readonly scratch: Scratch;
  /** A row for each replicate that is held back. */
  private readonly held: Float64Array;
  private readonly moments: ExactMoments;
  private histograms: LogHistogram[] = [];
  private heldCount = 0;
  private count = 0;

  constructor(cells: number, replicates: number) {
    this.cells = cells;
    this.room = Math.min(replicates, BLOCK);
    this.scratch = scratchFor(dailyBytes(cells + 16, replicates).working, cells * (replicates - 1));
    this.moments = new ExactMoments(cells, this.scratch);
    this.held = this.scratch.doubles('held', this.moments.stride * this.room);
  }

  /** `daily` has one replicate after another. */
  add(daily: Float64Array): void {
    const { cells, room } = this;
    for (let first = 0; first < daily.length;) {
      if (this.heldCount === room) this.absorb();
      const part = daily.subarray(first, first + (room - this.heldCount) * cells);
      copyRows(part, cells, this.held, this.moments.stride, this.heldCount);
      this.moments.add(this.held.subarray(this.heldCount * this.moments.stride), part.length / cells);
      this.heldCount += part.length / cells;
      this.count += part.length / cells;
      first += part.length;
    }
  }

  save(): SavedDaily {
    const { cells, count } = this;
    if (count > BLOCK) {
      this.absorb();
      return { count, sums: this.moments.save(), histograms: this.histograms.map((each) => each.save()) };
    }
    const values = new Float64Array(cells * count);
    this.forEachCell((cell, column) => values.set(column, cell * count));
    return { values };
  }

  merge(saved: SavedDaily): void {
    if ('values' in saved) {
      const [{ values }, { cells }] = [saved, this];
      const count = values.length / cells;
      return this.add(values.map((_, i) => values[(i % cells) * count + Math.floor(i / cells)]));
    }
    this.count += saved.count;
    this.moments.merge(saved.sums);
    this.bins().forEach((histogram, cell) => histogram.merge(saved.histograms[cell]));
  }

  /** Splits the cells into `variables` series of equal length. */
  finish(variables: number, isRandom: boolean): DailySeries[] {
    const { count, cells } = this;
    const bands = QUANTILE_LEVELS.map(() => new Float64Array(cells));
    const setBands = (cell: number, valueAt: (rank: number) => number): void => {
      for (let i = 0; i < bands.length; i++) bands[i][cell] = quantile(QUANTILE_LEVELS[i], count, valueAt);
    };
    if (this.histograms.length > 0) {
      this.absorb();
      this.histograms.forEach((histogram, cell) => setBands(cell, (rank) => histogram.valueAt(rank)));
    } else {
      const wanted: number[] = [];
      for (const level of QUANTILE_LEVELS) quantile(level, count, (rank) => wanted.push(rank));
      const ranks = this.scratch.copyOf('ranks', Int32Array.from(wanted).sort());
      this.forEachCell((cell, column) => {
        const simd = simdLoopsFor(column, ranks);
        if (simd)
          simd.selectRanks(
            column.byteOffset,
            0,
            count,
            ranks.byteOffset,
            ranks.byteOffset + ranks.byteLength,
          );
        else column.sort();
        setBands(cell, (rank) => column[rank]);
      });
    }
    const { means, halfWidths } = precisionOf(this.moments, count, this.held.subarray(0, cells), isRandom);
    const [low, high] = [-1, 1].map((side) =>
      means.map((mean, cell) => Math.max(mean < 0 ? -Infinity : 0, mean + side * halfWidths[cell])),
    );
    const length = cells / variables;
    return Array.from({ length: variables }, (_, variable) => {
      const own = (values: Float64Array): Float64Array =>
        values.slice(variable * length, (variable + 1) * length);
      return {
        mean: own(means),
        ci95_low: own(low),
        ci95_high: own(high),
        quantiles: Object.fromEntries(QUANTILE_LEVELS.map((level, i) => [level, own(bands[i])])),
      };
    });
  }

  /** Calls back for each cell, with a copy of its values in the replicates that are held back. */
  private forEachCell(visit: (cell: number, values: Float64Array) => void): void {
    const { held, heldCount, cells } = this;
    const { stride } = this.moments;
    const apart = this.room + TILE;
    const tile = this.scratch.doubles('tile', TILE * apart);
    const columns = Array.from({ length: TILE }, (_, i) => tile.subarray(i * apart, i * apart + heldCount));
    const simd = simdLoopsFor(held, tile);
    for (let first = 0; first < cells; first += TILE) {
      simd?.gatherColumns(held.byteOffset + 8 * first, heldCount, stride, tile.byteOffset, apart);
      for (let i = 0; i < Math.min(TILE, cells - first); i++) {
        for (let row = 0; !simd && row < heldCount; row++) columns[i][row] = held[row * stride + first + i];
        visit(first + i, columns[i]);
      }
    }
  }

  private bins(): LogHistogram[] {
    if (this.histograms.length > 0) return this.histograms;
    const [counts, ends] = [
      this.scratch.integers('bins', this.cells * MOST_BINS),
      this.scratch.doubles('ends', 2),
    ];
    return (this.histograms = Array.from(
      { length: this.cells },
      (_, cell) => new LogHistogram(counts.subarray(cell * MOST_BINS, (cell + 1) * MOST_BINS), ends),
    ));
  }

  private absorb(): void {
    const histograms = this.bins();
    this.forEachCell((cell, values) => histograms[cell].add(values));
    this.heldCount = 0;
  }
}

/** The means, and the half widths of their 95% intervals. A single replicate's means are its values. */
function precisionOf(
  moments: ExactMoments,
  count: number,
  only: Float64Array,
  isRandom: boolean,
): { means: Float64Array; halfWidths: Float64Array } {
  if (count === 1) return { means: only, halfWidths: new Float64Array(only.length).fill(isRandom ? NaN : 0) };
  const { means, sds } = moments.meansAndSds(count);
  const perSd = isRandom ? student975(count - 1) / Math.sqrt(count) : 0;
  for (let cell = 0; cell < sds.length; cell++) sds[cell] *= perSd;
  return { means, halfWidths: sds };
}

/** Means alone, for the many values of groups, patches and cells. They too do not depend on the order of replicates. */
export class MeanAccumulator {
  private readonly cells: number;
  private readonly replicates: number;
  private readonly moments: ExactMoments;
  private readonly rows: Float64Array;
  private only: Float64Array = new Float64Array();

  constructor(cells: number, replicates: number) {
    const summed = replicates > 1 ? cells : 0;
    const room = Math.min(replicates, Math.ceil(STAGED_VALUES / cells));
    const scratch = scratchFor(8 * (summed + 16) * (9 + room), summed * replicates);
    this.cells = cells;
    this.replicates = replicates;
    this.moments = new ExactMoments(summed, scratch);
    this.rows = scratch.doubles('rows', room * this.moments.stride);
  }

  /** `values` has one replicate after another. */
  add(values: Float64Array): void {
    const { cells, rows, moments } = this;
    if (this.replicates === 1) return void (this.only = values.slice());
    const length = (rows.length / moments.stride) * cells;
    for (let first = 0; first < values.length; first += length) {
      const part = values.subarray(first, first + length);
      copyRows(part, cells, rows, moments.stride, 0);
      moments.add(rows, part.length / cells);
    }
  }

  save(): SavedMeans {
    return this.replicates === 1 ? { values: this.only } : { sums: this.moments.save() };
  }

  merge(saved: SavedMeans): void {
    if ('values' in saved) this.add(saved.values);
    else this.moments.merge(saved.sums);
  }

  finish(isRandom: boolean): { mean: Float64Array; half_width: Float64Array } {
    const { means, halfWidths } = precisionOf(this.moments, this.replicates, this.only, isRandom);
    return { mean: means, half_width: halfWidths };
  }
}

import type { Scratch } from '../../base/scratch.ts';
import { ExactMoments, RUN } from '../../math/exact-moments.ts';
import { LogHistogram, MOST_BINS, type SavedHistogram } from '../../math/log-histogram.ts';
import { quantile } from '../../math/statistics.ts';
import { simdLoopsFor } from '../../simd/arena.ts';
import type { DailySeries } from '../result.ts';
import { precisionOf, scratchFor } from './means.ts';
import { QUANTILE_LEVELS } from './summarise.ts';

/** Replicates are held back in blocks of this many. Up to one block, quantiles are exact. */
const BLOCK = 512;

/** The cells that are turned from rows into columns together: a cache line of each row. */
const TILE = 8;
/** The cells that `prefetch` brings into the cache together. */
const PREFETCHED = 32;

/**
 * Some replicates in the form that checkpoints hold. Up to one block they are the values themselves, cell after cell
 * and in any order within a cell. Beyond that they are sums and bins, as they will be in any total that includes them.
 */
export type SavedDaily =
  | { readonly values: Float64Array }
  | { readonly count: number; readonly sums: Float64Array; readonly histograms: readonly SavedHistogram[] };

/** Roughly the bytes that `cells` daily values take while replicates come in, and afterwards. */
export function dailyBytes(cells: number, replicates: number): { working: number; kept: number } {
  const histogram = replicates > BLOCK ? 4 * MOST_BINS + 300 : 0;
  return { working: cells * (8 * Math.min(replicates, BLOCK) + 72 + histogram), kept: cells * 250 };
}

/** Daily means and bands. They do not depend on the order of replicates, and memory does not grow with them. */
export class DailyAccumulator {
  /** Release this when the accumulator is no longer needed. */
  readonly scratch: Scratch;
  private readonly cells: number;
  private readonly room: number;
  /** A row for each replicate that is held back. */
  private readonly held: Float64Array;
  private readonly moments: ExactMoments;
  private histograms: LogHistogram[] = [];
  private heldCount = 0;
  /** The rows before this one are in the moments. */
  private summedCount = 0;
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
    const { cells, held, moments } = this;
    for (let first = 0; first < daily.length; first += cells, this.count++) {
      if (this.heldCount === this.room) this.absorb();
      held.set(daily.subarray(first, first + cells), this.heldCount++ * moments.stride);
      if (this.heldCount - this.summedCount === RUN) this.sum();
    }
    this.sum();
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
      if (first % PREFETCHED === 0 && first + PREFETCHED <= stride)
        simd?.prefetch(held.byteOffset + 8 * first, heldCount, 8 * stride);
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
      this.scratch.integers('bins', this.cells * MOST_BINS).fill(0),
      this.scratch.doubles('ends', 2),
    ];
    return (this.histograms = Array.from(
      { length: this.cells },
      (_, cell) => new LogHistogram(counts.subarray(cell * MOST_BINS, (cell + 1) * MOST_BINS), ends),
    ));
  }

  /** Rows are added up soon after they come, while they are still in the processor's cache. */
  private sum(): void {
    const { held, moments, heldCount, summedCount } = this;
    moments.add(held.subarray(summedCount * moments.stride), heldCount - summedCount);
    this.summedCount = heldCount;
  }

  private absorb(): void {
    this.sum();
    const histograms = this.bins();
    this.forEachCell((cell, values) => histograms[cell].add(values));
    this.heldCount = this.summedCount = 0;
  }
}

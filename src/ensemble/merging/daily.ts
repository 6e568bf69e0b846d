import { ExactMoments } from '../../math/exact-moments.ts';
import { LogHistogram, MOST_BINS, type SavedHistogram } from '../../math/log-histogram.ts';
import { quantile, student975 } from '../../math/statistics.ts';
import type { DailySeries } from '../result.ts';
import { QUANTILE_LEVELS } from './summarise.ts';

/** Replicates are held back in blocks of this many. Up to one block, quantiles are exact. */
const BLOCK = 512;

/** How far apart the values of neighbouring replicates, and of neighbouring cells, lie in an array. */
export interface Strides {
  readonly replicate: number;
  readonly cell: number;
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
  /** The values of cell i start at `i * room`, so that each cell's sums and bins are visited once a block. */
  private readonly held: Float64Array;
  private readonly moments: ExactMoments;
  private readonly histograms: LogHistogram[] = [];
  private heldCount = 0;
  private count = 0;

  constructor(cells: number, replicates: number) {
    this.cells = cells;
    this.room = Math.min(replicates, BLOCK);
    this.held = new Float64Array(cells * this.room);
    this.moments = new ExactMoments(cells);
  }

  add(daily: Float64Array, { replicate, cell: cellStride }: Strides): void {
    const { cells, room, held } = this;
    const replicates = daily.length / cells;
    if (replicate === 1 && 4 * replicates >= BLOCK && this.count + replicates > BLOCK) {
      for (let cell = 0; cell < cells; cell++)
        this.absorbIn(cell, daily.subarray(cell * cellStride, cell * cellStride + replicates));
      this.count += replicates;
      return;
    }
    for (let first = 0; first < replicates;) {
      if (this.heldCount === room) this.absorb();
      const { heldCount } = this;
      // Reading across replicates that lie far apart goes best a few at a time.
      const taken = Math.min(room - heldCount, replicates - first, replicate === 1 ? room : 16);
      for (let cell = 0; cell < cells; cell++) {
        let from = first * replicate + cell * cellStride;
        let to = cell * room + heldCount;
        if (replicate === 1 && taken > 32) held.set(daily.subarray(from, from + taken), to);
        else for (const end = to + taken; to < end; to++, from += replicate) held[to] = daily[from];
      }
      this.heldCount += taken;
      this.count += taken;
      first += taken;
    }
  }

  /** Must come before `finish`. */
  save(): SavedDaily {
    const { cells, count } = this;
    if (count > BLOCK) {
      this.absorb();
      return { count, sums: this.moments.save(), histograms: this.histograms.map((each) => each.save()) };
    }
    const values = new Float64Array(cells * count);
    for (let cell = 0; cell < cells; cell++) values.set(this.heldIn(cell), cell * count);
    return { values };
  }

  merge(saved: SavedDaily): void {
    if ('values' in saved)
      return this.add(saved.values, { replicate: 1, cell: saved.values.length / this.cells });
    this.count += saved.count;
    this.moments.merge(saved.sums);
    saved.histograms.forEach((each, cell) => (this.histograms[cell] ??= new LogHistogram()).merge(each));
  }

  /** Splits the cells into `variables` series of equal length. */
  finish(variables: number, isRandom: boolean): DailySeries[] {
    const { count } = this;
    const isBinned = this.histograms.length > 0;
    if (isBinned) this.absorb();
    const length = this.cells / variables;
    const halfWidthPerSd = count > 1 ? student975(count - 1) / Math.sqrt(count) : NaN;
    return Array.from({ length: variables }, (_, variable) => {
      const [mean, low, high, ...bands] = Array.from(
        { length: 3 + QUANTILE_LEVELS.length },
        () => new Float64Array(length),
      );
      for (let day = 0; day < length; day++) {
        const cell = variable * length + day;
        const sorted = this.heldIn(cell).sort();
        this.moments.add(cell, sorted);
        const valueAt = (rank: number): number =>
          isBinned ? this.histograms[cell].valueAt(rank) : sorted[rank];
        const moments = count > 1 ? this.moments.meanAndSd(cell, count) : { mean: sorted[0], sd: NaN };
        const halfWidth = isRandom ? halfWidthPerSd * moments.sd : 0;
        mean[day] = moments.mean;
        low[day] = Math.max(0, moments.mean - halfWidth);
        high[day] = moments.mean + halfWidth;
        QUANTILE_LEVELS.forEach((level, i) => (bands[i][day] = quantile(level, count, valueAt)));
      }
      return {
        mean,
        ci95_low: low,
        ci95_high: high,
        quantiles: Object.fromEntries(QUANTILE_LEVELS.map((level, i) => [level, bands[i]])),
      };
    });
  }

  private heldIn(cell: number): Float64Array {
    return this.held.subarray(cell * this.room, cell * this.room + this.heldCount);
  }

  private absorb(): void {
    for (let cell = 0; cell < this.cells; cell++) this.absorbIn(cell, this.heldIn(cell));
    this.heldCount = 0;
  }

  private absorbIn(cell: number, values: Float64Array): void {
    this.moments.add(cell, values);
    (this.histograms[cell] ??= new LogHistogram()).add(values);
  }
}

/** Means alone, for the many values of groups, patches and cells. They too do not depend on the order of replicates. */
export class MeanAccumulator {
  private readonly cells: number;
  private readonly replicates: number;
  private readonly moments: ExactMoments;
  private only: Float64Array = new Float64Array();

  constructor(cells: number, replicates: number) {
    this.cells = cells;
    this.replicates = replicates;
    this.moments = new ExactMoments(replicates > 1 ? cells : 0);
  }

  add(values: Float64Array): void {
    if (this.replicates === 1) this.only = values;
    else for (let cell = 0; cell < this.cells; cell++) this.moments.add(cell, values, cell, this.cells);
  }

  save(): SavedMeans {
    return this.replicates === 1 ? { values: this.only } : { sums: this.moments.save() };
  }

  merge(saved: SavedMeans): void {
    if ('values' in saved) this.add(saved.values);
    else this.moments.merge(saved.sums);
  }

  finish(isRandom: boolean): { mean: Float64Array; half_width: Float64Array } {
    const { cells, replicates } = this;
    const halfWidth = new Float64Array(cells).fill(isRandom ? NaN : 0);
    if (replicates === 1) return { mean: this.only, half_width: halfWidth };
    const halfWidthPerSd = student975(replicates - 1) / Math.sqrt(replicates);
    const mean = new Float64Array(cells).map((_, cell) => {
      const moments = this.moments.meanAndSd(cell, replicates);
      halfWidth[cell] = halfWidthPerSd * moments.sd;
      return moments.mean;
    });
    return { mean, half_width: halfWidth };
  }
}

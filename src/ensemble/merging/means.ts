/** Means over replicates and their precision. They do not depend on the order of replicates. */
import { Scratch } from '../../base/scratch.ts';
import { ExactMoments, RUN } from '../../math/exact-moments.ts';
import { student975 } from '../../math/statistics.ts';
import { Arena } from '../../simd/arena.ts';

/** Replicates wait until about this many values can be added up together, and until there are at least so many. */
const STAGED_VALUES = 8e5;
const LEAST_STAGED = 4;

/** The values of a single replicate, or else the sums of several. */
export type SavedMeans = { readonly values: Float64Array } | { readonly sums: Float64Array };

/** Memory in reach of the SIMD loops, unless there is too little to add up for them to matter. */
export function scratchFor(bytes: number, values: number): Scratch {
  return values > 1e4 ? Arena.reusing(1.05 * bytes + 1e5) : new Scratch();
}

/** The means, and the half widths of their 95% intervals. A single replicate's means are its values. */
export function precisionOf(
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

/** Means alone, for the many values of groups, patches and cells. */
export class MeanAccumulator {
  /** Release this when the accumulator is no longer needed. */
  readonly scratch: Scratch;
  private readonly cells: number;
  private readonly replicates: number;
  private readonly moments: ExactMoments;
  private readonly rows: Float64Array;
  private staged = 0;
  private only: Float64Array = new Float64Array();

  constructor(cells: number, replicates: number) {
    const summed = replicates > 1 ? cells : 0;
    const room = Math.min(replicates, RUN, Math.max(LEAST_STAGED, Math.floor(STAGED_VALUES / cells)));
    this.scratch = scratchFor(8 * (summed + 16) * (9 + room), summed * replicates);
    this.cells = cells;
    this.replicates = replicates;
    this.moments = new ExactMoments(summed, this.scratch);
    this.rows = this.scratch.doubles('rows', room * this.moments.stride);
  }

  /** `values` has one replicate after another. */
  add(values: Float64Array): void {
    const { cells, rows, moments } = this;
    if (this.replicates === 1) return void (this.only = values.slice());
    for (let first = 0; first < values.length; first += cells) {
      if (this.staged * moments.stride === rows.length) this.sums();
      rows.set(values.subarray(first, first + cells), this.staged++ * moments.stride);
    }
  }

  /** Those of all the replicates that were added. */
  sums(): ExactMoments {
    this.moments.add(this.rows, this.staged);
    this.staged = 0;
    return this.moments;
  }

  save(): SavedMeans {
    return this.replicates === 1 ? { values: this.only } : { sums: this.sums().save() };
  }

  merge(saved: SavedMeans): void {
    if ('values' in saved) this.add(saved.values);
    else this.moments.merge(saved.sums);
  }

  finish(isRandom: boolean): { mean: Float64Array; half_width: Float64Array } {
    const { means, halfWidths } = precisionOf(this.sums(), this.replicates, this.only, isRandom);
    return { mean: means, half_width: halfWidths };
  }
}

import { simdLoopsFor } from '../simd/arena.ts';

export const MOST_BINS = 1024;

const double = new Float64Array(1);
const words = new Int32Array(double.buffer);
// Every platform that runs JavaScript is little-endian.
const HIGH = 1;
/** Holds a histogram's counts while they move to other bins. */
const moving = new Int32Array(MOST_BINS);

/** The exponent and first 20 mantissa bits of value + 1: a whole number that grows like its logarithm. */
function keyOf(value: number): number {
  double[0] = value + 1;
  return words[HIGH];
}

function valueOf(key: number): number {
  words[1 - HIGH] = 0;
  words[HIGH] = key;
  return double[0] - 1;
}

/** The form that checkpoints hold. A value's bin is its key shifted right by `shift`. */
export interface SavedHistogram {
  readonly least: number;
  readonly greatest: number;
  readonly wholeNumbers: boolean;
  readonly shift: number;
  /** From the bin of `least` to that of `greatest`. */
  readonly counts: Int32Array;
}

/**
 * Counts of values, none negative, in at most 1,024 logarithmic bins. The bins are the finest of a fixed nested
 * family that span the smallest and the largest value, so the result does not depend on the order of the values.
 */
export class LogHistogram {
  private readonly counts: Int32Array;
  private readonly ends: Float64Array;
  private shift = 0;
  private firstBin = 0;
  private least = Infinity;
  private greatest = -Infinity;
  private wholeNumbers = true;
  /** The bin in which `valueAt` last found its rank, and the values before that bin. Ranks mostly come in order. */
  private reached = 0;
  private passed = 0;

  /** `counts` must be all zeros. If it, `ends` and the values lie in one arena, they are added faster. */
  constructor(counts: Int32Array = new Int32Array(MOST_BINS), ends: Float64Array = new Float64Array(2)) {
    this.counts = counts;
    this.ends = ends;
  }

  /** This may overwrite the values. */
  add(values: Float64Array): void {
    const { counts, ends } = this;
    const simd = values.length > 1 ? simdLoopsFor(values, counts, ends) : undefined;
    const even = simd ? values.length & ~1 : 0;
    if (simd) {
      if (!simd.survey(values.byteOffset, even, ends.byteOffset)) this.wholeNumbers = false;
      this.include(ends[0], ends[1]);
      simd.countInBins(values.byteOffset, even, counts.byteOffset, this.shift, this.firstBin);
    }
    for (let i = even; i < values.length; i++) {
      const value = values[i];
      this.wholeNumbers &&= value === Math.floor(value);
      this.include(value, value);
      this.counts[(keyOf(value) >> this.shift) - this.firstBin]++;
    }
  }

  save(): SavedHistogram {
    const { least, greatest, wholeNumbers, shift, firstBin } = this;
    const counts = this.counts.slice(
      (keyOf(least) >> shift) - firstBin,
      (keyOf(greatest) >> shift) - firstBin + 1,
    );
    return { least, greatest, wholeNumbers, shift, counts };
  }

  merge({ least, greatest, wholeNumbers, shift, counts }: SavedHistogram): void {
    this.wholeNumbers &&= wholeNumbers;
    // A wider span never has finer bins, so each saved bin falls within one of these.
    this.include(least, greatest);
    const [first, coarser] = [keyOf(least) >> shift, this.shift - shift];
    for (let bin = 0; bin < counts.length; bin++)
      this.counts[((first + bin) >> coarser) - this.firstBin] += counts[bin];
  }

  /** The value at a rank from 0, taking the values within a bin as evenly spread. */
  valueAt(rank: number): number {
    const { counts, shift, firstBin } = this;
    if (rank < this.passed) this.reached = this.passed = 0;
    while (rank >= this.passed + counts[this.reached]) this.passed += counts[this.reached++];
    const [bin, within] = [this.reached, rank - this.passed];
    const start = Math.max(this.least, valueOf((firstBin + bin) << shift));
    const end = valueOf((firstBin + bin + 1) << shift);
    const low = this.wholeNumbers ? Math.ceil(start) : start;
    const high = Math.min(this.greatest, this.wholeNumbers ? Math.ceil(end) - 1 : end);
    const value = low + ((high - low) * (within + 0.5)) / counts[bin];
    return this.wholeNumbers ? Math.round(value) : value;
  }

  private include(least: number, greatest: number): void {
    this.reached = this.passed = 0;
    if (least < this.least || greatest > this.greatest)
      this.span(Math.min(least, this.least), Math.max(greatest, this.greatest));
  }

  private span(least: number, greatest: number): void {
    const isEmpty = this.least > this.greatest;
    this.least = least;
    this.greatest = greatest;
    const [low, high] = [keyOf(least), keyOf(greatest)];
    let { shift } = this;
    while ((high >> shift) - (low >> shift) >= MOST_BINS) shift++;
    const firstBin = low >> shift;
    if (shift === this.shift && firstBin === this.firstBin) return;
    const { counts } = this;
    if (shift === this.shift && !isEmpty)
      counts.copyWithin(this.firstBin - firstBin, 0).fill(0, 0, this.firstBin - firstBin);
    else if (!isEmpty) {
      moving.set(counts);
      counts.fill(0);
      for (let bin = 0; bin < MOST_BINS; bin++)
        if (moving[bin] > 0)
          counts[((this.firstBin + bin) >> (shift - this.shift)) - firstBin] += moving[bin];
    }
    this.shift = shift;
    this.firstBin = firstBin;
  }
}

import { onWorkbench, type Workbench } from '../simd/workbench.ts';

export const MOST_BINS = 1024;

/** The most values that `add` looks at in one go. */
const CHUNK = 512;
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
  private readonly counts = new Int32Array(MOST_BINS);
  private shift = 0;
  private firstBin = 0;
  private least = Infinity;
  private greatest = -Infinity;
  private wholeNumbers = true;

  add(values: Float64Array): void {
    if (values.length > CHUNK) {
      for (let start = 0; start < values.length; start += CHUNK)
        this.add(values.subarray(start, start + CHUNK));
      return;
    }
    const even = values.length & ~1;
    const bench = onWorkbench(values);
    if (bench) this.addOn(bench, even);
    for (let i = bench ? even : 0; i < values.length; i++) {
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
    let bin = 0;
    let within = rank;
    while (within >= counts[bin]) within -= counts[bin++];
    const start = Math.max(this.least, valueOf((firstBin + bin) << shift));
    const end = valueOf((firstBin + bin + 1) << shift);
    const low = this.wholeNumbers ? Math.ceil(start) : start;
    const high = Math.min(this.greatest, this.wholeNumbers ? Math.ceil(end) - 1 : end);
    const value = low + ((high - low) * (within + 0.5)) / counts[bin];
    return this.wholeNumbers ? Math.round(value) : value;
  }

  private addOn({ kernels, values, counts, results }: Workbench, length: number): void {
    if (!kernels.survey(values.byteOffset, length, results.byteOffset)) this.wholeNumbers = false;
    this.include(results[0], results[1]);
    counts.set(this.counts);
    kernels.countInBins(values.byteOffset, length, counts.byteOffset, this.shift, this.firstBin);
    this.counts.set(counts);
  }

  private include(least: number, greatest: number): void {
    if (least < this.least || greatest > this.greatest)
      this.span(Math.min(least, this.least), Math.max(greatest, this.greatest));
  }

  private span(least: number, greatest: number): void {
    this.least = least;
    this.greatest = greatest;
    const [low, high] = [keyOf(least), keyOf(greatest)];
    let { shift } = this;
    while ((high >> shift) - (low >> shift) >= MOST_BINS) shift++;
    const firstBin = low >> shift;
    if (shift === this.shift && firstBin === this.firstBin) return;
    const { counts } = this;
    moving.set(counts);
    counts.fill(0);
    for (let bin = 0; bin < MOST_BINS; bin++) {
      if (moving[bin] > 0) counts[((this.firstBin + bin) >> (shift - this.shift)) - firstBin] += moving[bin];
    }
    this.shift = shift;
    this.firstBin = firstBin;
  }
}

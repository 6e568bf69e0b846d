export const MOST_BINS = 1024;

const double = new Float64Array(1);
const words = new Int32Array(double.buffer);
// Every platform that runs JavaScript is little-endian.
const HIGH = 1;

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

/**
 * Counts of values, none negative, in at most 1,024 logarithmic bins. The bins are the finest of a fixed nested
 * family that span the smallest and the largest value, so the result does not depend on the order of the values.
 */
export class LogHistogram {
  private counts = new Int32Array(0);
  private shift = 0;
  private firstBin = 0;
  private least = Infinity;
  private greatest = -Infinity;
  private wholeNumbers = true;

  add(values: Float64Array): void {
    let { least, greatest, wholeNumbers } = this;
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (value < least) least = value;
      if (value > greatest) greatest = value;
      if (value !== Math.floor(value)) wholeNumbers = false;
    }
    this.wholeNumbers = wholeNumbers;
    if (least < this.least || greatest > this.greatest) this.span(least, greatest);
    const { counts, shift, firstBin } = this;
    for (let i = 0; i < values.length; i++) counts[(keyOf(values[i]) >> shift) - firstBin]++;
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

  private span(least: number, greatest: number): void {
    this.least = least;
    this.greatest = greatest;
    const [low, high] = [keyOf(least), keyOf(greatest)];
    let { shift } = this;
    while ((high >> shift) - (low >> shift) >= MOST_BINS) shift++;
    const firstBin = low >> shift;
    const bins = (high >> shift) - firstBin + 1;
    if (shift === this.shift && bins === this.counts.length) return;
    const counts = new Int32Array(bins);
    for (let bin = 0; bin < this.counts.length; bin++) {
      counts[((this.firstBin + bin) >> (shift - this.shift)) - firstBin] += this.counts[bin];
    }
    this.counts = counts;
    this.shift = shift;
    this.firstBin = firstBin;
  }
}

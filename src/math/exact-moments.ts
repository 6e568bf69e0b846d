/** Values must be smaller than this for their sums to be exact. */
export const LARGEST_EXACT_VALUE: number = 2 ** 44;

// A limb takes 28 bits of each value, which leaves room to add 2^24 of them in a double without rounding.
const SUM_UNITS = [16, -12, -40];
const SQUARE_UNITS = [60, 32, 4, -24, -52, -80];
const UNITS = [...SUM_UNITS, ...SQUARE_UNITS];
const LIMBS = UNITS.length;
const FIRST_SQUARE = SUM_UNITS.length;
/** Adding then subtracting one of these rounds to a multiple of the limb's unit. */
const ROUNDERS = Float64Array.from(UNITS, (unit) => 1.5 * 2 ** (52 + unit));

/**
 * Sums and sums of squares for many series, kept in fixed point so that no addition rounds. The mean and
 * standard deviation therefore do not depend on the order of the values. Values count to the nearest 2^-40.
 */
export class ExactMoments {
  private readonly limbs: Float64Array;

  constructor(series: number) {
    this.limbs = new Float64Array(series * LIMBS);
  }

  /** Adds every `stride`th of `values`, from position `first`. */
  add(series: number, values: Float64Array, first = 0, stride = 1): void {
    const { limbs } = this;
    const base = series * LIMBS;
    for (let i = first; i < values.length; i += stride) {
      const value = values[i];
      const high = value + ROUNDERS[0] - ROUNDERS[0];
      const middle = value - high + ROUNDERS[1] - ROUNDERS[1];
      const low = value - high - middle + ROUNDERS[2] - ROUNDERS[2];
      limbs[base] += high;
      limbs[base + 1] += middle;
      limbs[base + 2] += low;
      const x = high + middle + low;
      const square = x * x;
      // Dekker's product recovers what the square lost to rounding.
      const spread = 134217729 * x;
      const head = spread - (spread - x);
      const tail = x - head;
      let rest = square;
      let lost = head * head - square + 2 * head * tail + tail * tail;
      for (let limb = FIRST_SQUARE; limb < LIMBS && (rest !== 0 || lost !== 0); limb++) {
        const rounder = ROUNDERS[limb];
        const part = rest + rounder - rounder;
        const lostPart = lost + rounder - rounder;
        limbs[base + limb] += part + lostPart;
        rest -= part;
        lost -= lostPart;
      }
    }
  }

  meanAndSd(series: number, count: number): { mean: number; sd: number } {
    const total = this.whole(series * LIMBS, SUM_UNITS);
    const squares = this.whole(series * LIMBS + FIRST_SQUARE, SQUARE_UNITS);
    const variance = (Number(BigInt(count) * squares - total * total) * 2 ** -80) / (count * (count - 1));
    return { mean: (Number(total) * 2 ** -40) / count, sd: Math.sqrt(variance) };
  }

  /** The limbs as one integer, in the smallest of their units. */
  private whole(start: number, units: readonly number[]): bigint {
    return units.reduce((total, unit, i) => (total << 28n) + BigInt(this.limbs[start + i] / 2 ** unit), 0n);
  }
}

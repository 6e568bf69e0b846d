/** Values must be smaller than this for their sums to be exact. */
export const LARGEST_EXACT_VALUE: number = 2 ** 44;

// A limb takes 28 bits of each value, which leaves room to add 2^24 of them in a double without rounding.
const SUM_UNITS = [16, -12, -40];
const SQUARE_UNITS = [60, 32, 4, -24, -52, -80];
const LIMBS = SUM_UNITS.length + SQUARE_UNITS.length;
const FIRST_SQUARE = SUM_UNITS.length;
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
    // Named by their units: s_12 is the sum's limb in units of 2^-12, and q32 the squares' in units of 2^32.
    // Adding then subtracting R16 rounds to a multiple of 2^16. All are plain locals, so that they stay unboxed.
    // prettier-ignore
    const R60 = 1.5 * 2 ** 112, R32 = 1.5 * 2 ** 84, R16 = 1.5 * 2 ** 68, R4 = 1.5 * 2 ** 56, R_12 = 1.5 * 2 ** 40,
      R_24 = 1.5 * 2 ** 28, R_40 = 1.5 * 2 ** 12, R_52 = 1.5, R_80 = 1.5 * 2 ** -28;
    // prettier-ignore
    let s16 = 0, s_12 = 0, s_40 = 0, q60 = 0, q32 = 0, q4 = 0, q_24 = 0, q_52 = 0, q_80 = 0;
    for (let i = first; i < values.length; i += stride) {
      const value = values[i];
      const high = value + R16 - R16;
      const coarse = value + R_12 - R_12;
      const low = value - coarse + R_40 - R_40;
      s16 += high;
      s_12 += coarse - high;
      s_40 += low;
      // Dekker's product gives the square as a rounded part and what the rounding lost.
      const x = coarse + low;
      const spread = 134217729 * x;
      const head = spread - (spread - x);
      const tail = x - head;
      let rest = x * x;
      let lost = head * head - rest + 2 * head * tail + tail * tail;
      let part = rest + R60 - R60;
      q60 += part;
      rest -= part;
      let other = lost + R32 - R32;
      q32 += (part = rest + R32 - R32) + other;
      q4 += (part = (rest -= part) + R4 - R4) + (other = (lost -= other) + R4 - R4);
      q_24 += (part = (rest -= part) + R_24 - R_24) + (other = (lost -= other) + R_24 - R_24);
      q_52 += (part = (rest -= part) + R_52 - R_52) + (other = (lost -= other) + R_52 - R_52);
      q_80 += rest - part + R_80 - R_80 + (lost - other + R_80 - R_80);
    }
    const { limbs } = this;
    const base = series * LIMBS;
    limbs[base] += s16;
    limbs[base + 1] += s_12;
    limbs[base + 2] += s_40;
    limbs[base + 3] += q60;
    limbs[base + 4] += q32;
    limbs[base + 5] += q4;
    limbs[base + 6] += q_24;
    limbs[base + 7] += q_52;
    limbs[base + 8] += q_80;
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

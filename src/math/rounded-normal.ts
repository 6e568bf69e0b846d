import { gammaCdf } from './gamma-beta.ts';
import type { Random } from './random.ts';
import { firstAbove } from './special.ts';

const BINS = 2 ** 13;
const UNDECIDED = -(2 ** 31);

/**
 * A normal variate with mean 0, rounded to a whole number, by inversion. A few random bits nearly always decide it;
 * where they do not, a further uniform number does, so it is exact. Values beyond `reach` come out as `reach`.
 */
export class RoundedNormal {
  /** By the random bits, the value that they decide. */
  readonly decided = new Int32Array(BINS);
  /** The probability of each value or a lower one, from minus the reach. */
  private readonly cumulative: Float64Array;

  constructor(sd: number, reach: number) {
    // Nine standard deviations leave out less than a uniform number can resolve.
    const most = Math.min(reach, Math.ceil(9 * sd));
    this.cumulative = new Float64Array(2 * most + 1).map((_, i) => {
      const z = (i - most + 0.5) / sd;
      return i === 2 * most
        ? 1
        : 0.5 + 0.5 * Math.sign(z) * (Math.abs(z) > 9 ? 1 : gammaCdf((z * z) / 2, 0.5));
    });
    for (let bin = 0; bin < BINS; bin++) {
      const value = this.inverse(bin / BINS);
      this.decided[bin] = this.cumulative[value + most] >= (bin + 1) / BINS ? value : UNDECIDED;
    }
  }

  /** A draw from the low 13 bits of a random word. */
  from(word: number, random: Random): number {
    const bin = word & (BINS - 1);
    return this.decided[bin] === UNDECIDED
      ? this.inverse((bin + random.uniform()) / BINS)
      : this.decided[bin];
  }

  private inverse(probability: number): number {
    const { cumulative } = this;
    return firstAbove(cumulative, 0, cumulative.length - 1, probability) - (cumulative.length >> 1);
  }
}

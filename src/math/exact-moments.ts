import { Scratch } from '../base/scratch.ts';
import { simdLoopsFor } from '../simd/arena.ts';

/** Values must be smaller than this for their sums to be exact. */
export const LARGEST_EXACT_VALUE: number = 2 ** 44;

// A limb takes 28 bits at a time, which leaves room for every replicate in a double without rounding.
const SUM_UNITS = [16, -12, -40];
const SQUARE_UNITS = [60, 32, 4, -24, -52, -80];
const LIMBS = SUM_UNITS.length + SQUARE_UNITS.length;
const FIRST_SQUARE = SUM_UNITS.length;
const [SUM_ROUNDERS, SQUARE_ROUNDERS] = [SUM_UNITS, SQUARE_UNITS].map((units) =>
  Float64Array.from(units, (unit) => 1.5 * 2 ** (52 + unit)),
);
/** The most rows that are added up before their sums are carried into the limbs. */
export const RUN = 32;
const [SUM_SIZES, SQUARE_SIZES] = [SUM_UNITS, SQUARE_UNITS].map((units) =>
  Float64Array.from(units, (unit) => 2 ** unit),
);
const SPLITTER = 2 ** 27 + 1;
const runSums = new Float64Array(6);
const rest = new Float64Array(1);

/**
 * Sums and sums of squares for many series, kept in fixed point so that no addition rounds. The mean and
 * standard deviation therefore do not depend on the order of the values. Values count to the nearest 2^-40.
 */
export class ExactMoments {
  /** How far apart rows of values must lie: an odd number of cache lines, so that they do not compete for the same few. */
  readonly stride: number;
  private readonly series: number;
  /** Limb k of series i is at `k * stride + i`. */
  readonly limbs: Float64Array;

  /** Rows that lie in the same `scratch` are added faster. */
  constructor(series: number, scratch: Scratch = new Scratch()) {
    this.series = series;
    this.stride = 8 * (Math.ceil(series / 8) | 1);
    this.limbs = scratch.doubles('limbs', this.stride * LIMBS).fill(0);
  }

  /** Adds the first `count` rows, each with a value for every series. */
  add(rows: Float64Array, count: number): void {
    const { limbs, stride, series } = this;
    const simd = simdLoopsFor(limbs, rows);
    for (let first = 0; first < count; first += RUN) {
      const [start, taken] = [first * stride, Math.min(RUN, count - first)];
      simd?.addRows(rows.byteOffset + 8 * start, taken, stride, series + (series % 2), limbs.byteOffset);
      for (let i = 0; !simd && i < series; i++) {
        const sums = sumRun(rows, start + i, start + taken * stride, stride);
        for (let k = 0; k < 2; k++) this.carry(i, SUM_ROUNDERS, sums[k]);
        for (let k = 2; k < sums.length; k++) this.carry(FIRST_SQUARE * stride + i, SQUARE_ROUNDERS, sums[k]);
      }
    }
  }

  private carry(first: number, rounders: Float64Array, amount: number): void {
    for (let limb = 0, rest = amount; limb < rounders.length && rest !== 0; limb++) {
      const part = rest + rounders[limb] - rounders[limb];
      this.limbs[first + limb * this.stride] += part;
      rest -= part;
    }
  }

  /**
   * The form that checkpoints hold: nine numbers for each series. Three add up to its sum, as multiples of 2^16,
   * 2^-12 and 2^-40. Six add up to its sum of squares, as multiples of 2^60, 2^32 and so on down to 2^-80.
   */
  save(): Float64Array {
    const saved = new Float64Array(this.series * LIMBS);
    for (let i = 0; i < saved.length; i++) saved[i] = this.limbs[this.placeOf(i)];
    return saved;
  }

  merge(saved: Float64Array): void {
    for (let i = 0; i < saved.length; i++) this.limbs[this.placeOf(i)] += saved[i];
  }

  /** Adds the limbs of others with as many series. This is far quicker than `save` and `merge`. */
  addLimbs(others: Float64Array): void {
    const { limbs } = this;
    for (let i = 0; i < limbs.length; i++) limbs[i] += others[i];
  }

  /** Those of every series, if each has had `count` values. */
  meansAndSds(count: number): { means: Float64Array; sds: Float64Array } {
    const [means, sds] = [new Float64Array(this.series), new Float64Array(this.series)];
    for (let i = 0; i < this.series; i++) {
      const total = this.total(i, SUM_SIZES);
      const totalRest = rest[0];
      const squares = this.total(FIRST_SQUARE * this.stride + i, SQUARE_SIZES);
      const lost = count * rest[0] + lostIn(count, squares) - (2 * total * totalRest + lostIn(total, total));
      const spread = count * squares - total * total + lost;
      means[i] = (total + totalRest) / count;
      // Below the precision of two doubles, the values were all the same.
      sds[i] = Math.sqrt((spread > count * squares * 2 ** -101 ? spread : 0) / (count * (count - 1)));
    }
    return { means, sds };
  }

  private placeOf(saved: number): number {
    return (saved % LIMBS) * this.stride + Math.floor(saved / LIMBS);
  }

  /** The sum of some limbs, with what it lacks in `rest`. Carrying first makes it the same however they were filled. */
  private total(first: number, sizes: Float64Array): number {
    let total = 0;
    let lacking = 0;
    for (let limb = sizes.length - 1, carried = 0; limb >= 0; limb--) {
      const held = this.limbs[first + limb * this.stride] + carried;
      carried = limb > 0 ? Math.floor(held / sizes[limb - 1]) * sizes[limb - 1] : 0;
      const digit = held - carried;
      const sum = digit + total;
      lacking += total - (sum - digit);
      total = sum;
    }
    rest[0] = lacking;
    return total;
  }
}

/** What rounding takes from a product, after Dekker. */
function lostIn(a: number, b: number): number {
  const aHead = SPLITTER * a - (SPLITTER * a - a);
  const bHead = SPLITTER * b - (SPLITTER * b - b);
  return aHead * bHead - a * b + aHead * (b - bHead) + (a - aHead) * bHead + (a - aHead) * (b - bHead);
}

/** A short run needs little room for carries, so it is first added up in fewer, wider limbs: two of sums and four of squares. */
function sumRun(values: Float64Array, start: number, end: number, stride: number): Float64Array {
  // Adding then subtracting R44 rounds to a multiple of 2^44, and R_40 to one of 2^-40.
  const R44 = 1.5 * 2 ** 96;
  const R0 = 1.5 * 2 ** 52;
  const R_40 = 1.5 * 2 ** 12;
  const R_43 = 1.5 * 2 ** 9;
  // prettier-ignore
  let wholes = 0, fractions = 0, top = 0, upper = 0, lower = 0, bottom = 0;
  for (let i = start; i < end; i += stride) {
    const whole = values[i] + R0 - R0;
    const fraction = values[i] - whole + R_40 - R_40;
    wholes += whole;
    fractions += fraction;
    const x = whole + fraction;
    let square = x * x;
    let lost = lostIn(x, x);
    let part = square + R44 - R44;
    let other = lost + R0 - R0;
    top += part;
    upper += (part = (square -= part) + R0 - R0) + other;
    lower += (part = (square -= part) + R_43 - R_43) + (other = (lost -= other) + R_43 - R_43);
    bottom += square - part + (lost - other);
  }
  runSums[0] = wholes;
  runSums[1] = fractions;
  runSums[2] = top;
  runSums[3] = upper;
  runSums[4] = lower;
  runSums[5] = bottom;
  return runSums;
}

import { onWorkbench } from '../simd/workbench.ts';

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
const RUN = 256;
const runSums = new Float64Array(6);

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
    for (let start = first; start < values.length; start += RUN * stride) {
      const end = Math.min(values.length, start + RUN * stride);
      const bench = stride === 1 ? onWorkbench(values.subarray(start, end)) : undefined;
      if (bench)
        bench.kernels.sumRun(bench.values.byteOffset, (end - start + 1) & ~1, bench.results.byteOffset);
      const sums = bench?.results ?? sumRun(values, start, end, stride);
      for (let i = 0; i < 2; i++) this.carry(series * LIMBS, SUM_ROUNDERS, sums[i]);
      for (let i = 2; i < sums.length; i++)
        this.carry(series * LIMBS + FIRST_SQUARE, SQUARE_ROUNDERS, sums[i]);
    }
  }

  private carry(base: number, rounders: Float64Array, amount: number): void {
    for (let limb = 0, rest = amount; limb < rounders.length && rest !== 0; limb++) {
      const part = rest + rounders[limb] - rounders[limb];
      this.limbs[base + limb] += part;
      rest -= part;
    }
  }

  /**
   * The form that checkpoints hold: nine numbers for each series. Three add up to its sum, as multiples of 2^16,
   * 2^-12 and 2^-40. Six add up to its sum of squares, as multiples of 2^60, 2^32 and so on down to 2^-80.
   */
  save(): Float64Array {
    return this.limbs.slice();
  }

  merge(saved: Float64Array): void {
    for (let i = 0; i < saved.length; i++) this.limbs[i] += saved[i];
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
    // Dekker's product gives the square as a rounded part and what the rounding lost.
    const x = whole + fraction;
    const spread = 134217729 * x;
    const head = spread - (spread - x);
    const tail = x - head;
    let rest = x * x;
    let lost = head * head - rest + 2 * head * tail + tail * tail;
    let part = rest + R44 - R44;
    let other = lost + R0 - R0;
    top += part;
    upper += (part = (rest -= part) + R0 - R0) + other;
    lower += (part = (rest -= part) + R_43 - R_43) + (other = (lost -= other) + R_43 - R_43);
    bottom += rest - part + (lost - other);
  }
  runSums[0] = wholes;
  runSums[1] = fractions;
  runSums[2] = top;
  runSums[3] = upper;
  runSums[4] = lower;
  runSums[5] = bottom;
  return runSums;
}

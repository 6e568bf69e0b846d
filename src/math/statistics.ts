import { bisect } from './special.ts';

/** The two ends of an interval. */
export type Interval = [low: number, high: number];

/** A figure that is estimated by simulation. What cannot be estimated is null. */
export interface Estimate {
  /** The figure. */
  estimate: number | null;
  /** Its 95% interval, which says how far more replicates could move it. */
  ci95: Interval | null;
}

export const NORMAL_975 = 1.959963984540054;

/** The 97.5% point of Student's t with whole degrees of freedom. */
export function student975(degrees: number): number {
  if (degrees <= 500) return bisect(1.9, 13, (t) => probabilityWithin(t, degrees) >= 0.95);
  // Fisher's expansion; its next term is below 1e-10 here.
  const z = NORMAL_975;
  const first = (z ** 3 + z) / 4;
  const second = (5 * z ** 5 + 16 * z ** 3 + 3 * z) / 96;
  const third = (3 * z ** 7 + 19 * z ** 5 + 17 * z ** 3 - 15 * z) / 384;
  return z + (first + (second + third / degrees) / degrees) / degrees;
}

/** P(|T| < t), a finite series when the degrees of freedom are whole. */
function probabilityWithin(t: number, degrees: number): number {
  const angle = Math.atan(t / Math.sqrt(degrees));
  const odd = degrees % 2;
  let term = odd ? Math.cos(angle) : 1;
  let sum = 0;
  for (let power = odd; power <= degrees - 2; power += 2) {
    sum += term;
    term *= (Math.cos(angle) ** 2 * (power + 1)) / (power + 2);
  }
  return odd ? (2 / Math.PI) * (angle + Math.sin(angle) * sum) : Math.sin(angle) * sum;
}

/** Wilson's 95% interval, which keeps a width when none or all of the trials succeed. */
export function wilsonInterval(successes: number, trials: number): Interval {
  const square = NORMAL_975 ** 2;
  const centre = (successes + square / 2) / (trials + square);
  const half =
    (NORMAL_975 * Math.sqrt((successes * (trials - successes)) / trials + square / 4)) / (trials + square);
  return [successes === 0 ? 0 : centre - half, successes === trials ? 1 : centre + half];
}

/** The mean and the sample standard deviation, which is NaN for a single value. */
export function meanAndSd(values: Float64Array): { mean: number; sd: number } {
  const origin = values[0];
  const mean = origin + values.reduce((sum, value) => sum + (value - origin), 0) / values.length;
  const squares = values.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  return { mean, sd: Math.sqrt(squares / (values.length - 1)) };
}

/** Interpolates between ranks, as R and NumPy do by default. `valueAt` takes a rank from 0. */
export function quantile(level: number, count: number, valueAt: (rank: number) => number): number {
  const position = level * (count - 1);
  const rank = Math.floor(position);
  const below = valueAt(rank);
  return rank === position ? below : below + (position - rank) * (valueAt(rank + 1) - below);
}

/** Whether two values differ only by rounding. */
export function isAlike(a: number, b: number): boolean {
  return Math.abs(a - b) <= 1e-9 * Math.max(Math.abs(a), Math.abs(b));
}

export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

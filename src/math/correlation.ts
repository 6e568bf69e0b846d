/** Correlation between series whose successive values are alike. NaN is a missing value throughout. */
import { type Interval, student975 } from './statistics.ts';

/** Deviations from the mean, scaled to a sum of squares of 1, with 0 for missing values. */
function standardised(values: Float64Array): Float64Array {
  const known = values.filter((value) => !Number.isNaN(value));
  const mean = known.reduce((total, value) => total + value, 0) / known.length;
  const norm = Math.sqrt(known.reduce((total, value) => total + (value - mean) ** 2, 0));
  const varies = norm > 1e-12 * Math.abs(mean) * known.length;
  return values.map((value) => (Number.isNaN(value) ? 0 : varies ? (value - mean) / norm : NaN));
}

function lagged(a: Float64Array, b: Float64Array, lag: number): number {
  let total = 0;
  for (let i = lag; i < a.length; i++) total += a[i] * b[i - lag];
  return total;
}

export function autocorrelation(values: Float64Array, lag = 1): number {
  const scaled = standardised(values);
  return lagged(scaled, scaled, lag);
}

export interface Correlation {
  readonly r: number;
  readonly ci95: Interval;
  readonly pairs: number;
  /** The number of independent pairs that would tell as much. */
  readonly effectivePairs: number;
}

/**
 * Pearson's r, with Fisher's interval on the effective number of pairs from Bartlett's formula. The sum over
 * lags stops where the product of the autocorrelations first turns negative. Undefined if either side is constant.
 */
export function correlate(first: Float64Array, second: Float64Array): Correlation | undefined {
  const x = standardised(first.map((value, i) => value + 0 * second[i]));
  const y = standardised(second.map((value, i) => value + 0 * first[i]));
  const pairs = first.filter((value, i) => !Number.isNaN(value + second[i])).length;
  const r = Math.max(-1, Math.min(1, lagged(x, y, 0)));
  if (pairs < 3 || Number.isNaN(r)) return undefined;
  let inflation = 1;
  for (let lag = 1; lag < pairs / 2; lag++) {
    const product = lagged(x, x, lag) * lagged(y, y, lag);
    if (product <= 0) break;
    inflation += (2 * product * pairs) / (pairs - lag);
  }
  const effectivePairs = pairs / inflation;
  if (effectivePairs <= 3) return { r, ci95: [-1, 1], pairs, effectivePairs };
  const half = student975(pairs - 2) / Math.sqrt(effectivePairs - 3);
  return {
    r,
    ci95: [Math.tanh(Math.atanh(r) - half), Math.tanh(Math.atanh(r) + half)],
    pairs,
    effectivePairs,
  };
}

import { expect } from 'vitest';

/** Standard errors allowed. Chance alone fails one such comparison in 16,000. */
export const MOST_ERRORS = 4;

export function total(values: Iterable<number>): number {
  let sum = 0;
  for (const value of values) sum += value;
  return sum;
}

export function moments(values: ArrayLike<number>): { mean: number; variance: number } {
  let [sum, squares] = [0, 0];
  for (let i = 0; i < values.length; i++) sum += values[i];
  const mean = sum / values.length;
  for (let i = 0; i < values.length; i++) squares += (values[i] - mean) ** 2;
  return { mean, variance: squares / (values.length - 1) };
}

/** The sample mean is `mean`. The standard error comes from `variance` if theory gives one. */
export function expectMean(
  values: ArrayLike<number>,
  mean: number,
  variance = moments(values).variance,
  label = 'the mean',
): void {
  const observed = moments(values).mean;
  expect(Math.abs(observed - mean), `${label} is ${observed}, against ${mean}`).toBeLessThanOrEqual(
    MOST_ERRORS * Math.sqrt(variance / values.length) + 1e-9,
  );
}

/**
 * The sample's mean square about `mean` is `variance`. Their ratio is taken as a scaled chi-square with the sample's
 * relative error, and tested by its cube root. The sample's absolute error would shrink with a low mean square.
 */
export function expectVariance(values: ArrayLike<number>, mean: number, variance: number, label = ''): void {
  const squares = moments(new Float64Array(values).map((value) => (value - mean) ** 2));
  if (Math.abs(squares.mean - variance) <= 1e-9) return;
  const spread = squares.variance / (9 * values.length * squares.mean ** 2);
  const score = (Math.cbrt(squares.mean / variance) - 1 + spread) / Math.sqrt(spread);
  expect(Math.abs(score), `the variance ${label} is ${squares.mean}, against ${variance}`).toBeLessThan(
    MOST_ERRORS,
  );
}

/** Pearson's test of values against their chances. Rare values are pooled, with all that `chances` leaves out. */
export function expectFrequencies(values: ArrayLike<number>, chances: ReadonlyMap<number, number>): void {
  const seen = new Map<number, number>();
  for (let i = 0; i < values.length; i++) seen.set(values[i], (seen.get(values[i]) ?? 0) + 1);
  const cells = [...chances]
    .map(([value, chance]) => [seen.get(value) ?? 0, chance * values.length])
    .filter(([, expected]) => expected >= 10)
    .sort((a, b) => a[1] - b[1]);
  const rest = [0, 1].map((side) => values.length - total(cells.map((cell) => cell[side])));
  if (rest[1] >= 10) cells.push(rest);
  else cells[0] = [cells[0][0] + rest[0], cells[0][1] + rest[1]];
  const statistic = total(cells.map(([observed, expected]) => (observed - expected) ** 2 / expected));
  const degrees = cells.length - 1;
  // Wilson and Hilferty: the cube root of chi-square is close to normal.
  const spread = 2 / (9 * degrees);
  const score = (Math.cbrt(statistic / degrees) - 1 + spread) / Math.sqrt(spread);
  expect(score, `chi-square is ${statistic} on ${degrees} degrees of freedom`).toBeLessThan(MOST_ERRORS);
}

/** Values fall between rising `cuts` as often as the cumulative `levels` at those cuts say. */
export function expectQuantiles(
  values: Float64Array,
  cuts: readonly number[],
  levels: readonly number[],
): void {
  const bins = new Int32Array(values.length);
  for (let i = 0; i < values.length; i++) while (cuts[bins[i]] < values[i]) bins[i]++;
  expectFrequencies(bins, new Map([...levels, 1].map((level, i) => [i, level - (levels[i - 1] ?? 0)])));
}

/**
 * Agreement with a figure that has an error of its own: within four combined errors, or 0.5% if that is wider.
 * Of a count that is nearly everyone, compare the rest, or the 0.5% hides most of them.
 */
export function expectAgreement(
  label: string,
  ours: number,
  theirs: number,
  errors: readonly number[],
): void {
  const allowed = Math.max(MOST_ERRORS * Math.hypot(...errors), 0.005 * theirs);
  expect(Math.abs(ours - theirs), `${label} is ${ours}, against ${theirs}`).toBeLessThanOrEqual(allowed);
}

/** Tests whole numbers against the law in which k + 1 is `ratio(k)` times as likely as k. */
export function expectLaw(
  values: Float64Array,
  mean: number,
  variance: number,
  most: number,
  ratio: (k: number) => number,
): void {
  const reach = 7 * Math.sqrt(variance) + 10;
  const [first, last] = [Math.max(0, Math.floor(mean - reach)), Math.min(most, Math.ceil(mean + reach))];
  const sums = [1];
  for (let k = first, chance = 1; k < last; k++) sums.push(sums[k - first] + (chance *= ratio(k)));
  const stride = Math.ceil(sums.length / 60);
  const cuts = [...sums.keys()].filter((i) => i % stride === 0 && i < sums.length - 1);
  expectQuantiles(
    values,
    cuts.map((i) => first + i),
    cuts.map((i) => sums[i] / sums[sums.length - 1]),
  );
  expectMean(values, mean, variance);
  expect(values.every((value) => Number.isInteger(value) && value >= 0 && value <= most)).toBe(true);
}

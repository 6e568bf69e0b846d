/** Partial rank correlation: that of a parameter and a metric, once the linear effects of the others' ranks are removed. */
import { solveLinear } from '../math/linear.ts';
import { type Estimate, meanAndSd } from '../math/statistics.ts';
import { jackknife, UNKNOWN } from './jackknife.ts';

/** Ranks that the other parameters explain up to this share of their variance have nothing left to correlate. */
const NOTHING_LEFT = 1e-9;
/** Keeps the correlations invertible when one parameter follows from others. */
const RIDGE = 1e-12;
const BINS = 8;
/** A rise or a fall counts from this many standard errors, and this share of the larger of the two. */
const [LEAST_ERRORS, LEAST_SHARE] = [4.5, 0.25];

/** Gives the ranks outside a range of samples, with a mean of 0 and a length of 1. Ties share their mean rank. */
type Ranker = (skipFrom: number, skipTo: number) => Float64Array;

function rankerOf(values: Float64Array): Ranker {
  const order = Int32Array.from(values.keys()).sort((a, b) => values[a] - values[b]);
  const kept = new Int32Array(values.length);
  return (from, to) => {
    let count = 0;
    for (let i = 0; i < order.length; i++) if (order[i] < from || order[i] >= to) kept[count++] = order[i];
    const ranks = new Float64Array(values.length);
    for (let start = 0, end = 0; start < count; start = end) {
      while (end < count && values[kept[end]] === values[kept[start]]) end++;
      for (let i = start; i < end; i++) ranks[kept[i]] = (start + end - count) / 2;
    }
    const length = Math.sqrt(dot(ranks, ranks)) || 1;
    for (let i = 0; i < ranks.length; i++) ranks[i] /= length;
    return ranks;
  };
}

function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** The least-squares fit of the metric's ranks on those of the parameters. */
function regression(
  inputs: readonly Float64Array[],
  output: Float64Array,
): { slopes: number[]; partial: number[] } {
  const lower = inputs.map((x, i) => inputs.slice(0, i).map((other) => dot(x, other)));
  const correlations = inputs.map((x, i) =>
    inputs.map((_, j) => (i === j ? dot(x, x) + RIDGE : lower[Math.max(i, j)][Math.min(i, j)])),
  );
  const cross = inputs.map((x) => dot(x, output));
  const solved = solveLinear(
    correlations,
    cross.map((value, i) => [value, ...inputs.map((_, j) => Number(i === j))]),
  );
  const slopes = solved.map(([slope]) => slope);
  const residual = Math.max(0, 1 - slopes.reduce((total, slope, i) => total + slope * cross[i], 0));
  const partial = slopes.map((slope, i) => {
    const own = 1 / solved[i][1 + i];
    const left = residual + own * slope ** 2;
    if (own < NOTHING_LEFT) return NaN;
    return left < NOTHING_LEFT ? 0 : slope * Math.sqrt(own / left);
  });
  return { slopes, partial };
}

/** For each parameter, over the samples in which the metric has a value. */
export function partialRankCorrelations(
  inputs: readonly Float64Array[],
  output: Float64Array,
): { prcc: Estimate; isMonotonic: boolean }[] {
  const columns = [output, ...inputs].map((column) => column.filter((_, i) => !Number.isNaN(output[i])));
  const count = columns[0].length;
  if (count < Math.max(16, 2 * columns.length))
    return inputs.map(() => ({ prcc: { ...UNKNOWN }, isMonotonic: true }));
  const rankers = columns.map(rankerOf);
  const estimates = jackknife(count, -1, (from, to) => {
    const [y, ...x] = rankers.map((ranker) => ranker(from, to));
    return regression(x, y).partial;
  });
  const [y, ...x] = rankers.map((ranker) => ranker(0, 0));
  const { slopes } = regression(x, y);
  const residuals = y.map((value, i) => x.reduce((rest, ranks, j) => rest - slopes[j] * ranks[i], value));
  return x.map((ranks, j) => ({
    prcc: estimates[j],
    isMonotonic: !risesAndFalls(
      ranks,
      residuals.map((value, i) => value + slopes[j] * ranks[i]),
    ),
  }));
}

/** Whether the means of `y` over bins of the ranks go clearly both up and down. */
function risesAndFalls(ranks: Float64Array, y: Float64Array): boolean {
  const bins = Array.from({ length: BINS }, (): number[] => []);
  // Ranks without ties lie evenly within the root of 3 / n from 0.
  const reach = Math.sqrt(3 / ranks.length);
  ranks.forEach((rank, i) =>
    bins[Math.max(0, Math.min(BINS - 1, Math.floor((BINS * (rank / reach + 1)) / 2)))].push(y[i]),
  );
  const means = bins
    .filter(({ length }) => length >= 10)
    .map((values) => ({ ...meanAndSd(Float64Array.from(values)), count: values.length }));
  const steps = means.flatMap((later, i) =>
    means.slice(0, i).map((earlier) => {
      const step = later.mean - earlier.mean;
      const error = Math.sqrt(later.sd ** 2 / later.count + earlier.sd ** 2 / earlier.count);
      return Math.abs(step) > LEAST_ERRORS * error + 1e-6 * reach ? step : 0;
    }),
  );
  const [rise, fall] = [Math.max(0, ...steps), -Math.min(0, ...steps)];
  return Math.min(rise, fall) > LEAST_SHARE * Math.max(rise, fall);
}

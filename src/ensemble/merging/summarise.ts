import {
  type Interval,
  meanAndSd,
  quantile,
  student975,
  sum,
  wilsonInterval,
} from '../../math/statistics.ts';
import type { CaseDescription, MetricSummary } from '../result.ts';

export const QUANTILE_LEVELS: readonly number[] = [0.025, 0.25, 0.5, 0.75, 0.975];

/** Summarises the values that are not NaN. With nothing random, a value is its own interval. */
export function summarise(
  values: Float64Array,
  { isProportion = false, isRandom = true } = {},
): MetricSummary {
  // NaN sorts last.
  const all = values.toSorted();
  const n = all.findLastIndex((value) => !Number.isNaN(value)) + 1;
  const sorted = all.subarray(0, n);
  const quantiles = Object.fromEntries(
    QUANTILE_LEVELS.map((level) => [level, n > 0 ? quantile(level, n, (rank) => sorted[rank]) : null]),
  );
  if (n === 0) return { n, mean: null, sd: null, ci95: null, quantiles };
  if (!isRandom) return { n, mean: sorted[0], sd: 0, ci95: [sorted[0], sorted[0]], quantiles };
  const { mean, sd } = meanAndSd(sorted);
  const spread = n > 1 ? sd : null;
  if (isProportion)
    return { n, mean: sum(sorted) / n, sd: spread, ci95: wilsonInterval(sum(sorted), n), quantiles };
  const halfWidth = n > 1 ? (student975(n - 1) * sd) / Math.sqrt(n) : undefined;
  const ci95: Interval | null = halfWidth === undefined ? null : [mean - halfWidth, mean + halfWidth];
  return { n, mean, sd: spread, ci95, quantiles };
}

/** Summarises each metric of a case, over the values that `valuesOf` gives for it. */
export function summariseMetrics(
  { metrics, isRandom }: CaseDescription,
  valuesOf: (name: string) => Float64Array,
): Record<string, MetricSummary> {
  return Object.fromEntries(
    metrics.map(({ name, isProportion }) => [name, summarise(valuesOf(name), { isProportion, isRandom })]),
  );
}

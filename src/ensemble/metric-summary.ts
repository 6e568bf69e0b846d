import type { Interval } from '../math/statistics.ts';

/** A metric over the replicates in which it is defined. What cannot be estimated from `n` values is null. */
export interface MetricSummary {
  /** The replicates in which it is defined. */
  n: number;
  /** The mean over them. */
  mean: number | null;
  /** The sample standard deviation. */
  sd: number | null;
  /** The 95% interval of the mean: Student's, or Wilson's for a proportion. */
  ci95: Interval | null;
  /** By level: "0.025", "0.25", "0.5", "0.75" and "0.975". */
  quantiles: Record<string, number | null>;
}

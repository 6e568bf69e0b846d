/** Judging quantile forecasts, and the flat baseline that they are judged against. */
import { quantile, sum } from '../../math/statistics.ts';

/** The quantile levels that forecast hubs ask for. */
export const LEVELS: readonly number[] = [
  0.01,
  0.025,
  ...Array.from({ length: 19 }, (_, i) => (i + 1) / 20),
  0.975,
  0.99,
];

/** Twice the mean pinball loss, which is the weighted interval score when the levels pair up around the median. */
export function weightedIntervalScore(
  observed: number,
  quantiles: readonly number[],
  levels = LEVELS,
): number {
  const losses = quantiles.map((value, i) => (observed - value) * (levels[i] - Number(observed < value)));
  return (2 * sum(losses)) / levels.length;
}

/**
 * The last of `logs`, spread by every past change over `horizon` weeks and by its opposite, and never below zero.
 * Undefined if there is no such change yet.
 */
export function flatBaseline(logs: readonly number[], horizon: number): number[] | undefined {
  const changes = logs
    .slice(horizon)
    .map((value, i) => value - logs[i])
    .filter((change) => !Number.isNaN(change));
  if (changes.length === 0) return undefined;
  const sorted = Float64Array.from([...changes, ...changes.map((change) => -change)]).sort();
  return LEVELS.map((level) =>
    Math.max(0, logs[logs.length - 1] + quantile(level, sorted.length, (rank) => sorted[rank])),
  );
}

/** A forecast against what happened. */
export interface Scored {
  /** What was then reported. */
  observed: number;
  /** The weighted interval score on the log scale. Lower is better. */
  score: number;
  /** The score of a forecast that nothing changes. */
  baseline_score: number;
  /** The central 50% prediction interval. */
  ci50: [low: number, high: number];
  /** The central 95% prediction interval. */
  ci95: [low: number, high: number];
}

/** Means over some forecasts. Null where there are none. */
export interface Skill {
  /** How many were scored. */
  forecasts: number;
  /** The weighted interval score on the log scale. Lower is better. */
  score: number | null;
  /** The score of forecasts that nothing changes. */
  baseline_score: number | null;
  /** `score` over `baseline_score`: below 1, the forecasts beat the baseline. */
  relative_score: number | null;
  /** The share of outcomes within the 50% interval, ends included. */
  coverage_50: number | null;
  /** The same for the 95% interval. */
  coverage_95: number | null;
}

export function skillOf(scored: readonly Scored[]): Skill {
  const mean = (valueOf: (each: Scored) => number): number | null =>
    scored.length > 0 ? sum(scored.map(valueOf)) / scored.length : null;
  const coverage = (interval: 'ci50' | 'ci95'): number | null =>
    mean(({ observed, [interval]: [low, high] }) => Number(low <= observed && observed <= high));
  const [score, baseline] = [mean((each) => each.score), mean((each) => each.baseline_score)];
  return {
    forecasts: scored.length,
    score,
    baseline_score: baseline,
    relative_score: score !== null && baseline ? score / baseline : null,
    coverage_50: coverage('ci50'),
    coverage_95: coverage('ci95'),
  };
}

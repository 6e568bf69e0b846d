/** A quantile as the objective: its value over replicates, and how far more of them could move it. */
import { Random } from '../../math/random.ts';
import { type Estimate, NORMAL_975, quantile } from '../../math/statistics.ts';

const RESAMPLES = 400;

const definedIn = (values: Float64Array): Float64Array =>
  values.filter((value) => !Number.isNaN(value)).sort();

function valueAt(level: number, sorted: Float64Array): number {
  return sorted.length > 0 ? quantile(level, sorted.length, (rank) => sorted[rank]) : NaN;
}

/** The interval lies between two order statistics. There is none if too few replicates lie beyond the quantile. */
export function quantileEstimate(level: number, values: Float64Array): Estimate {
  const sorted = definedIn(values);
  const n = sorted.length;
  if (n === 0) return { estimate: null, ci95: null };
  const half = NORMAL_975 * Math.sqrt(n * level * (1 - level));
  const [low, high] = [Math.floor(n * level - half + 0.5) - 1, Math.ceil(n * level + half + 0.5) - 1];
  return {
    estimate: valueAt(level, sorted),
    ci95: low >= 0 && high < n ? [sorted[low], sorted[high]] : null,
  };
}

/** The quantile of `first` less that of `second`, with an interval from resampling their pairs. */
export function quantileDifference(
  level: number,
  first: Float64Array,
  second: Float64Array,
  seed: number,
): Estimate {
  const [a, b] = [first, second].map((values) => quantileEstimate(level, values));
  if (a.estimate === null || b.estimate === null) return { estimate: null, ci95: null };
  const estimate = a.estimate - b.estimate;
  if (!a.ci95 || !b.ci95) return { estimate, ci95: null };
  const random = new Random().restart(seed, 0, 'bootstrap');
  const differences = new Float64Array(RESAMPLES).map(() => {
    const picks = first.map(() => random.below(first.length));
    const [one, other] = [first, second].map((values) =>
      valueAt(level, definedIn(picks.map((i) => values[i]))),
    );
    return one - other;
  });
  const sorted = definedIn(differences);
  return { estimate, ci95: [valueAt(0.025, sorted), valueAt(0.975, sorted)] };
}

import { isAlike } from '../../math/statistics.ts';
import type { FinishedCase } from './collector.ts';
import type { CaseResult, Differences, MetricSummary, Shares } from '../result.ts';
import { summarise } from './summarise.ts';

/**
 * Sets each variant against the baseline at the same point of the sweep. Replicates with the same number share
 * their graph and first cases, so differences taken in pairs have narrower intervals than separate means.
 */
export function withDifferences(
  cases: readonly FinishedCase[],
  baselineVariant: string | undefined,
): CaseResult[] {
  const pointOf = ({ result }: FinishedCase): string => JSON.stringify(result.description.point);
  const baselines = new Map(
    cases
      .filter(({ result }) => result.description.variant === baselineVariant)
      .map((each) => [pointOf(each), each]),
  );
  return cases.map((each) => {
    const baseline = baselines.get(pointOf(each));
    return baseline && baseline !== each
      ? { ...each.result, differences: differencesOf(each, baseline) }
      : each.result;
  });
}

/** A case with nothing random may have a single replicate, which then pairs with all of the others'. */
export function pairedCount(cases: readonly CaseResult[]): number {
  const random = cases.filter(({ description }) => description.isRandom);
  return random.length > 0 ? Math.min(...random.map(({ replicates }) => replicates)) : 1;
}

function differencesOf({ result, burden }: FinishedCase, baseline: FinishedCase): Differences {
  const both = [result, baseline.result];
  const isRandom = both.some(({ description }) => description.isRandom);
  const length = pairedCount(both);
  const less = (a: Float64Array, b: Float64Array): MetricSummary =>
    summarise(
      Float64Array.from({ length }, (_, i) => a[i % a.length] - b[i % b.length]),
      { isRandom },
    );
  const sharesOf = (own: Float64Array, other: Float64Array): Shares => {
    let [lower, higher, pairs] = [0, 0, 0];
    for (let i = 0; i < length; i++) {
      const [a, b] = [own[i % own.length], other[i % other.length]];
      if (!Number.isNaN(a - b)) pairs++;
      if (a < b && !isAlike(a, b)) lower++;
      if (a > b && !isAlike(a, b)) higher++;
    }
    return { lower: lower / (pairs || 1), higher: higher / (pairs || 1) };
  };
  const shared = Object.keys(result.metrics).filter((name) => Object.hasOwn(baseline.result.metrics, name));
  const hasDeaths = both.some(({ description }) =>
    description.compartments.some(({ role }) => role === 'dead'),
  );
  return {
    baseline: baseline.result.name,
    metrics: Object.fromEntries(
      shared.map((name) => [name, less(result.values[name], baseline.result.values[name])]),
    ),
    infections_averted: less(baseline.burden.infections, burden.infections),
    deaths_averted: hasDeaths ? less(baseline.burden.deaths, burden.deaths) : undefined,
    peak_change: less(burden.peak, baseline.burden.peak),
    shares: {
      metrics: Object.fromEntries(
        shared.map((name) => [name, sharesOf(result.values[name], baseline.result.values[name])]),
      ),
      infections: sharesOf(burden.infections, baseline.burden.infections),
      deaths: hasDeaths ? sharesOf(burden.deaths, baseline.burden.deaths) : undefined,
      peak: sharesOf(burden.peak, baseline.burden.peak),
    },
  };
}

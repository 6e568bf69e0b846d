import type { FinishedCase } from './collector.ts';
import type { CaseResult, Differences, MetricSummary } from '../result.ts';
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

function differencesOf({ result, burden }: FinishedCase, baseline: FinishedCase): Differences {
  const both = [result, baseline.result];
  const random = both.filter(({ description }) => description.isRandom);
  const length = random.length > 0 ? Math.min(...random.map(({ replicates }) => replicates)) : 1;
  // A case with nothing random may have a single replicate, which then pairs with all of the other's.
  const less = (a: Float64Array, b: Float64Array): MetricSummary =>
    summarise(
      Float64Array.from({ length }, (_, i) => a[i % a.length] - b[i % b.length]),
      { isRandom: random.length > 0 },
    );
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
  };
}

/** The parts that the sentences of the findings are made of. */
import { formatNumber, listOf } from '../../../base/format.ts';
import type { CaseResult, MetricSummary } from '../../../ensemble/result.ts';
import { type Measure, outcomeOf, percentOf, rounded, unitWord } from '../../outcomes.ts';
import { hasSpread } from '../sections/shared.ts';

const MOST_NAMED = 5;

export function listed(names: readonly string[]): string {
  const rest = names.length - MOST_NAMED + 1;
  return listOf(rest > 1 ? [...names.slice(0, MOST_NAMED - 1), `${formatNumber(rest)} others`] : names);
}

/** A median, then any noun, then the range in brackets. */
export function amount(
  summary: MetricSummary | undefined,
  unit: string | undefined,
  noun?: string,
  explains = false,
): string {
  const { median = NaN, low = 0, high = 0, varies = false } = outcomeOf(summary) ?? {};
  const show = (value: number): string => rounded(value, unit, varies ? high - low : 0);
  const word =
    show(median) === '1' && noun && /^(infection|death|day)s$/.test(noun) ? noun.slice(0, -1) : noun;
  return [show(median), word, varies && `(${explains ? '95% of runs: ' : ''}${show(low)} to ${show(high)})`]
    .filter(Boolean)
    .join(' ');
}

export function inRuns(share: number): string {
  return share === 1 ? 'in every run' : share === 0 ? 'in no run' : `in ${percentOf(share)} of runs`;
}

/** The value of a metric in one case. */
export function valueText(each: CaseResult, measure: Measure, withCount = true): string {
  const summary = each.metrics[measure.name];
  if (!summary?.n) return 'no value';
  const { mean, n } = summary;
  const where =
    withCount && n < each.replicates
      ? `, among the ${percentOf(n / each.replicates)} of runs that have a value`
      : '';
  if (!measure.isProportion) return amount(summary, measure.unit, unitWord(measure)) + where;
  return hasSpread(each) ? inRuns(mean ?? 0) + where : mean ? 'yes' : 'no';
}

/** Whether, on average, someone is infected on the last day, and at least a fiftieth as many as at the peak. */
export function isUnfinished({ description: { compartments, days }, daily, burden }: CaseResult): boolean {
  const remaining = compartments.reduce(
    (total, { name, role }) => total + (role === 'infected' ? daily[name].mean[days] : 0),
    0,
  );
  return remaining >= Math.max(1, 0.02 * (burden?.peak.mean ?? Infinity));
}

/** What could happen, in words and cells: the median of a metric and the range of 95% of replicates. */
import { formatNumber } from '../base/format.ts';
import type { MetricSummary, Shares } from '../ensemble/result.ts';
import type { Cell } from './estimates.ts';

/** A metric as readers see it. */
export interface Measure {
  readonly name: string;
  readonly label: string;
  readonly definition?: string;
  /** "people" are whole, and a "share" is shown as a percentage. */
  readonly unit?: string;
  readonly better?: 'lower' | 'higher';
  readonly isProportion?: boolean;
}

export interface Outcome {
  readonly median: number;
  readonly low: number;
  readonly high: number;
  /** Whether the range is more than rounding. */
  readonly varies: boolean;
}

export function outcomeOf(summary: MetricSummary | undefined): Outcome | undefined {
  if (!summary || summary.n === 0) return undefined;
  const [low, median, high] = ['0.025', '0.5', '0.975'].map((level) => summary.quantiles[level] ?? NaN);
  return { median, low, high, varies: high - low > 1e-9 * Math.abs(median) };
}

const isCurrency = (unit: string): boolean => /^\p{Lu}{0,3}\p{Sc}$/u.test(unit);

/**
 * A value with the signs of its unit, such as % or £. It has the digits that tell apart values within `spread`, and at
 * least two. Without a spread, it has `digits`.
 */
export function rounded(value: number, unit = '', spread = 0, digits = 3): string {
  if (unit === 'share') return `${rounded(100 * value, '', 100 * spread, digits)}%`;
  if (unit === '%') return `${rounded(value, '', spread, digits)}%`;
  if (isCurrency(unit))
    return `${value < 0 ? '-' : ''}${unit}${rounded(Math.abs(value), '', spread, digits)}`;
  if (unit === 'people' && Math.abs(value) < 0.5) return value > 0 ? '<1' : '0';
  if (value === 0 || Math.abs(value) < 1e-6 * spread) return '0';
  const magnitude = (of: number): number => Math.floor(Math.log10(Math.abs(of)));
  const supported = spread > 0 ? Math.max(2, Math.min(8, magnitude(value) - magnitude(spread) + 2)) : digits;
  const shown = Number(value.toPrecision(supported));
  return formatNumber(
    unit === 'people' ? Math.round(supported > magnitude(value) ? value : shown) : shown,
    supported,
  );
}

/** A change in a percentage is in points: the first % of the text becomes that word, and the others go. */
export function inPoints(text: string, word = 'points'): string {
  return text.replace('%', ` ${word}`).replaceAll('%', '');
}

export function isPercentage({ unit }: Pick<Measure, 'unit'>): boolean {
  return unit === 'share' || unit === '%';
}

/** A unit that is written as a word after its number. */
export function unitWord({ unit, label }: Pick<Measure, 'unit' | 'label'>): string | undefined {
  if (unit === undefined || ['share', '%', 'people'].includes(unit) || isCurrency(unit)) return undefined;
  return label.toLowerCase().includes(unit.toLowerCase()) ? undefined : unit;
}

/** The label, with its unit unless the numbers carry that. */
export function heading(measure: Pick<Measure, 'unit' | 'label'>): string {
  const word = unitWord(measure);
  return word ? `${measure.label} (${word})` : measure.label;
}

/** The label of an axis, whose numbers carry no unit, and what they must be multiplied by. */
export function axisOf({ label, unit, isProportion }: Measure): { label: string; scale: number } {
  if (isProportion) return { label: `${label} (% of replicates)`, scale: 100 };
  if (isPercentage({ unit })) return { label: `${label} (%)`, scale: unit === '%' ? 1 : 100 };
  return { label: unit && isCurrency(unit) ? `${label} (${unit})` : heading({ label, unit }), scale: 1 };
}

/** A whole percentage, which is 0% or 100% only if it is exactly that. */
export function percentOf(share: number): string {
  const whole = Math.round(100 * share);
  return whole === 0 && share > 0 ? '<1%' : whole === 100 && share < 1 ? '>99%' : `${whole}%`;
}

/** The median and the range. `n` shows if it is short of `replicates`. A condition has the share in which it holds. */
export function outcomeCell(
  summary: MetricSummary | undefined,
  replicates: number,
  { unit, isProportion }: Pick<Measure, 'unit' | 'isProportion'> = {},
): Cell {
  if (!summary) return { text: '' };
  const outcome = outcomeOf(summary);
  if (!outcome) return { text: 'no value', detail: 'n = 0' };
  const count = summary.n < replicates ? [`n = ${formatNumber(summary.n)}`] : [];
  const { median, low, high, varies } = outcome;
  const isCertain = !summary.ci95 || summary.ci95[0] === summary.ci95[1];
  if (isProportion && (isCertain || summary.n === 1))
    return { text: median ? 'yes' : 'no', detail: count[0] };
  if (isProportion)
    return { text: percentOf(summary.mean ?? 0), detail: ['of replicates', ...count].join(', ') };
  if (!varies) {
    const digits = Math.max(4, Math.round(Math.abs(median)).toFixed().length);
    return { text: rounded(median, unit, 0, Math.min(digits, 15)), detail: count[0] };
  }
  const show = (value: number): string => rounded(value, unit, high - low);
  return { text: show(median), detail: [`${show(low)} to ${show(high)}`, ...count].join(', ') };
}

/** How often a variant is better, or where nobody has said which way that is, how often it is lower or higher. */
export function sharesText({ lower, higher }: Shares, better: Measure['better']): string {
  if (lower + higher === 0) return 'same in all';
  const [down, up] =
    better === 'lower' ? ['better', 'worse'] : better ? ['worse', 'better'] : ['lower', 'higher'];
  const parts = [`${down} in ${percentOf(lower)}`, `${up} in ${percentOf(higher)}`];
  if (better ? better === 'higher' : higher > lower) parts.reverse();
  return lower + higher > 0.995 ? parts[0] : parts.join(', ');
}

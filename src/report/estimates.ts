import { formatFixed, formatNumber } from '../base/format.ts';
import type { Estimate, MetricSummary } from '../ensemble/result.ts';

/** A table cell: a value, and in smaller print its interval or a remark. */
export interface Cell {
  readonly text: string;
  readonly detail?: string;
  /** For the label of a row: its name as the scenario and the files have it, which the terminal prints instead. */
  readonly key?: string;
}

export interface Table {
  readonly title: string;
  readonly note?: string;
  /** The first heads the row labels. */
  readonly columns: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
}

/** Any estimate in the form of a mean, for the cells, charts and files that show those. */
export function asMean({ estimate, ci95 }: Estimate): MetricSummary {
  return { n: Infinity, mean: estimate, sd: null, ci95, quantiles: {} };
}

/** A mean with its interval, to the digits that the interval supports. `n` shows if it is short of `replicates`. */
export function estimateCell(
  summary: MetricSummary | undefined,
  replicates: number,
  isProportion = false,
): Cell {
  if (!summary) return { text: '' };
  const { mean, ci95, n } = summary;
  if (mean === null) return { text: 'no value', detail: 'n = 0' };
  const count = n < replicates ? [`n = ${formatNumber(n)}`] : [];
  const scale = isProportion ? 100 : 1;
  const unit = isProportion ? '%' : '';
  const halfWidth = ci95 ? (scale * (ci95[1] - ci95[0])) / 2 : 0;
  if (!ci95 || halfWidth <= 1e-9 * Math.abs(mean))
    return {
      text:
        isProportion && summary.sd === 0 && mean >= 0
          ? ['no', 'yes'][mean]
          : formatNumber(scale * mean, 6) + unit,
      detail: count[0],
    };
  const decimals = Math.max(0, 1 - Math.floor(Math.log10(halfWidth)));
  const show = (value: number): string =>
    decimals > 9 ? formatNumber(scale * value) : formatFixed(scale * value, decimals);
  return { text: show(mean) + unit, detail: [`${show(ci95[0])} to ${show(ci95[1])}`, ...count].join(', ') };
}

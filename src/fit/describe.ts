/** A series as plain data, which is also the layout of `data.json`. */
import { dayAt } from '../data/series/calendar.ts';
import type { Counts, IrregularityKind } from '../data/series/corrections.ts';
import type { Series } from '../data/series/dataset.ts';
import { type CountKind, type CountRole, ROLES } from '../data/series/options.ts';
import { ROLE_WORDS } from '../data/series/words.ts';
import { sum } from '../math/statistics.ts';
import { type ReportingDelay, reportingDelay } from './delays.ts';
import type { When, WindowOptions } from './options.ts';
import { whenOf, windowOf } from './window.ts';

/** Null is missing. `raw_` values are new counts before corrections, and `published_` ones are the file's own. */
export type SeriesRow = { date: When; new_cases: number | null } & Partial<
  Record<`${'new' | 'raw' | 'published'}_${CountRole}`, number | null>
>;

/** The series of one place, as it was read. */
export interface SeriesSummary {
  /** Empty if the file names none. */
  place: string;
  /** As the file gives it. */
  population: number | null;
  /** 1 for a daily series, 7 for a weekly one, and 30 for months of any length. */
  step_days: number;
  /** What each row covers: a day, week, fortnight, half-month, four-week period or month. */
  period: string;
  /** How the rows and columns were chosen, in words. */
  notes: string[];
  /** `total` adds up the rows, and `before` is the count up to the first row. A level has neither. `label` is the column where it stands in for cases. */
  counts: {
    name: CountRole;
    label: string;
    column: string;
    kind: CountKind;
    total: number | null;
    before: number | null;
    missing: number;
  }[];
  /** What was found in the counts, and in `text` what was done about it. */
  irregularities: { date: When; counts: CountRole; kind: IrregularityKind; size: number; text: string }[];
  /** From the date of a case to its report, for daily counts from a line list or a table with both dates. */
  delay?: ReportingDelay;
  /** One row for each period. */
  series: SeriesRow[];
}

export function orNull(value: number): number | null {
  return Number.isFinite(value) ? value : null;
}

export function describeSeries(series: Series, options: WindowOptions = {}): SeriesSummary {
  const [first, last] = windowOf(series, options);
  const held = ROLES.flatMap((role): [CountRole, Counts][] => (series[role] ? [[role, series[role]]] : []));
  const when = (index: number): When => whenOf(series, dayAt(series, index));
  const total = (values: Float64Array): number => Number(sum(values.map((value) => value || 0)).toFixed(6));
  const rows = Array.from({ length: last - first + 1 }, (_, i) => {
    const row: SeriesRow = { date: when(first + i), new_cases: null };
    for (const [role, { values, raw, published }] of held) {
      row[`new_${role}`] = orNull(values[first + i]);
      row[`raw_${role}`] = orNull(raw[first + i]);
      row[`published_${role}`] = orNull(published[first + i]);
    }
    return row;
  });
  const { reports, period } = series;
  const delay =
    reports && !reports.snapshots && period.days === 1
      ? reportingDelay(
          reports.list().filter(({ day }) => day >= dayAt(series, first) && day <= dayAt(series, last)),
          reports.asOf,
        )
      : undefined;
  return {
    place: series.place.name,
    population: series.population ?? null,
    step_days: series.period.days,
    period: series.period.name,
    notes: [...series.notes],
    counts: held.map(([name, { column, kind, values, opening }]) => ({
      name,
      label: name === 'cases' && !ROLE_WORDS.cases.isIn(column) && !/^column \d/.test(column) ? column : name,
      column,
      kind,
      total: kind === 'level' ? null : total(values.subarray(first, last + 1)),
      before: kind === 'level' ? null : opening + total(values.subarray(0, first)),
      missing: values.subarray(first, last + 1).filter(Number.isNaN).length,
    })),
    irregularities: held.flatMap(([counts, { irregularities }]) =>
      irregularities
        .filter(({ index }) => index >= first && index <= last)
        .map(({ index, ...rest }) => ({ date: when(index), counts, ...rest })),
    ),
    ...(delay && { delay }),
    series: rows,
  };
}

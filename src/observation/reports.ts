/** Columns of data, lined up with the days of a scenario. */
import { formatDate } from '../base/dates.ts';
import { dayAt } from '../data/series/calendar.ts';
import type { Series } from '../data/series/dataset.ts';

export interface Report {
  readonly day: number;
  /** A flow is observed as its rise from this day to `day`. */
  readonly since: number | undefined;
  readonly value: number;
  /** The number that `value` is out of. */
  readonly tested?: number;
}

/** The reports from the position `first` to `last`, in the series' own days. A total that skips periods covers them all. */
export function reportsOf(series: Series, [first, last]: readonly [number, number]): Report[] {
  const { values, kind, irregularities } = series.cases;
  let previous = irregularities.find((each) => each.kind === 'opening')?.index;
  return [...values.keys()].flatMap((index) => {
    if (Number.isNaN(values[index])) return [];
    const from = kind === 'cumulative' ? (previous ?? index - 1) : index - 1;
    previous = index;
    if (index < first || index > last) return [];
    return [
      {
        day: dayAt(series, index),
        since: kind === 'level' ? undefined : dayAt(series, from),
        value: values[index],
      },
    ];
  });
}

/** Counts days from `origin`, and leaves out what comes before it. */
export function countedFrom(reports: readonly Report[], origin: number): Report[] {
  return reports
    .map((report) => ({
      ...report,
      day: report.day - origin,
      since: report.since === undefined ? undefined : report.since - origin,
    }))
    .filter(({ day, since }) => (since ?? day) >= 0);
}

/** A day of a scenario in words. `origin` is the date of day 0, in days since 1970. */
export function dayText(day: number, origin: number | undefined): string {
  return origin === undefined ? `day ${day}` : formatDate(origin + day);
}

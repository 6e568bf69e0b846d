/** The part of a series that a fit looks at, and its days as results name them. */
import { formatDate, parseDate } from '../base/dates.ts';
import { formatNumber } from '../base/format.ts';
import { mention, refuse } from '../base/problem.ts';
import type { Counts } from '../data/series/corrections.ts';
import type { Dataset, Series } from '../data/series/dataset.ts';
import { type Calendar, dayAt, indexAt, labelOfDay } from '../data/series/calendar.ts';
import type { When, WindowOptions } from './options.ts';

export function whenOf({ dated }: Pick<Calendar, 'dated'>, day: number): When {
  return dated ? formatDate(day) : day;
}

/** `key` is the option that gave the value. */
export function dayOf({ dated }: Pick<Calendar, 'dated'>, when: When, key: string): number {
  const text = String(when).trim();
  if (dated)
    return (
      parseDate(text) ??
      refuse(`${mention(key, text)} is not a date`, 'Write year-month-day, such as 2020-03-01.')
    );
  return /^-?\d+$/.test(text)
    ? Number(text)
    : refuse(
        `${mention(key, text)} is not a day number, and the file has no dates`,
        `Give a day number, or date the first row with ${mention('start')}.`,
      );
}

/** Cuts the rows before they are cleaned, so that a result does not change as the file grows. */
export function endingAt(dataset: Dataset, to: When | undefined): Dataset {
  return to === undefined ? dataset : dataset.until(dayOf(dataset.tables[0], to, 'to'));
}

/** The first and last position within the window. */
export function windowOf(series: Series, { from, to }: WindowOptions): [first: number, last: number] {
  const { start, length, dated } = series;
  const end = dayAt(series, length - 1);
  const low = from === undefined ? start : dayOf(series, from, 'from');
  const high = to === undefined ? end : dayOf(series, to, 'to');
  if (from !== undefined && to !== undefined && low > high)
    refuse(`${mention('from', from)} is after ${mention('to', to)}`, 'Swap them.');
  const first = Math.max(0, indexAt(series, low));
  const last = Math.min(length - 1, indexAt(series, high + 1) - 1);
  if (first > last)
    refuse(
      `there is no data${about(series)} between ${mention('from')} and ${mention('to')}`,
      `The series runs from ${labelOfDay(start, dated)} to ${labelOfDay(end, dated)}.`,
    );
  return [first, last];
}

/** Such as " for Texas", or nothing for a series without a name. */
export function about({ place }: Series): string {
  return place.name && ` for ${place.name}`;
}

export function populationOf(series: Series, given: number | undefined, lastIndex: number): number {
  const population =
    given ??
    series.population ??
    refuse(
      `the population${about(series)} is not in the file`,
      `Give it with ${mention('population')}, as a number or a table of places.`,
    );
  const { opening, values, kind } = series.cases;
  const known = values.slice(0, lastIndex + 1).filter((value) => value > 0);
  const cases = known.reduce(
    (total, value) => (kind === 'level' ? Math.max(total, value) : total + value),
    opening,
  );
  if (!(population > cases && population <= 1e11))
    refuse(
      `a population of ${formatNumber(population)}${about(series)} cannot hold its ${formatNumber(cases)} cases`,
      `Check ${mention('population')}: it counts people, not thousands, up to 100 billion.`,
    );
  return population;
}

/**
 * New counts for every day from the first that the series covers. A longer period, and a rise of the total across a gap,
 * is shared evenly among its days. NaN where nothing is known.
 */
export function dailyCounts(
  calendar: Calendar,
  { values, kind, irregularities }: Counts,
): { start: number; counts: Float64Array } {
  const start = dayAt(calendar, -1) + 1;
  const after = (index: number): number => dayAt(calendar, index) + 1 - start;
  const counts = new Float64Array(after(values.length - 1)).fill(NaN);
  const opened = irregularities.find((each) => each.kind === 'opening')?.index;
  let previous = opened ?? values.findIndex((value) => !Number.isNaN(value)) - 1;
  values.forEach((value, index) => {
    if (Number.isNaN(value)) return;
    const [from, to] = [after(kind === 'cumulative' ? previous : index - 1), after(index)];
    counts.fill(value / (to - from), from, to);
    previous = index;
  });
  return { start, counts };
}

/** `method` completes "and", as in "daily rates need". */
export function expectPeriod({ period }: Calendar, mostDays: number, method: string, fix: string): void {
  if (period.days <= mostDays) return;
  const needed = mostDays === 1 ? 'daily' : 'daily or weekly';
  refuse(`each count covers a ${period.name}, and ${method} ${needed} counts`, fix);
}

export const FIT_A_MODEL =
  'Use finer counts, or fit the parameters of a scenario, which takes counts for any period.';

export function expectCounts({ cases: { kind, column } }: Series): void {
  if (kind === 'level')
    refuse(
      `"${column}" is a level, and this needs counts of cases`,
      `Choose another column with ${mention('column')}, or say what it holds with ${mention('counts', 'new')} or ${mention('counts', 'cumulative')}.`,
    );
}

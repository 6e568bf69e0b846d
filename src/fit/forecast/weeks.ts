/** From a daily or weekly series to whole weeks. */
import { dayAt } from '../../data/series/calendar.ts';
import type { Series } from '../../data/series/dataset.ts';
import { sum } from '../../math/statistics.ts';
import { type Weekday, WEEKDAYS } from '../options.ts';

export interface Week {
  /** The last day that it covers, in days since 1970. */
  readonly end: number;
  /** What was reported: the sum of new counts, or the mean of a level. NaN unless the week is complete. */
  readonly observed: number;
  /** The same without corrections of earlier weeks, and with a day or two filled in. NaN if too little is known. */
  readonly value: number;
  /** The new counts of its seven days, where the series has them all. */
  readonly days?: readonly number[];
  /** Set if its counts include reports that are still expected: the relative SD of their sum. */
  readonly nowcastError?: number;
}

export const LEAST_WEEKS = 3;
const MOST_DAYS_FILLED = 2;
const LEAST_DAYS_OF_LEVEL = 3;
const WEEKS_THAT_SHOW_A_RHYTHM = 3;

export function weekdayOf(day: number): Weekday {
  return WEEKDAYS[(((day + 4) % 7) + 7) % 7];
}

/** The days from `day` to the next that is `weekday`, from 0 to 6. */
function daysUntil(weekday: Weekday, day: number): number {
  return (WEEKDAYS.indexOf(weekday) - WEEKDAYS.indexOf(weekdayOf(day)) + 7) % 7;
}

/** The day on which weeks end, and the days by which their dates are moved to the one that is `wanted`. */
export function weekEndOf(series: Series, wanted: Weekday | undefined): { weekday: Weekday; shift: number } {
  if (series.period.days !== 7) return { weekday: wanted ?? 'saturday', shift: 0 };
  return {
    weekday: weekdayOf(series.start),
    shift: wanted ? ((daysUntil(wanted, series.start) + 3) % 7) - 3 : 0,
  };
}

const isKnown = (value: number | undefined): boolean => value !== undefined && !Number.isNaN(value);

/**
 * The weeks from the first to the last that has a value. Those of a daily series end on `weekday`.
 * Counts are taken as published: the reader's corrections rewrite earlier weeks, and can empty them.
 */
export function weeksOf(series: Series, weekday: Weekday, firstDay = -Infinity): Week[] {
  const { raw, kind, published } = series.cases;
  const width = 7 / series.period.days;
  const first = Math.max(raw.findIndex(isKnown), Math.ceil((firstDay - series.start) / series.period.days));
  const last = raw.findLastIndex(isKnown);
  const positive = withoutFalls(raw);
  const weeks: Week[] = [];
  const start = width === 1 ? first : first + daysUntil(weekday, dayAt(series, first) + 6);
  for (let from = start; last >= 0 && from <= last; from += width) {
    const to = from + width;
    if (to - 1 > last && (kind === 'new' || !isUsuallySilent(raw, last + 1, to))) break;
    const end = dayAt(series, to - 1);
    const reports = raw.subarray(from, to).filter(isKnown);
    const days = Array.from({ length: width }, (_, i) => positive[from + i] || 0);
    const [total, value] = [sum(reports), sum(days)];
    const unreported = width - reports.length;
    // A total that follows a silent week holds the cases of both.
    const isCatchingUp =
      kind === 'cumulative' && from >= width && !published.subarray(from - width, from).some(isKnown);
    if (kind === 'level') {
      const mean = reports.length >= Math.min(width, LEAST_DAYS_OF_LEVEL) ? total / reports.length : NaN;
      weeks.push({ end, observed: mean, value: mean });
    } else if (reports.length === 0 || (isCatchingUp && from > first) || (total < 0 && value === 0)) {
      weeks.push({ end, observed: NaN, value: NaN });
    } else if (kind === 'new' && unreported > 0) {
      weeks.push({
        end,
        observed: NaN,
        value: unreported > MOST_DAYS_FILLED ? NaN : (value * width) / reports.length,
      });
    } else {
      weeks.push({ end, observed: total < 0 ? NaN : total, value, days: width > 1 ? days : undefined });
    }
  }
  const hasValue = ({ value }: Week): boolean => isKnown(value);
  return weeks.slice(Math.max(0, weeks.findIndex(hasValue)), weeks.findLastIndex(hasValue) + 1);
}

/** Whether these days had no report in recent weeks either, as with a total that is never updated at weekends. */
function isUsuallySilent(values: Float64Array, from: number, to: number): boolean {
  for (let back = 7; back <= 7 * WEEKS_THAT_SHOW_A_RHYTHM; back += 7)
    if (from < back || values.subarray(from - back, to - back).some(isKnown)) return false;
  return true;
}

/** A fall is set against the next report if that covers it. Otherwise it corrects the past, and is dropped. */
function withoutFalls(raw: Float64Array): Float64Array {
  const values = raw.slice();
  values.forEach((value, i) => {
    if (!(value < 0)) return;
    if (values[i + 1] >= -value) values[i + 1] += value;
    values[i] = 0;
  });
  return values;
}

/** The zeros before an epidemic arrives say nothing about how it moves. */
export function sinceFirstCase(weeks: readonly Week[]): readonly Week[] {
  const first = weeks.findIndex(({ value }) => value > 0);
  const latest = weeks.findLastIndex(({ value }, i) => value >= 0 && i <= weeks.length - LEAST_WEEKS);
  return weeks.slice(Math.max(0, first < 0 ? 0 : Math.min(first, latest)));
}

/** Whether the values are whole numbers of people, as opposed to rates, percentages or means. */
export function areCounts(weeks: readonly Week[]): boolean {
  return weeks.every(({ observed }) => Number.isInteger(observed) || !isKnown(observed));
}

/** What is added before taking logarithms: one person, or else a hundredth of the usual value. */
export function unitOf(weeks: readonly Week[]): number {
  if (areCounts(weeks)) return 1;
  const sorted = Float64Array.from(weeks, ({ value }) => value)
    .filter((value) => value > 0)
    .sort();
  return Math.min(1, (sorted[sorted.length >> 1] ?? 100) / 100);
}

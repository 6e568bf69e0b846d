/** The periods that counts are reported for, and the dates of a series. */
import { dateNumber, formatDate } from '../../base/dates.ts';

/** A division of time into numbered periods. Days count from 1970, or are a file's own day numbers. */
export interface Period {
  /** Such as "week". */
  readonly name: string;
  /** The usual length: 30 for a month. */
  readonly days: number;
  /** The number of the period that holds a day. */
  readonly of: (day: number) => number;
  /** The last day of a period, by its number. */
  readonly end: (number: number) => number;
}

/** Successive periods, each dated by its last day. */
export interface Calendar {
  /** Days since 1970, or the file's own day number if it is not `dated`. */
  readonly start: number;
  readonly period: Period;
  readonly length: number;
  readonly dated: boolean;
}

const NAMES = { 1: 'day', 7: 'week', 14: 'fortnight', 28: 'four-week period' };

/** Periods of equal length, one of which ends on `last`. */
export function everyDays(days: keyof typeof NAMES, last: number): Period {
  return {
    name: NAMES[days],
    days,
    of: (day) => Math.ceil((day - last) / days),
    end: (n) => last + n * days,
  };
}

export const DAYS = everyDays(1, 0);

/** Months count from 0. */
export function partsOfDate(day: number): [year: number, month: number, day: number] {
  const date = new Date(day * 86_400_000);
  return [date.getUTCFullYear(), date.getUTCMonth(), date.getUTCDate()];
}

const firstOfMonth = (month: number): number =>
  dateNumber(Math.floor(month / 12), (month % 12) + 1, 1) ?? NaN;

/** Months that end so many days after those of the calendar. January of the year y has the number 12 y. */
export function monthsEnding(lateBy: number): Period {
  const of = (day: number): number => {
    const [year, month] = partsOfDate(day - lateBy);
    return 12 * year + month;
  };
  return { name: 'month', days: 30, of, end: (month) => firstOfMonth(month + 1) - 1 + lateBy };
}

export const MONTHS = monthsEnding(0);

/** The second half of each month begins on the day `split`. */
export function halfMonths(split: number): Period {
  return {
    name: 'half-month',
    days: 15,
    of: (day) => 2 * MONTHS.of(day) + Number(partsOfDate(day)[2] >= split),
    end: (half) => (half % 2 === 0 ? firstOfMonth(half / 2) + split - 2 : MONTHS.end(half >> 1)),
  };
}

/** Twenty-six from each 1 January, of which the last takes the odd days. The first of the year y has the number 26 y. */
export const FORTNIGHTS_OF_YEAR: Period = {
  name: 'fortnight',
  days: 14,
  of: (day) => {
    const [year] = partsOfDate(day);
    return 26 * year + Math.min(25, Math.floor((day - firstOfMonth(12 * year)) / 14));
  },
  end: (n) => firstOfMonth(12 * Math.floor((n + 1) / 26)) + 14 * ((n + 1) % 26) - 1,
};

/** The last day of the period at a position, which may lie outside the series. */
export function dayAt({ start, period }: Calendar, index: number): number {
  return period.end(period.of(start) + index);
}

/** The position of the period that holds a day. */
export function indexAt({ start, period }: Calendar, day: number): number {
  return period.of(day) - period.of(start);
}

export function labelOfDay(day: number, dated: boolean): string {
  return dated ? formatDate(day) : `day ${day}`;
}

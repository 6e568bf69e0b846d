/** How long a period each row covers, and on which day it ends. That belongs to the file, and not to any one place. */
import { InputError, mention, type Problem } from '../../base/problem.ts';
import {
  type Calendar,
  DAYS,
  everyDays,
  halfMonths,
  labelOfDay,
  monthsEnding,
  partsOfDate,
  type Period,
} from './calendar.ts';
import type { CountKind, ReadOptions } from './options.ts';

/** Which day of its period a date is. */
export type Side = 'start' | 'end';

/** When each row of a table was counted. */
export interface Axis {
  /** Days since 1970, or the file's own day numbers if it is not `dated`. */
  readonly days: readonly number[];
  readonly dated: boolean;
  readonly note: string;
  /** If it is set, each of `days` is the last of its period. */
  readonly period?: Period;
  /** What the name of the column, or another column, shows of plain dates. */
  readonly side?: Side;
  /** A guess about the dates, and the kinds of counts to which it matters. */
  readonly guess?: { readonly kinds: readonly CountKind[]; readonly problem: Problem };
}

const LONGEST_GAP_DAYS = 13;
const SATURDAY = 6;
/** By the day of the week, from Sunday. */
const SIDES: Record<string, Side | undefined> = { iso1: 'start', iso0: 'end', mmwr0: 'start', mmwr6: 'end' };

const weekday = (day: number): number => (((day + 4) % 7) + 7) % 7;
/** 0 for the last day of a month. */
const dayOfMonth = (day: number): number => (partsOfDate(day + 1)[2] === 1 ? 0 : partsOfDate(day)[2]);

export function distinctDays(days: Iterable<number>): number[] {
  return [...new Set(days)].sort((a, b) => a - b);
}

function gapsOf(days: readonly number[]): number[] {
  return days.slice(1).map((day, i) => day - days[i]);
}

function usualOf(gaps: readonly number[]): number {
  return gaps.toSorted((a, b) => a - b)[(gaps.length - 1) >> 1];
}

/** Weeks, fortnights or four-week periods that end on these days, if all fall on one day of the week. */
function wholeWeeks(days: readonly number[]): Period | undefined {
  const gaps = gapsOf(days);
  const divides = (length: number): boolean => gaps.every((gap) => gap % length === 0);
  if (gaps.length === 0 || !divides(7)) return undefined;
  const longer = ([28, 14] as const).find(
    (length) => gaps.length > 1 && usualOf(gaps) === length && divides(length),
  );
  return everyDays(longer ?? 7, days[0]);
}

/** Months or half-months, if the dates fall on the days of the month that stand for them. */
function partsOfMonths(days: readonly number[], side: Side | undefined): Period | undefined {
  if (days.length < 3 || usualOf(gapsOf(days)) > 62) return undefined;
  const pattern = distinctDays(days.map(dayOfMonth)).join();
  if (['1,16', '0,15', '1,15'].includes(pattern)) return halfMonths(pattern === '1,15' ? 15 : 16);
  if (pattern.includes(',') || !(side ? Number(pattern) <= 28 : ['0', '1', '15'].includes(pattern)))
    return undefined;
  return monthsEnding(side ? Number(pattern) - Number(side === 'start') : 0);
}

/**
 * Finds the period of plain dates, and moves each to the last day of its own. `series` are the rows of each series.
 * The period is left open where each has weeks of its own. `used` gains the options that had a part in this.
 */
export function withPeriod(
  axis: Axis,
  series: readonly (readonly number[])[],
  options: ReadOptions,
  used: Set<string>,
): Axis {
  const days = distinctDays(axis.days);
  if (axis.period || days.length === 1) return axis;
  const ownGaps = (): number[] =>
    series.flatMap((rows) => gapsOf(distinctDays(rows.map((row) => axis.days[row]))));
  const isMostlyWeekly = (gaps: number[]): boolean =>
    gaps.length > 0 && gaps.filter((gap) => gap % 7 === 0).length >= 0.8 * gaps.length;
  const weeks = wholeWeeks(days);
  const byWeeks = weeks && axis.dated ? SIDES[`${options.weeks}${weekday(days[0])}`] : undefined;
  const side = options.dateMarks ?? axis.side ?? byWeeks;
  if (byWeeks && byWeeks === side) used.add('weeks');
  const months = axis.dated && !weeks ? partsOfMonths(days, side) : undefined;
  if (!weeks && !months && !isMostlyWeekly(ownGaps())) return { ...axis, period: DAYS };
  const name = (months ?? weeks)?.name ?? 'week';
  const shift = side === 'start' ? (weeks?.days ?? 7) - 1 : 0;
  const moved = axis.days.map((day) => (months ? months.end(months.of(day)) : day + shift));
  const isMoved = moved.some((day, i) => day !== axis.days[i]);
  if (name !== 'half-month') used.add('dateMarks');
  const first = labelOfDay(days[0], axis.dated);
  const guess = months
    ? isMoved && {
        kinds: ['cumulative', 'level'] as const,
        problem: {
          cause: `each date, such as ${first}, is taken to stand for its ${name}, and is moved to the end of that`,
          fix:
            name === 'month'
              ? `If the values are those of that very day, use ${mention('dateMarks', 'end')}.`
              : undefined,
        },
      }
    : // Weeks that are reported by a Saturday end on it.
      weekday(days[0]) !== SATURDAY && {
        kinds: ['new'] as const,
        problem: {
          cause: `nothing says whether ${first} is the first or the last day of its ${name}, and it is taken as the last`,
          fix: `Say which with ${mention('dateMarks', 'start')} or ${mention('dateMarks', 'end')}.`,
        },
      };
  return {
    days: moved,
    dated: axis.dated,
    note: axis.note + (isMoved ? `, moved to the last day of each ${name}` : ''),
    period: months ?? (weeks && wholeWeeks(distinctDays(moved))),
    guess: (!side && axis.dated && guess) || undefined,
  };
}

/** The dates of one series in one file. */
export interface Dates {
  readonly file: string;
  readonly period?: Period;
  /** Every date in the file, and those on which this series has a row. */
  readonly all: readonly number[];
  readonly own: readonly number[];
  readonly kind: CountKind;
}

/** The calendar that holds all these dates. New counts far apart, or in uneven weeks, leave their period in doubt. */
export function calendarOf(parts: readonly Dates[], dated: boolean, { missing }: ReadOptions): Calendar {
  const own = distinctDays(parts.flatMap((part) => part.own));
  const all = distinctDays(parts.flatMap((part) => (part.period ? part.all : part.own)));
  const refuse = (cause: string, fix: string, file = parts[0].file): never => {
    throw new InputError({ cause, fix, place: { file } });
  };
  const longest = parts.reduce((a, b) => ((b.period?.days ?? 0) > (a.period?.days ?? 0) ? b : a));
  const long = longest.period && longest.period.days > 7 ? longest.period : undefined;
  const misfit = parts.find(
    (part) =>
      long &&
      ((part.period ?? long).name !== long.name || part.own.some((day) => long.end(long.of(day)) !== day)),
  );
  if (long && misfit)
    refuse(
      `its dates do not end the ${long.name}s of ${longest.file}`,
      'Use files that cover the same periods.',
      misfit.file,
    );
  const period = long ?? wholeWeeks(all) ?? DAYS;
  const gaps = gapsOf(all);
  const usual = usualOf(gaps);
  const ifSparse = `If rows are left out where there were no cases, use ${mention('missing', 'zero')}.`;
  if (missing === undefined && parts.some(({ kind }) => kind === 'new')) {
    if (gaps.length > 1 && usual > Math.max(LONGEST_GAP_DAYS, 1.5 * period.days))
      refuse(
        `the dates are usually ${usual} days apart, and mark no regular weeks, fortnights or months`,
        `${ifSparse} Otherwise check ${mention('dateOrder')}, or give counts for each month or less.`,
      );
    if (usual === 7 && period === DAYS)
      refuse(
        `the counts are weekly, but ${labelOfDay(all[gaps.findIndex((gap) => gap % 7 !== 0) + 1], dated)} falls on another weekday`,
        `Date every week by the same weekday, or use cumulative counts. ${ifSparse}`,
      );
  }
  return { start: own[0], period, length: period.of(own[own.length - 1]) - period.of(own[0]) + 1, dated };
}

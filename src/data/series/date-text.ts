/** Dates as people write them. A whole column settles whether 01/02/2024 is in January or February. */
import { dateNumber, formatDate } from '../../base/dates.ts';
import { mention } from '../../base/problem.ts';
import type { DateOrder, WeekSystem } from './options.ts';
import { fold } from './words.ts';

/** The readings of one text, in days since 1970. A text that needs no order reads the same in all three. */
type Readings = Partial<Record<DateOrder, number>>;
export type Refuse = (index: number, cause: string, fix: string) => never;

const ORDERS: readonly DateOrder[] = ['dmy', 'mdy', 'ymd'];
const ORDER_NAMES = { dmy: 'day first', mdy: 'month first', ymd: 'year first' };
const TIME_OF_DAY =
  /(?:T|,?\s+)\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[ap]\.?m\.?)?\s*(?:[A-Z]{1,4})?(?:[-+]\d\d(?::?\d\d)?)?$/i;
const NUMERIC = /^(\d{4}|\d\d?) ?([-/.年년]) ?(\d\d?) ?[-/.月월] ?(\d{4}|\d\d?) ?[.日일]?$/;
const LOCALES = 'en es fr de it pt nl sv da nb pl cs ro tr id ru uk el hu'.split(' ');
export const SERIAL_OF_1970 = 25_569;

let englishMonths: Map<string, number> | undefined;
let allMonths: Map<string, number> | undefined;

/** Other languages are loaded only when English fails, as that takes a noticeable time. */
function monthOf(word: string): number | undefined {
  englishMonths ??= new Map(
    'january february march april may june july august september october november december'
      .split(' ')
      .flatMap((name, i) => [3, 4, 9].map((length): [string, number] => [name.slice(0, length), i + 1])),
  );
  return englishMonths.get(word) ?? (allMonths ??= localMonths()).get(word);
}

function localMonths(): Map<string, number> {
  const months = new Map([['mrz', 3]]);
  for (const locale of LOCALES) {
    for (const month of ['long', 'short'] as const) {
      const format = new Intl.DateTimeFormat(locale, { day: 'numeric', month, timeZone: 'UTC' });
      for (let i = 0; i < 12; i++) {
        const name = fold(
          format.formatToParts(Date.UTC(2020, i, 15)).find(({ type }) => type === 'month')?.value ?? '',
        );
        if (!months.has(name)) months.set(name, i + 1);
      }
    }
  }
  return months;
}

/** Two-digit years turn at 1969, as in POSIX. */
function fullYear(text: string): number {
  const year = Number(text);
  return text.length === 4 ? year : text.length === 2 ? year + (year < 69 ? 2000 : 1900) : NaN;
}

function inAnyOrder(day: number | undefined): Readings {
  return { dmy: day, mdy: day, ymd: day };
}

/** Undefined for a text that is not shaped like a date. A timestamp keeps its date as written. */
function readingsOf(written: string): Readings | undefined {
  if (written.length < 6 || written.length > 60) return undefined;
  const text = written.normalize('NFKC').replace(TIME_OF_DAY, '');
  const numeric = NUMERIC.exec(text);
  if (numeric) {
    const [, a, , b, c] = numeric;
    if (a.length === 4) return inAnyOrder(dateNumber(+a, +b, +c));
    const ymd = c.length < 4 ? dateNumber(fullYear(a), +b, +c) : undefined;
    return { dmy: dateNumber(fullYear(c), +b, +a), mdy: dateNumber(fullYear(c), +a, +b), ymd };
  }
  const numbers = text.match(/\d+/g);
  if (numbers?.length !== 2) return undefined;
  const [day, year] = numbers[0].length === 4 ? [numbers[1], numbers[0]] : numbers;
  if (day.length > 2 || Number.isNaN(fullYear(year))) return undefined;
  // A weekday comes before the month, and "mar" may be either.
  const month = (fold(text).match(/\p{L}{3,}/gu) ?? []).map(monthOf).findLast((each) => each !== undefined);
  return month === undefined ? undefined : inAnyOrder(dateNumber(fullYear(year), month, +day));
}

export function isFullDate(text: string): boolean {
  return readingsOf(text) !== undefined;
}

/** A date that exists in some order of its parts, or a spreadsheet's number for one. */
export function isReadableDate(text: string): boolean {
  const readings = readingsOf(text) ?? inAnyOrder(dateOfNumber(text));
  return ORDERS.some((order) => readings[order] !== undefined);
}

/** A date, a week or a month. 2020-13 can only be a week. */
export function looksLikeDate(text: string): boolean {
  return (
    isFullDate(text) ||
    weekOf(text, /^\d{4}-[0-5]\d$/.test(text)) !== undefined ||
    monthOfText(text) !== undefined
  );
}

/** From 1 to 12 for a month's number or name, and NaN for anything else. */
export function monthNumber(text: string): number {
  const month = /^\d/.test(text) ? Number(text) : (monthOf(fold(text)) ?? NaN);
  return Number.isInteger(month) && month >= 1 && month <= 12 ? month : NaN;
}

/** The number that `MONTHS` gives to 2023-01, 2023M01, 01/2023, January 2023 or Jan-23. With `bare`, also to 202301. */
export function monthOfText(text: string, bare = false): number | undefined {
  if (text.length > 24 || !/\d\d/.test(text)) return undefined;
  const yearFirst = /^((?:18|19|20)\d\d)(-?M|[-/_ 年년] ?|)(\d\d?|\p{L}{3,})[.月월]?$/u.exec(text);
  const yearLast =
    /^(\d\d?(?=[-/])|\p{L}{3,})\.?(?: de | ?[-/ ,'] ?|)((?:18|19|20)\d\d|(?<=\p{L}\.?[-/'])\d\d)$/u.exec(
      text,
    );
  if (yearFirst && !bare && /^\d+$/.test(text)) return undefined;
  const [year, month] = yearFirst ? [yearFirst[1], yearFirst[3]] : [yearLast?.[2], yearLast?.[1]];
  if (year === undefined || month === undefined) return undefined;
  return 12 * fullYear(year) + monthNumber(month) - 1 || undefined;
}

/** 20200131, or a spreadsheet's 43861. Only a column's name or regularity can tell these from counts. */
export function dateOfNumber(text: string, serialOf1970 = SERIAL_OF_1970): number | undefined {
  const compact = /^((?:19|20)\d\d)(\d\d)(\d\d)$/.exec(text);
  if (compact) return dateNumber(+compact[1], +compact[2], +compact[3]);
  return /^[2-6]\d{4}([.,]\d+)?$/.test(text) ? parseInt(text) - serialOf1970 : undefined;
}

export function readDates(
  texts: readonly string[],
  given: DateOrder | undefined,
  refuse: Refuse,
  serialOf1970?: number,
): { days: number[]; style: string; needsOrder: boolean } {
  const distinct = new Map<string, Readings>();
  texts.forEach((text, i) => {
    if (distinct.has(text)) return;
    const readings = readingsOf(text) ?? inAnyOrder(dateOfNumber(text, serialOf1970));
    if (ORDERS.every((order) => readings[order] === undefined))
      refuse(i, `"${text}" is not a date`, 'Write year-month-day, such as 2020-03-01, or remove the row.');
    distinct.set(text, readings);
  });
  const all = [...distinct.values()];
  const failing = (order: DateOrder): number =>
    texts.findIndex((text) => distinct.get(text)?.[order] === undefined);
  let orders = (given ? [given] : ORDERS).filter((order) => all.every((each) => each[order] !== undefined));
  if (orders.length === 0) {
    const order = given ?? ORDERS.toSorted((a, b) => failing(b) - failing(a))[0];
    const fix = given
      ? `Check ${mention('dateOrder')}.`
      : 'Write every date in the same order as those before it.';
    refuse(failing(order), `"${texts[failing(order)]}" is not a date with the ${ORDER_NAMES[order]}`, fix);
  }
  // With two-digit years, taking the day for the year scatters a series over decades. Spacing says nothing about
  // whether the day or the month comes first, as rows may be months apart.
  const isCompact = (order: DateOrder): boolean => {
    const days = all.map((each) => each[order] ?? 0).sort((a, b) => a - b);
    return days[days.length - 1] - days[0] <= Math.max(62 * all.length, 364);
  };
  const yearLast = orders.filter((order) => order !== 'ymd');
  if (yearLast.length < orders.length && yearLast.some(isCompact) !== isCompact('ymd'))
    orders = yearLast.some(isCompact) ? yearLast : all.length > 4 ? ['ymd'] : orders;
  const [order] = orders;
  for (const other of orders.slice(1)) {
    const index = texts.findIndex((text) => distinct.get(text)?.[order] !== distinct.get(text)?.[other]);
    if (index < 0) continue;
    const [one, two] = [order, other].map((each) => formatDate(distinct.get(texts[index])?.[each] ?? 0));
    refuse(
      index,
      `"${texts[index]}" may be ${one} or ${two}, and no other date settles it`,
      `Use ${mention('dateOrder', order)} or ${mention('dateOrder', other)}.`,
    );
  }
  const days = texts.map((text) => distinct.get(text)?.[order] ?? NaN);
  const reading = texts[0] === formatDate(days[0]) ? '' : ` for ${formatDate(days[0])}`;
  return {
    days,
    needsOrder: all.some(({ dmy, mdy, ymd }) => dmy !== mdy || dmy !== ymd),
    style: `written like ${texts[0]}${reading}${orders.length === 1 ? `, ${ORDER_NAMES[order]}` : ''}`,
  };
}

export type Week = readonly [year: number, week: number];

/** 2020-W05, or KW 5/2020. With `bare`, also 2020-05 and 202005, which could be months. */
export function weekOf(text: string, bare = false): Week | undefined {
  const yearFirst = text.replace(/^(W|KW|EW|SE?|week|wk|semana|semaine) ?(\d\d?)[-/ ,]+(\d{4})$/i, '$3W$2');
  const match = /^((?:19|20)\d\d)[-/ _]?(W|KW|EW|S|SE|week|wk)?[- ]?(\d\d?)$/i.exec(yearFirst);
  return match && (match[2] || (bare && text.length > 5)) ? [+match[1], +match[3]] : undefined;
}

/** The last day of a week, or undefined if the year has no such week. Week 1 holds 4 January in both systems. */
export function weekEnd([year, week]: Week, system: WeekSystem): number | undefined {
  const firstDay = (of: number): number => {
    const fourth = dateNumber(of, 1, 4) ?? NaN;
    // 1970-01-01 was a Thursday. ISO weeks begin on Monday and MMWR weeks on Sunday.
    return fourth - ((((fourth + (system === 'iso' ? 3 : 4)) % 7) + 7) % 7);
  };
  const end = firstDay(year) + 7 * week - 1;
  return Number.isInteger(week) && week >= 1 && end < firstDay(year + 1) ? end : undefined;
}

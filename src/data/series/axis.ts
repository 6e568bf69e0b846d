/** Reads when each row of a table was counted. */
import { dateNumber, formatDate, parseDate } from '../../base/dates.ts';
import { countOf, listOf } from '../../base/format.ts';
import { LIMITS } from '../../base/limits.ts';
import { InputError, mention, type Warn } from '../../base/problem.ts';
import { refuseFile } from '../text.ts';
import { DAYS, everyDays, FORTNIGHTS_OF_YEAR, MONTHS } from './calendar.ts';
import { monthNumber, monthOfText, readDates, type Refuse, type Week, weekEnd, weekOf } from './date-text.ts';
import type { Frame } from './frame.ts';
import type { Grid } from './grid.ts';
import type { ReadOptions, WeekSystem } from './options.ts';
import { sideByColumns, sideByName } from './sides.ts';
import type { Axis } from './spacing.ts';
import { timeColumns, type Unit, unitOfName } from './time-columns.ts';
import { isNumber } from './values.ts';
import { TOTAL, YEAR } from './words.ts';

export const LONE_DAYS = 180;
/** 1900 to 2100, as Thailand counts them. */
const BUDDHIST_YEARS = { first: 2443, last: 2643 };

/** The axis of a long table, its columns, and the table without rows of totals and notes. */
export function axisOf(
  whole: Frame,
  options: ReadOptions,
  warn: Warn,
): { frame: Frame; axis: Axis; columns: readonly number[] } {
  const time = timeColumns(whole, options);
  const { columns } = time;
  whole.grid.used.add('dateColumn');
  const frame = time.form === 'rows' ? whole : datedRows(whole, columns[0]);
  if (time.form === 'rows') return { frame, columns, axis: startingOn(fromRows(frame), frame, options) };
  if (time.form === 'numbered' && columns.length === 1)
    return {
      frame,
      columns,
      axis: startingOn(fromNumbers(frame, columns[0], time.unit, warn), frame, options),
    };
  const axis =
    time.form === 'numbered'
      ? fromYears(frame, columns, time.unit, options)
      : time.form === 'parts'
        ? fromParts(frame, columns)
        : axisOfTexts(frame.texts(columns[0]), frame.names[columns[0]], frame.grid, options, frame.refuse);
  warnOfLoneDate(frame, axis.days, warn);
  const shown = axis.period ? undefined : sideByColumns(frame, axis.days, columns);
  return shown
    ? { frame, columns: [...columns, shown.column], axis: { ...axis, side: axis.side ?? shown.side } }
    : { frame, columns, axis };
}

/** Dates the day numbers of a file, if the user gives its first date. */
function startingOn(axis: Axis, { grid }: Frame, options: ReadOptions): Axis {
  if (options.start === undefined) return axis;
  grid.used.add('start');
  const start = parseDate(options.start);
  if (start === undefined)
    throw new InputError({
      cause: `${mention('start', options.start)} is not a date`,
      fix: 'Write year-month-day, such as 2020-03-01.',
    });
  const first = axis.days.reduce((a, b) => Math.min(a, b));
  const days = axis.days.map((day) => day - first + start);
  return { days, dated: true, note: `${axis.note}, from ${options.start}`, side: 'end' };
}

/** The first day and the last, or `until` if that is later. Refuses a span that only a mistake could give. */
export function spanOf(file: string, days: readonly number[], until = -Infinity): [number, number] {
  const [first, last] = [days.reduce((a, b) => Math.min(a, b)), days.reduce((a, b) => Math.max(a, b), until)];
  if (last - first > LIMITS.days)
    refuseFile(
      file,
      `the dates span ${countOf(last - first, 'day')}`,
      'Look for a mistyped year, or one such as 9999 that stands for none.',
    );
  return [first, last];
}

/** A mistyped year would stretch the series or move its end, and another era would move it all. */
export function warnOfLoneDate({ grid, rows }: Frame, days: readonly number[], warn: Warn): void {
  const sorted = [...new Set(days)].sort((a, b) => a - b);
  if (sorted.length < 4) return;
  const year = Number(formatDate(sorted[0]).slice(0, 4));
  if (year >= BUDDHIST_YEARS.first && year <= BUDDHIST_YEARS.last)
    warn({
      cause: `the dates begin in ${year}, and are read as years of the common era`,
      fix: 'If they are of the Buddhist era, subtract 543 from each year, or weekdays and leap days will be wrong.',
      place: { file: grid.name },
    });
  for (const [day, next] of [sorted, sorted.toReversed()]) {
    if (Math.abs(next - day) < LONE_DAYS) continue;
    warn({
      cause: `${formatDate(day)} is ${countOf(Math.abs(next - day), 'day')} from the nearest other date`,
      fix: 'Look for a mistyped year.',
      place: grid.account.placeOf(rows[days.indexOf(day)].line),
    });
  }
}

/** A row without a date is skipped if it is a total or holds no number. Any other is refused, or doubted at the foot. */
function datedRows(frame: Frame, column: number): Frame {
  const { account, name } = frame.grid;
  const isDated = (text = ''): boolean => /\p{Nd}/u.test(text) || monthNumber(text) > 0;
  const last = frame.rows.findLastIndex(({ fields }) => isDated(fields[column]) && fields.length > 1);
  const rows = account.keep(frame.rows, 'note', ({ fields, line }, i) => {
    if (i <= last && isDated(fields[column])) return true;
    if (fields.length === 1 || fields.some((text) => TOTAL.isIn(text)) || !fields.some(isNumber))
      return false;
    const fix = 'Give the row a date, or remove it.';
    if (i <= last)
      frame.refuse(i, fields[column] ? `"${fields[column]}" is not a date` : 'this row has no date', fix);
    account.doubt(line, 'this row has a number and no date, and is skipped', fix);
    return false;
  });
  if (rows.length === 0)
    refuseFile(name, 'no row has both a date and a count', 'A table needs a column of each.');
  return rows.length < frame.rows.length ? frame.with({ rows }) : frame;
}

function fromRows({ rows, grid }: Frame): Axis {
  rows.forEach(({ line }, i) => {
    if (i > 0 && line > rows[i - 1].line + 1)
      grid.account.doubt(
        line - 1,
        'this line was skipped, and is not a day',
        'Write NA for a day without a count.',
      );
  });
  return { days: rows.map((_, i) => i + 1), dated: false, note: 'no dates, so each row is a day' };
}

function fromParts(frame: Frame, columns: readonly number[]): Axis {
  const days = frame.rows.map(({ fields }, i) => {
    const [year, month, day] = columns.map((column, part) =>
      (part === 1 ? monthNumber : Number)(fields[column] ?? ''),
    );
    return (
      dateNumber(year, month, day) ??
      frame.refuse(
        i,
        `${columns.map((column) => fields[column]).join('-')} is not a date`,
        'Correct the row.',
      )
    );
  });
  return {
    days,
    dated: true,
    note: `dates from ${listOf(columns.map((column) => `"${frame.names[column]}"`))}`,
  };
}

/** Weeks, fortnights, months or days that are numbered within their year. */
function fromYears(
  frame: Frame,
  [years, column]: readonly number[],
  unit: Unit | undefined,
  options: ReadOptions,
): Axis {
  const [yearName, name] = [frame.names[years], frame.names[column]];
  if (!unit)
    frame.refuse(
      0,
      `"${name}" numbers the parts of each year, and nothing says what they are`,
      `For weeks, use ${mention('weeks')}. Otherwise call the column "month", "fortnight" or "day".`,
    );
  const numberOf = unit === 'month' ? monthNumber : Number;
  const pairs = frame.rows.map(({ fields }): Week => [Number(fields[years]), numberOf(fields[column] ?? '')]);
  if (unit === 'week') return fromWeeks(pairs, `${yearName} ${name}`, options, frame.refuse, frame.grid.used);
  const period = unit === 'month' ? MONTHS : unit === 'fortnight' ? FORTNIGHTS_OF_YEAR : DAYS;
  const days = pairs.map(([year, number], i) => {
    const [first, next] = [year, year + 1].map((each) => period.of(dateNumber(each, 1, 1) ?? NaN));
    if (Number.isInteger(number) && number >= 1 && number <= next - first)
      return period.end(first + number - 1);
    const { fields } = frame.rows[i];
    return frame.refuse(i, `${fields[years]} has no ${unit} "${fields[column] ?? ''}"`, 'Correct the row.');
  });
  const note = `${unit}s from "${yearName}" and "${name}"`;
  return period === DAYS
    ? { days, dated: true, note }
    : { days, dated: true, note: `${note}, each dated by its last day`, period };
}

/** Days, weeks or fortnights that are numbered from the start of the series. */
function fromNumbers(frame: Frame, column: number, unit: Unit | undefined, warn: Warn): Axis {
  const name = frame.names[column];
  if (unit === 'month')
    frame.refuse(0, `"${name}" counts months, and no column gives their year`, 'Add a column of years.');
  if (!unit && YEAR.isIn(name))
    frame.refuse(0, `"${name}" counts years`, 'Use counts for each month or less.');
  const numbers = frame.texts(column).map(Number);
  if (unit === 'week') expectOneYear(frame, numbers);
  if (unit === 'week' && !unitOfName(name)) frame.grid.used.add('weeks');
  if (!unit && !/^(column \d+|#|date|index|row|x|i|n|no)$/i.test(name))
    warn({
      cause: `nothing says what "${name}" counts, and it is taken for days`,
      fix: 'Call the column "day", "week" or "fortnight".',
      place: { file: frame.grid.name },
    });
  if (!unit || unit === 'day') return { days: numbers, dated: false, note: `day numbers in "${name}"` };
  const period = everyDays(unit === 'week' ? 7 : 14, 0);
  return {
    days: numbers.map(period.end),
    dated: false,
    note: `${unit} numbers in "${name}", each dated by its last day`,
    period,
  };
}

/** A season that runs from week 40 to week 20 would be read with its spring before its autumn. */
function expectOneYear(frame: Frame, weeks: readonly number[]): void {
  const [least, most] = [weeks.reduce((a, b) => Math.min(a, b)), weeks.reduce((a, b) => Math.max(a, b))];
  const turn = weeks.findIndex((week, i) => Math.abs(week - weeks[i - 1]) === most - least);
  // Places that each run through one year also turn from 52 to 1, but then the table ends later than it begins.
  const endsEarlier = (weeks[turn] - weeks[turn - 1]) * (weeks[weeks.length - 1] - weeks[0]) > 0;
  if (least === 1 && (most === 52 || most === 53) && endsEarlier)
    frame.refuse(
      turn,
      `week ${weeks[turn]} follows week ${weeks[turn - 1]}, and no column gives the year`,
      'Add a column of years, or number the weeks on from the first.',
    );
}

/** Dates, weeks or months, from a column or from the header of a wide table. */
export function axisOfTexts(
  texts: readonly string[],
  name: string,
  grid: Grid,
  options: ReadOptions,
  refuse: Refuse,
): Axis {
  const unit = unitOfName(name);
  const isPastTwelve = texts.some((text) => /^\d{4}-(1[3-9]|[2-5]\d)$/.test(text));
  const bare = unit === 'week' || (unit !== 'month' && (options.weeks !== undefined || isPastTwelve));
  if (weekOf(texts[0], bare)) {
    const weeks = texts.map(
      (text, i) => weekOf(text, bare) ?? refuse(i, `"${text}" is not a week`, 'Write it like 2020-W05.'),
    );
    const isStandard = /^\d{4}-?W\d\d$/.test(texts[0]) && !/mmwr|epi/i.test(name);
    return fromWeeks(weeks, isStandard ? 'iso' : name, options, refuse, grid.used);
  }
  if (monthOfText(texts[0], unit === 'month') !== undefined) {
    const months = texts.map(
      (text, i) =>
        monthOfText(text, unit === 'month') ??
        refuse(i, `"${text}" is not a month`, 'Write it like 2020-03.'),
    );
    // Jan-23 and Jan-24 may be two days, and would be read as two years.
    if (!/\d{4}/.test(texts[0]) && months.some((month, i) => Math.abs(month - months[i - 1]) === 12))
      refuse(
        0,
        `"${texts[0]}" may be a month, or a day without its year`,
        'Write 2023-01 for a month, and 2023-01-23 for a day.',
      );
    const note = `months in "${name}", written like ${texts[0]}, each dated by its last day`;
    return { days: months.map(MONTHS.end), dated: true, note, period: MONTHS };
  }
  const { days, style, needsOrder } = readDates(texts, options.dateOrder, refuse, grid.serialOf1970);
  if (needsOrder || options.dateOrder === 'ymd') grid.used.add('dateOrder');
  const side = sideByName(name);
  // A lone date shows no spacing, so only the name can say that it begins a week.
  if (side === 'start' && unit === 'week' && days.every((day) => day === days[0]))
    return {
      days: days.map((day) => day + 6),
      dated: true,
      note: `the week that begins on ${texts[0]}`,
      side: 'end',
    };
  return { days, dated: true, note: `dates in "${name}", ${style}`, side };
}

function fromWeeks(
  weeks: readonly Week[],
  name: string,
  options: ReadOptions,
  refuse: Refuse,
  used: Set<string>,
): Axis {
  used.add('weeks');
  // "weekofyear" is the ISO week of pandas, Spark and SQL.
  const hint = /mmwr|epi/i.test(name)
    ? 'mmwr'
    : /iso|woche|\bkw\b|week.?of.?year/i.test(name)
      ? 'iso'
      : undefined;
  const given = options.weeks ?? hint;
  const systems: WeekSystem[] = given ? [given] : ['iso', 'mmwr'];
  // The systems give some years a 53rd week and not others, which can settle it.
  const possible = systems.filter((system) => weeks.every((week) => weekEnd(week, system) !== undefined));
  if (possible.length === 0) {
    const bad = weeks.findIndex((week) => weekEnd(week, systems[0]) === undefined);
    refuse(
      bad,
      `${weeks[bad][0]} has no ${systems[0].toUpperCase()} week ${weeks[bad][1]}`,
      `Correct the row, or check ${mention('weeks')}.`,
    );
  }
  if (possible.length > 1)
    refuse(
      0,
      'these may be ISO weeks (Monday to Sunday) or MMWR weeks (Sunday to Saturday)',
      `Use ${mention('weeks', 'iso')} or ${mention('weeks', 'mmwr')}.`,
    );
  const [system] = possible;
  const note = `${system.toUpperCase()} weeks, each dated by its ${system === 'iso' ? 'Sunday' : 'Saturday'}`;
  const days = weeks.map((week) => weekEnd(week, system) ?? NaN);
  return { days, dated: true, note, period: everyDays(7, days[0]) };
}

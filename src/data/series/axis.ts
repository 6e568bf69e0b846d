/** When each row of a table was counted. */
import { dateNumber, formatDate, parseDate } from '../../base/dates.ts';
import { countOf, listOf } from '../../base/format.ts';
import { InputError, mention, type Warn } from '../../base/problem.ts';
import { refuseFile } from '../text.ts';
import { dateOfNumber, readDates, type Refuse, type Week, weekEnd, weekOf } from './date-text.ts';
import { Frame } from './frame.ts';
import type { ReadOptions, WeekSystem } from './options.ts';
import { isNumber } from './values.ts';
import { DATE, DAY, END, fold, MONTH, START, TOTAL, type Vocabulary, WEEK, YEAR } from './words.ts';

export interface Axis {
  /** Days since 1970, or the file's own day numbers if it is not `dated`. A week is dated by its last day. */
  readonly days: readonly number[];
  readonly dated: boolean;
  readonly isDatedByUser?: boolean;
  readonly note: string;
}

const LONE_DAYS = 180;

interface TimeColumns {
  readonly columns: readonly number[];
  readonly read: (frame: Frame) => Axis;
}

/** The axis of a long table, its columns, and the table without rows of totals and notes. */
export function axisOf(
  whole: Frame,
  options: ReadOptions,
  warn: Warn,
): { frame: Frame; axis: Axis; columns: readonly number[] } {
  const { columns, read } = timeColumns(whole, options);
  const frame = columns.length > 0 ? datedRows(whole, columns[0]) : whole;
  const axis = read(frame);
  const gap =
    columns.length > 0
      ? -1
      : frame.rows.findIndex(({ line }, i) => i > 0 && line > frame.rows[i - 1].line + 1);
  if (gap > 0) {
    const place = frame.grid.placeOf(frame.rows[gap].line - 1);
    warn({
      cause: 'this line was skipped, and is not a day',
      fix: 'Write NA for a day without a count.',
      place,
    });
  }
  if (axis.dated) warnOfLoneDate(frame, axis.days, warn);
  if (options.start === undefined || axis.dated) return { frame, axis, columns };
  const start = parseDate(options.start);
  if (start === undefined)
    throw new InputError({
      cause: `${mention('start', options.start)} is not a date`,
      fix: 'Write year-month-day, such as 2020-03-01.',
    });
  const first = axis.days.reduce((a, b) => Math.min(a, b));
  const days = axis.days.map((day) => day - first + start);
  return {
    frame,
    axis: { days, dated: true, isDatedByUser: true, note: `${axis.note}, from ${options.start}` },
    columns,
  };
}

/** A mistyped year would stretch the series, or move its end. */
function warnOfLoneDate({ grid, rows }: Frame, days: readonly number[], warn: Warn): void {
  const sorted = [...new Set(days)].sort((a, b) => a - b);
  if (sorted.length < 4) return;
  for (const [day, next] of [sorted, sorted.toReversed()]) {
    if (Math.abs(next - day) < LONE_DAYS) continue;
    warn({
      cause: `${formatDate(day)} is ${countOf(Math.abs(next - day), 'day')} from the nearest other date`,
      fix: 'Look for a mistyped year.',
      place: grid.placeOf(rows[days.indexOf(day)].line),
    });
  }
}

function datedRows(frame: Frame, column: number): Frame {
  const hasDigit = (text = ''): boolean => /\p{Nd}/u.test(text);
  const last = frame.rows.findLastIndex(({ fields }) => hasDigit(fields[column]) && fields.length > 1);
  const rows = frame.rows.filter(({ fields }, i) => {
    if (i > last) return false;
    if (hasDigit(fields[column])) return true;
    if (fields.some((text) => TOTAL.isIn(text)) || !fields.some(isNumber)) return false;
    const cause = fields[column] ? `"${fields[column]}" is not a date` : 'this row has no date';
    return frame.refuse(i, cause, 'Give the row a date, or remove it.');
  });
  if (rows.length === 0)
    refuseFile(frame.grid.name, 'no row has both a date and a count', 'A table needs a column of each.');
  const skipped = frame.rows.length - rows.length;
  if (skipped > 0) frame.notes.push(`${countOf(skipped, 'row')} of totals or notes skipped`);
  return skipped > 0 ? new Frame(frame.grid, frame.header, rows, frame.notes) : frame;
}

function timeColumns(frame: Frame, options: ReadOptions): TimeColumns {
  const { names } = frame;
  const named = (words: Vocabulary): number | undefined => {
    const candidates = frame.where((name, i) => words.isIn(name) && frame.typeOf(i) === 'number');
    return (
      candidates.find((i) => words.is(names[i])) ??
      candidates.find((i) => /^(mmwr|iso|epi) \S+$|^\S+ (number|no|num)$/.test(fold(names[i])))
    );
  };
  const [year, month, week, day] = [YEAR, MONTH, WEEK, DAY].map(named);
  const chosen = options.dateColumn === undefined ? dateColumn(frame) : frame.find(options.dateColumn);
  const isPart = chosen === undefined || chosen === week || chosen === day;
  if (isPart && year !== undefined && month !== undefined && day !== undefined)
    return { columns: [year, month, day], read: (rows) => fromParts(rows, [year, month, day]) };
  if (isPart && year !== undefined && week !== undefined) {
    const read = (rows: Frame): Axis => {
      const weeks = rows.rows.map(({ fields }): Week => [Number(fields[year]), Number(fields[week])]);
      return fromWeeks(weeks, `${names[year]} ${names[week]}`, options, rows.refuse);
    };
    return { columns: [year, week], read };
  }
  const column = chosen ?? day ?? week ?? countingColumn(frame);
  if (column !== undefined) return { columns: [column], read: (rows) => fromColumn(rows, column, options) };
  if (names.length > 1) {
    const isAscii = names.every((name) => /^[ -~]*$/.test(name));
    const fix = `Name the column of dates with ${mention('dateColumn')}: there are ${listOf(names.slice(0, 20))}. Dates need a year.${isAscii ? '' : ` If these names look wrong, name their encoding with ${mention('encoding')}, such as shift_jis.`}`;
    refuseFile(frame.grid.name, 'no column holds dates, weeks or day numbers', fix);
  }
  return {
    columns: [],
    read: ({ rows }) => ({
      days: rows.map((_, i) => i + 1),
      dated: false,
      note: 'no dates, so each row is a day',
    }),
  };
}

function dateColumn(frame: Frame): number | undefined {
  const { names, rows } = frame;
  const written = frame.where((_, i) => frame.typeOf(i) === 'date');
  const preferences = [
    (name: string) => DATE.is(name),
    (name: string) => END.isIn(name),
    (name: string) => DATE.isIn(name),
  ];
  for (const candidates of [written, ...preferences.map((test) => written.filter((i) => test(names[i])))])
    if (candidates.length === 1) return candidates[0];
  if (written.length > 1) {
    if (rows.every(({ fields }) => written.every((i) => fields[i] === fields[written[0]]))) return written[0];
    const list = listOf(written.map((i) => `"${names[i]}"`));
    refuseFile(
      frame.grid.name,
      `the columns ${list} all hold dates`,
      `Choose one with ${mention('dateColumn')}.`,
    );
  }
  const middle = rows[rows.length >> 1].fields;
  const numbered = frame.where((name, i) => {
    if (WEEK.isIn(name) && weekOf(middle[i] ?? '', true)) return true;
    if (dateOfNumber(middle[i] ?? '') === undefined) return false;
    return (
      DATE.isIn(name) || DAY.is(name) || WEEK.is(name) || isRegular(frame.texts(i).map(dateOfNumber), [1, 7])
    );
  });
  return numbered.at(0) ?? frame.where((name) => DATE.is(name)).at(0);
}

/** Whether nearly all distinct values lie one step apart, as days do and counts do not. */
function isRegular(values: readonly (number | undefined)[], steps: readonly number[]): boolean {
  const sorted = [...new Set(values)].filter((value) => value !== undefined).sort((a, b) => a - b);
  const apart = (step: number): number => sorted.filter((value, i) => value - sorted[i - 1] === step).length;
  return sorted.length > 3 && steps.some((step) => apart(step) >= 0.9 * (sorted.length - 1));
}

/** A first column that counts the rows, whatever it is called. */
function countingColumn(frame: Frame): number | undefined {
  const values = frame.texts(0).map(Number);
  const isAlone = frame.where((_, i) => frame.typeOf(i) === 'text').length === 0;
  return frame.names.length > 1 &&
    isAlone &&
    values[0] <= 1 &&
    values.every((value, i) => value === values[0] + i)
    ? 0
    : undefined;
}

function fromParts(frame: Frame, columns: readonly number[]): Axis {
  const days = frame.rows.map(({ fields }, i) => {
    const [year, month, day] = columns.map((column) => Number(fields[column]));
    return (
      dateNumber(year, month, day) ??
      frame.refuse(i, `${year}-${month}-${day} is not a date`, 'Correct the row.')
    );
  });
  return {
    days,
    dated: true,
    note: `dates from ${listOf(columns.map((column) => `"${frame.names[column]}"`))}`,
  };
}

function fromColumn(frame: Frame, column: number, options: ReadOptions): Axis {
  const name = frame.names[column];
  const texts = frame.texts(column);
  if (!texts.every((text) => /^-?\d{1,4}(\.0+)?$/.test(text)))
    return axisOfTexts(texts, name, options, frame.refuse);
  if (YEAR.isIn(name) || MONTH.isIn(name))
    frame.refuse(0, `"${name}" counts months or years`, 'Use daily or weekly counts.');
  const isWeek = WEEK.isIn(name);
  if (isWeek) expectOneYear(frame, texts.map(Number));
  const note = isWeek ? `week numbers in "${name}", each dated by its last day` : `day numbers in "${name}"`;
  return { days: texts.map((text) => Number(text) * (isWeek ? 7 : 1)), dated: false, note };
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

/** Dates or weeks, from a column or from the header of a wide table. */
export function axisOfTexts(
  texts: readonly string[],
  name: string,
  options: ReadOptions,
  refuse: Refuse,
): Axis {
  const bare = WEEK.isIn(name) || options.weeks !== undefined;
  if (weekOf(texts[0], bare)) {
    const weeks = texts.map(
      (text, i) => weekOf(text, bare) ?? refuse(i, `"${text}" is not a week`, 'Write it like 2020-W05.'),
    );
    return fromWeeks(
      weeks,
      /^\d{4}-?W\d\d$/.test(texts[0]) && !/mmwr|epi/i.test(name) ? 'iso' : name,
      options,
      refuse,
    );
  }
  const { days, style } = readDates(texts, options.dateOrder, refuse);
  const startsWeek = (WEEK.isIn(name) && START.isIn(name)) || /^(week of|w c)$/.test(fold(name));
  const note = `dates in "${name}", ${style}${startsWeek ? ', moved to the last day of each week' : ''}`;
  return { days: startsWeek ? days.map((day) => day + 6) : days, dated: true, note };
}

function fromWeeks(weeks: readonly Week[], name: string, options: ReadOptions, refuse: Refuse): Axis {
  const hint = /mmwr|epi/i.test(name) ? 'mmwr' : /iso|woche|\bkw\b/i.test(name) ? 'iso' : undefined;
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
  return { days: weeks.map((week) => weekEnd(week, system) ?? NaN), dated: true, note };
}

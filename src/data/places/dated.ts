/** The values of a parameter, from a table with a row for each date or day, and perhaps for each label. */
import { InputError, type Problem } from '../../base/problem.ts';
import { chooseRows, columnsToChooseBy } from '../choose.ts';
import type { Column } from '../columns.ts';
import { MONTHS } from '../series/calendar.ts';
import { dateOfNumber, looksLikeDate, monthOfText, readDates } from '../series/date-text.ts';
import { DATE, END, FORTNIGHT, MONTH, WEEK, YEAR } from '../series/words.ts';
import type { TextFile } from '../text.ts';
import { MISSING, Table } from './table.ts';

/** Values in order of time, which is in days since 1970 if `isDated`, and otherwise in days of the run. */
export interface DatedValues {
  readonly file: string;
  readonly isDated: boolean;
  readonly points: readonly { readonly day: number; readonly value: number; readonly line: number }[];
  /** The columns that may hold labels. `isTime` marks a first column that was taken for the days for want of another. */
  readonly columns: readonly { name: string; texts: readonly string[]; isTime: boolean }[];
  /** What is wrong with the file unless it has labels, such as several rows for a day. */
  readonly unlabelled?: Problem;
}

interface DatedOptions {
  readonly column?: Column;
  readonly where?: Parameters<typeof chooseRows>[2];
}

/** One column against a column of dates, months or day numbers. A row with an empty cell is left out. */
export function readDatedValues(file: TextFile, { column, where = {} }: DatedOptions = {}): DatedValues {
  const whole = new Table(file, looksLikeDate);
  const { account } = whole.rows;
  const chosen = chooseRows(whole.header, whole.body, where, account);
  const table: Table = whole.withRows(chosen.rows);
  const columns = [...Array(table.width).keys()].filter((i) => !chosen.columns.includes(i));
  const { time, isDated, isGuess } = timeColumn(table, columns);
  const others = columns.filter((i) => i !== time && table.isNumeric(i) && table.names?.[i] !== '');
  if (column === undefined && others.length !== 1)
    table.refuse('it is not clear which column holds the values', 'Name it with "column".');
  const wanted = column === undefined ? others[0] : table.find(column);
  const isFilled = (text = ''): boolean => !MISSING.test(text);
  const filled = table.withRows(account.keep(table.body, 'empty', ({ fields }) => isFilled(fields[wanted])));
  if (filled.body.length === 0) table.refuse('the column has no values', 'Name another with "column".');
  for (const { line } of table.body.filter(({ fields }) => !isFilled(fields[wanted])))
    account.doubt(
      line,
      'this row has no value, and is skipped',
      'A parameter keeps the value before it, and a move takes nobody that day.',
    );
  account.warnOfDoubts();
  const values = filled.signedNumbers(wanted, 'the value');
  let unlabelled: Problem | undefined;
  let days: ArrayLike<number>;
  try {
    days = isDated ? firstDays(filled, time) : filled.signedNumbers(time, 'the day');
  } catch (error) {
    if (!(isGuess && error instanceof InputError) || filled.isNumeric(time)) throw error;
    [unlabelled, days] = [error.problem, values.map(() => 0)];
  }
  const order = [...values.keys()].sort((a, b) => days[a] - days[b]);
  const points = order.map((i) => ({ day: days[i], value: values[i], line: filled.body[i].line }));
  const labelling = [...Array(table.width).keys()].filter((i) => i !== time && i !== wanted);
  const repeat = points.find(({ day }, i) => day === points[i - 1]?.day);
  if (repeat && !unlabelled) {
    const sharing = filled.body.filter((_, i) => days[i] === repeat.day);
    const choices = table.names && columnsToChooseBy(table.names, labelling, sharing);
    const fix = choices ? `Choose rows with "where", by ${choices}.` : 'Keep one row a day.';
    unlabelled = { cause: 'this day has more than one row', fix, place: table.rows.placeOf(repeat.line) };
  }
  const candidates = [...(isGuess ? [time] : []), ...labelling].map((i) => ({
    name: table.names?.[i] ?? `column ${i + 1}`,
    texts: order.map((row) => filled.body[row].fields[i] ?? ''),
    isTime: i === time,
  }));
  return { file: file.name, isDated, points, columns: candidates, unlabelled };
}

function timeColumn(
  table: Table,
  columns: readonly number[],
): { time: number; isDated: boolean; isGuess?: boolean } {
  const nameOf = (i: number): string => table.names?.[i] ?? '';
  const dated = columns.filter((i) => {
    const [first = ''] = table.texts(i);
    return looksLikeDate(first) || (DATE.isIn(nameOf(i)) && dateOfNumber(first) !== undefined);
  });
  // A value holds from the start of its period.
  const time =
    dated.find((i) => DATE.is(nameOf(i))) ?? dated.find((i) => !END.isIn(nameOf(i))) ?? dated.at(0);
  if (time !== undefined) return { time, isDated: true };
  const named = table.find(undefined, /^(day|days|t|time)$/);
  const first = columns.find((i) => nameOf(i) !== '' || !table.names) ?? 0;
  if (named < 0 && [WEEK, FORTNIGHT, MONTH, YEAR].some((words) => words.isIn(nameOf(first))))
    table.refuse(`"${nameOf(first)}" does not count days`, 'Add a column of dates, or one called "day".');
  return { time: named < 0 ? first : named, isDated: false, isGuess: named < 0 };
}

/** The value of a month holds from its first day. */
function firstDays(table: Table, time: number): number[] {
  const texts = table.texts(time);
  const months = texts.map((text) => monthOfText(text));
  if (months.every((month) => month !== undefined) && !WEEK.isIn(table.names?.[time] ?? ''))
    return months.map((month) => MONTHS.end(month - 1) + 1);
  const refuse = (i: number, cause: string): never =>
    table.rows.refuse(table.body[i].line, cause, 'Write year-month-day, such as 2020-03-01.');
  return readDates(texts, undefined, refuse).days;
}

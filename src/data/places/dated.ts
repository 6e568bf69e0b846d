import type { Column } from '../columns.ts';
import { dateOfNumber, looksLikeDate, readDates } from '../series/date-text.ts';
import { DATE } from '../series/words.ts';
import type { TextFile } from '../text.ts';
import { MISSING, Table } from './table.ts';

/** Values in order of time, which is in days since 1970 if `isDated`, and otherwise in days of the run. */
export interface DatedValues {
  readonly isDated: boolean;
  readonly points: readonly { readonly day: number; readonly value: number }[];
}

/** One column against a column of dates or day numbers. A row with an empty cell is left out. */
export function readDatedValues(file: TextFile, column: Column | undefined): DatedValues {
  const table: Table = new Table(file);
  const columns = [...Array(table.width).keys()];
  const dated = columns.find((i) => {
    const [first = ''] = table.texts(i);
    return looksLikeDate(first) || (DATE.isIn(table.names?.[i] ?? '') && dateOfNumber(first) !== undefined);
  });
  const time = dated ?? Math.max(0, table.find(undefined, /^(day|days|t|time)$/));
  const others = columns.filter((i) => i !== time && table.isNumeric(i));
  if (column === undefined && others.length !== 1)
    table.refuse('it is not clear which column holds the values', 'Name it with "column".');
  const wanted = column === undefined ? others[0] : table.find(column);
  const filled = table.where(({ fields }) => !MISSING.test(fields[wanted] ?? ''));
  if (filled.body.length === 0) table.refuse('the column has no values', 'Name another with "column".');
  const values = filled.signedNumbers(wanted, 'the value');
  const refuse = (i: number, cause: string): never =>
    table.rows.refuse(filled.body[i].line, cause, 'Write year-month-day, such as 2020-03-01.');
  const days =
    dated === undefined
      ? filled.signedNumbers(time, 'the day')
      : readDates(filled.texts(time), undefined, refuse).days;
  const points = Array.from(values, (value, i) => ({ day: days[i], value, line: filled.body[i].line })).sort(
    (a, b) => a.day - b.day,
  );
  const repeat = points.find(({ day }, i) => day === points[i - 1]?.day);
  if (repeat)
    table.rows.refuse(
      repeat.line,
      'this day has more than one row',
      'Keep the rows of one place, with one row a day.',
    );
  return { isDated: dated !== undefined, points };
}

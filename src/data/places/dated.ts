import { parseDate } from '../../base/dates.ts';
import type { Column } from '../edge-columns.ts';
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
  const dated = columns.find((i) => /^\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}/.test(table.texts(i)[0] ?? ''));
  const time = dated ?? Math.max(0, table.find(undefined, /^(day|days|t|time)$/));
  const others = columns.filter((i) => i !== time && table.isNumeric(i));
  if (column === undefined && others.length !== 1)
    table.refuse('it is not clear which column holds the values', 'Name it with "column".');
  const wanted = column === undefined ? others[0] : table.find(column);
  const filled = table.where(({ fields }) => !MISSING.test(fields[wanted] ?? ''));
  if (filled.body.length === 0) table.refuse('the column has no values', 'Name another with "column".');
  const values = filled.signedNumbers(wanted, 'the value');
  const days = dated === undefined ? filled.signedNumbers(time, 'the day') : readDates(filled, time);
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

function readDates(table: Table, column: number): number[] {
  return table.texts(column).map((text, i) => {
    const day = parseDate(text.split(/[T ]/)[0].replace(/^(\d{4})[/.](\d+)[/.]/, '$1-$2-'));
    return (
      day ??
      table.rows.refuse(
        table.body[i].line,
        `"${text}" is not a date with the year first`,
        'Write year-month-day, such as 2020-03-01.',
      )
    );
  });
}

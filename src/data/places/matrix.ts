/** Contact matrices. */
import { countOf } from '../../base/format.ts';
import { looksNumeric, readNumbers } from '../numbers.ts';
import { type Row, Rows } from '../rows.ts';
import { refuseFile, type TextFile } from '../text.ts';
import { isTotalLabel } from './people.ts';
import { MISSING } from './table.ts';

export interface LabelledMatrix {
  readonly size: number;
  /** Row by row. */
  readonly values: Float64Array;
  readonly rowLabels?: readonly string[];
  readonly columnLabels?: readonly string[];
  /** What was skipped in the file, as phrases. */
  readonly notes?: readonly string[];
}

const SHAPE = 'A contact matrix has one row and one column for each group';

/** A square matrix, with or without labels along its top and its side. */
export function readMatrix(file: TextFile): LabelledMatrix {
  const rows: Rows = new Rows(file);
  const all = [...rows];
  if (all.length === 0) refuseFile(file.name, 'the file is empty', 'Check that it is the right file.');
  const start = all.findIndex(({ fields }) => fields.length > 1);
  const [first, ...rest] = rows.account.keep(all, 'title', (_, i) => i >= start);
  refuseRemarks(rows, first, rest);
  const last = all[all.length - 1].fields;
  const hasHeader =
    rest.length > 0 &&
    (first.fields.slice(1).some((field) => !looksNumeric(field)) ||
      first.fields[0] === '' ||
      (!looksNumeric(first.fields[0]) && looksNumeric(last[0])) ||
      (rest.length === last.length &&
        first.fields.every((field, i) => Number(field) > Number(first.fields[i - 1] ?? -1))));
  const body = hasHeader ? rest : [first, ...rest];
  const size = body.length;
  const total = hasHeader ? first.fields.slice(1).find(isTotalLabel) : undefined;
  if (total) rows.refuse(first.line, `the column "${total}" is a total`, `Remove it. ${SHAPE}.`);
  const hasSide =
    body.every(({ fields }) => !looksNumeric(fields[0])) || (hasHeader && last.length === size + 1);
  for (const { fields, line } of body) {
    if (isTotalLabel(fields[0]) && size > 1) rows.refuse(line, 'this row is a total', `Remove it. ${SHAPE}.`);
  }
  for (const { fields, line } of body) {
    const cells = fields.slice(Number(hasSide));
    if (cells.length === size) continue;
    const numbers = cells.filter(looksNumeric).length;
    const others = numbers < cells.length ? ` and ${countOf(cells.length - numbers, 'other cell')}` : '';
    const cause = `this row has ${countOf(numbers, 'number')}${others}, in a matrix of ${countOf(size, 'row')}`;
    rows.refuse(line, cause, `${SHAPE}.`);
  }
  if (hasHeader && first.fields.length > size + Number(hasSide))
    rows.refuse(
      first.line,
      `the header has ${countOf(first.fields.length, 'field')}, and the rows have ${last.length}`,
      `Remove the heading of an empty column. ${SHAPE}.`,
    );
  const texts = body.flatMap(({ fields }) => fields.slice(Number(hasSide)));
  return {
    size,
    values: readNumbers(rows, {
      texts,
      lineOf: (i) => body[Math.floor(i / size)].line,
      noun: 'the number of contacts',
    }),
    rowLabels: hasSide ? body.map(({ fields }) => fields[0]) : undefined,
    columnLabels: hasHeader ? first.fields.slice(-size) : undefined,
    notes: rows.account.notes(),
  };
}

/** Text below the matrix, or in a column other than the first, would be counted among its rows or columns. */
function refuseRemarks(rows: Rows, first: Row, rest: readonly Row[]): void {
  const isText = (field = ''): boolean => !MISSING.test(field) && !looksNumeric(field);
  const hasNumbers = ({ fields }: Row): boolean => fields.some(looksNumeric);
  const footnote = rest.slice(rest.findIndex(hasNumbers) + 1).find((row) => !hasNumbers(row));
  if (footnote) rows.refuse(footnote.line, 'this row has no numbers', `Remove it, or start it with "# ".`);
  // A first row is a header unless it has numbers of its own.
  const body = first.fields.slice(1).some(looksNumeric) ? [first, ...rest] : rest;
  for (const { fields, line } of body.filter(hasNumbers)) {
    const column = fields.findIndex(
      (field, i) => i > 0 && isText(field) && !rest.some((row) => looksNumeric(row.fields[i] ?? '')),
    );
    if (column < 0) continue;
    rows.refuse(
      line,
      `column ${column + 1} holds text, such as "${fields[column]}", and no numbers`,
      `Remove the column. ${SHAPE}, and perhaps labels along its top and its left side.`,
    );
  }
}

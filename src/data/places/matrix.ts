import { countOf } from '../../base/format.ts';
import { looksNumeric, readNumbers } from '../numbers.ts';
import { Rows } from '../rows.ts';
import { refuseFile, type TextFile } from '../text.ts';

export interface LabelledMatrix {
  readonly size: number;
  /** Row by row. */
  readonly values: Float64Array;
  readonly rowLabels?: readonly string[];
  readonly columnLabels?: readonly string[];
}

/** A square matrix, with or without labels along its top and its side. */
export function readMatrix(file: TextFile): LabelledMatrix {
  const rows: Rows = new Rows(file);
  const all = [...rows];
  if (all.length === 0) refuseFile(file.name, 'the file is empty', 'Check that it is the right file.');
  const [first, ...rest] = all.slice(
    Math.max(
      0,
      all.findIndex(({ fields }) => fields.length > 1),
    ),
  );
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
  const hasSide =
    body.every(({ fields }) => !looksNumeric(fields[0])) || (hasHeader && last.length === size + 1);
  for (const { fields, line } of body) {
    const width = fields.length - Number(hasSide);
    if (width === size) continue;
    rows.refuse(
      line,
      `this row has ${countOf(width, 'number')}, in a matrix of ${countOf(size, 'row')}`,
      'A contact matrix has one row and one column for each group.',
    );
  }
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
  };
}

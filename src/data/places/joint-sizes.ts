/** The sizes of crossed strata, from a table with a column for each dimension. */
import { listOf } from '../../base/format.ts';
import type { Place, Warn } from '../../base/problem.ts';
import { chooseRows } from '../choose.ts';
import { type Column, plainName } from '../columns.ts';
import type { TextFile } from '../text.ts';
import { isTotalLabel, warnOfPointedThousands } from './people.ts';
import { SIZE_NAMES } from './sizes.ts';
import { Table } from './table.ts';

export interface JointSizes {
  /** By the name of each dimension that has a column, the label of each row. */
  readonly labels: ReadonlyMap<string, readonly string[]>;
  readonly sizes: Float64Array;
  readonly places: readonly Place[];
  /** What was skipped in the file, as phrases. */
  readonly notes: readonly string[];
}

export interface JointOptions {
  readonly dimensions: readonly string[];
  readonly column?: Column;
  readonly where?: Parameters<typeof chooseRows>[2];
}

export function readJointSizes(
  file: TextFile,
  { dimensions, column, where = {} }: JointOptions,
  warn: Warn,
): JointSizes {
  const whole = new Table(file);
  const chosen = chooseRows(whole.header, whole.body, where, whole.rows.account);
  const table: Table = whole.withRows(chosen.rows);
  table.rows.account.warnOfDoubts();
  const headings = (table.names ?? []).map(plainName);
  const labelling = dimensions
    .map((name) => [name, headings.indexOf(plainName(name))] as const)
    .filter(([, i]) => i >= 0);
  if (labelling.length === 0)
    table.refuse(
      'no column has the name of a dimension',
      `Head the columns of labels ${listOf(dimensions)}.`,
    );
  const numeric = [...headings.keys()].filter(
    (i) =>
      headings[i] !== '' &&
      table.isNumeric(i) &&
      !chosen.columns.includes(i) &&
      labelling.every(([, other]) => other !== i),
  );
  const usual = numeric.filter((i) => SIZE_NAMES.test(headings[i]));
  const candidates = column === undefined ? (usual.length > 0 ? usual : numeric) : [table.find(column)];
  if (candidates.length !== 1)
    table.refuse('it is not clear which column holds the sizes', 'Name it with "column".');
  for (const { fields, line } of table.body) {
    for (const [name, i] of labelling) {
      if (!fields[i]) table.rows.refuse(line, `this row has no ${name}`, 'Fill it in.');
      if (isTotalLabel(fields[i]))
        table.rows.refuse(line, 'this row is a total, which would count everyone twice', 'Remove the row.');
    }
  }
  const places = table.body.map(({ line }) => table.rows.placeOf(line));
  warnOfPointedThousands(table.texts(candidates[0]), (i) => places[i], warn);
  return {
    labels: new Map(labelling.map(([name, i]) => [name, table.texts(i)])),
    sizes: table.numbers(candidates[0], 'the size', true),
    places,
    notes: table.rows.account.notes(),
  };
}

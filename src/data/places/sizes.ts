/** The labels and sizes of groups or patches, from a table. */
import { listOf } from '../../base/format.ts';
import type { Warn } from '../../base/problem.ts';
import { suggest } from '../../base/suggest.ts';
import { sum } from '../../math/statistics.ts';
import { type Column, plainName } from '../columns.ts';
import { looksNumeric, readNumbers } from '../numbers.ts';
import type { TextFile } from '../text.ts';
import { Table } from './table.ts';

/** The rings of a place's polygons, each as x, y, x, y and so on. */
export type Outline = readonly (readonly number[])[];

export interface Sizes {
  /** Absent if the file gives none. */
  readonly labels?: readonly string[];
  readonly sizes: Float64Array;
  readonly outlines?: readonly Outline[];
}

export interface SizesOptions {
  readonly id?: Column;
  readonly column?: Column;
  readonly row?: string | number;
}

export const SIZE_NAMES =
  /^(population|pop|size|people|count|inhabitants|residents|n|pop\d{2,4}|population\d{4})$/;
export const LABEL_NAMES =
  /^(id|tileid|geoid|fips|code|label|group|agegroup|age|patch|place|name|region|county)$/;
const TOTAL = /^((grand )?totals?( .*)?|all( ages?| groups| people| persons)?|sum|overall)$/i;
const NOT_A_GROUP = /^(year|date|code|id|fips|geoid|iso\d?|total)$/i;

export function readSizes(file: TextFile, options: SizesOptions, warn: Warn): Sizes {
  const table: Table = new Table(file);
  if (options.row !== undefined) return readAcross(table, String(options.row), options.id);
  const columns = [...Array(table.width).keys()];
  if (
    table.body.length === 1 &&
    table.width > 1 &&
    options.column === undefined &&
    columns.every((i) => table.isNumeric(i))
  ) {
    return {
      labels: table.names,
      sizes: Float64Array.from(columns, (i) => table.numbers(i, 'the size', true)[0]),
    };
  }
  let label = table.find(options.id, LABEL_NAMES);
  let size = table.find(options.column, SIZE_NAMES);
  const usual = table.names?.filter((name) => SIZE_NAMES.test(plainName(name))) ?? [];
  if (options.column === undefined && usual.length > 1)
    table.refuse(
      'more than one column could hold the sizes',
      `Name it with "column": ${listOf(usual, 'or')}.`,
    );
  if (size < 0) {
    const numeric = columns.filter(
      (i) => i !== label && table.isNumeric(i) && (table.width !== 2 || label >= 0 || i === 1),
    );
    if (numeric.length !== 1)
      table.refuse(
        'it is not clear which column holds the sizes',
        'Name it with "column", or name a row of a wide table with "row".',
      );
    [size] = numeric;
  }
  const others = columns.filter((i) => i !== size && table.texts(i).some(Boolean));
  // Row numbers from R and pandas have no heading.
  if (label < 0)
    label = others.find((i) => table.names?.[i] !== '' || !table.isNumeric(i)) ?? others[0] ?? -1;
  const labels = label < 0 ? undefined : table.texts(label);
  const seen = new Set<string>();
  labels?.forEach((text, i) => {
    const refuse = (cause: string, fix: string): never => table.rows.refuse(table.body[i].line, cause, fix);
    if (text === '') refuse('this row has no label', 'Fill it in, or name another column with "id".');
    if (TOTAL.test(text)) refuse('this row is a total, which would count everyone twice', 'Remove the row.');
    if (seen.has(text))
      refuse(`"${text}" is listed twice`, 'Give each label once, or name another column with "id".');
    seen.add(text);
  });
  const sizes = table.numbers(size, 'the size', true);
  const total = sizes.length > 3 ? sizes.indexOf(sum(sizes) / 2) : -1;
  if (total >= 0)
    warn({
      cause: 'this row has as many people as all the others together',
      fix: 'If it is their total, remove it, or everyone is counted twice.',
      place: table.rows.placeOf(table.body[total].line),
    });
  return { labels, sizes };
}

/** One row of a table that has a column for each group. */
function readAcross(table: Table, wanted: string, id: Column | undefined): Sizes {
  const label = Math.max(0, table.find(id));
  const matches = table.body.filter(({ fields }) => fields[label] === wanted);
  if (matches.length === 0) table.refuse(`there is no row "${wanted}"`, suggest(wanted, table.texts(label)));
  if (matches.length > 1)
    table.rows.refuse(matches[1].line, `"${wanted}" has more than one row`, 'Keep one.');
  const [{ fields, line }] = matches;
  const wordsOf = (i: number): string[] => (table.names?.[i] ?? '').split(/[\s_.-]|(?<=[a-z])(?=[A-Z])/);
  // A gap in a column that other rows fill is a missing size, and not a column to pass over.
  const holdsSizes = (i: number): boolean => looksNumeric(fields[i] ?? '') || table.isNumeric(i);
  const columns = [...Array(table.width).keys()].filter(
    (i) => i !== label && holdsSizes(i) && !wordsOf(i).some((word) => NOT_A_GROUP.test(word)),
  );
  return {
    labels: table.names && columns.map((i) => table.names?.[i] ?? ''),
    sizes: readNumbers(table.rows, {
      texts: columns.map((i) => fields[i] ?? ''),
      lineOf: () => line,
      noun: 'the size',
      countsPeople: true,
    }),
  };
}

/** The labels and sizes of groups or patches, from a table. */
import { listOf } from '../../base/format.ts';
import type { Place, Warn } from '../../base/problem.ts';
import { suggest } from '../../base/suggest.ts';
import { type Column, plainName } from '../columns.ts';
import { looksNumeric, readNumbers } from '../numbers.ts';
import type { TextFile } from '../text.ts';
import { isTotalLabel, warnOfHiddenTotal, warnOfPointedThousands } from './people.ts';
import { Table } from './table.ts';

/** The rings of a place's polygons, each as x, y, x, y and so on. */
export type Boundary = readonly (readonly number[])[];

export interface Sizes {
  /** Absent if the file gives none. */
  readonly labels?: readonly string[];
  readonly sizes: Float64Array;
  readonly outlines?: readonly Boundary[];
  /** What was skipped in the file, as phrases. */
  readonly notes?: readonly string[];
}

export interface SizesOptions {
  readonly id?: Column;
  readonly column?: Column;
  readonly row?: string | number;
  readonly scale?: string | number;
}

export const SIZE_NAMES =
  /^(population|pop|size|people|count|inhabitants|residents|n|pop\d{2,4}|population\d{4})$/;
export const LABEL_NAMES =
  /^(id|tileid|geoid|fips|code|label|group|agegroup|age|patch|place|name|region|county)$/;
const NOT_A_GROUP = /^(year|date|code|id|fips|geoid|iso\d?|total)$/i;
const NOT_PEOPLE =
  /thousands?\b|millions?\b|\b[x×]? ?1[ ,.]?000s?\b|\b000s?\b|%|\b(percent(age)?|share|proportion)\b/i;

export function readSizes(file: TextFile, options: SizesOptions, warn: Warn): Sizes {
  const table: Table = new Table(file);
  const columns = [...Array(table.width).keys()];
  const isOneRow = table.body.length === 1 && table.width > 1 && columns.every((i) => table.isNumeric(i));
  const isAcross = options.row !== undefined || (isOneRow && (options.column ?? options.id) === undefined);
  const { heading, ...sizes } = isAcross ? readAcross(table, options, warn) : readDown(table, options, warn);
  const unit = [heading, ...table.titles.map(({ fields }) => fields[0])].find((text) =>
    NOT_PEOPLE.test(text),
  );
  if (unit !== undefined && options.scale === undefined)
    warn({
      cause: `the sizes are read as numbers of people, under the heading "${unit}"`,
      fix: 'Beside "file", write what they stand for, as in "scale: 1000", or "scale: 1" if they are people.',
      place: { file: file.name },
    });
  return sizes;
}

/** A table with a row for each group. */
function readDown(table: Table, options: SizesOptions, warn: Warn): Sizes & { heading: string } {
  const columns = [...Array(table.width).keys()];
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
    if (isTotalLabel(text))
      refuse('this row is a total, which would count everyone twice', 'Remove the row.');
    if (seen.has(text))
      refuse(`"${text}" is listed twice`, 'Give each label once, or name another column with "id".');
    seen.add(text);
  });
  const sizes = table.numbers(size, 'the size', true);
  const placeOf = (i: number): Place => table.rows.placeOf(table.body[i].line);
  warnOfHiddenTotal(sizes, () => 'this row', placeOf, warn);
  if (options.scale === undefined) warnOfPointedThousands(table.texts(size), placeOf, warn);
  return { labels, sizes, notes: table.rows.account.notes(), heading: table.names?.[size] ?? '' };
}

/** One row of a table that has a column for each group. */
function readAcross(table: Table, options: SizesOptions, warn: Warn): Sizes & { heading: string } {
  if (options.column !== undefined)
    table.refuse('"row" reads every column of one row, so "column" has no use', 'Remove one of the two.');
  const wanted = String(options.row).normalize();
  const holders = table.body.map(({ fields }) => fields.indexOf(wanted)).filter((column) => column >= 0);
  const named = table.find(options.id);
  const label =
    options.row === undefined ? -1 : named >= 0 ? named : holders.includes(0) ? 0 : (holders[0] ?? 0);
  const matches = table.body.filter(({ fields }) => label < 0 || fields[label] === wanted);
  if (matches.length === 0) table.refuse(`there is no row "${wanted}"`, suggest(wanted, table.texts(label)));
  if (matches.length > 1)
    table.rows.refuse(matches[1].line, `"${wanted}" has more than one row`, 'Keep one.');
  const [{ fields, line }] = matches;
  const nameOf = (i: number): string => table.names?.[i] ?? '';
  const others = [...Array(table.width).keys()].filter((i) => i !== label);
  // Text in a column where other rows have numbers, or a spreadsheet's error, is a bad size and not a remark.
  const holdsSizes = (i: number): boolean =>
    table.texts(i).some((text) => looksNumeric(text) || /^#[A-Z]/.test(text));
  // Row numbers from R and pandas have no heading.
  const isGroup = (i: number): boolean =>
    table.names?.[i] !== '' &&
    !isTotalLabel(nameOf(i)) &&
    !nameOf(i)
      .split(/[\s_.-]|(?<=[a-z])(?=[A-Z])/)
      .some((word) => NOT_A_GROUP.test(word));
  const columns = others.filter((i) => holdsSizes(i) && isGroup(i));
  const texts = columns.map((i) => fields[i] ?? '');
  const sizes = readNumbers(table.rows, { texts, lineOf: () => line, noun: 'the size', countsPeople: true });
  const placeOf = (): Place => table.rows.placeOf(line);
  warnOfHiddenTotal(sizes, (i) => `column ${nameOf(columns[i]) || columns[i] + 1}`, placeOf, warn);
  if (options.scale === undefined) warnOfPointedThousands(texts, placeOf, warn);
  const unread = others.filter((i) => !columns.includes(i)).map((i) => `"${nameOf(i)}"`);
  return {
    labels: table.names && columns.map(nameOf),
    sizes,
    notes: [
      ...table.rows.account.notes(),
      ...(unread.length > 0 ? [`${unread.length > 1 ? 'columns' : 'column'} ${listOf(unread)} skipped`] : []),
    ],
    heading: '',
  };
}

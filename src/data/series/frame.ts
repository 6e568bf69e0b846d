/** Finds the table in a grid: its header, and the rows of data among titles, units and notes. */
import { countOf } from '../../base/format.ts';
import { suggest } from '../../base/suggest.ts';
import type { Row } from '../rows.ts';
import { refuseFile } from '../text.ts';
import { dateOfNumber, looksLikeDate, type Refuse } from './date-text.ts';
import { type Grid, refuseLine } from './grid.ts';
import type { ReadOptions } from './options.ts';
import { isMissing, isNumber, provenMark, readValues } from './values.ts';
import { isKnownName, squeeze } from './words.ts';

const MOST_ROWS_ABOVE = 40;
const SAMPLE_ROWS = 300;

export type CellType = 'number' | 'date' | 'text' | 'empty';

export class Frame {
  readonly grid: Grid;
  readonly header: Row | undefined;
  readonly names: readonly string[];
  readonly rows: readonly Row[];
  /** What was inferred, in words. */
  readonly notes: string[];
  private readonly types = new Map<number, CellType>();

  constructor(grid: Grid, header: Row | undefined, rows: readonly Row[], notes: string[]) {
    const width =
      header?.fields.length ?? rows.reduce((most, { fields }) => Math.max(most, fields.length), 0);
    this.grid = grid;
    this.header = header;
    this.names = Array.from({ length: width }, (_, i) => header?.fields[i] || `column ${i + 1}`);
    this.rows = rows;
    this.notes = notes;
  }

  readonly refuse: Refuse = (index, cause, fix) => refuseLine(this.grid, this.rows[index].line, cause, fix);

  texts(column: number): string[] {
    return this.rows.map(({ fields }) => fields[column] ?? '');
  }

  /** The positions of the columns that pass a test. */
  where(test: (name: string, column: number) => boolean): number[] {
    return this.names.flatMap((name, column) => (test(name, column) ? [column] : []));
  }

  find(name: string): number {
    const exact = this.names.indexOf(name);
    const column = exact >= 0 ? exact : this.names.findIndex((other) => squeeze(other) === squeeze(name));
    return column >= 0
      ? column
      : refuseFile(this.grid.name, `there is no column "${name}"`, suggest(name, this.names));
  }

  /** What most of a column's cells are. */
  typeOf(column: number): CellType {
    const type = this.types.get(column) ?? commonType(this.texts(column));
    this.types.set(column, type);
    return type;
  }

  numbers(
    name: string,
    texts: readonly string[],
    countsPeople: boolean,
    options: ReadOptions,
    refuse = this.refuse,
  ): Float64Array {
    const elsewhere = (): ReadOptions['decimal'] => {
      const cells = sample(this.rows).flatMap(({ fields }) => fields);
      const marks = new Set(cells.filter(isNumber).map(provenMark).filter(Boolean));
      return marks.size === 1 ? [...marks][0] : undefined;
    };
    const { separator } = this.grid;
    const { values, note } = readValues({
      name,
      texts,
      countsPeople,
      given: options.decimal,
      elsewhere,
      separator,
      refuse,
    });
    if (note && !this.notes.includes(note)) this.notes.push(note);
    return values;
  }
}

function sample<T>(items: readonly T[]): readonly T[] {
  const stride = Math.ceil(items.length / SAMPLE_ROWS);
  return stride > 1 ? items.filter((_, i) => i % stride === 0) : items;
}

function cellType(text = ''): CellType {
  if (isNumber(text)) return 'number';
  if (isMissing(text)) return 'empty';
  return looksLikeDate(text) ? 'date' : 'text';
}

function commonType(texts: readonly string[]): CellType {
  const types = sample(texts.filter((text) => text !== '')).map(cellType);
  const count = (type: CellType): number => types.filter((each) => each === type).length;
  const [type] = (['date', 'number', 'text'] as const).toSorted((a, b) => count(b) - count(a));
  return count(type) > 0 ? type : 'empty';
}

/** The columns of a row that are headed by dates, as in a wide table. */
export function datedColumns({ fields }: Row): number[] {
  const written = fields.flatMap((text, i) => (looksLikeDate(text) ? [i] : []));
  if (written.length > 0) return written;
  const numbered = fields.flatMap((text, i) => (dateOfNumber(text) === undefined ? [] : [i]));
  const days = numbered.map((i) => dateOfNumber(fields[i]) ?? NaN);
  const isRegular = days.slice(1).every((day, i) => [1, 7].includes(Math.abs(day - days[i])));
  return numbered.length >= 5 && isRegular ? numbered : [];
}

export function frameOf(grid: Grid): { frame: Frame; isWide: boolean } {
  const { rows } = grid;
  const top = rows.slice(0, MOST_ROWS_ABOVE);
  const wide = top.findIndex((row, i) => {
    const dated = datedColumns(row);
    const below = dated.map((column) => cellType(rows[i + 1]?.fields[column]));
    return (
      dated.length > 1 &&
      !below.includes('date') &&
      !below.includes('text') &&
      (below.includes('number') || dated.length > 4)
    );
  });
  const { header, first } = wide >= 0 ? { header: wide, first: wide + 1 } : findHeader(rows, top);
  const names = header === undefined ? undefined : rows[header];
  const repeats = ({ fields }: Row): boolean =>
    fields[0] === names?.fields[0] && fields.join() === names.fields.join();
  const body = rows.slice(first).filter((row) => !repeats(row));
  if (body.length === 0)
    refuseFile(grid.name, 'the file has no rows of data', 'Download or export it again.');
  const overlong = names && body.find(({ fields }) => fields.length > names.fields.length);
  if (overlong) {
    const cause = `this row has ${overlong.fields.length} fields, and the header has ${names.fields.length}`;
    refuseLine(
      grid,
      overlong.line,
      cause,
      'Name every column, and put quotes around values that hold the separator.',
    );
  }
  const skipped = first - (names ? 1 : 0);
  const notes = [
    ...(names ? [] : ['no header']),
    ...(skipped > 0 ? [`${countOf(skipped, 'row')} of titles or units skipped`] : []),
  ];
  return { frame: new Frame(grid, names, body, notes), isWide: wide >= 0 };
}

/** A header has words where the rows below have numbers and dates. Of several, it is the most telling. */
function findHeader(rows: readonly Row[], top: readonly Row[]): { header?: number; first: number } {
  const body = sample(rows.slice(Math.min(MOST_ROWS_ABOVE, rows.length >> 1)));
  const width = Math.max(...body.map(({ fields }) => fields.length));
  const valued = Array.from({ length: width }, (_, column) => column).filter((column) =>
    ['number', 'date'].includes(commonType(body.map(({ fields }) => fields[column] ?? ''))),
  );
  if (valued.length === 0) return { header: 0, first: 1 };
  const count = ({ fields }: Row, ...types: CellType[]): number =>
    valued.filter((column) => types.includes(cellType(fields[column]))).length;
  const full = top.findIndex((row) => count(row, 'number', 'date') === valued.length);
  const above = full < 0 ? top : top.slice(0, full);
  const score = ({ fields }: Row): number =>
    new Set(fields.filter(Boolean)).size + fields.filter(isKnownName).length;
  const [best] = above
    .filter(
      (row) =>
        count(row, 'text') >= valued.length / 2 &&
        row.fields.length >= Math.min(2, width) &&
        count(row, 'date') === 0,
    )
    .sort((a, b) => score(b) - score(a) || b.fields.length - a.fields.length);
  const header = best ? rows.indexOf(best) : undefined;
  let first = (header ?? -1) + 1;
  while (first < above.length && count(rows[first], 'number', 'date') === 0 && count(rows[first], 'text') > 0)
    first++;
  return { header, first };
}

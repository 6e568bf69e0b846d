/** Finds the table in a grid: its header, and the rows of data among titles, units and notes. */
import { suggest } from '../../base/suggest.ts';
import { chooseRows } from '../choose.ts';
import { findHeader, sampleOf } from '../header.ts';
import type { Row } from '../rows.ts';
import { refuseFile } from '../text.ts';
import { dateOfNumber, looksLikeDate, type Refuse } from './date-text.ts';
import { type Grid, refuseLine } from './grid.ts';
import type { ReadOptions } from './options.ts';
import { isMissing, isNumber, provenMark, readValues } from './values.ts';
import { isKnownName, squeeze } from './words.ts';

const MOST_ROWS_ABOVE = 40;

export type CellType = 'number' | 'date' | 'text' | 'empty';

export class Frame {
  readonly grid: Grid;
  readonly header: Row | undefined;
  readonly names: readonly string[];
  readonly rows: readonly Row[];
  /** What was inferred, in words. */
  readonly notes: string[];
  /** The rows of units that stand below the header. */
  readonly units: readonly Row[] = [];
  /** The columns by which the user chose rows. */
  readonly chosen: readonly number[] = [];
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

  /** The same table with only some of its rows. The others must be in the grid's account. */
  with(changes: Partial<Pick<Frame, 'rows' | 'units' | 'chosen'>>): Frame {
    const { grid, header, rows, notes, units, chosen } = this;
    return Object.assign(new Frame(grid, header, changes.rows ?? rows, notes), { units, chosen }, changes);
  }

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
      const cells = sampleOf(this.rows).flatMap(({ fields }) => fields);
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

function cellType(text = ''): CellType {
  if (isNumber(text)) return 'number';
  if (isMissing(text)) return 'empty';
  return looksLikeDate(text) ? 'date' : 'text';
}

function commonType(texts: readonly string[]): CellType {
  const types = sampleOf(texts.filter((text) => text !== '')).map(cellType);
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

export function frameOf(
  grid: Grid,
  where: ReadOptions['where'] = {},
  mayBeWide = true,
): { frame: Frame; isWide: boolean } {
  const { rows, account } = grid;
  const wide = rows.slice(0, mayBeWide ? MOST_ROWS_ABOVE : 0).findIndex((row, i) => {
    const dated = datedColumns(row);
    const below = dated.map((column) => cellType(rows[i + 1]?.fields[column]));
    return (
      dated.length > 1 &&
      !below.includes('date') &&
      !below.includes('text') &&
      (below.includes('number') || dated.length > 4)
    );
  });
  const isValue = (text: string): boolean => isNumber(text) || looksLikeDate(text);
  const lower = sampleOf(rows.slice(rows.length >> 1));
  const hasValues = lower.some(({ fields }) => fields.some(isValue));
  const { header, body } = findHeader(rows, account, {
    isValue,
    isMissing,
    isUsualName: isKnownName,
    isHeader: (_, at) => at === (hasValues ? wide : Math.max(0, wide)),
    // A row with a date where the next has one is no header, whatever its count says.
    isData: ({ fields }, at) =>
      wide < 0 &&
      fields.some((text, i) => looksLikeDate(text) && looksLikeDate(rows[at + 1]?.fields[i] ?? '')),
  });
  const whole = new Frame(grid, header, body, header ? [] : ['no header']);
  const valued = whole.where((_, i) => ['number', 'date'].includes(whole.typeOf(i)));
  const isUnits = ({ fields }: Row): boolean => {
    const types = valued.map((i) => cellType(fields[i]));
    return wide < 0 && types.includes('text') && types.every((type) => type === 'text' || type === 'empty');
  };
  const first = body.findIndex((row) => !isUnits(row));
  if (first < 0) refuseFile(grid.name, 'the file has no rows of data', 'Download or export it again.');
  const data = account.keep(body, 'title', (_, i) => i >= first);
  const overlong = header && data.find(({ fields }) => fields.length > header.fields.length);
  if (overlong) {
    const cause = `this row has ${overlong.fields.length} fields, and the header has ${header.fields.length}`;
    refuseLine(
      grid,
      overlong.line,
      cause,
      'Name every column, and put quotes around values that hold the separator.',
    );
  }
  const { rows: kept, columns } = chooseRows(header, data, where, account);
  return {
    frame: whole.with({ rows: kept, units: body.slice(0, first), chosen: columns }),
    isWide: wide >= 0,
  };
}

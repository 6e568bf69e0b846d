import { countOf } from '../../base/format.ts';
import type { Warn } from '../../base/problem.ts';
import { suggest } from '../../base/suggest.ts';
import { type Column, plainName } from '../columns.ts';
import { looksNumeric, readNumbers } from '../numbers.ts';
import { hasRowNames, type Row, Rows } from '../rows.ts';
import { refuseFile, type TextFile } from '../text.ts';

export const MISSING = /^(|NA|N\/A|#N\/A|NaN|null|\.|-)$/i;

/** The lone cells above a wider table. */
export function titlesIn(rows: readonly Row[]): Row[] {
  const first = rows.findIndex(({ fields }) => fields.length > 1);
  return rows.slice(0, Math.max(0, first));
}

/** A small table, held whole. Its first full row is a header if it has text above a number. */
export class Table {
  readonly rows: Rows;
  readonly names: readonly string[] | undefined;
  readonly body: readonly Row[];
  readonly width: number;
  /** The lone cells above the table. */
  readonly titles: readonly Row[];
  private readonly firstLine: number;

  constructor(file: TextFile) {
    this.rows = new Rows(file);
    const all = [...this.rows];
    if (all.length === 0) refuseFile(file.name, 'the file is empty', 'Check that it is the right file.');
    this.width = all.reduce((widest, { fields }) => Math.max(widest, fields.length), 0);
    this.titles = titlesIn(all);
    const [first, ...rest] = all.slice(this.titles.length);
    const isTextOverNumber = (field: string, i: number): boolean =>
      !looksNumeric(field) &&
      !MISSING.test(field) &&
      rest.some(({ fields }) => looksNumeric(fields[i] ?? ''));
    const hasHeader =
      first.fields.some(isTextOverNumber) || (first.fields[0] === '' && Boolean(rest[0]?.fields[0]));
    const names = hasRowNames(this.rows, first.fields, rest) ? ['', ...first.fields] : first.fields;
    // A comma in 1,500 or in "Washington, DC" would shift the numbers along. Text to the side is a remark.
    const wide = hasHeader && rest.find(({ fields }) => looksNumeric(fields[names.length] ?? ''));
    if (wide)
      this.rows.refuse(
        wide.line,
        `this row has ${wide.fields.length} fields, where the header has ${names.length}`,
        `Head every column, and quote a label or a number that holds ${this.rows.separatorName}.`,
      );
    this.names = hasHeader ? names : undefined;
    this.body = hasHeader ? rest : [first, ...rest];
    this.firstLine = first.line;
  }

  /** What was passed over, as a phrase. */
  get leftOut(): string | undefined {
    return this.titles.length > 0 ? countOf(this.titles.length, 'title line') : undefined;
  }

  /** Above a header, a lone cell can only be a title. Above the first row, it may be a row that lacks its number. */
  warnOfDoubtfulTitle(warn: Warn): void {
    const title = this.titles.at(-1);
    if (this.names || !title) return;
    warn({
      cause: 'this line is taken for a title, and left out',
      fix: 'If it is a row of the table, fill it in. If it is a title, start it with "# ".',
      place: this.rows.placeOf(title.line),
    });
  }

  refuse(cause: string, fix: string): never {
    this.rows.refuse(this.firstLine, cause, fix);
  }

  /** The column given by name or by number from 1, or else the first with a usual name, or else -1. */
  find(given: Column | undefined, usual?: RegExp): number {
    const plain = (this.names ?? []).map(plainName);
    if (given === undefined) return usual ? plain.findIndex((name) => usual.test(name)) : -1;
    const byName = plain.indexOf(plainName(String(given)));
    const index = byName >= 0 ? byName : Number(given) - 1;
    if (Number.isInteger(index) && index >= 0 && index < this.width) return index;
    this.refuse(
      `there is no column "${given}"`,
      this.names ? suggest(String(given), this.names) : `Give its number, from 1 to ${this.width}.`,
    );
  }

  /** The same table with only some of its rows. */
  where(keep: (row: Row) => boolean): Table {
    return Object.assign(Object.create(Table.prototype) as Table, this, { body: this.body.filter(keep) });
  }

  texts(column: number): string[] {
    return this.body.map(({ fields }) => fields[column] ?? '');
  }

  isNumeric(column: number): boolean {
    const filled = this.texts(column).filter((text) => !MISSING.test(text));
    return filled.filter(looksNumeric).length > filled.length / 2;
  }

  numbers(column: number, noun: string, countsPeople = false): Float64Array {
    return readNumbers(this.rows, {
      texts: this.texts(column),
      lineOf: (i) => this.body[i].line,
      noun,
      countsPeople,
    });
  }

  /** Numbers that may be negative, such as longitudes. */
  signedNumbers(column: number, noun: string): Float64Array {
    const texts = this.texts(column);
    const isNegative = (text: string): boolean => /^[-\u2212]/.test(text);
    const sizes = readNumbers(this.rows, {
      texts: texts.map((text) => text.slice(Number(isNegative(text)))),
      lineOf: (i) => this.body[i].line,
      noun,
    });
    return sizes.map((size, i) => (isNegative(texts[i]) ? -size : size));
  }
}

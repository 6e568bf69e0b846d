import { suggest } from '../../base/suggest.ts';
import { type Column, plainName } from '../columns.ts';
import { findHeader } from '../header.ts';
import { looksNumeric, readNumbers } from '../numbers.ts';
import { type Row, Rows } from '../rows.ts';
import { refuseFile, type TextFile } from '../text.ts';

export const MISSING = /^(|NA|N\/A|#N\/A|NaN|null|\.|-)$/i;

/** A small table, held whole. */
export class Table {
  readonly rows: Rows;
  readonly header: Row | undefined;
  readonly names: readonly string[] | undefined;
  readonly body: readonly Row[];
  readonly width: number;
  /** The rows above the table. */
  readonly titles: readonly Row[];
  private readonly firstLine: number;

  constructor(file: TextFile, isDate: (text: string) => boolean = () => false) {
    this.rows = new Rows(file);
    const all = [...this.rows];
    if (all.length === 0) refuseFile(file.name, 'the file is empty', 'Check that it is the right file.');
    this.width = all.reduce((widest, { fields }) => Math.max(widest, fields.length), 0);
    const { header, body } = findHeader(all, this.rows.account, {
      isValue: (text) => looksNumeric(text) || isDate(text),
      isMissing: (text) => MISSING.test(text),
      // pandas leaves its index without a heading, and may number the other columns.
      isHeader: ({ fields }, at) => at === 0 && fields[0] === '' && Boolean(all[1]?.fields[0]),
    });
    const names = header?.fields ?? [];
    // A comma in 1,500 or in "Washington, DC" would shift the numbers along. Text to the side is a remark.
    const wide = header && body.find(({ fields }) => looksNumeric(fields[names.length] ?? ''));
    if (wide)
      this.rows.refuse(
        wide.line,
        `this row has ${wide.fields.length} fields, where the header has ${names.length}`,
        `Head every column, and quote a label or a number that holds ${this.rows.separatorName}.`,
      );
    this.header = header;
    this.names = header?.fields;
    this.body = body;
    this.firstLine = (header ?? body[0]).line;
    this.titles = all.filter(({ line }) => line < this.firstLine);
    // Above a header, a lone cell can only be a title. Above the first row, it may be a row that lacks its number.
    for (const { line } of header ? [] : this.titles)
      this.rows.account.doubt(
        line,
        'this row is taken for a title, and is skipped',
        'If it belongs to the table, fill it in. If it is a title, start it with "# ".',
      );
    this.rows.account.warnOfDoubts();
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
  withRows(body: readonly Row[]): Table {
    return Object.assign(Object.create(Table.prototype) as Table, this, { body });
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

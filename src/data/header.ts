/** The one way to find the header of a table, whatever the table holds. */
import type { RowAccount } from './account.ts';
import { looksNumeric } from './numbers.ts';
import type { Row } from './rows.ts';

/** What a reader knows about its own kind of table. */
export interface HeaderHints {
  /** What stands below a heading, and does not stand for one. Default: a number. */
  readonly isValue?: (text: string) => boolean;
  readonly isMissing?: (text: string) => boolean;
  /** Decides between rows that could each be the header. */
  readonly isUsualName?: (text: string) => boolean;
  /** A row that is a header whatever stands below it. */
  readonly isHeader?: (row: Row, position: number) => boolean;
  /** A row that is no header, and has none below it. */
  readonly isData?: (row: Row) => boolean;
  /** Labels may be numbers, so a word is a heading only over a column that holds nothing but numbers. */
  readonly hasNumericLabels?: boolean;
}

export interface Heading {
  /** With an empty name over R's row names. */
  readonly header?: Row;
  /** The rows below it, without repeats of it. */
  readonly body: Row[];
}

const MOST_ROWS_ABOVE = 40;
const SAMPLE_ROWS = 300;

/** Evenly spaced items, few enough to look at. */
export function sampleOf<T>(items: readonly T[]): readonly T[] {
  const stride = Math.ceil(items.length / SAMPLE_ROWS);
  return stride > 1 ? items.filter((_, i) => i % stride === 0) : items;
}

/**
 * A header has words where the rows below have values. Of several such rows it is the one with the most names, and
 * the rows above it are titles. Without a header, so are lone cells above a wider table.
 */
export function findHeader(rows: readonly Row[], account: RowAccount, hints: HeaderHints = {}): Heading {
  const { isValue = looksNumeric, isMissing = (text) => text === '', isUsualName = () => false } = hints;
  const dataAt = rows.slice(0, MOST_ROWS_ABOVE).findIndex((row) => hints.isData?.(row));
  const top = rows.slice(0, dataAt < 0 ? MOST_ROWS_ABOVE : dataAt);
  const lower = sampleOf(rows.slice(Math.min(MOST_ROWS_ABOVE, rows.length >> 1)));
  const width = Math.max(0, ...lower.map(({ fields }) => fields.length));
  const filled = (below: readonly Row[], column: number): string[] =>
    below.map(({ fields }) => fields[column] ?? '').filter((text) => !isMissing(text));
  const valued = [...Array(width).keys()].filter((column) => {
    const texts = filled(lower, column);
    return texts.length > 0 && 2 * texts.filter(isValue).length >= texts.length;
  });
  const values = (row: Row): number => valued.filter((column) => isValue(row.fields[column] ?? '')).length;
  const isOverValues = (row: Row, at: number): boolean => {
    const worded = valued.filter((column) => filled([row], column).some((text) => !isValue(text)));
    if (row.fields.length < Math.min(2, width) && !hasRowNames(row, rows.slice(at + 1), account))
      return false;
    if (!hints.hasNumericLabels) return worded.length > 0;
    const below = rows.slice(at + 1).filter(({ fields }) => fields.join() !== row.fields.join());
    const isHeading = (column: number): boolean =>
      /\p{L}/u.test(row.fields[column]) && below.length > 0 && filled(below, column).every(isValue);
    const isFirstFull = top.slice(0, at).every(({ fields }) => fields.length < Math.max(2, width - 1));
    return (
      isFirstFull && row.fields.length >= width - 1 && !row.fields.some(isValue) && worded.some(isHeading)
    );
  };
  const full = top.findIndex((row) => values(row) === valued.length);
  const named = top.filter((row, at) => hints.isHeader?.(row, at));
  const score = (row: Row): number =>
    new Set(row.fields.filter(Boolean)).size + row.fields.filter(isUsualName).length - values(row);
  const found = (named.length > 0 ? named : top.slice(0, full < 0 ? undefined : full).filter(isOverValues))
    .sort((a, b) => score(b) - score(a) || b.fields.length - a.fields.length)
    .at(0);
  const isTitle = ({ fields }: Row): boolean => fields.length < Math.min(2, width) && !hints.hasNumericLabels;
  const titles = found
    ? rows.indexOf(found)
    : Math.max(
        0,
        rows.findIndex((row) => !isTitle(row)),
      );
  for (const row of rows.slice(0, titles)) {
    account.skip(row.line, 'title');
    if (row.fields.length >= Math.max(2, width) && 2 * values(row) > valued.length)
      account.doubt(
        row.line,
        'this row stands above the header, and is skipped',
        'If it holds data, move it down.',
      );
  }
  account.warnOfDoubts();
  if (!found) return { body: rows.slice(titles) };
  // Files that are joined end to end repeat their header.
  const isOther = ({ fields }: Row): boolean =>
    fields[0] !== found.fields[0] || fields.join() !== found.fields.join();
  const body = account.keep(rows.slice(titles + 1), 'header', isOther);
  const fields = hasRowNames(found, body, account) ? ['', ...found.fields] : found.fields;
  return { header: { fields, line: found.line }, body };
}

/** R writes row names without a heading above them. They all differ, and are in quotes, rising numbers or dates. */
function hasRowNames(header: Row, body: readonly Row[], account: RowAccount): boolean {
  if (body.length < 2 || body.some(({ fields }) => fields.length !== header.fields.length + 1)) return false;
  const firsts = body.map(({ fields }) => fields[0]);
  const isQuoted = ({ line }: Row): boolean => account.placeOf(line).excerpt?.startsWith('"') ?? false;
  const isDate = (text: string): boolean => /^\d{4}-\d\d-\d\d/.test(text);
  const rise = firsts.every((text, i) => Number(text) > Number(firsts[i - 1] ?? 0));
  if (header.fields.length === 1 && !isQuoted(header)) return false;
  // The extra field may come of a comma in 1,200, and the first heading then fits the first column.
  const isTime = /^(date|day|time|week)$/i.test(header.fields[0]) && !isDate(body[0].fields[1]);
  if (
    isTime &&
    body.every(({ fields }) => fields.slice(2).some((text) => /^\d{3}$/.test(text))) &&
    !(rise && isQuoted(body[0]))
  )
    return false;
  return new Set(firsts).size === body.length && (isQuoted(body[0]) || rise || firsts.every(isDate));
}

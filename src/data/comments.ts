/** Tells a comment from a row whose first label begins like one, such as the ward "#2 East". */
import type { RowAccount } from './account.ts';

export const COMMENT_MARK = /^\s*"?(#|%|\/\/|```)/;
/** People leave a space after the mark of a comment, and not within a label. */
export const OPEN_COMMENT = /^\s*"?(#+|%+|\/\/+|```\w*)(\s|"?$)/;

const VALUE = /^[-+]?[.,]?\d[-\d.,:/ eETW+]*$/;
const NO_VALUE = /^(|NA|N\/A|NaN|null|\.|-)$/i;
const AS_ROW = 'If it is a row, put its first field in quotes.';

/** What the other rows of a file look like. */
export interface Neighbours {
  readonly sample: readonly (readonly string[])[];
  /** The line of the first row without a mark. */
  readonly firstLine: number;
  /** How often a text is a field of any line. */
  readonly timesSeen: (text: string) => number;
}

/** A test of whether a line that begins with a mark is a row. Where both readings are likely, it records a doubt. */
export function rowTest(
  { sample, firstLine, timesSeen }: Neighbours,
  account: RowAccount,
): (fields: readonly string[], line: number, isQuoted: boolean) => boolean {
  const widths = sample.map(({ length }) => length).sort((a, b) => a - b);
  const [usual = 0, widest = 0] = [widths[widths.length >> 1], widths.at(-1)];
  const valued = [...Array(widest).keys()].filter(
    (i) =>
      2 * sample.filter((fields) => VALUE.test(fields[i] ?? '')).length >= Math.max(1, sample.length - 1),
  );
  const later = valued.filter((i) => i > 0);
  return (fields, line, isQuoted) => {
    const [label] = fields;
    const bare = label.replace(/^[#%/`]+\s*/, '');
    const hasValues = later.some((i) => VALUE.test(fields[i] ?? ''));
    if (fields.length < 2 || fields.length > widest || (fields.length !== usual && !hasValues)) return false;
    // A header may call a column of row numbers "#".
    if (bare === '')
      return line < firstLine && valued[0] === 0 && usual > 2 && !fields.some((text) => VALUE.test(text));
    if (!later.every((i) => VALUE.test(fields[i] ?? '') || NO_VALUE.test(fields[i] ?? ''))) return false;
    const isOpen = OPEN_COMMENT.test(label);
    if (isQuoted && (hasValues || !isOpen)) return true;
    const isSwitchedOff = valued[0] === 0 ? VALUE.test(bare) : timesSeen(bare) > 0;
    const looksLikeData = hasValues || /^\d/.test(bare);
    const recurs = timesSeen(label) > 1;
    if (isOpen ? isSwitchedOff || !looksLikeData : valued[0] === 0 && !isSwitchedOff && !recurs) return false;
    const isHeading = line < firstLine && firstLine < Infinity && !looksLikeData;
    if (isHeading && /^(source|src|from|node)/i.test(bare)) return false;
    // "% positive" and "# 2" are more often labels than comments.
    const isRow = isOpen
      ? (recurs || hasValues) && /^(%|# \d)/.test(label)
      : recurs || !(isSwitchedOff || isHeading);
    if (!isRow) account.doubt(line, 'this line looks like a row, and is skipped as a comment', AS_ROW);
    else if (!recurs || isSwitchedOff || isOpen)
      account.doubt(
        line,
        'this line begins like a comment, and is read as a row',
        `If it is a comment, remove it. ${AS_ROW}`,
      );
    return isRow;
  };
}

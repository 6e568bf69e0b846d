/** Columns of numbers that may be negative or missing. */
import { mention } from '../../base/problem.ts';
import { looksNumeric } from '../numbers.ts';
import type { Refuse } from './date-text.ts';
import { isKnownName } from './words.ts';

type Mark = 'point' | 'comma';

const MISSING =
  /^(|n\.?\/?[ad]\.?|nan|null|none|missing|unknown|suppressed|x|[-+]?inf(inity)?|[-.*?:–—…]+|#(n\/?[a-z]|[a-z/0]+[!?])|<\s?\d+)$/i;
const PLAIN = /^-?\d+$/;
const EITHER_MARK = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;

export function isMissing(text: string): boolean {
  return MISSING.test(text);
}

function tidy(text: string): string {
  return text.normalize('NFKC').replace(/\s*%$/, '').replace('\u2212', '-');
}

export function isNumber(text: string): boolean {
  return PLAIN.test(text) || looksNumeric(tidy(text));
}

/** The decimal mark that a number proves, if any: 1,5 and 1.234.567 prove a comma, and 1,234 nothing. */
export function provenMark(number: string): Mark | undefined {
  const marks = number.match(/[.,]/g);
  if (!marks || EITHER_MARK.test(number)) return undefined;
  const groups = marks.length > 1 && marks[0] === marks.at(-1);
  return (marks.at(-1) === '.') !== groups ? 'point' : 'comma';
}

export interface ValueColumn {
  readonly name: string;
  readonly texts: readonly string[];
  /** People come in whole numbers, which settles 1,234 and 1.234. */
  readonly countsPeople: boolean;
  /** The mark that the user named. */
  readonly given: Mark | undefined;
  /** The mark that the rest of the file shows. */
  readonly elsewhere: () => Mark | undefined;
  readonly separator: string | undefined;
  readonly refuse: Refuse;
}

/** NaN stands for a missing value. `note` says how a doubtful mark or code was settled. */
export function readValues(column: ValueColumn): { values: Float64Array; note?: string } {
  const { name, texts, given, refuse } = column;
  const values = new Float64Array(texts.length);
  const marked: [index: number, text: string][] = [];
  texts.forEach((text, i) => {
    if (PLAIN.test(text)) values[i] = Number(text);
    else if (isMissing(text)) values[i] = NaN;
    else if (isNumber(text)) marked.push([i, tidy(text)]);
    else
      refuse(
        i,
        `"${text}" in the column "${name}" is not a number`,
        'Write a number, or leave the cell empty.',
      );
  });
  // Real corrections differ in size, and a code for a missing value does not.
  const negatives = [...new Set(values.filter((value) => value < 0))];
  const code = negatives.length === 1 && /^-99+$/.test(String(negatives[0])) ? negatives[0] : undefined;
  let mark = given;
  let witness = '';
  for (const [i, text] of marked) {
    const proven = provenMark(text);
    if (proven && mark && proven !== mark) {
      const cause = given
        ? `"${text}" has no decimal ${given}`
        : `"${witness}" and "${text}" use different decimal marks`;
      refuse(i, cause, given ? `Check ${mention('decimal')}.` : 'Use one mark throughout.');
    }
    if (proven && !mark) [mark, witness] = [proven, text];
  }
  const doubtful = mark ? undefined : marked.find(([, text]) => EITHER_MARK.test(text));
  if (doubtful) mark = settle(column, ...doubtful);
  const read = (text: string): number =>
    Number(mark === 'comma' ? text.replace(/[.'’ ]/g, '').replace(',', '.') : text.replace(/[,'’ ]/g, ''));
  for (const [i, text] of marked) values[i] = read(text);
  const huge = values.findIndex((value) => Math.abs(value) > 1e18);
  if (huge >= 0)
    refuse(
      huge,
      `${texts[huge]} in the column "${name}" is too large`,
      'Correct it, or leave the cell empty.',
    );
  const isPlain = !doubtful || read(doubtful[1]) === Number(doubtful[1]);
  const notes = [
    !isPlain && `${doubtful[1]} in "${name}" is read as ${read(doubtful[1])}`,
    code && `${code} in "${name}" is read as missing`,
  ];
  return {
    values: code ? values.map((value) => (value === code ? NaN : value)) : values,
    note: notes.filter(Boolean).join(', and '),
  };
}

function settle(
  { name, texts, countsPeople, elsewhere, separator, refuse }: ValueColumn,
  index: number,
  text: string,
): Mark {
  const hasPoint = text.includes('.');
  if (separator === undefined && hasPoint) return 'point';
  const shown = elsewhere();
  if (shown) return shown;
  // Among counts that are written so, some would be below a thousand.
  const isRounded =
    hasPoint && separator === ',' && !texts.some((other) => PLAIN.test(other)) && !isKnownName(name);
  if (countsPeople && !isRounded) return hasPoint ? 'comma' : 'point';
  if (hasPoint && separator !== ';' && !countsPeople) return 'point';
  return refuse(
    index,
    `"${text}" may have a decimal mark or a thousands separator`,
    `Use ${mention('decimal', 'point')} or ${mention('decimal', 'comma')}.`,
  );
}

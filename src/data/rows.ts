/**
 * Text to rows of fields. CSV libraries neither split on runs of spaces nor keep up with edge lists of
 * millions of lines, so this does both.
 */
import { InputError, type Place } from '../base/problem.ts';
import { RowAccount } from './account.ts';
import { COMMENT_MARK, OPEN_COMMENT, rowTest } from './comments.ts';
import type { TextFile } from './text.ts';

export interface Row {
  readonly fields: string[];
  readonly line: number;
}

interface Line {
  readonly text: string;
  readonly line: number;
}

/** A space stands for any run of white space. In a tie the earlier one wins. */
const SEPARATORS = ['\t', ';', '|', ',', ' '];
const SEPARATOR_NAMES = ['tabs', 'semicolons', 'bars', 'commas', 'spaces'];
const SAMPLE_LINES = 200;
const SPACED_NUMBERS = /^ *\d[\d.]*( +\d[\d.]*)+ *$/;

export class Rows implements Iterable<Row> {
  readonly file: TextFile;
  readonly separator: string;
  readonly account: RowAccount;
  private isRow: ReturnType<typeof rowTest> | undefined;
  private readonly sample: Line[] = [];
  private readonly clean: (line: string) => string;

  /** `clean` may rewrite each line before it is split. */
  constructor(file: TextFile, clean = (line: string): string => line) {
    this.file = file;
    this.clean = clean;
    this.account = new RowAccount((line) => this.placeOf(line), file.warn);
    this.takeSample(COMMENT_MARK);
    // Every label may begin with a mark, as hashtags do.
    if (this.sample.length < 3) this.takeSample(OPEN_COMMENT);
    const sample = this.sample.map(({ text }) => clean(text));
    this.separator = /^"?sep=(.)"?\n/.exec(file.text)?.[1] ?? likeliestSeparator(sample);
    if (this.sample.length < 2) this.takeSample(/^$/);
  }

  get separatorName(): string {
    return SEPARATOR_NAMES[SEPARATORS.indexOf(this.separator)] ?? `"${this.separator}"`;
  }

  /** Every row that holds something, without trailing empty fields. */
  *[Symbol.iterator](): Generator<Row> {
    const lines = this.lines();
    for (const { text, line } of lines) {
      if (COMMENT_MARK.test(text) && !this.isMarkedRow(text, line)) {
        this.account.skip(line, 'comment');
        continue;
      }
      let joined = this.clean(text);
      let fields = split(joined, this.separator);
      for (; !fields; fields = split(joined, this.separator)) {
        const next = lines.next();
        if (next.done || joined.length > 1e4)
          this.refuse(line, 'a quote is never closed', 'Add the closing quote.');
        joined += `\n${next.value.text}`;
      }
      while (fields.at(-1) === '') fields.pop();
      if (fields.length > 0) yield { fields, line };
    }
    this.account.warnOfDoubts();
  }

  placeOf(line: number): Place {
    const { name, text } = this.file;
    let start = 0;
    for (let i = 1; i < line; i++) start = text.indexOf('\n', start) + 1;
    return { file: name, line, excerpt: text.slice(start, start + 200).split('\n')[0] };
  }

  refuse(line: number, cause: string, fix: string): never {
    throw new InputError({ cause, fix, place: this.placeOf(line) });
  }

  private takeSample(unwanted: RegExp): void {
    this.sample.length = 0;
    for (const line of this.lines())
      if (!unwanted.test(line.text) && this.sample.push(line) === SAMPLE_LINES) break;
  }

  private fieldsOf(text: string): string[] {
    const fields = split(this.clean(text), this.separator) ?? [];
    while (fields.at(-1) === '') fields.pop();
    return fields;
  }

  private isMarkedRow(text: string, line: number): boolean {
    let tally: Map<string, number> | undefined;
    const timesSeen = (label: string): number => {
      if (!tally) {
        tally = new Map();
        for (const each of this.lines())
          for (const field of this.fieldsOf(each.text)) tally.set(field, (tally.get(field) ?? 0) + 1);
      }
      return tally.get(label) ?? 0;
    };
    this.isRow ??= rowTest(
      {
        sample: this.sample.map((each) => this.fieldsOf(each.text)),
        firstLine: this.sample.find((each) => !COMMENT_MARK.test(each.text))?.line ?? Infinity,
        timesSeen,
      },
      this.account,
    );
    const fields = this.fieldsOf(text);
    // Between spaces, the mark of a comment is a field of its own.
    if (fields.length === 0 || (/\s/.test(this.separator) && /^[#%/]+$/.test(fields[0]))) return false;
    return this.isRow(fields, line, text.trimStart().startsWith('"'));
  }

  private *lines(): Generator<Line, void> {
    const whole = this.file.text;
    for (let start = 0, line = 1; start < whole.length; line++) {
      const found = whole.indexOf('\n', start);
      const end = found < 0 ? whole.length : found;
      const text = whole.slice(start, end);
      start = end + 1;
      if (text.trim() === '' || (line === 1 && /^"?sep=."?$/.test(text))) continue;
      yield { text, line };
    }
  }
}

/** The separator that gives the most lines the same number of fields. */
function likeliestSeparator(lines: readonly string[]): string {
  const agreement = SEPARATORS.map((separator) => {
    const tally = new Map<number, number>();
    for (const line of lines) {
      const width = separator === ' ' || line.includes(separator) ? (split(line, separator)?.length ?? 0) : 0;
      if (width > 1) tally.set(width, (tally.get(width) ?? 0) + 1);
    }
    return Math.max(0, ...tally.values());
  });
  // One broken line must not hand a comma-separated file to the spaces after its commas.
  const spacesFollow = lines.filter((line) => /[,;|] /.test(line)).length > lines.length / 2;
  if (spacesFollow) agreement[SEPARATORS.indexOf(' ')] = 0;
  const best = SEPARATORS[agreement.indexOf(Math.max(...agreement))];
  const hasDecimalCommas = (line: string): boolean => /^[^,]*\S\s+\S+\s+-?\d+,\d+(\s|$)/.test(line);
  const commaLines = lines.filter((line) => line.includes(','));
  if (commaLines.length === 0 && Math.max(...agreement) === 0) return '\t';
  return best === ',' && commaLines.every(hasDecimalCommas) ? ' ' : best;
}

/** The trimmed fields of a line, or undefined if it ends inside quotes. */
function split(line: string, separator: string): string[] | undefined {
  // Hand edits leave rows of numbers with spaces in place of their tabs.
  const spaced = separator === ' ' || (separator === '\t' && SPACED_NUMBERS.test(line));
  if (!line.includes('"')) {
    return spaced ? line.trim().split(/\s+/) : line.split(separator).map((field) => field.trim());
  }
  const text = spaced ? line.trim() : line;
  const ends = (character: string): boolean => (spaced ? /\s/.test(character) : character === separator);
  const fields: string[] = [];
  for (let at = 0; at <= text.length; at++) {
    while (text[at] === ' ' || (spaced && text[at] === '\t')) at++;
    let field = '';
    while (text[at] === '"') {
      const close = text.indexOf('"', at + 1);
      if (close < 0) return undefined;
      field += text.slice(at + 1, text[close + 1] === '"' ? close + 1 : close);
      at = close + 1;
    }
    while (at < text.length && !ends(text[at])) field += text[at++];
    fields.push(field.trim());
  }
  return fields;
}

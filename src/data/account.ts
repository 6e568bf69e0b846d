/** Counts the rows that a reader skips or has to guess at, so that all of them are reported. */
import { countOf, listOf } from '../base/format.ts';
import type { Place, Warn } from '../base/problem.ts';

/** The reasons to leave a row out, in the singular and the plural. */
const REASONS = {
  comment: ['comment', 'comments'],
  title: ['row of titles or units', 'rows of titles or units'],
  header: ['repeat of the header', 'repeats of the header'],
  note: ['row of totals or notes', 'rows of totals or notes'],
  empty: ['row without a value', 'rows without a value'],
  undated: ['row without a date', 'rows without a date'],
  later: ['row that was reported later', 'rows that were reported later'],
  unchosen: ['row that was not chosen', 'rows that were not chosen'],
} as const;

export type SkipReason = keyof typeof REASONS;

/** Rows are known by their lines, so a file can be gone through twice and is counted once. */
export class RowAccount {
  readonly placeOf: (line: number) => Place;
  private readonly warn: Warn | undefined;
  private readonly skipped = new Map<SkipReason, Set<number>>();
  private readonly doubts = new Map<string, { fix: string; lines: Set<number>; isTold: boolean }>();

  constructor(placeOf: (line: number) => Place, warn?: Warn) {
    this.placeOf = placeOf;
    this.warn = warn;
  }

  skip(line: number, reason: SkipReason): void {
    this.skipped.set(reason, (this.skipped.get(reason) ?? new Set<number>()).add(line));
  }

  /** The rows that pass a test. The others are counted as skipped. */
  keep<T extends { line: number }>(
    rows: readonly T[],
    reason: SkipReason,
    test: (row: T, i: number) => boolean,
  ): T[] {
    return rows.filter((row, i) => test(row, i) || this.skip(row.line, reason));
  }

  /** For a row that may have been meant otherwise than it is taken. `cause` speaks of "this row". */
  doubt(line: number, cause: string, fix: string): void {
    const known = this.doubts.get(cause) ?? { fix, lines: new Set<number>(), isTold: false };
    known.lines.add(line);
    this.doubts.set(cause, known);
  }

  /** One warning for each kind of doubt, at its first row. */
  warnOfDoubts(): void {
    for (const [cause, doubt] of this.doubts) {
      if (doubt.isTold) continue;
      doubt.isTold = true;
      const { fix, lines } = doubt;
      const [first] = lines;
      const more = lines.size > 1 ? ` (${countOf(lines.size, 'such row')})` : '';
      this.warn?.({ cause: cause + more, fix, place: this.placeOf(first) });
    }
  }

  /** What was skipped, in words. Empty if nothing was. */
  notes(): string[] {
    const counts = [...this.skipped].map(([reason, { size }]) =>
      countOf(size, REASONS[reason][0], REASONS[reason][1]),
    );
    return counts.length > 0 ? [`${listOf(counts)} skipped`] : [];
  }
}

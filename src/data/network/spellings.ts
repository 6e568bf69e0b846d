import type { Warn } from '../../base/problem.ts';

/** Typing gives "Bob" beside "bob", and a column that once held a gap comes out of pandas as 2.0 beside 2. */
export function warnOfTwoSpellings(
  labels: readonly string[],
  things: string,
  file: string,
  warn: Warn,
): void {
  if (labels.every((label) => /^\d+$/.test(label))) return;
  const seen = new Map<string, string>();
  for (const label of labels) {
    const key = label
      .normalize('NFKC')
      .toLowerCase()
      .replace(/^(\d+)\.0+$|\.$/, '$1');
    const other = seen.get(key);
    if (other !== undefined) {
      const cause = `"${other}" and "${label}" are read as two ${things}`;
      return warn({
        cause,
        fix: 'If they are one, write each label in one way throughout.',
        place: { file },
      });
    }
    seen.set(key, label);
  }
}

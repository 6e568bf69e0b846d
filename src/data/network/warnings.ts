/** Warnings about files that can be read, but perhaps not as they were meant. */
import type { Warn } from '../../base/problem.ts';
import { plainName } from '../columns.ts';
import type { NetworkFile } from './network-file.ts';

/** Typing gives "Bob" beside "bob", a spreadsheet 7 beside 007, and pandas 2.0 beside 2. */
export function warnOfTwoSpellings(
  labels: readonly string[],
  things: string,
  file: string,
  warn: Warn,
): void {
  if (labels.every((label) => /^(0|[1-9]\d*)$/.test(label))) return;
  const seen = new Map<string, string>();
  for (const label of labels) {
    const key = label
      .normalize('NFKC')
      .toLowerCase()
      .replace(/^(\d+)\.0+$|\.$/, '$1')
      .replace(/^0+(?=\d+$)/, '');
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

export function warnOfUnusedWeights(what: string, key: string | number, file: string, warn: Warn): void {
  warn({
    cause: `${what} looks like edge weights, but every edge counts as 1`,
    fix: `Add "weight: ${key}" to the graph to use them, or "weight: false" to leave them out.`,
    place: { file },
  });
}

/** Lists of who infected whom have such a word for an unknown source, which would become a hub. */
export function warnOfNobody(labels: readonly string[], file: string, warn: Warn): void {
  const label = labels.find((each) =>
    /^(NA|#?N\/A|n\/a|NaN|nan|NULL|null|None|[Uu]nknown|[-?.])$/.test(each),
  );
  if (label === undefined) return;
  warn({
    cause: `"${label}" is read as one person, with all the contacts of its rows`,
    fix: "If it stands for nobody, remove those rows, or put the other person's label in both columns.",
    place: { file },
  });
}

/** A header with unusual names shows as a first edge whose ends have no other, where that is rare. */
export function warnOfHeaderAsEdge(
  { labels, ends }: Pick<NetworkFile, 'labels' | 'ends'>,
  file: string,
  warn: Warn,
): void {
  const [a, b] = ends;
  if (![a, b].every((node) => /\p{L}/u.test(labels[node]) && ends.lastIndexOf(node) < 2) || a === b) return;
  const degrees = new Int32Array(labels.length);
  for (const node of ends) degrees[node]++;
  let pairs = 0;
  for (let at = 0; at < ends.length; at += 2) if (degrees[ends[at]] + degrees[ends[at + 1]] === 2) pairs++;
  if (pairs > Math.ceil(ends.length / 20) || ends.length < 6) return;
  warn({
    cause: `the first row is read as an edge between "${labels[a]}" and "${labels[b]}", who are in no other`,
    fix: 'Add "header: true" if it names the columns, or "header: false" if it is an edge.',
    place: { file },
  });
}

/** Attributes and columns that say when an edge is there. */
const TIME_NAMES =
  /^(time|timestamps?|timeset|timeinterval|intervals?|spells?|date|datetime|start|end|onset|terminus|(start|end)(time|date|day))$/;

export function namesTimes(name: string): boolean {
  return TIME_NAMES.test(plainName(name));
}

export function warnOfUnreadTimes(file: string, fix: string, warn: Warn): void {
  warn({
    cause: 'the times in this file are not read, so every edge is there throughout',
    fix,
    place: { file },
  });
}

/** The columns that split the rows of a place further, and whether their labels divide people into parts. */
import type { Frame } from './frame.ts';
import { placeKey } from './place-names.ts';
import { isMissing } from './values.ts';
import { AGE_OR_SEX, CODE, SEX_LABEL, TOTAL, UNKNOWN } from './words.ts';

/** The ages that a label covers, in years: "5-14", "<1", "65+" or "37". */
function rangeOf(label: string): readonly [low: number, high: number] | undefined {
  const years = (number: string, unit = ''): number => Number(number) / (/^(mo|mes|m$)/i.test(unit) ? 12 : 1);
  const found = [...label.matchAll(/(\d+)\s*(\p{L}*)/gu)];
  if (found.length === 0 || found.length > 2) return undefined;
  const [first, last] = [found[0], found[found.length - 1]];
  const high = years(last[1], last[2]);
  if (found.length === 2)
    return [years(first[1], /^(y|a[nñ]|mo|mes|m$)/i.test(first[2]) ? first[2] : last[2]), high];
  if (/[<≤]|under|below|less|younger|unter|menor|moins|\blt/i.test(label)) return [0, high];
  return /[+>≥]|plus|over|older|above|more|\bup\b|über|m[aá]i?s\b|\bge/i.test(label)
    ? [high, Infinity]
    : [high, high];
}

/** Whether a column holds ages or sexes, by its name or else by its labels. */
export function isPartition(name: string, labels: readonly string[]): boolean {
  const known = labels.filter((label) => !TOTAL.is(label) && !UNKNOWN.is(label) && label !== '');
  const isBand = (label: string): boolean =>
    /^(\d\d? ?(-|–|to) ?\d{1,3}|[<>≤≥]=? ?\d\d?|\d{1,3} ?\+)( ?y\w*)?$/.test(label);
  return AGE_OR_SEX.isIn(name) || known.every(isBand) || known.every((label) => SEX_LABEL.is(label));
}

/** Whether nobody can have both labels. Bands may touch, as 0-5 and 5-10 do. */
export function areDisjoint(a: string, b: string): boolean {
  if (a === b || TOTAL.is(a) || TOTAL.is(b)) return false;
  if (UNKNOWN.is(a) || UNKNOWN.is(b) || a === '' || b === '') return true;
  const [one, two] = [rangeOf(a), rangeOf(b)];
  if (!one || !two) return !one && !two && !/[+&/]| and /.test(a + b);
  return (one[1] <= two[0] || two[1] <= one[0]) && one.join() !== two.join();
}

/** Labels that differ only in case, accents or punctuation are the same. */
export function keysOf({ rows }: Frame, columns: readonly number[]): string[] {
  const known = new Map<string, string>();
  const keyOf = (label = ''): string =>
    known.get(label) ?? (known.set(label, placeKey(label)).get(label) as string);
  return rows.map(({ fields }) => columns.map((i) => keyOf(fields[i])).join('\0'));
}

/** The further columns that it takes for each group to have one row at each moment. */
export function strata(
  frame: Frame,
  moments: readonly (number | string)[],
  places: readonly number[],
  candidates: readonly number[],
): number[] {
  const repeats = (columns: readonly number[]): { count: number; most: number } => {
    const seen = new Map<string, Map<number | string, number>>();
    let [count, most] = [0, 1];
    keysOf(frame, columns).forEach((key, row) => {
      const tally = seen.get(key) ?? new Map<number | string, number>();
      const times = (tally.get(moments[row]) ?? 0) + 1;
      seen.set(key, tally.set(moments[row], times));
      if (times > 1) [count, most] = [count + 1, Math.max(most, times)];
    });
    return { count, most };
  };
  const chosen: number[] = [];
  for (let left = repeats(places); left.count > 0; left = repeats([...places, ...chosen])) {
    const { count, most } = left;
    // A column of counts would tell rows apart too, but it has far more values than any moment has rows.
    const [best] = candidates
      .filter((i) => !chosen.includes(i))
      .map((column) => ({
        column,
        isText: frame.typeOf(column) === 'text',
        size: new Set(frame.texts(column)).size,
      }))
      .filter(({ column, isText, size }) =>
        isText
          ? size <= Math.max(3 * most, frame.rows.length / 10)
          : (CODE.isIn(frame.names[column]) || size <= most) && count >= frame.rows.length / 4,
      )
      .map((each) => ({ ...each, count: repeats([...places, ...chosen, each.column]).count }))
      .sort((a, b) => a.count - b.count || Number(b.isText) - Number(a.isText));
    if (!best || best.count === count) break;
    chosen.push(best.column);
  }
  // The row "total" of a subtype covers its own pathogen alone, so a column that sorts the labels into sets is a key too.
  const totalled = chosen.find((i) => [...new Set(frame.texts(i))].some((label) => TOTAL.is(label)));
  if (totalled === undefined) return chosen;
  const count = (columns: readonly number[]): number => new Set(keysOf(frame, [...places, ...columns])).size;
  const isSet = (i: number): boolean =>
    !chosen.includes(i) &&
    frame.typeOf(i) === 'text' &&
    count([i]) > count([]) &&
    count([i]) < count([totalled]) &&
    count([totalled, i]) === count([totalled]) &&
    frame.rows.some(
      ({ fields }) =>
        TOTAL.is(fields[totalled] ?? '') && !TOTAL.is(fields[i] ?? '') && !isMissing(fields[i] ?? ''),
    );
  return [...chosen, ...candidates.filter(isSet)];
}

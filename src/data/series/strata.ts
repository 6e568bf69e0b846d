/** Ages and sexes, which divide people into parts as long as no two labels overlap. */
import { AGE_OR_SEX, SEX_LABEL, TOTAL, UNKNOWN } from './words.ts';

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

/** Checks on the counts of people in any file of places: totals among their parts, and thousands read as decimals. */
import type { Place, Warn } from '../../base/problem.ts';
import { sum } from '../../math/statistics.ts';

const TOTAL =
  /^((grand |sub-? ?)?totals?([ :_].*)?|all([ _](ages?|groups|people|persons|modes))?|sum|overall|totaa?le?|gesamt|insgesamt|summe|ensemble|итого|всего|合计|合計)$/i;
/** Published totals are often rounded apart from their parts. */
const ROUNDING = 1e-3;

export function isTotalLabel(label: string): boolean {
  return TOTAL.test(label.trim());
}

/** `what` names the holder of a size, as in "this row". */
export function warnOfHiddenTotal(
  sizes: Float64Array,
  what: (index: number) => string,
  placeOf: (index: number) => Place,
  warn: Warn,
): void {
  const half = sum(sizes) / 2;
  const total = sizes.length > 3 ? sizes.findIndex((size) => Math.abs(size - half) < ROUNDING * half) : -1;
  if (total < 0) return;
  warn({
    cause: `${what(total)} has as many people as all the others together`,
    fix: 'If it is their total, remove it, or everyone is counted twice.',
    place: placeOf(total),
  });
}

/** 21.000 is twenty-one thousand in much of the world. Another number, such as 0.5 or 1234.5, rules that out. */
export function warnOfPointedThousands(
  texts: readonly string[],
  placeOf: (index: number) => Place,
  warn: Warn,
): void {
  const isGrouped = (text: string): boolean => /^[1-9]\d{0,2}\.\d{3}$/.test(text);
  const first = texts.findIndex(isGrouped);
  if (first < 0 || !texts.every((text) => isGrouped(text) || /^\d+$/.test(text))) return;
  warn({
    cause: `${texts[first]} is read as ${Number(texts[first])} people, with a decimal point`,
    fix: `If it means ${texts[first].replace('.', '')}, write the numbers without a thousands separator.`,
    place: placeOf(first),
  });
}

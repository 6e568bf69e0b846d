/** Finds a series that is the sum of others by its numbers alone. */
import { sum } from '../../math/statistics.ts';
import { addUp } from './join.ts';
import type { CountKind } from './options.ts';
import { distinctDays } from './spacing.ts';
import type { Points } from './variables.ts';

const MOST_SERIES_SEARCHED = 64;
const MOST_TRIES = 3000;
/** A match must be less likely by chance, among all that were tried, than one in 2 to these powers. */
const BITS = { toWarn: 5, toBeCertain: 12 };

/**
 * The series that equals the sum of all the others from date to date, give or take a share `tolerance` of its size.
 * The match `isTelling` if the counts are too many to meet by chance.
 */
export function totalAmong(
  all: readonly Points[],
  kind: CountKind,
  tolerance: number,
): { total: number; isExact: boolean; isTelling: boolean } | undefined {
  const sizes = all.map((points) => sum([...points.values()].map((value) => value || 0)));
  const total = sizes.indexOf(Math.max(...sizes));
  if (!(sizes[total] > 0)) return undefined;
  const rest = addUp(all.toSpliced(total, 1), kind).points;
  const apart = sum([...rest].map(([day, value]) => Math.abs((value || 0) - (all[total].get(day) || 0))));
  const isExact = apart <= 1e-9 * sizes[total];
  if (!isExact && apart > tolerance * sizes[total]) return undefined;
  const whole = Float64Array.from(distinctDays(all[total].keys()), (day) => all[total].get(day) || 0);
  return { total, isExact, isTelling: bitsOf(whole, kind) >= BITS.toBeCertain };
}

/** How unlikely it is that a sum meets a series on every date by chance. Counts scatter by about their square root. */
function bitsOf(whole: Float64Array, kind: CountKind): number {
  const fresh = whole.map((value, day) => Math.abs(value - (kind === 'new' ? 0 : (whole[day - 1] ?? 0))));
  return sum(fresh.map((value) => Math.log2(1 + 2.5 * Math.sqrt(value))));
}

/** A series that is exactly the sum of two or more of the others, by a depth-first search of bounded effort. */
export function subtotalAmong(
  count: number,
  pointsAt: (index: number) => Points,
  kind: CountKind,
): { total: number; parts: number[]; isCertain: boolean } | undefined {
  if (count < 4 || count > MOST_SERIES_SEARCHED) return undefined;
  const all = Array.from({ length: count }, (_, i) => pointsAt(i));
  const days = distinctDays(all.flatMap((points) => [...points.keys()]));
  const series = all.map((points) => Float64Array.from(days, (day) => points.get(day) || 0));
  const sizes = series.map((values) => sum(values));
  const bitsTried = Math.log2(count * Math.min(2 ** (count - 1), MOST_TRIES));
  for (const total of [...series.keys()].sort((a, b) => sizes[b] - sizes[a])) {
    const whole = series[total];
    // Rows that stand near a subtotal are the likeliest to be its parts.
    const smaller = [...series.keys()].filter((i) => sizes[i] > 0 && sizes[i] < sizes[total]);
    const orders = [
      smaller.filter((i) => i > total),
      smaller.filter((i) => i < total).reverse(),
      smaller.toSorted((a, b) => sizes[b] - sizes[a]),
    ];
    const matches = (parts: readonly number[]): boolean =>
      whole.every((value, day) => value === parts.reduce((added, i) => added + series[i][day], 0));
    const parts = orders.map((order) => partsOf(sizes[total], order, sizes, matches)).find(Boolean);
    if (!parts?.length) continue;
    const bits = bitsOf(whole, kind) - bitsTried;
    // Series that are multiples of one curve meet on every date if they meet on one.
    const share = sizes[parts[0]] / sizes[total];
    const areAlike = whole.every((value, day) => Math.abs(series[parts[0]][day] - share * value) < 1e-6);
    if (bits >= BITS.toWarn)
      return { total, parts: parts.sort((a, b) => a - b), isCertain: bits >= BITS.toBeCertain && !areAlike };
  }
  return undefined;
}

/** Some of `order` whose sizes add up to `size`, and which pass the test. */
function partsOf(
  size: number,
  order: readonly number[],
  sizes: readonly number[],
  test: (parts: readonly number[]) => boolean,
): number[] | undefined {
  const parts: number[] = [];
  let tries = MOST_TRIES / 3;
  const search = (from: number, left: number): boolean => {
    if (left === 0) return test(parts);
    for (let at = from; at < order.length && tries > 0; at++) {
      if (sizes[order[at]] > left) continue;
      tries--;
      parts.push(order[at]);
      if (search(at + 1, left - sizes[order[at]])) return true;
      parts.pop();
    }
    return false;
  };
  return search(0, size) ? parts : undefined;
}

/**
 * How reports spread over ages and weekdays, by iterative proportional fitting to the recent ones. Cases that came in
 * at some time before a snapshot are shared among its days by the fit so far, as in the EM algorithm.
 */
import { sum } from '../../math/statistics.ts';
import type { Triangle } from './triangle.ts';

interface Cell {
  /** The positions of its period, its age and its weekday among the factors. */
  readonly keys: readonly [number, number, number];
  weight: number;
  count: number;
}

/** Days whose reports are known only by their sum. */
interface Lump {
  readonly cells: readonly Cell[];
  readonly count: number;
}

const SWEEPS = 25;
/** The effect of a weekday starts from so many cases that show none. */
const PRIOR_CASES = 5;

export const weekday = (day: number): number => ((day % 7) + 7) % 7;

function cellsOf(
  triangle: Triangle,
  rows: readonly number[],
  today: number,
  halfLife: number,
): { watched: Cell[]; lumps: Lump[] } {
  const { starts, oldest } = triangle;
  const watched: Cell[] = [];
  const lumps: Lump[] = [];
  rows.forEach((row, i) => {
    let waiting: Cell[] = [];
    for (let day = starts[row]; day <= Math.min(today, starts[row] + oldest); day++) {
      const weight = 2 ** ((day - today) / halfLife);
      const count = triangle.knownOn(row, day) - triangle.knownOn(row, day - 1);
      const cell: Cell = { keys: [i, day - starts[row], weekday(day)], weight, count };
      if (triangle.isWatched(day)) {
        watched.push(cell);
        continue;
      }
      waiting.push(cell);
      if (!triangle.isIssued(day)) continue;
      for (const each of waiting) each.weight = weight;
      lumps.push({ cells: waiting, count });
      waiting = [];
    }
  });
  return { watched, lumps };
}

/**
 * For each weekday on which a period can begin, the share of its cases that is known by each age. The weight of
 * reports halves every `halfLife` days. Undefined if none of them has a date.
 */
export function sharesOf(
  triangle: Triangle,
  rows: readonly number[],
  today: number,
  halfLife: number,
): Float64Array[] | undefined {
  const { watched, lumps } = cellsOf(triangle, rows, today, halfLife);
  if (!watched.some(({ count }) => count > 0)) return undefined;
  const cells = [...watched, ...lumps.flatMap((lump) => lump.cells)];
  const factors = [rows.length, triangle.oldest + 1, 7].map((length) => new Float64Array(length).fill(1));
  const [sizes, shares, effects] = factors;
  const meanOf = ({ keys }: Cell): number => sizes[keys[0]] * shares[keys[1]] * effects[keys[2]];
  // A weekday without snapshots, or without any of many reports, stays without.
  const byWeekday = new Float64Array(7);
  for (const { keys, count } of watched) byWeekday[keys[2]] += Math.abs(count);
  const isTelling = triangle.hasSnapshots || sum(byWeekday) > 10 * PRIOR_CASES;
  const isOpen = Array.from(
    byWeekday,
    (count, day) => count > 0 || !isTelling || !watched.some(({ keys }) => keys[2] === day),
  );
  effects.set(isOpen.map(Number));
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const lump of lumps) {
      const whole = sum(lump.cells.map(meanOf));
      if (whole > 0) for (const cell of lump.cells) cell.count = (lump.count * meanOf(cell)) / whole;
    }
    factors.forEach((own, axis) => {
      const prior = own === effects ? PRIOR_CASES : 0;
      const [totals, exposures] = [0, 1].map(() => new Float64Array(own.length).fill(prior));
      own.fill(1);
      for (const cell of cells) {
        totals[cell.keys[axis]] += cell.weight * cell.count;
        exposures[cell.keys[axis]] += cell.weight * meanOf(cell);
      }
      exposures.forEach((exposure, i) => {
        own[i] = exposure > 0 && (own !== effects || isOpen[i]) ? Math.max(0, totals[i]) / exposure : 0;
      });
    });
  }
  return Array.from(effects, (_, first) => {
    let total = 0;
    const running = shares.map((share, age) => (total += share * effects[(first + age) % 7]));
    return running.map((each) => (total > 0 ? each / total : 1));
  });
}

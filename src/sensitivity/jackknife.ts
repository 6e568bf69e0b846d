/**
 * Intervals from leaving out each block of consecutive samples in turn. A block of a quasi-random design is itself such
 * a design, and the errors of blocks tend to cancel, so the intervals err on the wide side. Blocks also allow for the
 * likeness of successive draws from a chain.
 */
import { type Estimate, meanAndSd, student975 } from '../math/statistics.ts';

const BLOCKS = 16;
const CRITICAL = student975(BLOCKS - 1);

export const UNKNOWN: Estimate = { estimate: null, ci95: null };

/** `statistics` works on the samples outside a range. Its values and their intervals are held between `least` and 1. */
export function jackknife(
  count: number,
  least: number,
  statistics: (skipFrom: number, skipTo: number) => readonly number[],
): Estimate[] {
  const edge = (block: number): number => Math.round((block * count) / BLOCKS);
  const partial = Array.from({ length: BLOCKS }, (_, block) => statistics(edge(block), edge(block + 1)));
  const held = (value: number): number => Math.max(least, Math.min(1, value));
  return statistics(0, 0).map((value, i) => {
    if (!Number.isFinite(value)) return { ...UNKNOWN };
    const { sd } = meanAndSd(Float64Array.from(partial, (values) => values[i]));
    const half = (CRITICAL * sd * (BLOCKS - 1)) / Math.sqrt(BLOCKS);
    // A figure that rests on one block alone could be anything.
    return { estimate: held(value), ci95: half >= 0 ? [held(value - half), held(value + half)] : [least, 1] };
  });
}

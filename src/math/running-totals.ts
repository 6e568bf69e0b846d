import { firstAbove } from './special.ts';

export function runningTotals(values: readonly number[]): number[] {
  let total = 0;
  return values.map((value) => (total += value));
}

/** The first position whose running total is above `amount`. */
export function positionOf(totals: readonly number[], amount: number): number {
  return firstAbove(totals, 0, totals.length - 1, amount);
}

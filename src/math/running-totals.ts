export function runningTotals(values: readonly number[]): number[] {
  let total = 0;
  return values.map((value) => (total += value));
}

/** The first position whose running total is above `amount`. */
export function positionOf(totals: readonly number[], amount: number): number {
  let low = 0;
  for (let high = totals.length - 1; low < high;) {
    const middle = (low + high) >>> 1;
    if (totals[middle] > amount) high = middle;
    else low = middle + 1;
  }
  return low;
}

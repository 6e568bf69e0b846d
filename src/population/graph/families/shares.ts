import type { Path } from '../../../base/problem.ts';
import type { Expression } from '../../../scenario/expression/bind.ts';
import type { Parameters } from '../../../scenario/parameters.ts';
import { NON_NEGATIVE } from '../../../scenario/ranges.ts';

/** A number that is not negative, which may be written as a percentage. */
export function amountOf(expression: Expression, path: Path, parameters: Parameters): number {
  const percent = /^(.*)%\s*$/.exec(String(expression));
  return parameters.number(percent?.[1] ?? expression, path, NON_NEGATIVE) / (percent ? 100 : 1);
}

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

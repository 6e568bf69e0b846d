import type { Path } from '../../../base/problem.ts';
import type { Expression } from '../../../scenario/expression/bind.ts';
import type { Parameters } from '../../../scenario/parameters.ts';
import { NON_NEGATIVE } from '../../../scenario/ranges.ts';

/** A number that is not negative, which may be written as a percentage. */
export function amountOf(expression: Expression, path: Path, parameters: Parameters): number {
  const percent = /^(.*)%\s*$/.exec(String(expression));
  return parameters.number(percent?.[1] ?? expression, path, NON_NEGATIVE) / (percent ? 100 : 1);
}

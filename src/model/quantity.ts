import { formatNumber } from '../base/format.ts';
import { fail, type Path } from '../base/problem.ts';
import { bind, type Expression } from '../scenario/expression/bind.ts';
import { evaluate, type Formula } from '../scenario/expression/formula.ts';
import { TIME } from '../scenario/parameters.ts';
import { describeValue, type Range } from '../scenario/ranges.ts';
import type { Layout } from './layout.ts';

/** A number that an engine reads during a run, such as a hazard, with what it takes to complain about it. */
export interface Quantity {
  readonly formula: Formula;
  /** Bits such as WITH_TIME; 0 for a constant. */
  readonly variation: number;
  readonly range: Range;
  /** Such as "the rate of infection". */
  readonly label: string;
  readonly path: Path;
  /** A rising function from the value as written to the value that engines need, such as from R0 to a hazard. */
  readonly convert?: (value: number) => number;
}

export function quantityOf(
  expression: Expression,
  layout: Layout,
  path: Path,
  range: Range,
  label: string,
): Quantity {
  const { parameters } = layout;
  const term = bind(expression, layout, path);
  const formula = layout.watch(term);
  const quantity = {
    formula,
    variation: layout.variationOf(formula),
    range,
    label,
    path: parameters.blame(expression, path),
  };
  if (term.kind === 'constant' && !(term.value >= range.least && term.value <= range.greatest))
    refuse(quantity, term.value);
  return quantity;
}

/** The value as written, checked against its range. */
export function readPlain(quantity: Quantity, registers: Float64Array): number {
  const value = evaluate(quantity.formula, registers);
  if (!(value >= quantity.range.least && value <= quantity.range.greatest))
    refuse(quantity, value, registers[TIME]);
  return value;
}

/** The value that engines need. */
export function read(quantity: Quantity, registers: Float64Array): number {
  const value = readPlain(quantity, registers);
  return quantity.convert ? quantity.convert(value) : value;
}

function refuse({ label, range, path }: Quantity, value: number, day?: number): never {
  const when = day === undefined ? '' : ` on day ${formatNumber(day)}`;
  const guard = day === undefined ? '' : ' Bound it with min(...) or max(...), or guard a division with ? :.';
  fail(path, `${label} is ${describeValue(value)}${when}`, `It must be ${range.text}.${guard}`);
}

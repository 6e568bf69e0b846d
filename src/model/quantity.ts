import { formatNumber } from '../base/format.ts';
import { fail, type Path } from '../base/problem.ts';
import { bind, type Expression } from '../scenario/expression/bind.ts';
import { evaluate, type Formula } from '../scenario/expression/formula.ts';
import type { Term } from '../scenario/expression/term.ts';
import { TIME } from '../scenario/parameters.ts';
import { describeValue, type Range } from '../scenario/ranges.ts';
import { type Layout, WITH_STATE } from './layout.ts';
import { termsByGroup } from './per-group.ts';

/** What it takes to check a value and to complain about it. */
export interface Purpose {
  readonly range: Range;
  /** Such as "the rate of infection". */
  readonly label: string;
  readonly path: Path;
  /** A register of the people concerned. While it is 0 the value does not matter, and may be 0 / 0. */
  readonly subjects?: number;
}

/** A number that an engine reads during a run, such as a hazard. */
export interface Quantity extends Purpose {
  readonly formula: Formula;
  /** Bits such as WITH_TIME; 0 for a constant. */
  readonly variation: number;
  /** A rising function from the value as written to the value that engines need, such as from R0 to a hazard. */
  readonly convert: ((value: number) => number) | undefined;
  /** If it differs between groups or patches, the quantity for each. The formula is then the first one's. */
  readonly byStratum: readonly Quantity[] | undefined;
}

/** A quantity that has one value for everyone. */
export function quantityOf(expression: Expression, layout: Layout, purpose: Purpose): Quantity {
  return fromTerm(bind(expression, layout, purpose.path), layout, blamed(expression, layout, purpose));
}

/** A quantity that is read for the person who moves. `adapt` may change the term for each stratum, or for all (-1). */
export function personalQuantityOf(
  expression: Expression,
  layout: Layout,
  purpose: Purpose,
  adapt?: { each: boolean; term: (term: Term, stratum: number) => Term },
): Quantity {
  const { parameters, setting, functions } = layout;
  const term = bind(
    expression,
    { names: () => layout.names(), lookUp: (...name) => layout.lookUpPerGroup(...name), functions },
    purpose.path,
  );
  const make = (own: Term, stratum: number): Quantity => {
    const label = stratum < 0 ? purpose.label : `${purpose.label} in "${setting.labels[stratum]}"`;
    const described = { ...blamed(expression, layout, purpose), label };
    if (own.kind === 'constant') fromTerm(own, layout, described);
    return fromTerm(adapt ? adapt.term(own, stratum) : own, layout, described);
  };
  const terms =
    termsByGroup(term, parameters, setting.labels) ??
    (adapt?.each ? setting.labels.map(() => term) : undefined);
  if (!terms) return make(term, -1);
  const byStratum = terms.map(make);
  return {
    ...byStratum[0],
    byStratum,
    variation: byStratum.reduce((bits, { variation }) => bits | variation, 0),
  };
}

function blamed(expression: Expression, { parameters }: Layout, purpose: Purpose): Purpose {
  return { ...purpose, path: parameters.blame(expression, purpose.path) };
}

function fromTerm(term: Term, layout: Layout, { range, label, path, subjects }: Purpose): Quantity {
  const formula = layout.watch(term);
  if (layout.incidence && formula.reads.has(layout.incidence.dayEnd))
    fail(
      path,
      `${label} cannot follow new_infections`,
      'It belongs in triggers and metrics. Here, use a compartment.',
    );
  const variation = layout.variationOf(formula);
  const quantity = {
    range,
    label,
    path,
    subjects: variation & WITH_STATE ? subjects : undefined,
    formula,
    variation,
    convert: undefined,
    byStratum: undefined,
  };
  if (term.kind === 'constant' && !(term.value >= range.least && term.value <= range.greatest))
    refuse(quantity, term.value);
  return quantity;
}

export function converted(quantity: Quantity, convert: (value: number) => number): Quantity {
  return { ...quantity, convert, byStratum: quantity.byStratum?.map((each) => converted(each, convert)) };
}

/** The value as written, checked against its range. */
export function readPlain(quantity: Quantity, registers: Float64Array): number {
  const value = evaluate(quantity.formula, registers);
  if (value >= quantity.range.least && value <= quantity.range.greatest) return value;
  return quantity.subjects !== undefined && registers[quantity.subjects] === 0
    ? 0
    : refuse(quantity, value, registers[TIME]);
}

/** The value that engines need, for someone in a stratum. */
export function read(quantity: Quantity, registers: Float64Array, stratum = 0): number {
  const own = quantity.byStratum === undefined ? quantity : quantity.byStratum[stratum];
  const value = readPlain(own, registers);
  return own.convert === undefined ? value : own.convert(value);
}

function refuse({ label, range, path }: Quantity, value: number, day?: number): never {
  const when = day === undefined ? '' : ` on day ${formatNumber(day)}`;
  const guard = day === undefined ? '' : ' Bound it with min(...) or max(...), or guard a division with ? :.';
  fail(path, `${label} is ${describeValue(value)}${when}`, `It must be ${range.text}.${guard}`);
}

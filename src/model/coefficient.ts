import { formatNumber } from '../base/format.ts';
import { fail, type Path } from '../base/problem.ts';
import { bind, type Expression, type Scope } from '../scenario/expression/bind.ts';
import { evaluate, type Formula } from '../scenario/expression/formula.ts';
import { constant, operate, register, type Term } from '../scenario/expression/term.ts';
import { TIME } from '../scenario/parameters.ts';
import { describeValue, type Range } from '../scenario/ranges.ts';
import { type Layout, WITH_STATE } from './layout.ts';
import { groupedIn, termsByGroup } from './per-group.ts';

/** The range that a value must lie in, and how an error names and locates it. */
export interface ValueCheck {
  readonly range: Range;
  /** Such as "the rate of infection". */
  readonly label: string;
  readonly path: Path;
  /** A register of the people concerned. While it is 0 the value does not matter, and may be 0 / 0. */
  readonly subjects?: number;
}

/** A hazard, share, weight or other number that an engine reads during a run. */
export interface Coefficient extends ValueCheck {
  readonly formula: Formula;
  /** For all groups and patches at once: it may read the layout's `columns`. */
  readonly term: Term;
  /** Bits such as WITH_TIME; 0 for a constant. */
  readonly variation: number;
  /** A rising function from the value as written to the value that engines need, such as from R0 to a hazard. */
  readonly convert: ((value: number) => number) | undefined;
  /** If it differs between groups or patches, the coefficient for each. The formula is then the first one's. */
  readonly byStratum: readonly Coefficient[] | undefined;
}

/** A coefficient that has one value for everyone. */
export function coefficientOf(expression: Expression, layout: Layout, check: ValueCheck): Coefficient {
  const [term, described] = [bind(expression, layout, check.path), blamed(expression, layout, check)];
  checkIfFixed(term, layout, described);
  return fromTerm(term, layout, described);
}

/** Limits a coefficient to while the register `active` is 1, and to some strata. It is `otherwise` for the rest. */
export interface Coverage {
  readonly active: number;
  readonly strata: readonly boolean[] | undefined;
  readonly otherwise: number;
}

/** A coefficient that is read for the person who moves. */
export function personalCoefficientOf(
  expression: Expression | Term,
  layout: Layout,
  given: ValueCheck,
  coverage?: Coverage,
): Coefficient {
  const { parameters, context, functions, columns } = layout;
  const scope: Scope = {
    names: () => layout.names(),
    lookUp: (...name) => layout.lookUpPerGroup(...name),
    functions,
  };
  const isTerm = typeof expression === 'object';
  const term = isTerm ? expression : bind(expression, scope, given.path);
  const check = isTerm ? given : blamed(expression, layout, given);
  const otherwise = constant(coverage?.otherwise ?? 0);
  const switched = (own: Term): Term =>
    coverage ? operate('?', register(coverage.active), own, otherwise) : own;
  const make = (own: Term, stratum: number): Coefficient => {
    const label = stratum < 0 ? check.label : `${check.label} in "${context.labels[stratum]}"`;
    const described = { ...check, label };
    checkIfFixed(own, layout, described);
    return fromTerm(coverage?.strata?.[stratum] === false ? otherwise : switched(own), layout, described);
  };
  const terms = termsByGroup(term, parameters, context.labels) ?? coverage?.strata?.map(() => term);
  if (!terms) return make(term, -1);
  const byStratum = terms.map(make);
  for (const { register: index } of groupedIn(term, parameters))
    if (!columns.has(index))
      columns.set(index, termsByGroup(register(index), parameters, context.labels) ?? []);
  let general = switched(term);
  if (coverage?.strata) {
    const isCovered = parameters.registers.allocate(NaN);
    const [no, yes] = [constant(0), constant(1)];
    columns.set(
      isCovered,
      coverage.strata.map((covered) => (covered ? yes : no)),
    );
    general = operate('?', register(isCovered), general, otherwise);
  }
  return {
    ...byStratum[0],
    term: general,
    subjects: byStratum.find(({ subjects }) => subjects !== undefined)?.subjects,
    byStratum,
    variation: byStratum.reduce((bits, { variation }) => bits | variation, 0),
  };
}

function blamed(expression: Expression, { parameters }: Layout, check: ValueCheck): ValueCheck {
  return { ...check, path: parameters.blame(expression, check.path) };
}

function fromTerm(term: Term, layout: Layout, { range, label, path, subjects }: ValueCheck): Coefficient {
  const formula = layout.watch(term);
  if (layout.incidence && formula.reads.has(layout.incidence.dayEnd))
    fail(
      path,
      `${label} cannot follow new_infections`,
      'It belongs in triggers and metrics. Here, use a compartment.',
    );
  const variation = layout.variationOf(formula.reads);
  return {
    range,
    label,
    path,
    subjects: variation & WITH_STATE ? subjects : undefined,
    formula,
    term,
    variation,
    convert: undefined,
    byStratum: undefined,
  };
}

function checkIfFixed(term: Term, { parameters: { slots } }: Layout, check: ValueCheck): void {
  if (!slots.isFixed(term)) return;
  const value = slots.peek(term);
  if (!(value >= check.range.least && value <= check.range.greatest)) refuse(check, value);
}

export function converted(coefficient: Coefficient, convert: (value: number) => number): Coefficient {
  return {
    ...coefficient,
    convert,
    byStratum: coefficient.byStratum?.map((each) => converted(each, convert)),
  };
}

/** The value as written, checked against its range. */
export function readPlain(coefficient: Coefficient, registers: Float64Array): number {
  const value = evaluate(coefficient.formula, registers);
  if (value >= coefficient.range.least && value <= coefficient.range.greatest) return value;
  return coefficient.subjects !== undefined && registers[coefficient.subjects] === 0
    ? 0
    : refuse(coefficient, value, coefficient.variation === 0 ? undefined : registers[TIME]);
}

/** The value that engines need, for someone in a stratum. */
export function read(coefficient: Coefficient, registers: Float64Array, stratum = 0): number {
  const own = coefficient.byStratum === undefined ? coefficient : coefficient.byStratum[stratum];
  const value = readPlain(own, registers);
  return own.convert === undefined ? value : own.convert(value);
}

function refuse({ label, range, path }: ValueCheck, value: number, day?: number): never {
  const when = day === undefined ? '' : ` on day ${formatNumber(day)}`;
  const guard = day === undefined ? '' : ' Bound it with min(...) or max(...), or guard a division with ? :.';
  fail(path, `${label} is ${describeValue(value)}${when}`, `It must be ${range.text}.${guard}`);
}

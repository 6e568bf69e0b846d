import { cached } from '../base/cached.ts';
import { formatNumber } from '../base/format.ts';
import { fail, type Path } from '../base/problem.ts';
import { bind, type Expression } from '../scenario/expression/bind.ts';
import { evaluate, type Formula } from '../scenario/expression/formula.ts';
import { constant, operate, readsOf, register, type Term, valueOf } from '../scenario/expression/term.ts';
import { TIME } from '../scenario/parameters.ts';
import { describeValue, type Range } from '../scenario/ranges.ts';
import { type Layout, WITH_STATE } from './layout.ts';
import { dimensionsOf, groupedIn, maskTerm, termAt, termForStrain } from './per-group.ts';
import { withPersonalParts } from './personal-values.ts';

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
  /** For all strata at once: it may read the layout's `columns`, and the stratum's own counts. */
  readonly term: Term;
  /** Bits such as WITH_TIME; 0 for a constant. */
  readonly variation: number;
  /** A rising function from the value as written to the value that engines need, such as from R0 to a hazard. */
  readonly convert: ((value: number) => number) | undefined;
  /** If it differs between strata, the coefficient for each, which many may share. The formula is then the first's. */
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
  readonly active?: number;
  readonly strata?: readonly boolean[];
  readonly otherwise?: number;
  /** The label of a strain, if it is read for people who are catching that. */
  readonly strain?: number;
}

/** An expression that is read for the person who moves. */
export function personalTermOf(expression: Expression, layout: Layout, path: Path): Term {
  return bind(expression, layout.scopeWithin('person'), path);
}

/** A coefficient that is read for the person who moves. */
export function personalCoefficientOf(
  expression: Expression | Term,
  layout: Layout,
  given: ValueCheck,
  { active, strata, otherwise: value = 0, strain }: Coverage = {},
): Coefficient {
  const { parameters, columns } = layout;
  const { dimensions } = parameters;
  const isTerm = typeof expression === 'object';
  const check = isTerm ? given : blamed(expression, layout, given);
  const seen = (term: Term): Term => (strain === undefined ? term : termForStrain(term, strain, parameters));
  const term = seen(isTerm ? expression : personalTermOf(expression, layout, given.path));
  const isCovered = strata && seen(maskTerm(strata, parameters));
  const otherwise = constant(value);
  const switched = (own: Term): Term =>
    active === undefined ? own : operate('?', register(active), own, otherwise);
  const general = isCovered ? operate('?', isCovered, switched(term), otherwise) : switched(term);
  const varying = dimensionsOf(general, parameters);
  const make = (stratum: number): Coefficient => {
    const label =
      varying.length > 0 ? `${check.label} in "${dimensions.nameOf(stratum, varying)}"` : check.label;
    const described = { ...check, label };
    if (isCovered && valueOf(termAt(isCovered, stratum, parameters), []) === 0)
      return fromTerm(otherwise, layout, described);
    const own = termAt(term, stratum, parameters);
    checkIfFixed(own, layout, described);
    return fromTerm(switched(own), layout, described);
  };
  const first = make(0);
  const isLocal = (each: Term): boolean => [...readsOf(each)].some((index) => layout.locals.has(index));
  if (varying.length === 0 && !isLocal(general)) return first;
  const byStratum = dimensions.table(varying, (stratum) => (stratum === 0 ? first : make(stratum)));
  for (const { register: index } of groupedIn(general, parameters))
    cached(columns, index, () =>
      dimensions.table(dimensionsOf(register(index), parameters), (stratum) =>
        termAt(register(index), stratum, parameters, false),
      ),
    );
  return {
    ...first,
    term: general,
    subjects: byStratum.find(({ subjects }) => subjects !== undefined)?.subjects,
    byStratum,
    variation: byStratum.reduce((bits, { variation }) => bits | variation, 0),
  };
}

/** A coefficient as each stratum has it, without repeats. */
export function distinctIn(coefficient: Coefficient): Coefficient[] {
  return coefficient.byStratum ? [...new Set(coefficient.byStratum)] : [coefficient];
}

function blamed(expression: Expression, { parameters }: Layout, check: ValueCheck): ValueCheck {
  return { ...check, path: parameters.blame(expression, check.path) };
}

function fromTerm(term: Term, layout: Layout, { range, label, path, subjects }: ValueCheck): Coefficient {
  const formula = layout.watch(withPersonalParts(term, layout.parameters));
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
  const done = new Map<Coefficient, Coefficient>();
  const byStratum = coefficient.byStratum?.map((each) => cached(done, each, () => converted(each, convert)));
  return { ...coefficient, convert, byStratum };
}

/** The value as written, checked against its range. */
export function readPlain(coefficient: Coefficient, registers: Float64Array): number {
  const value = evaluate(coefficient.formula, registers);
  if (value >= coefficient.range.least && value <= coefficient.range.greatest) return value;
  return coefficient.subjects !== undefined && registers[coefficient.subjects] === 0
    ? 0
    : refuse(coefficient, value, coefficient.variation === 0 ? undefined : registers[TIME]);
}

export function isZero({ formula }: Coefficient, registers: Float64Array): boolean {
  return evaluate(formula, registers) === 0;
}

/** The cells of a grid have no labels, and so share the first. */
export function inStratum(coefficient: Coefficient, stratum: number): Coefficient {
  const { byStratum } = coefficient;
  return byStratum === undefined ? coefficient : (byStratum[stratum] ?? byStratum[0]);
}

/** The value that engines need, for someone in a stratum. */
export function read(coefficient: Coefficient, registers: Float64Array, stratum = 0): number {
  const own = inStratum(coefficient, stratum);
  const value = readPlain(own, registers);
  return own.convert === undefined ? value : own.convert(value);
}

function refuse({ label, range, path }: ValueCheck, value: number, day?: number): never {
  const when = day === undefined ? '' : ` on day ${formatNumber(day)}`;
  const guard = day === undefined ? '' : ' Bound it with min(...) or max(...), or guard a division with ? :.';
  fail(path, `${label} is ${describeValue(value)}${when}`, `It must be ${range.text}.${guard}`);
}

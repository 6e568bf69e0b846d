/**
 * The integral of a term over time, as an observer keeps it. On `ode` the observer integrates along the solution. On
 * every other engine the state stands still between two looks at it, so each look adds what has accrued since the last
 * from values that were held then, and holds the new ones.
 */
import { cached } from '../base/cached.ts';
import type { Formula } from '../scenario/expression/formula.ts';
import { constant, operate, readsOf, register, type Term } from '../scenario/expression/term.ts';
import { TIME } from '../scenario/parameters.ts';
import { type Layout, WITH_STATE, WITH_TIME } from './layout.ts';

export interface Integral {
  /** The register of the result. */
  readonly sum: number;
  /** What needs quadrature, if anything does. */
  readonly integrand?: Integrand;
  /** After any quadrature, each look gives these registers the values of their formulas, in this order. */
  readonly updates: readonly (readonly [register: number, Formula])[];
}

export interface Integrand {
  readonly formula: Formula;
  /** The register from which the formula reads the time. */
  readonly moment: number;
  /** The register that holds the time up to which the sum is complete. */
  readonly since: number;
  /** The times with which the formula compares `t`. */
  readonly breaks: readonly Formula[];
}

/** The value on day 0 of one unit at a time, if it decays at a rate per day. */
export function discountFactor(decay: Term, time: Term): Term {
  return operate('exp', operate('negate', operate('*', decay, time)));
}

/** With `decay`, each moment counts by its discount factor. */
export function integralOf(term: Term, layout: Layout, decay?: Term): Integral {
  const { registers } = layout.parameters;
  const [sum, since, time] = [registers.allocate(), registers.allocate(), register(TIME)];
  const assembled = (updates: (readonly [number, Term])[]): Integral['updates'] =>
    updates.map(([index, value]) => [index, registers.assemble(value)]);
  const { reads } = layout.watch(term);
  const isSmooth = layout.context.engine === 'ode';
  if (!isSmooth && !reads.has(TIME)) {
    const [now, level] = [registers.allocate(), registers.allocate()];
    const accrued = operate('*', register(level), operate('-', register(now), register(since)));
    // A level that is undefined for no time at all adds nothing.
    const added = operate('?', operate('>', register(now), register(since)), accrued, constant(0));
    return {
      sum,
      updates: assembled([
        [now, decay ? discountedDays(decay) : time],
        [sum, operate('+', register(sum), added)],
        [since, register(now)],
        [level, term],
      ]),
    };
  }
  const weighted = decay ? operate('*', term, discountFactor(decay, time)) : term;
  const changing = isSmooth ? [] : [...reads].filter((index) => layout.variationOf([index]) !== 0);
  const copies = new Map(changing.map((index) => [index, registers.allocate()]));
  const held = (part: Term): Formula => registers.assemble(withRegisters(part, copies));
  const moment = copies.get(TIME) ?? TIME;
  const breaks = breaksIn(term).filter(
    (part) => !(layout.variationOf(readsOf(part)) & (WITH_STATE | WITH_TIME)),
  );
  return {
    sum,
    integrand: { formula: held(weighted), moment, since, breaks: breaks.map(held) },
    updates: assembled([
      [since, time],
      ...[...copies].map(([index, copy]) => [copy, register(index)] as const),
    ]),
  };
}

/** The integral of the discount factor up to `t`. Its series takes over where the closed form would cancel. */
function discountedDays(decay: Term): Term {
  const time = register(TIME);
  const x = operate('*', decay, time);
  const oneLess = (part: Term): Term => operate('-', constant(1), part);
  const inner = oneLess(operate('/', x, constant(3)));
  const series = operate('*', time, oneLess(operate('*', operate('/', x, constant(2)), inner)));
  const closed = operate('/', oneLess(discountFactor(decay, time)), decay);
  return operate('?', operate('<', x, constant(1e-4)), series, closed);
}

function withRegisters(term: Term, copies: ReadonlyMap<number, number>, known = new Map<Term, Term>()): Term {
  if (term.kind === 'constant') return term;
  if (term.kind === 'register') return { ...term, register: copies.get(term.register) ?? term.register };
  return cached(known, term, () => ({
    ...term,
    operands: term.operands.map((operand) => withRegisters(operand, copies, known)),
  }));
}

function breaksIn(term: Term, seen = new Set<Term>()): Term[] {
  if (term.kind !== 'operation' || seen.has(term)) return [];
  seen.add(term);
  const { operation, operands } = term;
  const at = operands.findIndex((each) => each.kind === 'register' && each.register === TIME);
  const own = at >= 0 && /^[<>]=?$/.test(operation) ? [operands[1 - at]] : [];
  return [...own, ...operands.flatMap((operand) => breaksIn(operand, seen))];
}

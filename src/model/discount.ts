/** `discounted(x, rate)`: a metric's value, with each of its parts discounted from the moment at which it accrues. */
import { cached } from '../base/cached.ts';
import { formatNumber } from '../base/format.ts';
import { fail, type Site } from '../base/problem.ts';
import { constant, operate, readsOf, type Term } from '../scenario/expression/term.ts';
import type { Slots } from '../scenario/slots.ts';
import { discountFactor } from './integral.ts';
import type { Reducers } from './reducers.ts';

const DAYS_PER_YEAR = 365;

/** The rate per day at which value decays, for a yearly discount rate. */
export function decayOf(rate: Term, slots: Slots, site: Site): Term {
  if (!slots.isFixed(rate))
    fail(site, 'the discount rate must be one number throughout a run', 'Write discounted(cost, 0.035).');
  const check = (): void => {
    const value = slots.peek(rate);
    if (value >= 0 && value < 1) return;
    const fix = 'It must be at least 0 and below 1: for 3.5% a year, write 0.035.';
    fail(site, `the yearly discount rate is ${formatNumber(value)}`, fix);
  };
  check();
  if (rate.kind !== 'constant') slots.onChange(check);
  return operate('/', operate('log1p', rate), constant(DAYS_PER_YEAR));
}

function isNone(term: Term): boolean {
  return term.kind === 'constant' && Number.isNaN(term.value);
}

/** The `when` of an earlier metric is a choice between its value and none, which is made at the end. */
function hasWhen(term: Term, seen = new Set<Term>()): boolean {
  if (term.kind !== 'operation' || seen.has(term)) return isNone(term);
  seen.add(term);
  return term.operands.some((operand) => hasWhen(operand, seen));
}

/**
 * `whole` is a term over the results of reducers and over running totals. An integral is taken again with the discount
 * factor v in it. Whatever else builds up is summed by parts: x(0) + ∫ v dx = v(T) x(T) + decay ∫ v x dt.
 */
export function presentValue(whole: Term, decay: Term, reducers: Reducers, site: Site): Term {
  const known = new Map<Term, Term>();
  const isKnownAtStart = (term: Term): boolean =>
    [...readsOf(term)].every((index) => reducers.isKnownAtStart(index));
  const byParts = (running: Term): Term =>
    operate(
      '+',
      operate('*', discountFactor(decay, constant(reducers.days)), reducers.final(running)),
      operate('*', decay, reducers.integral(running, decay)),
    );

  function partOf(term: Term): Term {
    if (isKnownAtStart(term)) return term;
    if (reducers.isRunning(term) && !hasWhen(term)) return byParts(term);
    if (term.kind === 'register') {
      const { integrated, final } = reducers.sourceOf(term.register);
      if (integrated) return reducers.integral(integrated, decay);
      if (final) return byParts(final);
    } else if (term.kind === 'operation') {
      const { operation, operands } = term;
      const [a, b, c] = operands;
      if (['+', '-', 'negate'].includes(operation)) return operate(operation, ...operands.map(valueOf));
      if (operation === '*' && isKnownAtStart(a)) return operate('*', a, valueOf(b));
      if (['*', '/'].includes(operation) && isKnownAtStart(b)) return operate(operation, valueOf(a), b);
      if (operation === '?' && (isKnownAtStart(a) || isNone(c)))
        return operate('?', a, valueOf(b), valueOf(c));
    }
    fail(
      site,
      'a part of this does not build up over time, or is discounted already',
      'Discount a sum of total, person_days, integral and final, each times a fixed price. Put anything else outside.',
    );
  }
  const valueOf = (term: Term): Term => cached(known, term, () => partOf(term));
  return valueOf(whole);
}

import type { RegisterFile } from '../scenario/expression/formula.ts';
import { constant, operate, register, sumOf, type Term } from '../scenario/expression/term.ts';
import { TIME } from '../scenario/parameters.ts';

/**
 * `new_infections`: the infections of the last whole day. At the instant that a day ends, the term has that day's
 * value whether or not it has been closed yet, so engines may look at it and record the day in either order.
 */
export class Incidence {
  readonly term: Term;
  /** The register that holds the end of the day under way. */
  readonly dayEnd: number;
  /** What closes a day: in this order, each register takes the value of its term. */
  readonly closing: readonly (readonly [register: number, Term])[];

  /** `totals` are the registers of the contagions' running totals. */
  constructor(totals: readonly number[], registers: RegisterFile) {
    const [before, latest] = [registers.allocate(), registers.allocate()];
    const total = sumOf(totals.map((each) => register(each)));
    const today = operate('-', total, register(before));
    this.dayEnd = registers.allocate();
    this.term = operate('?', operate('>=', register(TIME), register(this.dayEnd)), today, register(latest));
    this.closing = [
      [latest, today],
      [before, total],
      [this.dayEnd, operate('+', register(this.dayEnd), constant(1))],
    ];
  }
}

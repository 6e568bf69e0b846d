import type { RegisterFile } from '../scenario/expression/formula.ts';
import { operate, register, sumOf, type Term } from '../scenario/expression/term.ts';
import { TIME } from '../scenario/parameters.ts';

/**
 * `new_infections`: the infections of the last whole day. At the instant that a day ends, the term has that day's
 * value whether or not `closeDay` has come yet, so engines may look at it and record the day in either order.
 */
export class Incidence {
  readonly term: Term;
  /** The register that holds the end of the day under way. */
  readonly dayEnd: number;
  private readonly totals: readonly number[];
  private readonly before: number;
  private readonly latest: number;

  /** `totals` are the registers of the contagions' running totals. */
  constructor(totals: readonly number[], registers: RegisterFile) {
    this.totals = totals;
    this.dayEnd = registers.allocate();
    this.before = registers.allocate();
    this.latest = registers.allocate();
    this.term = operate(
      '?',
      operate('>=', register(TIME), register(this.dayEnd)),
      operate('-', sumOf(totals.map((total) => register(total))), register(this.before)),
      register(this.latest),
    );
  }

  closeDay(registers: Float64Array): void {
    const total = this.totals.reduce((sum, each) => sum + registers[each], 0);
    registers[this.latest] = total - registers[this.before];
    registers[this.before] = total;
    registers[this.dayEnd]++;
  }
}

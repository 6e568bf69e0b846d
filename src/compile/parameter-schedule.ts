import { DAYS_PER_DRAW, type Parameters } from '../scenario/parameters.ts';
import { type Cell, integer, local, range, repeatWhile, when } from './language/code.ts';
import type { Block, Memory } from './language/memory.ts';
import type { Terms } from './terms.ts';

/** Keeps the parameters that change in steps, or are drawn daily, current in the registers. */
export class ParameterSchedule {
  /** When a parameter next changes. */
  readonly nextChange: Cell;
  /** For each parameter that is drawn daily, its value on every day. The host draws them for each replicate. */
  readonly draws: readonly Block[];
  /** For each parameter that changes in steps, the values that it takes in turn. `update` fills this in. */
  readonly stepValues = new Map<object, Block>();
  private readonly parameters: Parameters;
  private readonly terms: Terms;
  private readonly memory: Memory;

  constructor(parameters: Parameters, days: number, terms: Terms, memory: Memory) {
    this.parameters = parameters;
    this.terms = terms;
    this.memory = memory;
    this.nextChange = memory.cell('state');
    this.draws = parameters.daily.map(() =>
      memory.reals('random', DAYS_PER_DRAW * Math.ceil((days + 1) / DAYS_PER_DRAW)),
    );
  }

  /** Brings the parameters up to the time in the registers, and does `then` if any was due. */
  update(then: () => void = () => undefined): void {
    const { memory, parameters } = this;
    const { registers, time } = this.terms;
    when(time.is('>=', this.nextChange), () => {
      const next = local(Infinity);
      if (this.draws.length > 0) {
        const day = local(time.truncate());
        parameters.daily.forEach(({ register }, i) => registers.at(register).set(this.draws[i].at(day)));
        next.set(time.apply('floor').plus(1));
      }
      for (const input of parameters.stepped) {
        const { width, isWritten } = input;
        const blockOf = (contents: () => readonly number[]): Block =>
          isWritten ? memory.reals('state', contents().length, contents) : memory.table(contents());
        const [days, values] = [blockOf(() => [...input.days, Infinity]), blockOf(() => input.values)];
        this.stepValues.set(input, values);
        const position = memory.integers('state', 1).at();
        repeatWhile(days.at(position).is('<=', time), () => {
          const row = local(position.times(width));
          range(0, width, (i) =>
            registers
              .slice(input.register, width)
              .at(i)
              .set(values.at(row.plus(i))),
          );
          position.add(integer(1));
        });
        next.set(next.atMost(days.at(position)));
      }
      this.nextChange.set(next);
      then();
    });
  }
}

/** The expressions of a scenario, as kernel code. NaN spreads as it does in `scenario/expression/operations.ts`. */
import { cached } from '../base/cached.ts';
import { type Layout, WITH_STATE, WITH_TIME } from '../model/layout.ts';
import { readsOf, type Term } from '../scenario/expression/term.ts';
import { TIME } from '../scenario/parameters.ts';
import { type Cell, integer, local, operation, range, real, Routine, type Value } from './language/code.ts';
import { MATHS } from './language/maths.ts';
import type { Block, Memory } from './language/memory.ts';

/** What changes all the time, and not only when a parameter or an intervention does. */
export const LIVE: number = WITH_STATE | WITH_TIME;

type Operation = Extract<Term, { kind: 'operation' }>;

const OPPOSITES = { '<': '>=', '<=': '>', '>': '<=', '>=': '<' } as const;

const isTrue = (value: Value): Value => value.apply('abs').is('>', 0);
const isFalse = (value: Value): Value => value.is('==', 0);
const decided = (yes: Value, no: Value): Value => yes.select(1, no.select(0, NaN));

export class Terms {
  readonly registers: Block;
  readonly time: Cell;
  /** A stratum's own value of a state, or with -1 its living. The kernel says where these are. */
  own: (state: number, stratum: Value) => Value = () => real(NaN);
  private readonly layout: Layout;
  private readonly memory: Memory;
  private readonly stride: number;
  /** Numbers are kept in memory, so that scenarios that differ only in them have the same code. */
  private readonly constants = new Map<Term, Value>();
  private readonly columns = new Map<number, Block>();
  private readonly hoisted = new Map<Term, Cell>();
  private columnUpdater: Routine | undefined;

  /** A value for each stratum takes `stride` places. */
  constructor(layout: Layout, memory: Memory, stride: number) {
    const { values } = layout.parameters.registers;
    const { length } = values;
    this.layout = layout;
    this.memory = memory;
    this.stride = stride;
    this.registers = memory.reals('state', length, () =>
      values.length > length ? values.slice(0, length) : values,
    );
    this.time = this.registers.at(TIME);
  }

  peopleIn(compartment: number): Value {
    return this.registers.at(this.layout.counts + compartment);
  }

  constant(value: number): Value {
    return this.memory.table([value]).at();
  }

  /** With `hoists`, the parts that are not live are read from where `updateHoisted` puts them. */
  value(term: Term, stratum: Value = integer(0), hoists = false, known = new Map<Term, Value>()): Value {
    const state = term.kind === 'register' ? this.layout.locals.get(term.register) : undefined;
    if (state !== undefined) return this.own(state, stratum);
    if (term.kind === 'register')
      return this.columnOf(term.register)?.at(stratum) ?? this.registers.at(term.register);
    if (term.kind === 'constant') return cached(this.constants, term, () => this.constant(term.value));
    if (hoists && this.canHoist(term)) return cached(this.hoisted, term, () => this.memory.cell('work'));
    return cached(known, term, () =>
      local(operate(term, ...term.operands.map((operand) => this.value(operand, stratum, hoists, known)))),
    );
  }

  /** Whether a condition is true, which it is not while it is undefined. */
  holds(term: Term): Value {
    if (term.kind === 'operation') {
      const { operation: name, operands } = term;
      if (name === '&&') return this.holds(operands[0]).and(this.holds(operands[1]));
      if (name === '||') return this.holds(operands[0]).or(this.holds(operands[1]));
      if (name in OPPOSITES)
        return this.value(operands[0]).is(name as keyof typeof OPPOSITES, this.value(operands[1]));
    }
    return isTrue(this.value(term));
  }

  /** Call this after all code that hoists has been written. */
  updateHoisted(): void {
    for (const [term, cell] of this.hoisted) cell.set(this.value(term));
  }

  /** For code that reads values by stratum between steps, when a parameter may just have changed. */
  updateAllColumns(): void {
    const write = (): void => [false, true].forEach((live) => this.updateColumns(live));
    (this.columnUpdater ??= new Routine('updateColumns').define(write)).call();
  }

  /** Works out the values by stratum that follow `t`, or else those that follow other parameters. */
  updateColumns(live: boolean): void {
    const { layout, memory } = this;
    for (const [index, terms] of layout.columns) {
      const isDue = new Map<Term, boolean>();
      const strataOf = new Map<Term, number[]>();
      // A stratum that only makes their number even takes after the last.
      for (let stratum = 0; stratum < this.stride; stratum++) {
        const term = terms[Math.min(stratum, terms.length - 1)];
        const follows = (): boolean => {
          const variation = layout.variationOf(readsOf(term));
          return variation !== 0 && Boolean(variation & LIVE) === live;
        };
        if (cached(isDue, term, follows)) cached(strataOf, term, () => []).push(stratum);
      }
      // A table has a register for each combination of labels, and one loop copies them all.
      const copies = [...strataOf].flatMap(([term, strata]) =>
        term.kind === 'register' ? strata.map((stratum) => [stratum, term.register]) : [],
      );
      if (copies.length > 0) {
        const [to, from] = [0, 1].map((i) => memory.table(Int32Array.from(copies, (copy) => copy[i])));
        range(0, copies.length, (i) =>
          this.columnOf(index)
            ?.at(to.at(i))
            .set(this.registers.at(from.at(i))),
        );
      }
      for (const [term, strata] of strataOf) {
        if (term.kind === 'register') continue;
        const [value, list] = [local(this.value(term)), memory.table(Int32Array.from(strata))];
        range(0, strata.length, (i) => this.columnOf(index)?.at(list.at(i)).set(value));
      }
    }
  }

  private canHoist(term: Term): boolean {
    const reads = readsOf(term);
    return (
      !(this.layout.variationOf(reads) & LIVE) && ![...reads].some((index) => this.layout.columns.has(index))
    );
  }

  private columnOf(index: number): Block | undefined {
    const terms = this.layout.columns.get(index);
    if (!terms) return undefined;
    return cached(this.columns, index, () => {
      const { slots } = this.layout.parameters;
      const padded = Array.from({ length: this.stride }, (_, s) => terms[Math.min(s, terms.length - 1)]);
      const values = Float64Array.from(padded, (term) => slots.peek(term));
      const following = [...padded.keys()].filter(
        (s) => padded[s].kind !== 'constant' && slots.isFixed(padded[s]),
      );
      return this.memory.reals('state', this.stride, () => {
        for (const s of following) values[s] = slots.peek(padded[s]);
        return values;
      });
    });
  }
}

function operate({ operation: name, operands }: Operation, ...[a, b, c]: Value[]): Value {
  switch (name) {
    case '+':
    case '-':
    case '*':
    case '/':
    case 'min':
    case 'max':
      return operation(name, 'real', a, b);
    case '^':
      return operands[1].kind === 'constant' && operands[1].value === 2 ? a.times(a) : MATHS.pow.call(a, b);
    case '<':
    case '<=':
    case '>':
    case '>=':
      return decided(a.is(name, b), a.is(OPPOSITES[name], b));
    case '==':
      return decided(a.is('==', b), a.is('<', b).or(a.is('>', b)));
    case '!=':
      return decided(a.is('<', b).or(a.is('>', b)), a.is('==', b));
    case '&&':
      return decided(isTrue(a).and(isTrue(b)), isFalse(a).or(isFalse(b)));
    case '||':
      return decided(isTrue(a).or(isTrue(b)), isFalse(a).and(isFalse(b)));
    case '!':
      return decided(isFalse(a), isTrue(a));
    case '?':
      return isTrue(a).select(b, isFalse(a).select(c, NaN));
    case 'mod':
      return a.minus(b.times(a.over(b).apply('floor')));
    case 'defined':
      return a.apply('abs').is('<', Infinity).select(real(1), 0);
    case 'negate':
    case 'abs':
    case 'sqrt':
    case 'floor':
    case 'ceil':
      return a.apply(name);
    default:
      return MATHS[name].call(a);
  }
}

import type { Formula, RegisterFile } from '../scenario/expression/formula.ts';
import { readsOf, register, type Term } from '../scenario/expression/term.ts';
import { type Integral, integralOf } from './integral.ts';
import type { Layout } from './layout.ts';

export interface Peak {
  readonly formula: Formula;
  readonly value: number;
  readonly day: number;
}

export interface First {
  readonly formula: Formula;
  readonly day: number;
}

export interface Sample {
  readonly formula: Formula;
  readonly onDay: number;
  readonly value: number;
}

/** The peaks, first crossings, samples and integrals that metrics need, each with a register for its result. */
export class Reducers {
  readonly peaks: Peak[] = [];
  readonly firsts: First[] = [];
  readonly samples: Sample[] = [];
  readonly integrals: Integral[] = [];
  readonly days: number;
  /** By the register of its result, what an integral without discounting is of. */
  private readonly integrated = new Map<number, Term>();
  private readonly layout: Layout;
  private readonly registers: RegisterFile;

  constructor(layout: Layout, days: number) {
    this.layout = layout;
    this.registers = layout.parameters.registers;
    this.days = days;
  }

  peak(term: Term): { value: Term; day: Term } {
    const formula = this.layout.watch(term);
    let peak = this.peaks.find((other) => other.formula.result === formula.result);
    if (!peak) {
      peak = { formula, value: this.registers.allocate(-Infinity), day: this.registers.allocate(NaN) };
      this.peaks.push(peak);
    }
    return { value: register(peak.value, term.isCondition), day: register(peak.day) };
  }

  firstDay(condition: Term): Term {
    const day = this.registers.allocate(NaN);
    this.firsts.push({ formula: this.layout.watch(condition), day });
    return register(day);
  }

  at(term: Term, onDay: number): Term {
    const value = this.registers.allocate(NaN);
    this.samples.push({ formula: this.registers.assemble(term), onDay, value });
    return register(value, term.isCondition);
  }

  final(term: Term): Term {
    return this.at(term, this.days);
  }

  /** With `decay`, a rate per day, later moments count for less. */
  integral(term: Term, decay?: Term): Term {
    const integral = integralOf(term, this.layout, decay);
    this.integrals.push(integral);
    if (!decay) this.integrated.set(integral.sum, term);
    return register(integral.sum);
  }

  /** The term whose plain integral, or whose final value, a register holds. */
  sourceOf(index: number): { integrated?: Term; final?: Term } {
    const sample = this.samples.find(({ value, onDay }) => value === index && onDay === this.days);
    return { integrated: this.integrated.get(index), final: sample?.formula.term };
  }

  /** Whether a register holds a parameter that is fixed, or a value of day 0. */
  isKnownAtStart(index: number): boolean {
    return (
      this.layout.parameters.slots.holds(index) ||
      this.samples.some(({ value, onDay }) => value === index && onDay === 0)
    );
  }

  /** Whether a term reads no result of a reducer, and so has a value throughout the run. */
  isRunning(term: Term): boolean {
    const reads = readsOf(term);
    return ![
      ...this.peaks.flatMap(({ value, day }) => [value, day]),
      ...this.firsts.map(({ day }) => day),
      ...this.samples.map(({ value }) => value),
      ...this.integrals.map(({ sum }) => sum),
    ].some((index) => reads.has(index));
  }
}

import type { Formula, RegisterFile } from '../scenario/expression/formula.ts';
import { register, type Term } from '../scenario/expression/term.ts';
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

/** The peaks, first crossings and samples that metrics need, each with a register for its result, NaN until known. */
export class Reducers {
  readonly peaks: Peak[] = [];
  readonly firsts: First[] = [];
  readonly samples: Sample[] = [];
  readonly days: number;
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
}

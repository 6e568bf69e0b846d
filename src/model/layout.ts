import { fail, type Site } from '../base/problem.ts';
import { expectOperands, type Scope } from '../scenario/expression/bind.ts';
import type { Formula } from '../scenario/expression/formula.ts';
import type { Syntax } from '../scenario/expression/parse.ts';
import { register, type Term } from '../scenario/expression/term.ts';
import { indexOfName } from '../scenario/names.ts';
import { type Parameters, TIME } from '../scenario/parameters.ts';
import type { Definition } from '../scenario/schema/scenario.ts';

/** What a formula changes with, as bits. */
export const WITH_STEPS = 1;
export const WITH_TIME = 2;
export const WITH_STATE = 4;
export const WITH_ANYTHING = 7;

/** Which register holds what during a run. As a scope, it gives meaning to names in rates and metrics. */
export class Layout implements Scope {
  readonly parameters: Parameters;
  readonly living: number;
  readonly atRisk: number;
  /** The count of compartment c is in register `counts + c`. */
  readonly counts: number;
  /** The running total of `flows[i]` is in register `totals + i`. */
  readonly totals: number;
  readonly compartments: readonly string[];
  /** The names that `total` takes. */
  readonly flows: readonly string[];
  readonly functions = new Map([
    ['total', (operands: readonly Syntax[], site: Site) => this.total(operands, site)],
  ]);
  private readonly watched = new Set<number>();

  constructor({ model }: Definition, parameters: Parameters) {
    this.parameters = parameters;
    this.compartments = model.compartments;
    this.flows = Object.keys(model.transitions);
    this.living = parameters.registers.allocate();
    this.atRisk = parameters.registers.allocate();
    this.counts = parameters.registers.allocateMany(this.compartments.length);
    this.totals = parameters.registers.allocateMany(this.flows.length);
  }

  names(): string[] {
    return [...this.parameters.names(), ...this.compartments, 'N', 't', 'at_risk'];
  }

  lookUp(name: string, site: Site, label?: string): Term | undefined {
    if (this.parameters.names().includes(name)) return this.parameters.lookUp(name, site, label);
    if (label !== undefined) fail(site, 'this population has no groups or patches', `Write ${name} alone.`);
    const compartment = this.compartments.indexOf(name);
    if (compartment >= 0) return register(this.counts + compartment);
    if (name === 'N') return register(this.living);
    if (name === 'at_risk') return register(this.atRisk);
    return this.parameters.lookUp(name, site);
  }

  /** Assembles a formula that is read throughout the run, and not only at set times. */
  watch(term: Term): Formula {
    const formula = this.parameters.registers.assemble(term);
    for (const index of formula.reads) this.watched.add(index);
    return formula;
  }

  isWatched(index: number): boolean {
    return this.watched.has(index);
  }

  /** Fresh registers for day 0, with these counts in the compartments. */
  registersWith(counts: readonly number[], dead: readonly boolean[]): Float64Array {
    const registers = this.parameters.registers.startingValues();
    registers.set(counts, this.counts);
    registers[this.living] = counts.reduce(
      (total, count, compartment) => (dead[compartment] ? total : total + count),
      0,
    );
    return registers;
  }

  variationOf({ reads }: Pick<Formula, 'reads'>): number {
    let variation = 0;
    for (const index of reads) {
      const isState = index >= this.living && index < this.totals + this.flows.length;
      variation |= index === TIME ? WITH_TIME : isState ? WITH_STATE : WITH_STEPS;
    }
    return variation;
  }

  private total(operands: readonly Syntax[], site: Site): Term {
    expectOperands('total', operands.length, ['transition'], site);
    const [operand] = operands;
    const name = operand.kind === 'name' ? operand.name : operand.kind === 'text' ? operand.value : undefined;
    if (name === undefined)
      fail(site, 'total takes the name of a transition', 'Add totals up outside: total(a) + total(b).');
    return register(
      this.totals + indexOfName('transition', name, this.flows, { ...site, offset: operand.offset }),
    );
  }
}

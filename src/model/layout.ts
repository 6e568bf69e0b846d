import { fail, type Site } from '../base/problem.ts';
import { suggest } from '../base/suggest.ts';
import { expectOperands, type Scope } from '../scenario/expression/bind.ts';
import type { Formula } from '../scenario/expression/formula.ts';
import type { Syntax } from '../scenario/expression/parse.ts';
import { operate, register, type Term } from '../scenario/expression/term.ts';
import { indexOfName } from '../scenario/names.ts';
import { type Parameters, TIME } from '../scenario/parameters.ts';
import type { Definition } from '../scenario/schema/scenario.ts';
import { Incidence } from './incidence.ts';
import { groupedIn } from './per-group.ts';
import { responseFunctions } from './response-functions.ts';

/** What a formula changes with, as bits. */
const WITH_STEPS = 1;
export const WITH_TIME = 2;
export const WITH_STATE = 4;

/** What a model needs to know of the population and the engine that it will run on. */
export interface ModelContext {
  readonly onNetwork: boolean;
  /** The labels of groups or patches. */
  readonly labels: readonly string[];
  readonly layers: readonly string[];
  readonly engine: string;
  /** In days; undefined for an engine without fixed steps. */
  readonly step: number | undefined;
}

/** A register that counts one compartment, or with -1 the living, in one group or patch. */
export interface StratumCount {
  readonly register: number;
  readonly compartment: number;
  readonly stratum: number;
}

/**
 * The registers of an intervention. `level` is the number of people that it has affected since the time
 * in `since`; `personDays` and, for a scaling, `total` are added up to that time.
 */
export interface InterventionCounters {
  readonly active: number;
  readonly total: number;
  readonly level: number;
  readonly since: number;
  readonly personDays: number;
  /** The people who wait for a place, and a test's positive results so far. */
  readonly backlog: number;
  readonly positives: number;
  readonly totalSoFar: Term;
  readonly personDaysSoFar: Term;
}

/** Which register holds what during a run. As a scope, it gives meaning to names in rates and metrics. */
export class Layout implements Scope {
  readonly parameters: Parameters;
  readonly context: ModelContext;
  readonly living: number;
  readonly atRisk: number;
  /** The count of compartment c is in register `counts + c`. */
  readonly counts: number;
  /** The running total of transition i is in register `totals + i`. */
  readonly totals: number;
  readonly compartments: readonly string[];
  readonly stratumCounts: StratumCount[] = [];
  /** By register, the term that it stands for in each group or patch. */
  readonly columns = new Map<number, readonly Term[]>();
  readonly counterSets = new Map<string, InterventionCounters>();
  readonly functions = new Map(
    (['total', 'person_days'] as const).map((name) => [
      name as string,
      (operands: readonly Syntax[], site: Site) => this.runningTotal(name, operands, site),
    ]),
  );
  /** Set once an expression mentions new_infections. */
  incidence: Incidence | undefined;
  private readonly transitions: readonly string[];
  /** The registers of the contagions' running totals. */
  private readonly infections: readonly number[];
  private readonly state = new Set<number>();
  private readonly watched = new Set<number>();

  constructor({ model, interventions = {} }: Definition, parameters: Parameters, context: ModelContext) {
    this.parameters = parameters;
    this.context = context;
    this.compartments = model.compartments;
    this.transitions = Object.keys(model.transitions);
    this.living = this.allocateState();
    this.atRisk = this.allocateState();
    this.counts = this.allocateState(this.compartments.length);
    this.totals = this.allocateState(this.transitions.length);
    this.infections = Object.values(model.transitions).flatMap(({ by }, i) =>
      by === undefined ? [] : [this.totals + i],
    );
    for (const [name, { type }] of Object.entries(interventions))
      this.counterSets.set(name, this.allocateCounters(type === 'scale'));
    for (const [name, make] of responseFunctions(interventions, this.counterSets)) this.functions.set(name, make);
  }

  names(): string[] {
    return [
      ...this.parameters.names(),
      ...this.compartments,
      'N',
      't',
      ...(this.infections.length > 0 ? ['new_infections'] : []),
      ...(this.context.onNetwork ? ['at_risk'] : []),
    ];
  }

  lookUp(name: string, site: Site, label?: string): Term | undefined {
    const term = this.lookUpPerGroup(name, site, label);
    if (term === undefined || groupedIn(term, this.parameters).length === 0) return term;
    fail(
      site,
      `"${name}" differs between groups, and one value is needed here`,
      'Use it in a rate, a share or a factor.',
    );
  }

  /** As `lookUp`, where a value is read for the person who moves. */
  lookUpPerGroup(name: string, site: Site, label?: string): Term | undefined {
    if (this.parameters.names().includes(name)) return this.parameters.lookUp(name, site, label);
    const compartment = this.compartments.indexOf(name);
    if (compartment >= 0 || name === 'N') {
      return register(
        label !== undefined
          ? this.stratumCount(compartment, label, site)
          : compartment < 0
            ? this.living
            : this.counts + compartment,
      );
    }
    if (label !== undefined) fail(site, `unknown compartment "${name}"`, suggest(name, this.compartments));
    if (name === 'new_infections' && this.infections.length > 0)
      return (this.incidence ??= new Incidence(this.infections, this.parameters.registers)).term;
    if (name !== 'at_risk') return this.parameters.lookUp(name, site);
    if (!this.context.onNetwork)
      fail(
        site,
        'at_risk counts neighbours, and this population is not a network',
        'Use the susceptible compartment.',
      );
    return register(this.atRisk);
  }

  /** Assembles a formula that is read throughout the run, and not only at set times. */
  watch(term: Term): Formula {
    const formula = this.parameters.registers.assemble(term);
    for (const index of formula.reads) this.watched.add(index);
    return formula;
  }

  /** Whether a register holds a count or a running total. */
  isState(index: number): boolean {
    return this.state.has(index);
  }

  isWatched(index: number): boolean {
    return this.watched.has(index);
  }

  /** Fresh registers for day 0, with these counts in the compartments, spread evenly over strata of these sizes. */
  registersWith(
    counts: readonly number[],
    dead: readonly boolean[],
    sizes: ArrayLike<number> = [],
  ): Float64Array {
    const registers = this.parameters.registers.startingValues();
    registers.set(counts, this.counts);
    registers[this.living] = counts.reduce(
      (total, count, compartment) => (dead[compartment] ? total : total + count),
      0,
    );
    const everyone = counts.reduce((a, b) => a + b);
    for (const { register: index, compartment, stratum } of this.stratumCounts) {
      const share = (sizes[stratum] ?? everyone / this.context.labels.length) / everyone;
      registers[index] = share * (compartment < 0 ? registers[this.living] : counts[compartment]);
    }
    return registers;
  }

  /** What a formula that reads these registers changes with. */
  variationOf(reads: Iterable<number>): number {
    let variation = 0;
    for (const index of reads) {
      if (this.parameters.slots.holds(index)) continue;
      variation |= index === TIME ? WITH_TIME : this.state.has(index) ? WITH_STATE : WITH_STEPS;
    }
    return variation;
  }

  private allocateState(count = 1): number {
    const first = this.parameters.registers.allocateMany(count);
    for (let i = 0; i < count; i++) this.state.add(first + i);
    return first;
  }

  private allocateCounters(countsDays: boolean): InterventionCounters {
    const active = this.parameters.registers.allocate();
    const [total, level, since, personDays, backlog, positives] = Array.from({ length: 6 }, () => this.allocateState());
    const accrued = (sum: number, rate: number): Term =>
      operate(
        '+',
        register(sum),
        operate('*', register(rate), operate('-', register(TIME), register(since))),
      );
    const totalSoFar = countsDays ? accrued(total, active) : register(total);
    return {
      active,
      total,
      level,
      since,
      personDays,
      backlog,
      positives,
      totalSoFar,
      personDaysSoFar: accrued(personDays, level),
    };
  }

  private stratumCount(compartment: number, label: string, site: Site): number {
    const { labels } = this.context;
    if (labels.length === 0)
      fail(site, 'this population has no groups or patches', 'Remove the label in brackets.');
    const stratum = indexOfName('group or patch', label.normalize(), labels, site);
    let stratumCount = this.stratumCounts.find(
      (other) => other.compartment === compartment && other.stratum === stratum,
    );
    if (!stratumCount)
      this.stratumCounts.push((stratumCount = { register: this.allocateState(), compartment, stratum }));
    return stratumCount.register;
  }

  private runningTotal(kind: 'total' | 'person_days', operands: readonly Syntax[], site: Site): Term {
    const noun = kind === 'total' ? 'transition or intervention' : 'intervention';
    expectOperands(kind, operands.length, ['name'], site);
    const [operand] = operands;
    const name = operand.kind === 'name' ? operand.name : operand.kind === 'text' ? operand.value : undefined;
    if (name === undefined)
      fail(site, `${kind} takes the name of one ${noun}`, `Add them up outside: ${kind}(a) + ${kind}(b).`);
    if (operand.kind === 'name' && operand.label !== undefined) {
      const fix = `For one group or patch, count a compartment, as in final(${this.compartments.at(-1)}[${JSON.stringify(operand.label)}]).`;
      fail({ ...site, offset: operand.offset }, `${kind} is over everyone, and takes no label`, fix);
    }
    const counters = this.counterSets.get(name);
    if (counters) return kind === 'total' ? counters.totalSoFar : counters.personDaysSoFar;
    const names = [...(kind === 'total' ? this.transitions : []), ...this.counterSets.keys()];
    return register(this.totals + indexOfName(noun, name, names, { ...site, offset: operand.offset }));
  }
}

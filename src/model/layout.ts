import { cached } from '../base/cached.ts';
import { fail, type Path, type Site } from '../base/problem.ts';
import { suggest } from '../base/suggest.ts';
import { type Dimensions, limitedBy, listed, type Selection } from '../scenario/dimensions.ts';
import { expectOperands, type Scope } from '../scenario/expression/bind.ts';
import type { Formula } from '../scenario/expression/formula.ts';
import type { Syntax } from '../scenario/expression/parse.ts';
import { operate, register, sumOf, type Term } from '../scenario/expression/term.ts';
import { indexOfName } from '../scenario/names.ts';
import { type Parameters, TIME } from '../scenario/parameters.ts';
import type { Definition } from '../scenario/schema/scenario.ts';
import { Incidence } from './incidence.ts';
import { groupedIn } from './per-group.ts';
import { personalIn } from './personal-values.ts';
import { responseFunctions } from './response-functions.ts';

/** What a formula changes with, as bits. */
const WITH_STEPS = 1;
export const WITH_TIME = 2;
export const WITH_STATE = 4;

/** What a model needs to know of the population and the engine that it will run on. */
export interface ModelContext {
  readonly onNetwork: boolean;
  readonly dimensions: Dimensions;
  /** Whether there is one stratum. A grid has many, and no dimensions. */
  readonly isSingle: boolean;
  /** Those of a network, or the settings of contact of a counted population. */
  readonly layers: readonly string[];
  readonly engine: string;
  readonly days: number;
  /** In days; undefined for an engine without fixed steps. */
  readonly step: number | undefined;
}

/** A register that adds up a state or a tally, or with -1 the living, over some strata. */
export interface StratumCount {
  readonly register: number;
  readonly compartment: number;
  /** In order. */
  readonly strata: readonly number[];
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
  /** For a move, the people that it was to move and found nobody eligible for. */
  readonly unmet: number;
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
  /** The total of state c is in register `counts + c`. */
  readonly counts: number;
  /** The running total of transition i is in register `totals + i`. */
  readonly totals: number;
  readonly compartments: readonly string[];
  /** The compartments, and then the quantities. */
  readonly states: readonly string[];
  /** Running totals that each stratum keeps, each of some transitions or of a move, by name. They are numbered on from the states. */
  readonly tallies: (readonly string[])[] = [];
  readonly stratumCounts: StratumCount[] = [];
  /** By register, the term that it stands for in each stratum. */
  readonly columns = new Map<number, readonly Term[]>();
  /** By register, the state of which it stands for the stratum's own value, or -1 for the stratum's living. */
  readonly locals = new Map<number, number>();
  readonly counterSets = new Map<string, InterventionCounters>();
  readonly functions = new Map(
    (['total', 'person_days'] as const).map((name) => [
      name as string,
      (operands: readonly Syntax[], site: Site) => this.runningTotal(name, operands, site),
    ]),
  );
  /** Set once an expression mentions new_infections. */
  incidence: Incidence | undefined;
  /** The positions of the transitions that infect. */
  infections: readonly number[];
  /** The name of each transition. Several may share one. */
  private readonly transitions: readonly string[];
  /** The interventions whose total is of people. */
  private readonly tallied: readonly string[];
  private readonly counted = new Map<string, Term>();
  private readonly destinations = new Map<string, Int32Array>();
  private readonly state = new Set<number>();
  private readonly watched = new Set<number>();

  constructor(
    { model, interventions = {} }: Definition,
    transitions: readonly { readonly name: string; readonly isContagion: boolean }[],
    parameters: Parameters,
    context: ModelContext,
  ) {
    this.parameters = parameters;
    this.context = context;
    parameters.dimensions = context.dimensions;
    this.compartments = model.compartments;
    this.states = [...model.compartments, ...Object.keys(model.quantities ?? {})];
    this.transitions = transitions.map(({ name }) => name);
    this.tallied = Object.keys(interventions).filter((name) => interventions[name].type !== 'scale');
    this.living = this.allocateState();
    this.atRisk = this.allocateState();
    this.counts = this.allocateState(this.states.length);
    this.totals = this.allocateState(this.transitions.length);
    this.infections = transitions.flatMap(({ isContagion }, i) => (isContagion ? [i] : []));
    for (const [name, { type }] of Object.entries(interventions))
      this.counterSets.set(name, this.allocateCounters(type === 'scale'));
    for (const [name, make] of responseFunctions(interventions, this.counterSets))
      this.functions.set(name, make);
  }

  names(): string[] {
    return [
      ...this.parameters.names(),
      ...this.states,
      'N',
      't',
      ...(this.infections.length > 0 ? ['new_infections'] : []),
      ...(this.context.onNetwork ? ['at_risk'] : []),
    ];
  }

  lookUp(name: string, site: Site, labels?: readonly string[]): Term | undefined {
    const term = this.scopeWithin('labels').lookUp(name, site, labels);
    if (term && personalIn(term, this.parameters).length > 0)
      fail(
        site,
        `"${name}" differs from person to person, and one value is needed here`,
        'Use it in a rate, a share, a factor or a probability.',
      );
    if (term === undefined || groupedIn(term, this.parameters).length === 0) return term;
    fail(
      site,
      `"${name}" differs between groups, and one value is needed here`,
      'Use it in a rate, a share or a factor.',
    );
  }

  /**
   * The names where parameters may differ by label. For a `person`, a quantity is that of their stratum. Within a
   * `stratum`, so are the compartments and N.
   */
  scopeWithin(whose: 'labels' | 'person' | 'stratum'): Scope {
    const firstOwn = { labels: Infinity, person: this.compartments.length, stratum: -1 }[whose];
    const lookUp: Scope['lookUp'] = (name, site, labels) => {
      if (this.parameters.names().includes(name)) return this.parameters.lookUp(name, site, labels);
      const state = this.states.indexOf(name);
      if (state >= 0 || name === 'N') {
        if (labels) return this.countOf(state, this.selectionOf(labels, site));
        return state >= firstOwn ? register(this.ownRegister(state)) : this.countOf(state, []);
      }
      if (labels) {
        const fix = this.transitions.includes(name)
          ? `Write total(${name}[...]).`
          : suggest(name, this.states);
        fail(site, `unknown compartment "${name}"`, fix);
      }
      if (name === 'new_infections' && this.infections.length > 0) {
        const totals = this.infections.map((i) => this.totals + i);
        return (this.incidence ??= new Incidence(totals, this.parameters.registers)).term;
      }
      if (name !== 'at_risk') return this.parameters.lookUp(name, site);
      if (!this.context.onNetwork)
        fail(
          site,
          'at_risk counts neighbours, and this population is not a network',
          'Use the susceptible compartment.',
        );
      return register(this.atRisk);
    };
    return { names: () => this.names(), lookUp, functions: this.functions };
  }

  /** The register that stands for a stratum's own value of a state, or with -1 for its living. */
  ownRegister(state: number): number {
    if (this.context.isSingle) return state < 0 ? this.living : this.counts + state;
    const index = [...this.locals].find(([, other]) => other === state)?.[0] ?? this.allocateState();
    this.locals.set(index, state);
    return index;
  }

  /** The sum of a state or a tally, or with -1 of the living, over the strata with some labels. */
  countOf(state: number, selection: Selection): Term {
    if (limitedBy(selection).length === 0) return register(state < 0 ? this.living : this.counts + state);
    return cached(this.counted, JSON.stringify([state, selection]), () => {
      const strata = this.context.dimensions.strataOf(selection);
      const count = { register: this.allocateState(), compartment: state, strata };
      this.stratumCounts.push(count);
      return register(count.register);
    });
  }

  /** The number of the tally of some transitions or of a move. */
  tallyOf(names: readonly string[]): number {
    const known = this.tallies.findIndex((other) => JSON.stringify(other) === JSON.stringify(names));
    return this.states.length + (known < 0 ? this.tallies.push(names) - 1 : known);
  }

  /** The state that a register counts, in all strata or some; -1 for the living, and for a register of another kind. */
  stateAt(index: number): number {
    const state =
      this.locals.get(index) ??
      this.stratumCounts.find((count) => count.register === index)?.compartment ??
      index - this.counts;
    return state >= 0 && state < this.states.length ? state : -1;
  }

  /** For each stratum, where its people go when they take the labels of `becomes`. */
  becoming(spec: string | number | readonly (string | number)[], path: Path): Int32Array {
    const { dimensions } = this.context;
    if (dimensions.list.length === 0)
      fail(
        { path, onKey: true },
        'this population has no labels to change',
        'Use groups, patches or crossed.',
      );
    return cached(this.destinations, JSON.stringify(spec), () => dimensions.becoming(listed(spec, path)));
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

  /** Fresh registers for day 0, with these counts in the states, spread evenly over strata of these sizes. */
  registersWith(
    counts: readonly number[],
    dead: readonly boolean[],
    sizes: ArrayLike<number> = [],
  ): Float64Array {
    const registers = this.parameters.registers.startingValues();
    registers.set(counts, this.counts);
    const people = counts.slice(0, this.compartments.length);
    registers[this.living] = people.reduce(
      (total, count, compartment) => (dead[compartment] ? total : total + count),
      0,
    );
    const everyone = people.reduce((a, b) => a + b);
    const countOf = (state: number): number => (state < 0 ? registers[this.living] : (counts[state] ?? 0));
    const { count: strataCount } = this.context.dimensions;
    for (const { register: index, compartment, strata } of this.stratumCounts) {
      const among = strata.reduce((total, s) => total + (sizes[s] ?? everyone / strataCount), 0);
      registers[index] = (among / everyone) * countOf(compartment);
    }
    for (const [index, state] of this.locals) registers[index] = countOf(state) / strataCount;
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
    const [total, level, since, personDays, unmet, backlog, positives] = Array.from({ length: 7 }, () =>
      this.allocateState(),
    );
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
      unmet,
      backlog,
      positives,
      totalSoFar,
      personDaysSoFar: accrued(personDays, level),
    };
  }

  private selectionOf(labels: readonly string[], site: Site): Selection {
    const { dimensions } = this.context;
    if (dimensions.list.length === 0)
      fail(site, 'this population has no groups or patches', 'Remove the label in brackets.');
    return dimensions.select(labels.map((label) => [label, site]));
  }

  private runningTotal(kind: 'total' | 'person_days', operands: readonly Syntax[], site: Site): Term {
    const noun = kind === 'total' ? 'transition or intervention' : 'intervention';
    expectOperands(kind, operands.length, ['name'], site);
    const [operand] = operands;
    const name = operand.kind === 'name' ? operand.name : operand.kind === 'text' ? operand.value : undefined;
    if (name === undefined)
      fail(site, `${kind} takes the name of one ${noun}`, `Add them up outside: ${kind}(a) + ${kind}(b).`);
    const at = { ...site, offset: operand.offset };
    const counters = this.counterSets.get(name);
    indexOfName(noun, name, [...(kind === 'total' ? this.transitions : []), ...this.counterSets.keys()], at);
    const selection = operand.kind === 'name' && operand.labels && this.selectionOf(operand.labels, at);
    if (selection && !this.context.isSingle) {
      if (kind === 'total' && (!counters || this.tallied.includes(name)))
        return this.countOf(this.tallyOf([name]), selection);
      const fix = `For some labels, count a compartment, as in final(${this.compartments.at(-1)}[${JSON.stringify(operand.labels?.[0])}]).`;
      fail(at, `${kind}(${name}) is over everyone here, and takes no label`, fix);
    }
    if (counters) return kind === 'total' ? counters.totalSoFar : counters.personDaysSoFar;
    return sumOf(this.transitions.flatMap((other, i) => (other === name ? [register(this.totals + i)] : [])));
  }
}

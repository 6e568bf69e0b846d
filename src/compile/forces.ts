import { cached } from '../base/cached.ts';
import { isContagion, type Transition } from '../model/transition.ts';
import { exposureIn } from '../population/strata/axes.ts';
import { dilutionOf } from '../population/strata/mixing.ts';
import type { Axis, Strata } from '../population/strata/strata.ts';
import { type CountState, strideOf } from './count-state.ts';
import { HOST } from './host.ts';
import { type Cell, each, integer, local, range, real, sum, type Value } from './language/code.ts';
import type { Block, Memory } from './language/memory.ts';
import { forEachIn, type Operator, operatorOf, productBlock, type SparseTable } from './operators.ts';
import { ONE, type Rates } from './rates.ts';

/** A value in each stratum. */
type Column = (stratum: Value) => Value;

/**
 * A nearly empty cell beside a city has a hazard of millions a day, which would make every real map too stiff for
 * the ode engine. It is held to this many a day, or this many times the force among people who are all infectious,
 * whichever is more. A hazard that grew so high has left nobody to infect.
 */
const HIGHEST_HAZARD = 20;
const HIGHEST_FORCE = 10;

/** A grid's links, which the host writes for each replicate. Row j of `inward` has the cells that press on cell j. */
export interface Links {
  readonly home: Block;
  readonly threshold: Value;
  readonly inward: SparseTable;
  readonly outward: SparseTable;
}

export function linksOf({ sizes, spread }: Strata, memory: Memory): Links | undefined {
  if (!spread) return undefined;
  const table = (): SparseTable => ({
    offsets: memory.integers('random', sizes.length + 1),
    columns: memory.integers('random', sizes.length * spread.linksPerCell),
    values: memory.reals('random', sizes.length * spread.linksPerCell),
  });
  const threshold = memory.table([spread.threshold]).at();
  return { home: memory.reals('random', sizes.length), threshold, inward: table(), outward: table() };
}

/** The contacts of someone in a population of one stratum. */
export function contactsOf(exposure: readonly Axis[]): number {
  return exposure.reduce((product, { matrix }) => product * matrix.values.reduce((a, b) => a + b, 0), 1);
}

export function inverseOf(people: Value): Value {
  return people.is('>', 1e-200).select(real(1).over(people), 0);
}

/** The force of infection by the formula at `Strata`: for each contagion, the infectious contacts of a susceptible. */
export class Forces {
  /** By contagion, the arguments of the grid's own spread. It serves where the kernel has no `links`. */
  readonly spreads = new Map<number, [infectious: Block, heads: Block, dilution: Block, result: Block]>();
  /** For the ode engine on a grid: the force on an average person, were everyone infectious. The host sets it. */
  readonly saturated: Cell | undefined;
  private readonly countState: CountState;
  private readonly rates: Rates;
  private readonly strata: Strata;
  private readonly links: Links | undefined;
  private readonly memory: Memory;
  /** The number of places, made even. */
  private readonly stride: number;
  private readonly placeOf: Block | undefined;
  private readonly visits: readonly Operator[];
  /** By the settings of contact that they are limited to. */
  private readonly exposures = new Map<string, readonly Operator[]>();
  private readonly blocks = new Map<string, Block>();

  constructor(
    countState: CountState,
    rates: Rates,
    strata: Strata,
    links: Links | undefined,
    memory: Memory,
  ) {
    this.countState = countState;
    this.rates = rates;
    this.strata = strata;
    this.links = links;
    this.memory = memory;
    this.stride = strideOf(strata.places?.count ?? countState.strata);
    this.placeOf = strata.places && memory.table(strata.places.of);
    this.visits = this.operatorsOf(strata.visits);
    if (strata.spread && countState.model.layout.context.engine === 'ode')
      this.saturated = memory.cell('random');
  }

  /** Works out the forces in a vector of counts. By transition, it gives their values, which are 1 without contagion. */
  update(vector: Block): Column[] {
    const { transitions } = this.countState.model;
    const dilution = transitions.some(isContagion) ? this.dilutionIn(vector) : undefined;
    // The compartments that one contagion acts on feel the same force.
    const forces = new Map<string, Column>();
    return transitions.map((transition) => {
      if (!dilution || !isContagion(transition)) return ONE.at;
      const name = `${transition.name} ${transition.strain?.label}`;
      return this.capped(
        transition,
        cached(forces, name, () => this.forceOf(transition, name, vector, dilution)),
      );
    });
  }

  private forceOf(transition: Transition, name: string, vector: Block, dilution: Block): Column {
    const { countState, strata } = this;
    const { routes } = this.rates.all[transition.index];
    if (strata.spread) {
      const spread = this.spreadOf(transition, vector, dilution);
      return this.through(this.exposureIn(undefined), `force ${name}`, (s) => spread.at(s), spread);
    }
    const infectious = this.inPlaces(`infectious ${name}`, this.infectious(transition, vector, false));
    const present = this.through(this.visits, `present ${name}`, infectious);
    if (countState.strata === 1) {
      const contacts = sum(
        routes.map(({ layers, factor }) => factor.at(integer(0)).times(this.contactsIn(layers))),
      );
      const value = local(present(integer(0)).times(contacts.times(dilution.at(0))));
      return () => value;
    }
    const prevalence: Column = (place) => present(place).times(dilution.at(place));
    const operand = strata.exposure.length > 0 ? this.written('prevalence', prevalence) : undefined;
    const parts = routes.map(({ layers }, i) =>
      this.inStrata(
        `felt ${name} ${i}`,
        this.through(this.exposureIn(layers), `force ${name} ${i}`, prevalence, operand),
      ),
    );
    return (s) => sum(parts.map((part, i) => routes[i].factor.at(s).times(part(s))));
  }

  private operatorsOf(axes: readonly Axis[]): Operator[] {
    const { strata, countState, memory } = this;
    const places = strata.places?.count ?? countState.strata;
    return countState.strata > 1 ? axes.map((axis) => operatorOf(axis, places, memory)) : [];
  }

  private exposureIn(layers: readonly boolean[] | undefined): readonly Operator[] {
    return cached(this.exposures, String(layers), () => this.operatorsOf(exposureIn(this.strata, layers)));
  }

  /** In a single stratum, the operators are numbers, and visits cancel out. */
  private contactsIn(layers: readonly boolean[] | undefined): Value {
    if (this.strata.exposure.length === 0) return real(1);
    const make = (): Block => this.memory.table([contactsOf(exposureIn(this.strata, layers))]);
    return cached(this.blocks, `contacts ${String(layers)}`, make).at();
  }

  private dilutionIn(vector: Block): Block {
    const { countState, memory } = this;
    if (!countState.stages.isOpen) {
      const strata = this.visits.length > 0 ? this.strata : { ...this.strata, visits: [] };
      return cached(this.blocks, 'dilution', () => memory.table(dilutionOf(strata), this.stride));
    }
    const living = this.inPlaces('living', (s) => countState.countIn(vector, -1, s));
    const present = this.through(this.visits, 'present', living);
    return this.written('dilution', (place) => inverseOf(local(present(place))));
  }

  /** People weighted by their infectiousness, or as `heads` counted if they have any. */
  private infectious({ sources, index }: Transition, vector: Block, heads: boolean): Column {
    const { countState } = this;
    const { weights, labelWeights } = this.rates.all[index];
    return (s) =>
      sum(
        sources.map(({ compartment }, i) => {
          const weight = weights[i];
          const factor = heads && weight !== ONE ? weight.at(s).is('>', 0).select(1, 0) : weight.at(s);
          const count = countState.countIn(vector, compartment, s);
          return factor
            .times(labelWeights[i].at(s))
            .times(countState.isSigned(compartment) ? count.atLeast(0) : count);
        }),
      );
  }

  /** Adds up the strata of each place. */
  private inPlaces(name: string, column: Column): Column {
    const { placeOf } = this;
    if (!placeOf) return column;
    const sums = this.written(name, () => real(0));
    range(0, this.countState.strata, (s) => sums.at(local(placeOf.at(s))).add(column(s)));
    return (place) => sums.at(place);
  }

  /** Gives each stratum the value of its place. */
  private inStrata(name: string, column: Column): Column {
    const { placeOf, countState } = this;
    if (!placeOf) return column;
    const values = cached(this.blocks, name, () => this.memory.reals('work', countState.stride));
    range(0, countState.strata, (s) => values.at(s).set(column(local(placeOf.at(s)))));
    return (s) => values.at(s);
  }

  private spreadOf(transition: Transition, vector: Block, dilution: Block): Block {
    const { countState, links } = this;
    const { sources, index } = transition;
    const isUnweighted = this.rates.all[index].weights.every((weight) => weight === ONE);
    const stages = sources.flatMap(({ compartment }) => countState.stagesIn(compartment));
    const presentOf = (name: string, heads: boolean): Block => {
      const own =
        isUnweighted && stages.length === 1 && !countState.isSigned(sources[0].compartment)
          ? vector.slice(stages[0] * countState.stride)
          : this.written(name, this.infectious(transition, vector, heads));
      return this.product(this.visits, `${name} present`, own);
    };
    const infectious = presentOf('infectious', false);
    const heads = isUnweighted || !this.strata.spread?.threshold ? infectious : presentOf('heads', true);
    const result = this.block(`spread ${index}`);
    if (!links) {
      this.spreads.set(index, [infectious, heads, dilution, result]);
      HOST.spread.call(index);
      return result;
    }
    range(0, countState.strata, (cell) =>
      result
        .at(cell)
        .set(dilution.at(cell).times(pressureAt(links, cell, infectious, (other) => heads.at(other)))),
    );
    return result;
  }

  private capped({ index }: Transition, force: Column): Column {
    if (!this.saturated) return force;
    const { hazard, weights } = this.rates.all[index];
    const strongest = weights.map((weight) => weight.at(integer(0))).reduce((a, b) => a.atLeast(b));
    const highest = local(
      this.saturated
        .times(HIGHEST_FORCE)
        .times(strongest)
        .atLeast(real(HIGHEST_HAZARD).over(hazard.at(integer(0)))),
    );
    // The solver's trial states can dip below 0, and a nearly empty cell magnifies that too.
    return (s) => force(s).atMost(highest).atLeast(0);
  }

  private through(operators: readonly Operator[], name: string, column: Column, block?: Block): Column {
    if (operators.length === 0) return column;
    const result = this.product(operators, name, block ?? this.written('operand', column));
    return (place) => result.at(place);
  }

  private product(operators: readonly Operator[], name: string, operand: Block): Block {
    return operators.reduce((vector, operator, i) => {
      const result = this.block(i === operators.length - 1 ? name : `between ${i}`);
      operator(vector, result);
      return result;
    }, operand);
  }

  private written(name: string, column: Column): Block {
    const block = this.block(name);
    each(this.stride, (s) => block.at(s).set(column(s)));
    return block;
  }

  private block(name: string): Block {
    return cached(this.blocks, name, () => productBlock(this.stride, this.memory));
  }
}

/** How hard the `infectious` press on a cell: those in it, and those in linked cells that are over the threshold. */
export function pressureAt(
  { home, inward, threshold }: Links,
  cell: Value,
  infectious: Block,
  heads: Column,
): Value {
  const pressure = local(home.at(cell).times(infectious.at(cell)));
  forEachIn(inward, cell, (other, weight) =>
    pressure.add(
      heads(other)
        .is('>', threshold)
        .select(weight.times(infectious.at(other)), 0),
    ),
  );
  return pressure;
}

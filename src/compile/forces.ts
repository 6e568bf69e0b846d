import { cached } from '../base/cached.ts';
import { isContagion, type Transition } from '../model/transition.ts';
import { dilutionOf } from '../population/strata/mixing.ts';
import type { Strata } from '../population/strata/strata.ts';
import type { CountState } from './count-state.ts';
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
  private readonly visits: Operator | undefined;
  private readonly exposure: Operator | undefined;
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
    [this.visits, this.exposure] = [strata.visits, strata.exposure].map((matrix) =>
      matrix && countState.strata > 1 ? operatorOf(matrix, memory) : undefined,
    );
    if (strata.spread && countState.model.layout.context.engine === 'ode')
      this.saturated = memory.cell('random');
  }

  /** Works out the forces in a vector of counts. By transition, it gives their values, which are 1 without contagion. */
  update(vector: Block): Column[] {
    const { countState, strata } = this;
    const contagions = countState.model.transitions.filter(isContagion);
    const dilution = contagions.length > 0 ? this.dilutionIn(vector) : undefined;
    return countState.model.transitions.map((transition) => {
      if (!dilution || !isContagion(transition)) return ONE.at;
      const name = String(transition.index);
      let force: Column;
      if (strata.spread) {
        const spread = this.spreadOf(transition, vector, dilution);
        force = this.through(this.exposure, `force ${name}`, (s) => spread.at(s), spread);
      } else {
        const present = this.through(this.visits, 'present', this.infectious(transition, vector, false));
        const prevalence: Column = (s) => present(s).times(dilution.at(s));
        if (countState.strata === 1) {
          const value = local(present(integer(0)).times(this.contacts().times(dilution.at(0))));
          return () => value;
        }
        // Without an operator of its own, the product would be overwritten by the next contagion's.
        const kept = this.visits && !this.exposure && this.written(`force ${name}`, prevalence);
        force = kept ? (s) => kept.at(s) : this.through(this.exposure, `force ${name}`, prevalence);
      }
      return this.capped(transition, force);
    });
  }

  /** In a single stratum, the operators are numbers, and visits cancel out. */
  private contacts(): Value {
    const { exposure } = this.strata;
    if (!exposure) return real(1);
    const contacts = exposure.values.reduce((a, b) => a + b, 0);
    return cached(this.blocks, 'contacts', () => this.memory.table([contacts])).at();
  }

  private dilutionIn(vector: Block): Block {
    const { countState, memory } = this;
    if (!countState.stages.isOpen) {
      const strata = this.visits ? this.strata : { ...this.strata, visits: undefined };
      return cached(this.blocks, 'dilution', () => memory.table(dilutionOf(strata), countState.stride));
    }
    const present = this.through(this.visits, 'present', (s) => countState.countIn(vector, -1, s));
    return this.written('dilution', (s) => inverseOf(local(present(s))));
  }

  /** People weighted by their infectiousness, or as `heads` counted if they have any. */
  private infectious({ sources, index }: Transition, vector: Block, heads: boolean): Column {
    return (s) =>
      sum(
        sources.map(({ compartment }, i) => {
          const weight = this.rates.all[index].weights[i];
          const factor = heads && weight !== ONE ? weight.at(s).is('>', 0).select(1, 0) : weight.at(s);
          return factor.times(this.countState.countIn(vector, compartment, s));
        }),
      );
  }

  private spreadOf(transition: Transition, vector: Block, dilution: Block): Block {
    const { countState, links } = this;
    const { sources, index } = transition;
    const isUnweighted = this.rates.all[index].weights.every((weight) => weight === ONE);
    const stages = sources.flatMap(({ compartment }) => countState.stagesIn(compartment));
    const presentOf = (name: string, heads: boolean): Block => {
      const own =
        isUnweighted && stages.length === 1
          ? vector.slice(stages[0] * countState.stride)
          : this.written(name, this.infectious(transition, vector, heads));
      this.visits?.(own, this.block(`${name} present`));
      return this.visits ? this.block(`${name} present`) : own;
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

  private through(operator: Operator | undefined, name: string, column: Column, block?: Block): Column {
    if (!operator) return column;
    const result = this.block(name);
    operator(block ?? this.written('operand', column), result);
    return (s) => result.at(s);
  }

  private written(name: string, column: Column): Block {
    const block = this.block(name);
    each(this.countState.stride, (s) => block.at(s).set(column(s)));
    return block;
  }

  private block(name: string): Block {
    return cached(this.blocks, name, () => productBlock(this.countState.stride, this.memory));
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

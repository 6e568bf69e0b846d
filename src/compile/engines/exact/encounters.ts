import { cached } from '../../../base/cached.ts';
import { transposed } from '../../../math/sparse.ts';
import type { Transition } from '../../../model/transition.ts';
import { exposureIn, flattened, settingsOf } from '../../../population/strata/axes.ts';
import { dilutionOf } from '../../../population/strata/mixing.ts';
import { contactsOf, inverseOf, pressureAt } from '../../forces.ts';
import { integer, leave, local, range, Routine, sum, type Value, when } from '../../language/code.ts';
import type { Block } from '../../language/memory.ts';
import { forEachIn, type SparseTable, tableOf } from '../../operators.ts';
import type { KernelParts } from '../../parts.ts';
import { type Field, ONE, type Route } from '../../rates.ts';

/** Sums by place, which follow one compartment or with -1 the living, through a matrix from strata to places. */
interface Presence {
  readonly compartment: number;
  readonly weight: Field;
  readonly sums: Block;
  readonly matrix: SparseTable | undefined;
  /** Whether the cells linked to a place feel a change in it too. */
  readonly spreads: boolean;
}

/** Row i of `exposing` has the places in which stratum i is exposed, and row j of `exposed` the strata exposed in place j. */
interface Exposure {
  readonly exposing?: SparseTable;
  readonly exposed?: SparseTable;
}

/**
 * The operators of a population, applied one person at a time. For each place it keeps who is present and who is
 * exposed there, so that a change in one stratum touches only the places that it reaches.
 */
export class Encounters {
  /** Whether there is one stratum and no more to it, so that the registers have all the sums. */
  readonly isSingle: boolean;
  private readonly parts: KernelParts;
  private readonly presences = new Map<string, Presence>();
  private readonly exposures = new Map<string, Exposure>();
  private readonly visited: SparseTable | undefined;
  private readonly dilution: Block;
  /** In a single stratum, the operators are one number. It is part of the dilution unless that changes. */
  private readonly contacts: Value | undefined;
  private readonly victims = new Map<Presence, Routine>();

  constructor(parts: KernelParts) {
    const { strata, countState, memory, experiment, terms, rates } = parts;
    this.parts = parts;
    this.isSingle =
      countState.strata === 1 &&
      !strata.spread &&
      settingsOf(strata).length === 0 &&
      rates.all.every(({ labelWeights }) => labelWeights.every((weight) => weight === ONE));
    const contacts = this.isSingle ? contactsOf(strata.exposure) : 1;
    this.dilution = memory.table(
      dilutionOf(strata).map((each) => each * contacts),
      countState.stride,
    );
    if (this.isSingle && countState.stages.isOpen) this.contacts = terms.constant(contacts);
    if (this.isSingle) return;
    const visits = flattened(
      strata,
      strata.visits.map(({ matrix, inner }) => ({ matrix: transposed(matrix), inner })),
    );
    this.visited = visits && tableOf(visits, memory);
    for (const transition of experiment.model.transitions) {
      if (transition.sources.length === 0) continue;
      for (const source of transition.sources.keys()) this.infectious(transition, source);
      for (const route of rates.all[transition.index].routes) this.susceptible(transition, route);
      if (countState.stages.isOpen) this.living();
    }
  }

  /** Works all sums out afresh, which also clears the rounding that `change` gathers. */
  recount(): void {
    const { countState } = this.parts;
    for (const { compartment, weight, sums, matrix } of this.presences.values()) {
      if (matrix) range(0, countState.strata, (place) => sums.at(place).set(0));
      range(0, countState.strata, (s) => {
        const people = local(
          countState.countIn(countState.counts, compartment, s).atLeast(0).times(weight.at(s)),
        );
        if (!matrix) return sums.at(s).set(people);
        when(people.is('>', 0), () =>
          forEachIn(matrix, s, (place, share) => sums.at(place).add(share.times(people))),
        );
      });
    }
  }

  /** Notes one more or one fewer in a compartment, or with -1 among the living. `touch` hears of each place affected. */
  change(compartment: number, stratum: Value, by: number, touch: (place: Value) => void): void {
    const { links } = this.parts;
    for (const { compartment: own, weight, sums, matrix, spreads } of this.presences.values()) {
      if (own !== compartment) continue;
      const changeAt = (place: Value, share: Value): void => {
        const after = local(by > 0 ? sums.at(place).plus(share) : sums.at(place).minus(share));
        // When the last person has gone, what is left is rounding.
        sums.at(place).set(by > 0 ? after : after.is('>', share.times(1e-9)).select(after, 0));
        touch(place);
        if (spreads && links) forEachIn(links.outward, place, touch);
      };
      if (matrix)
        forEachIn(matrix, stratum, (place, share) => changeAt(place, share.times(weight.at(stratum))));
      else changeAt(stratum, weight.at(stratum));
    }
  }

  /** The rate of infection in a place by one source of a contagion and one route, where a source has the hazard `hazardOf` it. */
  rateAt(
    transition: Transition,
    source: number,
    route: Route,
    place: Value,
    hazardOf: (source: number) => Value,
  ): Value {
    const { countState, links, terms, experiment } = this.parts;
    const { from, sources } = transition;
    const { counts, living } = experiment.model.layout;
    const sumOf = (register: number, presence: () => Presence): Value =>
      this.isSingle ? terms.registers.at(register) : presence().sums.at(place);
    const dilution = countState.stages.isOpen
      ? inverseOf(sumOf(living, () => this.living()))
      : this.dilution.at(place);
    const { compartment } = sources[source];
    const heads = (cell: Value): Value =>
      sum(
        sources.map((_, i) => hazardOf(i).is('>', 0).select(this.infectious(transition, i).sums.at(cell), 0)),
      );
    const pressure = links
      ? pressureAt(links, place, this.infectious(transition, source).sums, heads)
      : sumOf(counts + compartment, () => this.infectious(transition, source));
    return hazardOf(source)
      .times(this.contacts ?? 1)
      .times(dilution)
      .times(sumOf(counts + from, () => this.susceptible(transition, route)))
      .times(countState.isSigned(compartment) ? pressure.atLeast(0) : pressure);
  }

  /** The stratum of whoever is infected in a place, for a uniform number; -1 if rounding finds nobody. */
  victimAt(transition: Transition, route: Route, place: Value, uniform: () => Value): Value | undefined {
    const { exposed } = this.isSingle ? {} : this.exposureOn(route);
    const { countState } = this.parts;
    if (!exposed) return undefined;
    const find = (): Routine =>
      new Routine('findVictim', ['integer', 'real'], 'integer').define((at, rest) => {
        forEachIn(exposed, at, (s, share) => {
          rest.subtract(share.times(countState.countIn(countState.counts, transition.from, s)));
          when(rest.is('<', 0), () => leave(s));
        });
        return integer(-1);
      });
    const presence = this.susceptible(transition, route);
    return cached(this.victims, presence, find).call(place, uniform().times(presence.sums.at(place)));
  }

  private exposureOn({ layers }: Route): Exposure {
    const { strata, memory } = this.parts;
    return cached(this.exposures, String(layers), () => {
      const matrix = flattened(strata, exposureIn(strata, layers));
      return matrix
        ? { exposing: tableOf(matrix, memory), exposed: tableOf(transposed(matrix), memory) }
        : {};
    });
  }

  private infectious({ sources, index, name, strain }: Transition, source: number): Presence {
    const weight = this.parts.rates.all[index].labelWeights[source];
    const kind = weight === ONE ? 'infectious' : `infectious ${name} ${strain?.label}`;
    return this.presence(kind, sources[source].compartment, this.visited, weight);
  }

  private susceptible({ from }: Transition, route: Route): Presence {
    return this.presence(`susceptible ${String(route.layers)}`, from, this.exposureOn(route).exposing);
  }

  private living(): Presence {
    return this.presence('living', -1, this.visited);
  }

  private presence(
    kind: string,
    compartment: number,
    matrix: SparseTable | undefined,
    weight?: Field,
  ): Presence {
    return cached(this.presences, `${compartment} ${kind}`, () => {
      const sums = this.parts.memory.reals('state', this.parts.countState.stride);
      return { compartment, matrix, sums, weight: weight ?? ONE, spreads: weight !== undefined };
    });
  }
}

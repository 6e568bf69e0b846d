import { cached } from '../../../base/cached.ts';
import { transposed } from '../../../math/sparse.ts';
import type { Transition } from '../../../model/transition.ts';
import { dilutionOf } from '../../../population/strata/mixing.ts';
import { inverseOf, pressureAt } from '../../forces.ts';
import { integer, leave, local, range, Routine, sum, type Value, when } from '../../language/code.ts';
import type { Block } from '../../language/memory.ts';
import { forEachIn, type SparseTable, tableOf } from '../../operators.ts';
import type { KernelParts } from '../../parts.ts';

/** Sums by place, which follow one compartment or with -1 the living, through a matrix from strata to places. */
interface Presence {
  readonly compartment: number;
  readonly sums: Block;
  readonly matrix: SparseTable | undefined;
  /** Whether the cells linked to a place feel a change in it too. */
  readonly spreads: boolean;
}

/**
 * The operators of a population, applied one person at a time. For each place it keeps who is present and who is
 * exposed there, so that a change in one stratum touches only the places that it reaches.
 */
export class Encounters {
  /** Whether there is one stratum and no more to it, so that the registers have all the sums. */
  readonly isSingle: boolean;
  private readonly parts: KernelParts;
  private readonly presences: Presence[] = [];
  /** Row j: the strata that are exposed in place j. */
  private readonly exposed: SparseTable | undefined;
  private readonly dilution: Block;
  /** In a single stratum, the operators are one number. It is part of the dilution unless that changes. */
  private readonly contacts: Value | undefined;
  private readonly victims = new Map<number, Routine>();

  constructor(parts: KernelParts) {
    const { strata, countState, memory, experiment, terms } = parts;
    const { visits, exposure } = strata;
    this.parts = parts;
    this.isSingle = countState.strata === 1 && !strata.spread;
    const contacts = this.isSingle ? (exposure?.values.reduce((a, b) => a + b, 0) ?? 1) : 1;
    this.dilution = memory.table(
      dilutionOf(strata).map((each) => each * contacts),
      countState.stride,
    );
    if (this.isSingle && countState.stages.isOpen) this.contacts = terms.constant(contacts);
    if (this.isSingle) return;
    const [visited, exposing] = [visits && transposed(visits), exposure].map(
      (matrix) => matrix && tableOf(matrix, memory),
    );
    this.exposed = exposure && tableOf(transposed(exposure), memory);
    const follow = (compartment: number, matrix: SparseTable | undefined, spreads: boolean): void => {
      if (!this.presences.some((other) => other.compartment === compartment && other.spreads === spreads))
        this.presences.push({ compartment, matrix, spreads, sums: memory.reals('state', countState.stride) });
    };
    for (const { from, sources } of experiment.model.transitions) {
      for (const { compartment } of sources) follow(compartment, visited, true);
      if (sources.length > 0) follow(from, exposing, false);
      if (sources.length > 0 && countState.stages.isOpen) follow(-1, visited, false);
    }
  }

  /** Works all sums out afresh, which also clears the rounding that `change` gathers. */
  recount(): void {
    const { countState } = this.parts;
    for (const { compartment, sums, matrix } of this.presences) {
      if (matrix) range(0, countState.strata, (place) => sums.at(place).set(0));
      range(0, countState.strata, (s) => {
        const people = local(countState.countIn(countState.counts, compartment, s));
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
    for (const { sums, matrix, spreads } of this.presences.filter(
      (each) => each.compartment === compartment,
    )) {
      const touchAround = (place: Value): void => {
        touch(place);
        if (spreads && links) forEachIn(links.outward, place, touch);
      };
      if (!matrix) {
        sums.at(stratum).add(by);
        touchAround(stratum);
        continue;
      }
      forEachIn(matrix, stratum, (place, share) => {
        const after = local(by > 0 ? sums.at(place).plus(share) : sums.at(place).minus(share));
        // When the last person has gone, what is left is rounding.
        sums.at(place).set(by > 0 ? after : after.is('>', share.times(1e-9)).select(after, 0));
        touchAround(place);
      });
    }
  }

  /** The rate of infection in a place by one source of a contagion, where that has the hazard `hazardOf` it. */
  rateAt(
    { from, sources }: Transition,
    source: number,
    place: Value,
    hazardOf: (source: number) => Value,
  ): Value {
    const { countState, links } = this.parts;
    const dilution = countState.stages.isOpen
      ? inverseOf(this.sumOf(-1, false, place))
      : this.dilution.at(place);
    const { compartment } = sources[source];
    const heads = (cell: Value): Value =>
      sum(
        sources.map((each, i) =>
          hazardOf(i)
            .is('>', 0)
            .select(this.sumOf(each.compartment, true, cell), 0),
        ),
      );
    const pressure = links
      ? pressureAt(links, place, this.presenceOf(compartment, true).sums, heads)
      : this.sumOf(compartment, true, place);
    return hazardOf(source)
      .times(this.contacts ?? 1)
      .times(dilution)
      .times(this.sumOf(from, false, place))
      .times(pressure);
  }

  /** The stratum of whoever is infected in a place, for a uniform number; -1 if rounding finds nobody. */
  victimAt(compartment: number, place: Value, uniform: () => Value): Value | undefined {
    const { exposed } = this;
    const { countState } = this.parts;
    if (!exposed) return undefined;
    const find = (): Routine =>
      new Routine('findVictim', ['integer', 'real'], 'integer').define((at, rest) => {
        forEachIn(exposed, at, (s, share) => {
          rest.subtract(share.times(countState.countIn(countState.counts, compartment, s)));
          when(rest.is('<', 0), () => leave(s));
        });
        return integer(-1);
      });
    return cached(this.victims, compartment, find).call(
      place,
      uniform().times(this.sumOf(compartment, false, place)),
    );
  }

  private presenceOf(compartment: number, spreads: boolean): Presence {
    return this.presences.find(
      (each) => each.compartment === compartment && each.spreads === spreads,
    ) as Presence;
  }

  private sumOf(compartment: number, spreads: boolean, place: Value): Value {
    const { layout } = this.parts.experiment.model;
    return this.isSingle
      ? this.parts.terms.registers.at(compartment < 0 ? layout.living : layout.counts + compartment)
      : this.presenceOf(compartment, spreads).sums.at(place);
  }
}

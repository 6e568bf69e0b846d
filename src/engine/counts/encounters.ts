import { identity, multiply, type SparseMatrix, transposed } from '../../math/sparse.ts';
import type { Transition } from '../../model/transition.ts';
import type { Mixing } from '../../population/strata/mixing.ts';
import type { Census } from './census.ts';

/** A contagion by one of its infectious compartments. */
export interface Route {
  readonly transition: Transition;
  readonly source: number;
}

/**
 * The operators of a population, applied one person at a time. For each place it keeps who is present and who is
 * exposed there, so that a change in one stratum touches only the places that it reaches.
 */
export class Encounters {
  private readonly census: Census;
  private readonly mixing: Mixing;
  /** Row s: the places that people from stratum s visit, and those in which they are exposed. */
  private readonly visited: SparseMatrix;
  private readonly exposure: SparseMatrix;
  /** Row j: the strata that are exposed in place j. */
  private readonly exposed: SparseMatrix;
  private readonly links: SparseMatrix | undefined;
  private readonly linksIn: SparseMatrix | undefined;
  private readonly living: Float64Array;
  /** By compartment and place; undefined for a compartment that does not infect, or cannot be infected. */
  private readonly present: (Float64Array | undefined)[];
  private readonly susceptible: (Float64Array | undefined)[];
  /** By transition, the compartments that count towards the threshold of a cell. */
  private heads: readonly (readonly number[])[] = [];

  constructor(census: Census, mixing: Mixing, routes: readonly Route[]) {
    const { strata, model } = census;
    const { visits, exposure = identity(strata) } = mixing.strata;
    this.census = census;
    this.mixing = mixing;
    this.visited = visits ? transposed(visits) : identity(strata);
    this.exposure = exposure;
    this.exposed = transposed(exposure);
    this.links = mixing.spread?.links();
    this.linksIn = this.links && transposed(this.links);
    this.living = new Float64Array(strata);
    const arraysFor = (needs: (route: Route, compartment: number) => boolean): (Float64Array | undefined)[] =>
      model.compartments.map((_, c) =>
        routes.some((route) => needs(route, c)) ? new Float64Array(strata) : undefined,
      );
    this.present = arraysFor(({ transition, source }, c) => transition.sources[source].compartment === c);
    this.susceptible = arraysFor(({ transition }, c) => transition.from === c);
  }

  /** About how many operations `recount` takes. */
  get cost(): number {
    return this.visited.columns.length + this.exposure.columns.length + (this.links?.columns.length ?? 0);
  }

  /** Works everything out afresh, which also clears the rounding that `change` gathers. */
  recount(heads: readonly (readonly number[])[]): void {
    const { census } = this;
    const { visits } = this.mixing.strata;
    const counts = new Float64Array(census.strata);
    const living = new Float64Array(census.strata);
    const visiting = (people: Float64Array, result: Float64Array): unknown =>
      visits ? multiply(visits, people, result) : result.set(people);
    this.heads = heads;
    census.model.dead.forEach((dead, c) => {
      const [present, susceptible] = [this.present[c], this.susceptible[c]];
      census.addUp(census.state, c, 1, counts.fill(0));
      if (!dead) census.addUp(census.state, c, 1, living);
      if (present) visiting(counts, present);
      if (susceptible) multiply(this.exposed, counts, susceptible);
    });
    visiting(living, this.living);
  }

  /** Notes one more or one fewer in a compartment, or with -1 among the living. `touch` hears of each place affected. */
  change(compartment: number, stratum: number, by: number, touch: (place: number) => void): void {
    if (compartment < 0) return this.shift(this.living, this.visited, stratum, by, touch, undefined);
    const [present, susceptible] = [this.present[compartment], this.susceptible[compartment]];
    if (present) this.shift(present, this.visited, stratum, by, touch, this.links);
    if (susceptible) this.shift(susceptible, this.exposure, stratum, by, touch, undefined);
  }

  /** The rate of infection in a place along a route, per unit of hazard. */
  rateAt({ transition, source }: Route, place: number): number {
    const present = this.present[transition.sources[source].compartment];
    const susceptible = this.susceptible[transition.from]?.[place] ?? 0;
    if (!present || susceptible === 0 || this.living[place] === 0) return 0;
    const { spread } = this.mixing;
    let pressure = present[place];
    if (spread && this.linksIn) {
      const { offsets, columns, values } = this.linksIn;
      pressure *= spread.home[place];
      for (let link = offsets[place]; link < offsets[place + 1]; link++) {
        const other = columns[link];
        if (present[other] > 0 && this.headsAt(transition, other) > spread.threshold)
          pressure += values[link] * present[other];
      }
    }
    return (pressure * susceptible) / this.living[place];
  }

  /** The stratum of whoever is infected in a place, for a uniform number; -1 if rounding finds nobody. */
  victimAt(compartment: number, place: number, uniform: number): number {
    const { offsets, columns, values } = this.exposed;
    let rest = uniform * (this.susceptible[compartment]?.[place] ?? 0);
    for (let at = offsets[place]; at < offsets[place + 1]; at++) {
      rest -= values[at] * this.census.countIn(this.census.state, compartment, columns[at]);
      if (rest < 0) return columns[at];
    }
    return -1;
  }

  private headsAt({ index }: Transition, place: number): number {
    let heads = 0;
    for (const compartment of this.heads[index]) heads += this.present[compartment]?.[place] ?? 0;
    return heads;
  }

  private shift(
    sums: Float64Array,
    { offsets, columns, values }: SparseMatrix,
    stratum: number,
    by: number,
    touch: (place: number) => void,
    links: SparseMatrix | undefined,
  ): void {
    for (let at = offsets[stratum]; at < offsets[stratum + 1]; at++) {
      const place = columns[at];
      const sum = sums[place] + by * values[at];
      // When the last person has gone, what is left is rounding.
      sums[place] = sum > 1e-9 * values[at] ? sum : 0;
      touch(place);
      if (links)
        for (let link = links.offsets[place]; link < links.offsets[place + 1]; link++)
          touch(links.columns[link]);
    }
  }
}

import { Scratch } from '../../base/scratch.ts';
import { along, byPlace } from './axes.ts';
import type { Spread } from './spread.ts';
import type { Strata } from './strata.ts';

/** For each place, one over the people present at the start; 0 if there are none. */
export function dilutionOf(strata: Strata): Float64Array {
  const { sizes, visits, places } = strata;
  const [home, spare] = [0, 1].map(() => new Float64Array(places?.count ?? sizes.length));
  return along(visits, byPlace(strata, sizes, home), spare).map((people) =>
    people > 1e-200 ? 1 / people : 0,
  );
}

/** The formula at `Strata` as a linear operator, for theory: sizes are those of day 0, and no cell is under its threshold. */
export class Mixing {
  readonly sizes: Float64Array;
  private readonly strata: Strata;
  private readonly spread: Spread | undefined;
  private readonly dilution: Float64Array;
  private readonly heads: Float64Array;
  private readonly present: Float64Array;
  private readonly prevalence: Float64Array;

  /** It is quicker in the scratch that the spread was built in. */
  constructor(strata: Strata, spread: Spread | undefined, scratch: Scratch = new Scratch()) {
    const length = strata.places?.count ?? strata.sizes.length;
    this.sizes = strata.sizes;
    this.strata = strata;
    this.spread = spread;
    this.dilution = scratch.copyOf('dilution', dilutionOf(strata));
    this.heads = scratch.doubles('heads', spread ? length : 0).fill(Infinity);
    this.present = scratch.doubles('present', length);
    this.prevalence = scratch.doubles('prevalence', length);
  }

  /** From the infectious in each stratum to the force of infection on each. */
  force(infectious: Float64Array, result: Float64Array): void {
    const { visits, exposure, places } = this.strata;
    const { spread, dilution } = this;
    const present = along(visits, byPlace(this.strata, infectious, this.present), this.prevalence);
    const prevalence = present === this.present ? this.prevalence : this.present;
    if (spread) spread.apply(present, this.heads, dilution, prevalence);
    else
      for (let place = 0; place < present.length; place++)
        prevalence[place] = present[place] * dilution[place];
    const forces = along(exposure, prevalence, present);
    if (places) for (let s = 0; s < result.length; s++) result[s] = forces[places.of[s]];
    else result.set(forces);
  }

  /** The force on an average person, were everyone infectious. */
  saturatedForce(): number {
    const { sizes } = this;
    const forces = new Float64Array(sizes.length);
    this.force(sizes, forces);
    let [contacts, everyone] = [0, 0];
    for (let s = 0; s < sizes.length; s++) {
      contacts += forces[s] * sizes[s];
      everyone += sizes[s];
    }
    return contacts / everyone;
  }
}

import type { Scratch } from '../../base/scratch.ts';
import { multiply } from '../../math/sparse.ts';
import type { Spread } from './spread.ts';
import type { Strata } from './strata.ts';

/** Turns the infectious in each stratum into the force of infection on each, by the formula at `Strata`. */
export class Mixing {
  readonly strata: Strata;
  readonly spread: Spread | undefined;
  /** For each place, one over the people present; 0 if there are none. */
  private readonly dilution: Float64Array;
  private readonly visiting: Float64Array;
  private readonly visitingHeads: Float64Array;
  private readonly prevalence: Float64Array;

  constructor(strata: Strata, spread: Spread | undefined, scratch: Scratch) {
    const { length } = strata.sizes;
    this.strata = strata;
    this.spread = spread;
    this.dilution = scratch.doubles('dilution', length);
    this.visiting = scratch.doubles('visiting', strata.visits ? length : 0);
    this.visitingHeads = scratch.doubles('visitingHeads', strata.visits && spread ? length : 0);
    this.prevalence = scratch.doubles('prevalence', strata.exposure ? length : 0);
    this.setLiving(strata.sizes);
  }

  setLiving(living: Float64Array): void {
    const { dilution } = this;
    const present = this.strata.visits ? multiply(this.strata.visits, living, dilution) : living;
    for (let place = 0; place < dilution.length; place++)
      dilution[place] = present[place] > 1e-200 ? 1 / present[place] : 0;
  }

  /** `infectious` is weighted by infectiousness, and `heads` is not. */
  force(infectious: Float64Array, heads: Float64Array, result: Float64Array): void {
    const { visits, exposure } = this.strata;
    const { spread, dilution } = this;
    const prevalence = exposure ? this.prevalence : result;
    const pressure = visits ? multiply(visits, infectious, this.visiting) : infectious;
    if (spread) {
      spread.apply(
        pressure,
        heads === infectious ? pressure : visits ? multiply(visits, heads, this.visitingHeads) : heads,
        dilution,
        prevalence,
      );
    } else {
      for (let place = 0; place < dilution.length; place++)
        prevalence[place] = pressure[place] * dilution[place];
    }
    if (exposure) multiply(exposure, prevalence, result);
  }
}

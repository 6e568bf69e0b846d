import type { Scratch } from '../../base/scratch.ts';
import { isContagion } from '../../model/transition.ts';
import type { Mixing } from '../../population/strata/mixing.ts';
import type { Census } from './census.ts';
import { type Field, ONE, type Rates } from './rates.ts';

/**
 * A nearly empty cell beside a city has a hazard of millions a day, which would make every real map too stiff for
 * the ode engine. It is held to this many a day, or this many times the force among people who are all infectious,
 * whichever is more. A hazard that grew so high has left nobody to infect.
 */
const HIGHEST_HAZARD = 20;
const HIGHEST_FORCE = 10;

/** For each contagion, the infectious contacts of a susceptible in each stratum. */
export class Forces {
  /** By transition; 1 for all but contagions. */
  readonly fields: readonly Field[];
  private readonly census: Census;
  private readonly rates: Rates;
  private readonly mixing: Mixing;
  private readonly scratch: Scratch;
  private readonly highestForce: number;

  constructor(census: Census, rates: Rates, mixing: Mixing, scratch: Scratch) {
    this.census = census;
    this.rates = rates;
    this.mixing = mixing;
    this.scratch = scratch;
    this.highestForce =
      mixing.spread && census.model.layout.setting.engine === 'ode'
        ? HIGHEST_FORCE * saturatedForce(census.sizes, mixing, scratch)
        : Infinity;
    this.fields = census.model.transitions.map((transition) =>
      isContagion(transition)
        ? { values: scratch.doubles(`force ${transition.index}`, census.strata), mask: -1 }
        : ONE,
    );
  }

  update(state: Float64Array): void {
    const { census, mixing } = this;
    const { strata, firstSlots } = census;
    const cleared = (name: string): Float64Array => this.scratch.doubles(name, strata).fill(0);
    if (census.isOpen) {
      const living = cleared('living');
      census.model.dead.forEach((dead, compartment) => dead || census.addUp(state, compartment, 1, living));
      mixing.setLiving(living);
    }
    for (const { transition, weights, hazard } of this.rates.contagions) {
      const sumOf = (name: string, weightOf: (weight: number) => number): Float64Array => {
        const sum = cleared(name);
        transition.sources.forEach(({ compartment }, i) =>
          census.addUp(state, compartment, weightOf(weights[i]), sum),
        );
        return sum;
      };
      const [{ compartment: first }] = transition.sources;
      const isUnweighted = weights.every((weight) => weight === 1);
      const isOneSlot =
        isUnweighted && weights.length === 1 && firstSlots[first + 1] === firstSlots[first] + 1;
      const infectious = isOneSlot
        ? state.subarray(firstSlots[first] * strata, firstSlots[first + 1] * strata)
        : sumOf('infectious', (weight) => weight);
      const heads = isUnweighted || !mixing.spread?.threshold ? infectious : sumOf('heads', Math.sign);
      const { values } = this.fields[transition.index];
      mixing.force(infectious, heads, values);
      if (this.highestForce === Infinity) continue;
      const highest = Math.max(this.highestForce * Math.max(...weights), HIGHEST_HAZARD / hazard.values[0]);
      // The solver's trial states can dip below 0, and a nearly empty cell magnifies that too.
      for (let s = 0; s < strata; s++)
        values[s] = values[s] > highest ? highest : values[s] > 0 ? values[s] : 0;
    }
  }
}

/** The force on an average person, were everyone infectious and every cell over its threshold. */
function saturatedForce(sizes: Float64Array, mixing: Mixing, scratch: Scratch): number {
  const forces = scratch.doubles('infectious', sizes.length);
  mixing.force(sizes, scratch.doubles('heads', sizes.length).fill(Number.MAX_VALUE / 1e9), forces);
  return forces.reduce((total, force, s) => total + force * sizes[s], 0) / sizes.reduce((a, b) => a + b);
}

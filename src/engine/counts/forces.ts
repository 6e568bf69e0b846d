import type { Scratch } from '../../base/scratch.ts';
import { isContagion } from '../../model/transition.ts';
import type { Mixing } from '../../population/strata/mixing.ts';
import type { Census } from './census.ts';
import { type Field, ONE, type Rates } from './rates.ts';

/** For each contagion, the infectious contacts of a susceptible in each stratum. */
export class Forces {
  /** By transition; 1 for all but contagions. */
  readonly fields: readonly Field[];
  private readonly census: Census;
  private readonly rates: Rates;
  private readonly mixing: Mixing;
  private readonly scratch: Scratch;

  constructor(census: Census, rates: Rates, mixing: Mixing, scratch: Scratch) {
    this.census = census;
    this.rates = rates;
    this.mixing = mixing;
    this.scratch = scratch;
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
    for (const { transition, weights } of this.rates.contagions) {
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
      mixing.force(infectious, heads, this.fields[transition.index].values);
    }
  }
}

import type { Scratch } from '../../base/scratch.ts';
import { OUTSIDE, type Transition } from '../../model/transition.ts';
import type { Census, Passage } from './census.ts';
import type { Forces } from './forces.ts';
import type { Rates } from './rates.ts';

/** The right-hand side of a model's differential equations, at the current rates. */
export interface Kinetics {
  /** Writes the change per day of `state`. */
  slopeAt(state: Float64Array, slope: Float64Array): void;
}

/** For any number of strata, in one pass over them for each passage. */
export class StrataKinetics implements Kinetics {
  private readonly census: Census;
  private readonly rates: Rates;
  private readonly forces: Forces;
  private readonly scratch: Scratch;

  constructor(census: Census, rates: Rates, forces: Forces, scratch: Scratch) {
    this.census = census;
    this.rates = rates;
    this.forces = forces;
    this.scratch = scratch;
  }

  slopeAt(state: Float64Array, slope: Float64Array): void {
    const { census } = this;
    this.forces.update(state);
    slope.fill(0);
    for (const passages of census.passages) {
      for (const passage of passages) {
        const { transition, onward } = passage;
        const { branches } = transition;
        const target =
          onward >= 0
            ? onward
            : branches.length === 1 && branches[0].to !== OUTSIDE
              ? census.firstSlots[branches[0].to]
              : -1;
        const receiver =
          target >= 0
            ? slope.subarray(target * census.strata)
            : this.scratch.doubles('flow', census.strata).fill(0);
        const total = this.flow(passage, state, slope, receiver);
        if (onward < 0) slope[census.totalsAt + transition.index] += total;
        if (target < 0) this.branch(transition, receiver, slope);
      }
    }
    for (const transition of census.arrivals) {
      const { values, mask } = this.rates.all[transition.index].hazard;
      const flow = this.scratch.doubles('flow', census.strata);
      for (let s = 0; s < flow.length; s++)
        slope[census.totalsAt + transition.index] += flow[s] =
          (values[s & mask] * census.intake.weights[s]) / census.intake.total;
      this.branch(transition, flow, slope);
    }
  }

  private flow(
    { transition, slot }: Passage,
    state: Float64Array,
    slope: Float64Array,
    receiver: Float64Array,
  ): number {
    const { strata } = this.census;
    const { values: hazards, mask: hazardMask } = this.rates.all[transition.index].hazard;
    const { values: forces, mask: forceMask } = this.forces.fields[transition.index];
    let total = 0;
    for (let s = 0, at = slot * strata; s < strata; s++, at++) {
      const flow = hazards[s & hazardMask] * forces[s & forceMask] * state[at];
      slope[at] -= flow;
      receiver[s] += flow;
      total += flow;
    }
    return total;
  }

  private branch({ branches, index }: Transition, flow: Float64Array, slope: Float64Array): void {
    const { strata, firstSlots } = this.census;
    branches.forEach(({ to }, i) => {
      if (to === OUTSIDE) return;
      const { values, mask } = this.rates.all[index].shares[i];
      for (let s = 0, at = firstSlots[to] * strata; s < strata; s++)
        slope[at++] += values[s & mask] * flow[s];
    });
  }
}

import type { Random } from '../../math/random.ts';
import { binomial, poisson } from '../../math/variates.ts';
import { OUTSIDE, type Transition } from '../../model/transition.ts';
import type { Replicate } from '../job.ts';
import type { Stepper } from '../steps.ts';
import type { Census, Passage } from './census.ts';
import type { Forces } from './forces.ts';
import type { Rates } from './rates.ts';

/**
 * The chain binomial: each person leaves their slot with chance 1 - exp(-hazard x step), by competing hazards.
 * Those who stay then pass an Erlang stage with chance hazard x step, which keeps the mean of a duration.
 */
export class ChainBinomial implements Stepper {
  private readonly census: Census;
  private readonly rates: Rates;
  private readonly forces: Forces;
  private readonly random: Random;
  private readonly before: Float64Array;
  private readonly hazards: Float64Array;

  constructor(census: Census, rates: Rates, forces: Forces, { scratch, stream }: Replicate) {
    this.census = census;
    this.rates = rates;
    this.forces = forces;
    this.random = stream('dynamics');
    this.before = scratch.doubles('slope', census.state.length);
    this.hazards = new Float64Array(rates.all.length);
  }

  step(from: number, to: number): void {
    const { census, before } = this;
    const { strata, intake } = census;
    this.rates.update();
    this.forces.update(census.state);
    before.set(census.state);
    census.passages.forEach((passages, slot) => {
      if (passages.length === 0) return;
      for (let s = 0; s < strata; s++) if (before[slot * strata + s] > 0) this.empty(passages, s, to - from);
    });
    for (const transition of census.arrivals) {
      const { values, mask } = this.rates.all[transition.index].hazard;
      for (let s = 0; s < strata; s++) {
        // Beyond this the count is refused as an explosion anyway.
        const expected = Math.min(1e15, ((to - from) * values[s & mask] * intake.weights[s]) / intake.total);
        this.deliver(transition, s, poisson(this.random, expected));
      }
    }
    census.refresh();
  }

  private empty(passages: readonly Passage[], stratum: number, length: number): void {
    const { hazards, random } = this;
    const { state, strata } = this.census;
    let timed: Passage | undefined;
    let stageHazard = 0;
    for (let i = 0; i < passages.length; i++) {
      const { index, duration } = passages[i].transition;
      const { hazard } = this.rates.all[index];
      const force = this.forces.fields[index];
      hazards[i] = hazard.values[stratum & hazard.mask] * force.values[stratum & force.mask];
      if (!duration) continue;
      timed = passages[i];
      stageHazard = hazards[i];
      hazards[i] = 0;
    }
    const at = passages[0].slot * strata + stratum;
    const leaving = binomial(random, this.before[at], -Math.expm1(-this.hazardFrom(0, passages) * length));
    state[at] -= leaving;
    for (let i = 0, left = leaving; left > 0; i++) {
      const people = binomial(random, left, hazards[i] / this.hazardFrom(i, passages));
      left -= people;
      this.deliver(passages[i].transition, stratum, people);
    }
    if (!timed) return;
    const passing = binomial(random, this.before[at] - leaving, stageHazard * length);
    state[at] -= passing;
    if (timed.onward >= 0) state[timed.onward * strata + stratum] += passing;
    else this.deliver(timed.transition, stratum, passing);
  }

  private hazardFrom(first: number, passages: readonly Passage[]): number {
    let rest = 0;
    for (let i = first; i < passages.length; i++) rest += this.hazards[i];
    return rest;
  }

  private deliver({ branches, index }: Transition, stratum: number, people: number): void {
    const { state, strata, firstSlots, totalsAt } = this.census;
    const { shares } = this.rates.all[index];
    state[totalsAt + index] += people;
    for (let i = 0, left = people; left > 0; i++) {
      let rest = 0;
      for (let j = i; j < shares.length; j++) rest += shares[j].values[stratum & shares[j].mask];
      const taken = binomial(this.random, left, shares[i].values[stratum & shares[i].mask] / rest);
      left -= taken;
      if (branches[i].to !== OUTSIDE) state[firstSlots[branches[i].to] * strata + stratum] += taken;
    }
  }
}

/** Euler's method, with no more people leaving a compartment in a step than it holds. */
import { findingAt, type Warn } from '../../base/problem.ts';
import type { Scratch } from '../../base/scratch.ts';
import { OUTSIDE, type Transition } from '../../model/transition.ts';
import type { Replicate } from '../job.ts';
import type { Stepper } from '../steps.ts';
import type { Census, Passage } from './census.ts';
import type { Forces } from './forces.ts';
import { type Field, ONE, type Rates } from './rates.ts';
import type { ScalarKinetics } from './scalar-kinetics.ts';
import { drainBy, drainEvenly, GREATEST, LEFT, MOVED } from './drains.ts';

/** Stages are meant to empty in one step when a duration is fixed. */
function warnOfCap(transition: Transition | undefined, warn: Warn): boolean {
  if (transition === undefined || transition.duration) return false;
  const cause = `in some steps ${transition.name} would have moved more people than there were, and was held to them`;
  warn(findingAt({ path: transition.path, onKey: true }, cause, 'Lower run.step, or use the ode engine.'));
  return true;
}

export class ScalarEuler implements Stepper {
  private readonly census: Census;
  private readonly rates: Rates;
  private readonly kinetics: ScalarKinetics;
  private readonly warn: Warn;
  private readonly slope: Float64Array;
  private warned = false;

  constructor(census: Census, rates: Rates, kinetics: ScalarKinetics, { scratch, warn }: Replicate) {
    this.census = census;
    this.rates = rates;
    this.kinetics = kinetics;
    this.warn = warn;
    this.slope = scratch.doubles('slope', census.state.length);
  }

  step(from: number, to: number): void {
    const { slope, kinetics } = this;
    const { state } = this.census;
    const length = to - from;
    this.rates.update();
    kinetics.slopeAt(state, slope, 1 / length);
    for (let i = 0; i < state.length; i++) {
      const count = state[i] + length * slope[i];
      state[i] = count < 0 ? 0 : count;
    }
    this.census.refresh();
    if (kinetics.capped !== undefined) this.warned ||= warnOfCap(kinetics.capped, this.warn);
  }
}

/**
 * For many strata, in place and in one pass for each passage. Slots are emptied from the last to the first. The
 * invariant: a slot receives nobody until it has been emptied, so people going back to an earlier slot wait aside.
 */
export class StrataEuler implements Stepper {
  private readonly census: Census;
  private readonly rates: Rates;
  private readonly forces: Forces;
  private readonly registers: Float64Array;
  private readonly scratch: Scratch;
  private readonly warn: Warn;
  private readonly slots: Float64Array[];
  /** By slot, where people from later slots wait; undefined if none come. */
  private readonly waiting: (Float64Array | undefined)[];
  /** By slot, its people once the step is done. */
  private readonly sums: Float64Array;
  private readonly tally: Float64Array;
  private capped: Transition | undefined;
  private warned = false;

  constructor(census: Census, rates: Rates, forces: Forces, { registers, scratch, warn }: Replicate) {
    const { state, strata, passages, firstSlots } = census;
    const comesBackTo = (slot: number): boolean =>
      passages
        .flat()
        .some(
          (passage) =>
            passage.slot > slot && passage.transition.branches.some(({ to }) => firstSlots[to] === slot),
        );
    this.census = census;
    this.rates = rates;
    this.forces = forces;
    this.registers = registers;
    this.scratch = scratch;
    this.warn = warn;
    this.slots = passages.map((_, slot) => state.subarray(slot * strata, (slot + 1) * strata));
    this.waiting = passages.map((_, slot) =>
      comesBackTo(slot) ? scratch.doubles(`waiting ${slot}`, strata) : undefined,
    );
    this.sums = new Float64Array(passages.length);
    this.tally = scratch.doubles('tally', 3);
  }

  step(from: number, to: number): void {
    const { census, slots, waiting, sums, registers } = this;
    const { layout } = census.model;
    const length = to - from;
    this.rates.update();
    this.forces.update(census.state);
    // A compartment that nobody leaves has one slot, and keeps its count.
    census.passages.forEach(
      (passages, slot) =>
        (sums[slot] = passages.length > 0 ? 0 : registers[layout.counts + census.compartmentOf[slot]]),
    );
    for (const aside of waiting) aside?.fill(0);
    for (let slot = slots.length - 1; slot >= 0; slot--) this.empty(census.passages[slot], length);
    waiting.forEach((aside, slot) => aside && addScaled(slots[slot], aside, ONE));
    for (const transition of census.arrivals) {
      const { values, mask } = this.rates.all[transition.index].hazard;
      const flow = this.scratch.doubles('flow', census.strata);
      for (let s = 0; s < flow.length; s++)
        census.state[census.totalsAt + transition.index] += flow[s] =
          (length * values[s & mask] * census.intake.weights[s]) / census.intake.total;
      this.branch(transition, flow, -1);
    }
    this.publish();
    this.warned ||= warnOfCap(this.capped, this.warn);
  }

  private empty(passages: readonly Passage[], length: number): void {
    const { census, scratch, tally } = this;
    const shares = passages.length > 1 ? this.sharesInTurn(passages, length) : undefined;
    passages.forEach(({ transition, onward, slot }, i) => {
      const [{ to }, other] = transition.branches;
      const target =
        onward >= 0 ? onward : other === undefined && to !== OUTSIDE ? census.firstSlots[to] : -1;
      const receiver =
        target < 0 ? scratch.doubles('flow', census.strata).fill(0) : this.receiverFor(target, slot);
      const [hazard, force] = [this.rates.all[transition.index].hazard, this.forces.fields[transition.index]];
      if (shares) drainBy(this.slots[slot], receiver, 1, shares[i], tally);
      else if (hazard.mask !== 0)
        drainBy(this.slots[slot], receiver, length, this.hazardsOf(transition, 0), tally);
      else if (force.mask !== 0)
        drainBy(this.slots[slot], receiver, length * hazard.values[0], force.values, tally);
      else drainEvenly(this.slots[slot], receiver, length * hazard.values[0], tally);
      if (tally[GREATEST] > 1 + 1e-9) this.capped = transition;
      if (i === passages.length - 1) this.sums[slot] += tally[LEFT];
      if (onward < 0) census.state[census.totalsAt + transition.index] += tally[MOVED];
      if (target < 0) this.branch(transition, receiver, slot);
      else this.sums[target] += tally[MOVED];
    });
  }

  private hazardsOf({ index }: Transition, buffer: number): Float64Array {
    const [hazard, force] = [this.rates.all[index].hazard, this.forces.fields[index]];
    const hazards = this.scratch.doubles(`hazards ${buffer}`, this.census.strata);
    for (let s = 0; s < hazards.length; s++)
      hazards[s] = hazard.values[s & hazard.mask] * force.values[s & force.mask];
    return hazards;
  }

  /** For each way out of a slot, its share of those whom the ways before it have left. */
  private sharesInTurn(passages: readonly Passage[], length: number): Float64Array[] {
    const people = this.slots[passages[0].slot];
    const shares = passages.map(({ transition }, i) => this.hazardsOf(transition, i));
    for (let s = 0; s < people.length; s++) {
      let total = 0;
      for (let i = 0; i < shares.length; i++) total += shares[i][s];
      if (total * length > 1 + 1e-9 && people[s] > 0) this.capped = passages[0].transition;
      const days = Math.min(length, 1 / total);
      for (let i = 0, rest = 1; i < shares.length; i++) {
        const share = shares[i][s] * days;
        shares[i][s] = share < rest ? share / rest : Number(share > 0);
        rest -= share;
      }
    }
    return shares;
  }

  private receiverFor(target: number, from: number): Float64Array {
    return (target < from && this.waiting[target]) || this.slots[target];
  }

  private branch({ branches, index }: Transition, flow: Float64Array, from: number): void {
    branches.forEach(({ to }, i) => {
      const target = this.census.firstSlots[to];
      if (to !== OUTSIDE)
        this.sums[target] += addScaled(this.receiverFor(target, from), flow, this.rates.all[index].shares[i]);
    });
  }

  /** The sums are known from the passes, which saves another over all cells. */
  private publish(): void {
    const { census, registers } = this;
    const { layout, dead } = census.model;
    if (layout.tallies.length > 0 || census.arrivals.length > 0) return census.refresh();
    registers.fill(0, layout.counts, layout.counts + dead.length);
    registers[layout.living] = 0;
    census.compartmentOf.forEach((compartment, slot) => {
      registers[layout.counts + compartment] += this.sums[slot];
      if (!dead[compartment]) registers[layout.living] += this.sums[slot];
    });
    registers.set(census.state.subarray(census.totalsAt), layout.totals);
  }
}

/** Adds `amounts` times `shares` to `target`, and returns how much that was. */
function addScaled(target: Float64Array, amounts: Float64Array, { values, mask }: Field): number {
  let total = 0;
  for (let s = 0; s < target.length; s++) {
    const amount = amounts[s] * values[s & mask];
    target[s] += amount;
    total += amount;
  }
  return total;
}

import { formatNumber } from '../../base/format.ts';
import { fail } from '../../base/problem.ts';
import { apportion } from '../../math/apportion.ts';
import { LARGEST_EXACT_VALUE } from '../../math/exact-moments.ts';
import type { Move } from '../../model/interventions.ts';
import type { Model } from '../../model/model.ts';
import { OUTSIDE, type Transition } from '../../model/transition.ts';
import type { Random } from '../../math/random.ts';
import { TIME } from '../../scenario/parameters.ts';
import type { Replicate } from '../job.ts';

/** A transition acting on one slot. If `onward` is a slot, it leads to the next Erlang stage and not out. */
export interface Passage {
  readonly transition: Transition;
  readonly slot: number;
  readonly onward: number;
}

/** The slots of a model: one for each compartment, or for each of its Erlang stages. */
export function firstSlotsOf({ compartments, transitions }: Model): number[] {
  const firstSlots = [0];
  compartments.forEach((_, c) => {
    const stages = transitions.find(({ from, duration }) => from === c && duration)?.duration?.stages ?? 1;
    firstSlots.push(firstSlots[c] + stages);
  });
  return firstSlots;
}

/** People counted by slot and stratum. */
export class Census {
  readonly model: Model;
  readonly strata: number;
  readonly sizes: Float64Array;
  /** Compartment c has the slots from `firstSlots[c]` up to `firstSlots[c + 1]`. */
  readonly firstSlots: readonly number[];
  readonly compartmentOf: readonly number[];
  /** Slot i in stratum s is at `i * strata + s`. The totals of the transitions follow, from `totalsAt`. */
  readonly state: Float64Array;
  readonly totalsAt: number;
  /** By slot, the ways out of it. */
  readonly passages: readonly (readonly Passage[])[];
  readonly arrivals: readonly Transition[];
  /** Arrivals are shared among strata as these weights are of their total: by size, unless nobody is there yet. */
  readonly intake: { readonly weights: Float64Array; readonly total: number };
  /** Whether the number of living people can change. */
  readonly isOpen: boolean;
  readonly wholePeople: boolean;
  private readonly replicate: Replicate;
  private readonly streams = new Map<Move, Random>();

  constructor(model: Model, sizes: Float64Array, wholePeople: boolean, replicate: Replicate) {
    const { transitions, dead } = model;
    const firstSlots = firstSlotsOf(model);
    this.model = model;
    this.sizes = sizes;
    this.strata = sizes.length;
    this.wholePeople = wholePeople;
    this.replicate = replicate;
    this.firstSlots = firstSlots;
    this.compartmentOf = dead.flatMap((_, c) => new Array<number>(firstSlots[c + 1] - firstSlots[c]).fill(c));
    this.totalsAt = this.compartmentOf.length * this.strata;
    this.state = replicate.scratch.doubles('census', this.totalsAt + transitions.length).fill(0);
    this.state.set(sizes);
    this.passages = this.compartmentOf.map((c, slot) =>
      transitions
        .filter(({ from }) => from === c)
        .map((transition) => ({
          transition,
          slot,
          onward: transition.duration && slot + 1 < firstSlots[c + 1] ? slot + 1 : -1,
        })),
    );
    this.arrivals = transitions.filter(({ from }) => from === OUTSIDE);
    const total = this.arrivals.length > 0 ? sizes.reduce((a, b) => a + b) : 0;
    this.intake = total > 0 ? { weights: sizes, total } : { weights: Float64Array.of(1), total: 1 };
    this.isOpen =
      dead.includes(true) ||
      transitions.some(({ from, branches }) => from === OUTSIDE || branches[0].to === OUTSIDE);
  }

  /** Writes the totals of a state, or of any vector shaped like one, into registers. */
  publish(state: Float64Array, registers: Float64Array): void {
    const { strata, firstSlots, totalsAt } = this;
    const { layout, dead } = this.model;
    let living = 0;
    for (let c = 0, at = 0; c < dead.length; c++) {
      let count = 0;
      for (const end = firstSlots[c + 1] * strata; at < end; at++) count += state[at];
      registers[layout.counts + c] = count;
      if (!dead[c]) living += count;
    }
    registers[layout.living] = living;
    for (let at = totalsAt; at < state.length; at++) registers[layout.totals + at - totalsAt] = state[at];
    for (let i = 0; i < layout.tallies.length; i++) {
      const { register, compartment, stratum } = layout.tallies[i];
      registers[register] = this.countIn(state, compartment, stratum);
    }
  }

  /** Publishes the census's own state, and stops a run whose numbers have exploded. */
  refresh(): void {
    const { registers } = this.replicate;
    const { layout, transitions } = this.model;
    this.publish(this.state, registers);
    let largest = registers[layout.living];
    for (let at = this.totalsAt; at < this.state.length; at++)
      largest = Math.max(largest, this.state[at] / 4);
    if (largest < LARGEST_EXACT_VALUE / 4) return;
    const totalOf = ({ index }: Transition): number => registers[layout.totals + index];
    const culprit = (this.arrivals.length > 0 ? this.arrivals : transitions).reduce((a, b) =>
      totalOf(b) > totalOf(a) ? b : a,
    );
    const cause = `the numbers explode: by day ${formatNumber(registers[TIME])}, ${culprit.name} has moved ${totalOf(culprit).toExponential(1)} people`;
    fail({ path: culprit.path, onKey: true }, cause, 'Lower its rate, or balance it with departures.');
  }

  /** The people of a compartment, or with -1 the living, in one stratum. */
  countIn(state: Float64Array, compartment: number, stratum: number): number {
    const { firstSlots, strata } = this;
    let count = 0;
    if (compartment >= 0) {
      for (let slot = firstSlots[compartment]; slot < firstSlots[compartment + 1]; slot++)
        count += state[slot * strata + stratum];
    } else {
      for (let c = 0; c < this.model.dead.length; c++)
        if (!this.model.dead[c]) count += this.countIn(state, c, stratum);
    }
    return count;
  }

  /** Adds a compartment's people in each stratum, times `weight`, to `result`. */
  addUp(state: Float64Array, compartment: number, weight: number, result: Float64Array): void {
    const { strata } = this;
    for (let slot = this.firstSlots[compartment]; slot < this.firstSlots[compartment + 1]; slot++) {
      for (let s = 0, at = slot * strata; s < strata; s++) result[s] += weight * state[at++];
    }
  }

  livingIn(strata: readonly boolean[] | undefined): number {
    if (!strata) return this.replicate.registers[this.model.layout.living];
    return strata.reduce(
      (total, covered, stratum) => (covered ? total + this.countIn(this.state, -1, stratum) : total),
      0,
    );
  }

  /** Moves up to `people`: the strata with priority one after another, then all others in proportion. */
  move(move: Move, people: number): number {
    const { state, strata, firstSlots } = this;
    const source = state.subarray(firstSlots[move.from] * strata, firstSlots[move.from + 1] * strata);
    const random = this.streams.get(move) ?? this.replicate.stream(`intervention ${move.name}`);
    this.streams.set(move, random);
    let moved = 0;
    for (const only of [...move.priority, -1]) {
      if (moved >= people) break;
      const eligible = source.map((count, i) =>
        move.strata?.[i % strata] !== false && (only < 0 || only === i % strata) ? count : 0,
      );
      const taken = Math.min(
        people - moved,
        eligible.reduce((a, b) => a + b),
      );
      apportion(taken, eligible, this.wholePeople ? random.uniform() : undefined).forEach((due, i) => {
        const share = Math.min(due, source[i]);
        source[i] -= share;
        state[firstSlots[move.to] * strata + (i % strata)] += share;
        moved += share;
      });
    }
    this.refresh();
    return moved;
  }
}

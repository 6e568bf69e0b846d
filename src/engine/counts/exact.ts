/**
 * The exact stochastic engine for counts: Gillespie's direct method, with a sum tree over strata.
 * Leaf j holds the rate of all transitions of people from stratum j, and of all infections that take place in j.
 * The invariant: after every event, each leaf that the event can affect is worked out again.
 */
import type { Random } from '../../math/random.ts';
import { SumTree } from '../../math/sum-tree.ts';
import { branchAt, factorsOf, isContagion, OUTSIDE, type Transition } from '../../model/transition.ts';
import type { Mixing } from '../../population/strata/mixing.ts';
import { TIME } from '../../scenario/parameters.ts';
import { Ceilings } from '../ceilings.ts';
import type { Job, Replicate } from '../job.ts';
import type { Observer } from '../observer.ts';
import { EVENTS_PER_CHECK, RunawayGuard } from '../runaway.ts';
import type { Census } from './census.ts';
import { Encounters, type Route } from './encounters.ts';

/** A way for an event to come about: a route of contagion, a passage out of a slot, or with neither an arrival. */
interface Channel extends Route {
  readonly slot: number;
  readonly onward: number;
}

export class ExactCounts {
  private readonly census: Census;
  private readonly observer: Observer;
  private readonly registers: Float64Array;
  private readonly random: Random;
  private readonly channels: readonly Channel[];
  private readonly ceilings: Ceilings;
  /** The ceilings that the tree was last built from. */
  private readonly hazards: Float64Array;
  private readonly encounters: Encounters;
  private readonly tree: SumTree;
  private readonly guard: RunawayGuard;
  private readonly isStale: Uint8Array;
  private readonly stale: number[] = [];
  private events = 0;
  private eventsSinceRecount = 0;
  /** Proposals turned down in a row. */
  private refusals = 0;

  constructor(
    job: Job,
    census: Census,
    mixing: Mixing,
    observer: Observer,
    { registers, stream }: Replicate,
  ) {
    const routes = job.model.transitions.flatMap((transition) =>
      transition.sources.map((_, source) => ({ transition, source, slot: -1, onward: -1 })),
    );
    this.channels = [
      ...routes,
      ...census.passages
        .flat()
        .filter(({ transition }) => !isContagion(transition))
        .map(({ transition, slot, onward }) => ({ transition, source: -1, slot, onward })),
      ...census.arrivals.map((transition) => ({ transition, source: -1, slot: -1, onward: -1 })),
    ];
    this.census = census;
    this.observer = observer;
    this.registers = registers;
    this.random = stream('dynamics');
    this.ceilings = new Ceilings(
      this.channels.map(({ transition, source }) => factorsOf(transition, source)),
      registers,
    );
    this.hazards = new Float64Array(this.channels.length);
    this.encounters = new Encounters(census, mixing, routes);
    this.tree = new SumTree(census.strata);
    const everyone = census.sizes.reduce((a, b) => a + b);
    this.guard = new RunawayGuard(job, registers, everyone);
    this.isStale = new Uint8Array(census.strata);
  }

  advance(from: number, until: number): number {
    const { registers, ceilings, observer, random, tree } = this;
    ceilings.renew(from);
    this.recount();
    while (registers[TIME] < until && !observer.alarmed) {
      if (ceilings.followsState || registers[TIME] >= ceilings.validUntil) this.renew();
      const end = Math.min(until, ceilings.validUntil);
      const time = registers[TIME] + random.exponential() / tree.total;
      if (!(time < end)) observer.reach(end);
      else if (time <= observer.quietUntil || observer.reach(time)) this.propose(time);
    }
    return registers[TIME];
  }

  private renew(): void {
    const { ceilings, hazards } = this;
    ceilings.renew(this.registers[TIME]);
    if (hazards.every((hazard, i) => hazard === ceilings.values[i])) return;
    const infects = (hazard: number, i: number): boolean => hazard > 0 !== ceilings.values[i] > 0;
    if (hazards.some(infects)) return this.recount();
    hazards.set(ceilings.values);
    for (let place = 0; place < this.census.strata; place++) this.updateLeaf(place);
  }

  private recount(): void {
    const { channels, hazards, census } = this;
    hazards.set(this.ceilings.values);
    const heads = census.model.transitions.map((transition) =>
      channels.flatMap((channel, i) =>
        channel.transition === transition && channel.source >= 0 && hazards[i] > 0
          ? [transition.sources[channel.source].compartment]
          : [],
      ),
    );
    this.encounters.recount(heads);
    for (let place = 0; place < census.strata; place++) this.updateLeaf(place);
    this.eventsSinceRecount = 0;
  }

  private rateOf(index: number, place: number): number {
    const channel = this.channels[index];
    const { state, strata, intake } = this.census;
    if (channel.slot >= 0) return this.hazards[index] * state[channel.slot * strata + place];
    return (
      this.hazards[index] *
      (channel.source >= 0 ? this.encounters.rateAt(channel, place) : intake.weights[place] / intake.total)
    );
  }

  private updateLeaf(place: number): void {
    let rate = 0;
    for (let index = 0; index < this.channels.length; index++) rate += this.rateOf(index, place);
    this.tree.set(place, rate);
  }

  private readonly touch = (place: number): void => {
    if (this.isStale[place]) return;
    this.isStale[place] = 1;
    this.stale.push(place);
  };

  private propose(time: number): void {
    const { channels, random, tree, census } = this;
    this.registers[TIME] = time;
    const place = tree.find(random.uniform() * tree.total);
    let index = 0;
    for (let rest = tree.remainder; index < channels.length && (rest -= this.rateOf(index, place)) >= 0;)
      index++;
    if (index === channels.length) return;
    const { transition, source, onward } = channels[index];
    const stratum =
      source >= 0 && census.strata > 1
        ? this.encounters.victimAt(transition.from, place, random.uniform())
        : place;
    if (stratum < 0) return;
    if (this.ceilings.loose && !this.ceilings.accepts(index, stratum, 0, random)) return this.refuse();
    this.refusals = 0;
    const slot = source >= 0 ? this.stageOf(transition.from, stratum) : channels[index].slot;
    if (slot >= 0) census.state[slot * census.strata + stratum]--;
    if (onward >= 0) census.state[onward * census.strata + stratum]++;
    else this.deliver(transition, stratum);
    this.touch(stratum);
    for (let next = this.stale.pop(); next !== undefined; next = this.stale.pop()) {
      this.isStale[next] = 0;
      this.updateLeaf(next);
    }
    this.observer.see();
    if (++this.eventsSinceRecount > 10_000 + this.encounters.cost) this.recount();
    if (++this.events % EVENTS_PER_CHECK === 0) this.guard.check(time);
  }

  /** After a pulse, the ceiling is far above the rate. A new one may be taken at any proposal without bias. */
  private refuse(): void {
    if (++this.refusals < 100 + this.census.strata) return;
    this.refusals = 0;
    this.renew();
  }

  /** The slot of a random person in a compartment. */
  private stageOf(compartment: number, stratum: number): number {
    const { state, strata, firstSlots } = this.census;
    let slot = firstSlots[compartment];
    if (firstSlots[compartment + 1] === slot + 1) return slot;
    let rest = Math.floor(this.random.uniform() * this.census.countIn(state, compartment, stratum));
    while (rest >= state[slot * strata + stratum]) rest -= state[slot++ * strata + stratum];
    return slot;
  }

  private deliver(transition: Transition, stratum: number): void {
    const { census, registers } = this;
    const { layout, dead } = census.model;
    const { from, branches, index } = transition;
    const { to } =
      branches[branches.length > 1 ? branchAt(transition, registers, stratum, this.random.uniform()) : 0];
    registers[layout.totals + index] = ++census.state[census.totalsAt + index];
    if (to !== OUTSIDE) {
      census.state[census.firstSlots[to] * census.strata + stratum]++;
      this.note(to, stratum, 1);
    }
    if (from !== OUTSIDE) this.note(from, stratum, -1);
    const born = Number(to !== OUTSIDE && !dead[to]) - Number(from !== OUTSIDE && !dead[from]);
    if (born !== 0) this.note(-1, stratum, born);
  }

  /** Notes a change in a compartment, or with -1 among the living. */
  private note(compartment: number, stratum: number, by: number): void {
    const { counts, living, tallies } = this.census.model.layout;
    this.registers[compartment < 0 ? living : counts + compartment] += by;
    for (let i = 0; i < tallies.length; i++) {
      if (tallies[i].compartment === compartment && tallies[i].stratum === stratum)
        this.registers[tallies[i].register] += by;
    }
    this.encounters.change(compartment, stratum, by, this.touch);
  }
}

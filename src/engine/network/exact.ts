/**
 * The exact continuous-time engine for networks: Gillespie's direct method with null events.
 *
 * Infection passes along open edges, those from an infectious to a susceptible person. Keeping that set current
 * would cost a pass over the neighbours at every event. Instead, edges are proposed from a larger set that is
 * cheap to keep, and a proposal along a closed edge does nothing. The invariant that keeps this exact: every open
 * edge is in the set once, and is proposed at exactly its hazard, whatever else the set holds. The set is
 *
 * - all edges out of infectious people, or all edges into susceptible people, whichever is smaller just now
 *   (see Proposals); or
 * - when that has wasted more work than listing would have cost, a list of edges (see OpenEdges).
 *
 * The choice depends on the past alone, and the process has no memory, so switching changes no probability.
 */
import type { Random } from '../../math/random.ts';
import { erlang } from '../../math/variates.ts';
import { branchAt } from '../../model/transition.ts';
import { TIME } from '../../scenario/parameters.ts';
import { Ceilings } from '../ceilings.ts';
import type { Dynamics, Job, Replicate } from '../job.ts';
import type { Observer } from '../observer.ts';
import { EVENTS_PER_CHECK, RunawayGuard } from '../runaway.ts';
import { type Channel, channelsOf } from './channels.ts';
import { OpenEdges } from './open-edges.ts';
import type { People } from './people.ts';
import { lanes, LONGEST_BATCH, members, moverOf, partners, places, Proposals, wanted } from './proposals.ts';
import type { Strengths } from './strengths.ts';

/** What an event costs while open edges are listed, in proposals. */
function costOfListing(degree: number): number {
  return 12 + 0.3 * degree;
}

export class ExactNetwork implements Dynamics {
  /** How much wasted work, in proposals, pays for switching to or from the list. */
  patience: number;
  private readonly people: People;
  private readonly proposals: Proposals;
  private readonly registers: Float64Array;
  private readonly listingCost: number;
  private readonly observer: Observer;
  private readonly replicate: Replicate;
  private readonly random: Random;
  private readonly guard: RunawayGuard;
  private readonly ceilings: Ceilings;
  private readonly channels: readonly Channel[];
  private readonly contagious: readonly Channel[];
  private readonly counts: number;
  private readonly totals: number;
  /** By channel: the hazard per person or unit of edge weight, and the rate of proposals. */
  private readonly hazards: Float64Array;
  private readonly rates: Float64Array;
  private openEdges: OpenEdges | undefined;
  private regret = 0;
  private events = 0;
  private batchLength = 2;

  constructor(job: Job, people: People, strengths: Strengths, observer: Observer, replicate: Replicate) {
    const { contagious, all } = channelsOf(job.model);
    this.people = people;
    this.proposals = new Proposals(people, strengths, all);
    this.registers = replicate.registers;
    this.listingCost = costOfListing(people.graph.outgoing.neighbours.length / people.graph.size);
    this.observer = observer;
    this.replicate = replicate;
    this.random = replicate.stream('dynamics');
    this.guard = new RunawayGuard(job, replicate.registers, people.graph.size);
    this.channels = all;
    this.contagious = contagious;
    this.counts = job.model.layout.counts;
    this.totals = job.model.layout.totals;
    this.ceilings = new Ceilings(
      [
        ...all.map(({ transition }) => transition.hazard),
        ...contagious.map(({ transition, source }) => transition.sources[source].weight),
      ],
      replicate.registers,
    );
    this.hazards = new Float64Array(all.length);
    this.rates = new Float64Array(all.length);
    this.patience = 256 + people.graph.size / 2 + people.graph.outgoing.neighbours.length / 8;
  }

  advance(from: number, until: number): number {
    const { registers, ceilings } = this;
    registers[TIME] = from;
    this.renewHazards(from);
    while (registers[TIME] < until) {
      if (ceilings.followsState || registers[TIME] >= ceilings.validUntil) this.renewHazards(registers[TIME]);
      const end = Math.min(until, ceilings.validUntil);
      if (this.openEdges) this.runListed(end, this.openEdges);
      else this.runBatch(end);
    }
    return until;
  }

  private renewHazards(time: number): void {
    const { ceilings, hazards } = this;
    ceilings.renew(time);
    for (let channel = 0; channel < hazards.length; channel++) {
      const weight = channel < this.contagious.length ? ceilings.values[hazards.length + channel] : 1;
      hazards[channel] = ceilings.values[channel] * weight;
    }
  }

  /** Works through a batch of proposals, from the time in the registers up to `end` at most. */
  private runBatch(end: number): void {
    const { proposals, batchLength, registers, random } = this;
    if (!proposals.draw(batchLength, this.hazards, random)) return this.idleUntil(end);
    const { channelOf, listOf, roleOf, meanWait } = proposals;
    const { state, roster } = this.people;
    const { starts, sizes, members: current } = roster;
    const eventsBefore = this.events;
    let used = 0;
    // The clock is only needed at a success, when it moves by the waits of all proposals since the last one.
    let timed = 0;
    while (used < batchLength) {
      const i = used++;
      const member = current[places[i]];
      const partner = member === members[i] ? partners[i] : proposals.partnerOf(i, member);
      if (state[partner] !== wanted[i]) continue;
      const lane = lanes[i];
      if (places[i] >= starts[listOf[lane]] + sizes[listOf[lane]]) continue;
      registers[TIME] += meanWait * erlang(random, used - timed);
      timed = used;
      if (registers[TIME] >= end || this.fire(channelOf[lane], moverOf(roleOf[lane], member, partner))) break;
    }
    if (used > timed) registers[TIME] += meanWait * erlang(random, used - timed);
    if (registers[TIME] >= end) return this.idleUntil(end);
    this.batchLength = Math.min(LONGEST_BATCH, used + (used >> 1) + 2);
    this.review(used - (this.events - eventsBefore) * this.listingCost);
  }

  /** One step of the plain direct method, with contagions drawn from the list of open edges. */
  private runListed(end: number, openEdges: OpenEdges): void {
    const { channels, hazards, rates, registers, random } = this;
    const { roster, graph } = this.people;
    let total = 0;
    let unlistedRate = 0;
    for (let c = 0; c < channels.length; c++) {
      const { from, by } = channels[c];
      total += rates[c] = hazards[c] * (by < 0 ? registers[this.counts + from] : openEdges.reach(c));
      if (by >= 0) unlistedRate += hazards[c] * Math.min(roster.reach(by), roster.reach(from));
    }
    const wait = random.exponential() / total;
    if (!(registers[TIME] + wait < end)) return this.idleUntil(end);
    registers[TIME] += wait;
    let point = random.uniform() * total;
    let channel = 0;
    while (channel < channels.length && point >= rates[channel]) point -= rates[channel++];
    if (channel === channels.length) return;
    const { from, by } = channels[channel];
    point /= hazards[channel];
    const node =
      by < 0
        ? roster.memberAt(from, point | 0)
        : openEdges.draw(channel, point, random)
          ? openEdges.target
          : -1;
    if (node >= 0) this.fire(channel, node);
    const degree = node < 0 ? 0 : graph.outgoing.offsets[node + 1] - graph.outgoing.offsets[node];
    this.review(costOfListing(degree) - unlistedRate * wait);
  }

  /** Carries out an event at the time in the registers. True if the rest of the batch no longer holds. */
  private fire(channel: number, node: number): boolean {
    const { observer, registers, ceilings } = this;
    const time = registers[TIME];
    if (time > observer.quietUntil) {
      observer.reach(time);
      registers[TIME] = time;
    }
    if (ceilings.loose && !this.accepts(channel)) return false;
    const { transition } = this.channels[channel];
    const branch =
      transition.branches.length > 1 ? branchAt(transition, registers, this.random.uniform()) : 0;
    const outgrown = this.people.move(node, transition.branches[branch].to);
    registers[this.totals + transition.index]++;
    this.openEdges?.update(node);
    observer.see();
    this.events++;
    return outgrown || ceilings.followsState;
  }

  private accepts(channel: number): boolean {
    const { ceilings, random } = this;
    const isSpontaneous = channel >= this.contagious.length;
    return (
      ceilings.accepts(channel, random) &&
      (isSpontaneous || ceilings.accepts(this.channels.length + channel, random))
    );
  }

  private idleUntil(end: number): void {
    this.observer.reach(end);
    this.registers[TIME] = end;
  }

  /** `waste` is the work just done, less what the other way of proposing would have taken. */
  private review(waste: number): void {
    this.regret = Math.max(0, this.regret + waste);
    if (this.regret > this.patience) this.switchEdgeSet();
    if (this.events < EVENTS_PER_CHECK) return;
    this.events -= EVENTS_PER_CHECK;
    this.guard.check(this.registers[TIME]);
  }

  switchEdgeSet(): void {
    const { people } = this;
    this.regret = 0;
    this.openEdges = this.openEdges
      ? undefined
      : new OpenEdges(
          people,
          this.contagious,
          this.replicate.scratch.doubles('changedAt', people.graph.size),
        );
  }
}

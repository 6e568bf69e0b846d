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
 * The choice depends on the past alone, and proposals have no memory, so switching changes no probability.
 * What does have a memory, such as a duration, waits on the calendar and comes between the proposals.
 */
import type { Random } from '../../math/random.ts';
import type { Adjacency } from '../../population/graph/graph.ts';
import { TIME } from '../../scenario/parameters.ts';
import { Ceilings } from '../ceilings.ts';
import type { Experiment } from '../../model/experiment.ts';
import type { Replicate } from '../replicate.ts';
import type { Observer } from './observer.ts';
import { RunawayGuard } from '../runaway.ts';
import { EVENTS_PER_CHECK } from '../../compile/engines/exact/exact.ts';
import { type Channel, channelsOf } from './channels.ts';
import type { ChangingContacts } from './changing-contacts.ts';
import { OpenEdges } from './open-edges.ts';
import type { Contacts, People } from './people.ts';
import { PlainEvents } from './plain-events.ts';
import {
  CHANNEL,
  FIRST_PLACE,
  SEGMENT,
  SEGMENT_INTEGERS,
  LIST,
  LONGEST_BATCH,
  MEMBER,
  moverOf,
  PARTNER,
  PLACE,
  PROPOSAL,
  Proposals,
  ROLE,
  WANTED,
} from './proposals.ts';
import { ReplayedContagion } from './replayed-contagion.ts';
import type { Responses } from './responses/responses.ts';

/** Among fewer people, setting up the SIMD loop takes longer than it saves. */
const FEWEST_FOR_SIMD = 64;

/** What an event costs while open edges are listed, in proposals. */
function costOfListing(degree: number): number {
  return 12 + 0.3 * degree;
}

export class ExactNetwork {
  private readonly people: People;
  private readonly responses: Responses;
  private readonly changing: ChangingContacts | undefined;
  private readonly observer: Observer;
  private readonly replicate: Replicate;
  private readonly registers: Float64Array;
  private readonly random: Random;
  private readonly guard: RunawayGuard;
  private readonly channels: readonly Channel[];
  private readonly contagious: readonly Channel[];
  private readonly ceilings: Ceilings;
  private readonly proposals: Proposals;
  private readonly plainEvents: PlainEvents | undefined;
  private readonly replayed: ReplayedContagion | undefined;
  /** By channel: the hazard per person or unit of edge weight, and the rate of proposals. */
  private readonly hazards: Float64Array;
  private readonly rates: Float64Array;
  /** How much wasted work, in proposals, pays for switching to or from the list. */
  private readonly patience: number;
  private readonly listingCost: number;
  private openEdges: OpenEdges | undefined;
  private unsubscribe: (() => void) | undefined;
  private regret = 0;
  private events = 0;
  private batchLength = 2;

  constructor(
    experiment: Experiment,
    people: People,
    responses: Responses,
    { graph, strengths, replay }: Contacts,
    changing: ChangingContacts | undefined,
    observer: Observer,
    replicate: Replicate,
  ) {
    this.people = people;
    this.responses = responses;
    this.changing = changing;
    this.observer = observer;
    this.replicate = replicate;
    this.registers = replicate.registers;
    this.random = replicate.stream('dynamics');
    this.guard = new RunawayGuard(experiment, replicate.registers, graph.size);
    this.channels = channelsOf(experiment.model);
    this.contagious = this.channels.filter(({ by }) => by >= 0);
    this.ceilings = new Ceilings(
      this.channels.map(({ factors }) => factors),
      replicate.registers,
      undefined,
      people.individuals,
    );
    this.proposals = new Proposals(people, strengths, this.channels, this.random, replicate.scratch);
    const plainEvents =
      graph.size < FEWEST_FOR_SIMD
        ? undefined
        : new PlainEvents(people, this.proposals, this.channels, observer, replicate);
    this.plainEvents = plainEvents?.isPossible ? plainEvents : undefined;
    this.hazards = new Float64Array(this.channels.length);
    this.rates = new Float64Array(this.channels.length);
    this.listingCost = costOfListing(graph.outgoing.neighbours.length / graph.size);
    this.patience = replay ? Infinity : 256 + graph.size / 2 + graph.outgoing.neighbours.length / 8;
    const replayed =
      replay && new ReplayedContagion(people, replay, this.contagious, replicate.stream('contacts'));
    this.replayed = replayed;
    if (replayed) this.unsubscribe = people.onMove((node) => replayed.update(node));
  }

  /** Call when this engine is no longer used. */
  close(): void {
    this.unsubscribe?.();
  }

  advance(from: number, until: number): number {
    const { registers, ceilings, observer } = this;
    this.renewHazards(from);
    while (registers[TIME] < until && !observer.isTriggered) {
      if (ceilings.followsState || registers[TIME] >= ceilings.validUntil) this.renewHazards(registers[TIME]);
      const end = Math.min(until, ceilings.validUntil);
      if (this.openEdges) this.runListed(end, this.openEdges);
      else this.runBatch(end);
      if (this.events < EVENTS_PER_CHECK) continue;
      this.events -= EVENTS_PER_CHECK;
      this.guard.check(registers[TIME]);
    }
    return registers[TIME];
  }

  private renewHazards(time: number): void {
    const { ceilings, hazards, replayed } = this;
    ceilings.renew(time);
    hazards.set(ceilings.values);
    this.plainEvents?.choose(ceilings);
    if (!replayed) return;
    this.people.now = time;
    replayed.setHazards(hazards);
    hazards.fill(0, 0, this.contagious.length);
  }

  /** Works through a batch of proposals, from the time in the registers up to `end` at most. */
  private runBatch(end: number): void {
    const { proposals, plainEvents, people, observer } = this;
    const { batch, segments } = proposals;
    const { state, lists } = people;
    const { sizes, members } = lists;
    const count = proposals.draw(
      this.batchLength,
      this.hazards,
      plainEvents?.byChannel,
      this.registers[TIME],
    );
    const eventsBefore = this.events;
    people.outgrown = false;
    let used = 0;
    while (used < count) {
      if (plainEvents) {
        this.events += plainEvents.run(used, count, Math.min(end, this.nextOfContacts()));
        used = plainEvents.reached;
        if (used === count || people.outgrown) break;
      }
      const time = proposals.timeOf(used);
      const planned = this.nextPlanned(Math.min(time, end));
      if (planned <= time && planned <= end) {
        if (this.runPlanned(planned)) continue;
        break;
      }
      if (time >= end) {
        observer.reach(end);
        break;
      }
      if (time > observer.nextStop && !observer.reach(time)) break;
      const i = used++;
      const at = PROPOSAL * i;
      const place = batch[at + PLACE];
      const member = members[place];
      const partner = member === batch[at + MEMBER] ? batch[at + PARTNER] : proposals.partnerOf(i, member);
      if (state[partner] !== batch[at + WANTED]) continue;
      const segment = SEGMENT_INTEGERS * batch[at + SEGMENT];
      if (place >= segments[segment + FIRST_PLACE] + sizes[segments[segment + LIST]]) continue;
      const side = proposals.sideOf(i);
      const edge = proposals.edgeOf(i, member);
      if (edge >= 0 && people.isolation.closes(side, member, edge)) continue;
      if (!observer.reach(time)) break;
      const node = moverOf(segments[segment + ROLE], member, partner);
      const channel = segments[segment + CHANNEL];
      const other = member ^ partner ^ node;
      if (this.survives(channel, node, other, side, edge) && !this.fire(channel, node, other)) break;
    }
    if (used === count && !observer.isTriggered && this.registers[TIME] < proposals.timeOf(count - 1))
      observer.reach(proposals.timeOf(count - 1));
    this.batchLength = Math.min(LONGEST_BATCH, (used + (used >> 1) + 3) & ~1);
    this.review(used - (this.events - eventsBefore) * this.listingCost);
  }

  /** One step of the plain direct method, with contagions drawn from the list of open edges. */
  private runListed(end: number, openEdges: OpenEdges): void {
    const { channels, hazards, rates, registers, random } = this;
    const { lists, graph } = this.people;
    let total = 0;
    let unlistedRate = 0;
    for (let c = 0; c < channels.length; c++) {
      const { from, by } = channels[c];
      total += rates[c] = hazards[c] * (by < 0 ? lists.countOf(from) : openEdges.reach(c));
      if (by >= 0) unlistedRate += hazards[c] * Math.min(lists.reach(by), lists.reach(from));
    }
    const start = registers[TIME];
    const reached = this.passTime(start + random.exponential() / total, end);
    let point = reached ? random.uniform() * total : Infinity;
    let channel = 0;
    while (channel < channels.length && point >= rates[channel]) point -= rates[channel++];
    let node = -1;
    if (channel < channels.length) {
      const { from, by } = channels[channel];
      point /= hazards[channel];
      node =
        by < 0
          ? lists.memberAt(from, point | 0)
          : openEdges.draw(channel, point, random)
            ? openEdges.target
            : -1;
      if (
        node >= 0 &&
        this.allows(channel, node, openEdges.side, openEdges.owner, by < 0 ? -1 : openEdges.edge)
      )
        this.fire(channel, node, openEdges.source);
    }
    const degree = node < 0 ? 0 : graph.outgoing.offsets[node + 1] - graph.outgoing.offsets[node];
    this.review(costOfListing(degree) - unlistedRate * (registers[TIME] - start));
  }

  /** When timed contacts or partnerships next need attention. */
  private nextOfContacts(): number {
    return this.replayed?.nextTime ?? this.changing?.nextTime ?? Infinity;
  }

  /** The time of the next thing planned if that is no later than `limit`, and otherwise some later time. */
  private nextPlanned(limit: number): number {
    const next = this.nextOfContacts();
    return Math.min(next, this.people.calendar.nextBy(Math.min(limit, next)));
  }

  /** Does what is planned for a time. True if the proposals drawn before it still hold. */
  private runPlanned(time: number): boolean {
    const { people, observer, replayed, changing } = this;
    if (!observer.reach(time)) return false;
    people.now = time;
    if (people.calendar.nextBy(time) === time) {
      return this.conclude(people.calendar.runUntil(time));
    }
    if (changing) {
      changing.runUntil(time);
      observer.observe();
    } else if (replayed?.take()) {
      const { outgoing } = people.graph;
      const node = outgoing.neighbours[replayed.edge];
      if (this.allows(replayed.channel, node, outgoing, replayed.source, replayed.edge))
        this.fire(replayed.channel, node, replayed.source);
    }
    return this.batchHolds();
  }

  /** Moves the clock to a proposal at `time`. False if it lapses, as something planned, `end` or a trigger comes first. */
  private passTime(time: number, end: number): boolean {
    const stop = Math.min(time, end);
    const planned = this.nextPlanned(stop);
    if (planned > stop) return this.observer.reach(stop) && time < end;
    this.runPlanned(planned);
    return false;
  }

  /** Whether a proposal survives isolation and thinning. It goes along an edge of `owner`, unless `edge` is -1. */
  private allows(channel: number, node: number, side: Adjacency, owner: number, edge: number): boolean {
    if (edge < 0) return this.survives(channel, node, node, side, edge);
    const source = owner ^ side.neighbours[edge] ^ node;
    return (
      !this.people.isolation.closes(side, owner, edge) && this.survives(channel, node, source, side, edge)
    );
  }

  private survives(channel: number, node: number, source: number, side: Adjacency, edge: number): boolean {
    const { ceilings } = this;
    if (!ceilings.loose) return true;
    const { individuals } = this.people;
    individuals.mover = node;
    individuals.source = source;
    return ceilings.accepts(channel, 0, edge >= 0 && side.layers ? side.layers[edge] : 0, this.random);
  }

  /** Carries out an event at the time in the registers. True if the rest of the batch still holds. */
  private fire(channel: number, node: number, infector: number): boolean {
    const { people } = this;
    const { transition, response, by } = this.channels[channel];
    people.now = this.registers[TIME];
    if (transition === undefined) this.responses.responders[response].select(node, true);
    else people.take(transition, node, by < 0 ? -1 : infector, this.random);
    return this.conclude(1);
  }

  private conclude(events: number): boolean {
    this.responses.settle();
    this.observer.observe();
    this.events += events;
    return this.batchHolds();
  }

  private batchHolds(): boolean {
    return !(this.people.outgrown || this.ceilings.followsState || this.observer.isTriggered);
  }

  /** `waste` is the work just done, less what the other way of proposing would have taken. */
  private review(waste: number): void {
    this.regret = Math.max(0, this.regret + waste);
    if (this.regret > this.patience) this.switchEdgeSet();
  }

  private switchEdgeSet(): void {
    const { people } = this;
    this.regret = 0;
    const openEdges = this.openEdges
      ? undefined
      : new OpenEdges(
          people,
          this.contagious,
          this.replicate.scratch.doubles('changedAt', people.graph.size),
        );
    this.openEdges = openEdges;
    this.unsubscribe?.();
    const update = (node: number): void => openEdges?.update(node);
    this.unsubscribe =
      openEdges && (this.changing ? people.changed.subscribe(update) : people.onMove(update));
    this.plainEvents?.choose(this.ceilings);
  }
}

/**
 * The fixed-step engine for networks. In a step, each open edge transmits with probability 1 - exp(-hazard x weight x step),
 * and each person moves on likewise. It jumps from one success to the next by exponential gaps, so its work follows
 * the events and not the population. The invariant: all draws of a step are made before anyone changes.
 */
import type { Random } from '../../math/random.ts';
import type { Transition } from '../../model/transition.ts';
import type { Adjacency } from '../../population/graph/graph.ts';
import type { Replicate } from '../replicate.ts';
import { type Channel, channelsOf } from './channels.ts';
import type { ChangingContacts } from './changing-contacts.ts';
import type { Contacts, People } from './people.ts';
import type { Responses } from './responses/responses.ts';
import { StepHazard } from './step-hazard.ts';
import { firstAbove } from '../../math/special.ts';
import { doubled } from '../../base/scratch.ts';

interface Route extends Channel {
  readonly hazard: StepHazard;
}

/** A pending move is the node, where it goes, the transition, the infector, and how many tried to infect it. */
const FIELDS = 5;

// Filled and used up within one call, so all replicates on a thread can share them.
const HITS = 512;
const hitMembers = new Int32Array(HITS);
const hitEdges = new Int32Array(HITS);
const hitStates = new Int32Array(HITS);

export class BinomialNetwork {
  private readonly people: People;
  private readonly responses: Responses;
  private readonly changing: ChangingContacts | undefined;
  private readonly contacts: Contacts;
  private readonly random: Random;
  private readonly routes: readonly Route[];
  private readonly contagions: readonly Route[];
  /** The ways out of each compartment that has any. */
  private readonly exits: readonly (readonly Route[])[];
  private readonly selections: readonly (Route & { random: Random })[];
  /** By person, one more than the position of their pending infection, or 0. */
  private readonly claims: Int32Array;
  private pending: Int32Array = new Int32Array(64 * FIELDS);
  private pendingLength = 0;

  constructor(
    people: People,
    responses: Responses,
    contacts: Contacts,
    changing: ChangingContacts | undefined,
    { registers, scratch, stream }: Replicate,
  ) {
    const { model } = people;
    this.people = people;
    this.responses = responses;
    this.changing = changing;
    this.contacts = contacts;
    this.random = stream('dynamics');
    this.routes = channelsOf(model).map((channel) => ({
      ...channel,
      hazard: new StepHazard(channel.factors, registers, people.individuals),
    }));
    this.contagions = this.routes.filter(({ by }) => by >= 0);
    this.exits = model.compartments
      .map((_, c) => this.routes.filter(({ from, by, transition }) => from === c && by < 0 && transition))
      .filter(({ length }) => length > 0);
    this.selections = this.routes
      .filter(({ response }) => response >= 0)
      .map((route) => ({
        ...route,
        random: stream(`intervention ${responses.responders[route.response].response.name} ${route.from}`),
      }));
    this.claims = scratch.integers('claims', people.graph.size).fill(0);
  }

  step(from: number, to: number): void {
    const { people, responses } = this;
    const length = to - from;
    for (const { hazard } of this.routes) hazard.update();
    people.beginStep();
    for (const route of this.contagions) {
      if (route.hazard.ceiling === 0) continue;
      if (this.contacts.replay) this.transmitReplayed(route, from, to);
      else this.transmit(route, length);
    }
    const infections = this.pendingLength;
    for (const routes of this.exits) this.progress(routes, length);
    const selected = this.selections.map((route) => {
      const nodes: number[] = [];
      const { hazard, random } = route;
      this.eachSuccess(route.from, hazard.ceiling * length, random, (node) => {
        if (!hazard.loose || survives(hazard.at(node), hazard.ceiling, length, random)) nodes.push(node);
      });
      return nodes;
    });

    people.now = to;
    this.changing?.runUntil(to);
    for (let at = 0; at < infections; at += FIELDS) this.claims[this.pending[at]] = 0;
    people.moveAll(this.pending.subarray(0, infections), FIELDS);
    selected.forEach((nodes, i) =>
      nodes.forEach((node) => responses.responders[this.selections[i].response].select(node, true)),
    );
    const progressions = this.pending.subarray(infections, this.pendingLength);
    if (responses.responders.length === 0) people.moveAll(progressions, FIELDS);
    else this.progressAfterResponses(progressions);
    people.calendar.runUntil(to);
    responses.settle();
    this.pendingLength = 0;
  }

  /** Someone whom a response moves no longer makes the move that was drawn for them. */
  private progressAfterResponses(moves: Int32Array): void {
    const { people } = this;
    for (let at = 0; at < moves.length; at += FIELDS) moves[at + 4] = people.visits[moves[at]];
    this.responses.settle();
    for (let at = 0; at < moves.length; at += FIELDS)
      if (people.visits[moves[at]] === moves[at + 4])
        people.move(moves[at], moves[at + 1], moves[at + 2], -1);
  }

  /** Walks the edges of whichever side has fewer. Each member of a list stands for its class's bound in weight. */
  private transmit(route: Route, length: number): void {
    const { random } = this;
    const { lists, graph } = this.people;
    const outward = lists.reach(route.by) <= lists.reach(route.from);
    const { offsets } = outward ? graph.outgoing : graph.incoming;
    const sums = outward ? this.contacts.strengths.outgoingSums : this.contacts.strengths.incomingSums;
    const meanGap = 1 / (route.hazard.ceiling * length);
    const { members } = lists;
    let found = 0;
    for (let kind = 0; kind < lists.classCount; kind++) {
      const list = (outward ? route.by : route.from) * lists.classCount + kind;
      const bound = sums === undefined ? Math.floor(lists.bounds[kind]) : lists.bounds[kind];
      const start = lists.starts[list];
      const end = start + lists.sizes[list];
      // Without weights, a member's edges are `bound` whole slots, and `point` counts them from the start of the list.
      for (let position = start, point = 0; bound > 0;) {
        let slot: number;
        if (sums === undefined) {
          point += Math.floor(meanGap * random.exponential());
          if (!(point < (end - start) * bound)) break;
          position = start + ((point / bound) | 0);
          // An edge succeeds at most once, so the walk goes on from its end.
          slot = (point++ - (position - start) * bound) | 0;
        } else {
          point += meanGap * random.exponential();
          const passed = Math.floor(point / bound);
          if (!(position + passed < end)) break;
          position += passed | 0;
          point = Math.max(0, point - passed * bound);
          const owner = members[position];
          const edge = firstAbove(sums, offsets[owner], offsets[owner + 1], point);
          slot = edge - offsets[owner];
          point = edge < offsets[owner + 1] ? sums[edge] : bound;
        }
        hitMembers[found] = members[position];
        hitEdges[found++] = slot;
        if (found < HITS) continue;
        this.followHits(route, outward, found, length);
        found = 0;
      }
    }
    this.followHits(route, outward, found, length);
  }

  /** Looks the hits up in short loops, in which the processor overlaps the cache misses. Some fall past a member's edges. */
  private followHits(route: Route, outward: boolean, found: number, length: number): void {
    const { state, graph } = this.people;
    const side = outward ? graph.outgoing : graph.incoming;
    const { offsets, neighbours, weights } = side;
    const wanted = outward ? route.from : route.by;
    let real = 0;
    for (let i = 0; i < found; i++) {
      const member = hitMembers[i];
      const edge = (offsets[member] + hitEdges[i]) | 0;
      hitMembers[real] = member;
      hitEdges[real] = edge;
      real -= (edge - offsets[member + 1]) >> 31;
    }
    for (let i = 0; i < real; i++) hitStates[i] = state[neighbours[hitEdges[i]]];
    for (let i = 0; i < real; i++) {
      if (hitStates[i] === wanted)
        this.infect(
          route,
          side,
          hitMembers[i],
          hitEdges[i],
          outward,
          (weights ? weights[hitEdges[i]] : 1) * length,
        );
    }
  }

  /** An edge counts for the time that the two are together in this step. */
  private transmitReplayed(route: Route, from: number, to: number): void {
    const { state, lists, graph } = this.people;
    const { offsets, neighbours } = graph.outgoing;
    const { replay } = this.contacts;
    for (let i = 0; replay && i < lists.countOf(route.by); i++) {
      const member = lists.memberAt(route.by, i);
      for (let edge = offsets[member]; edge < offsets[member + 1]; edge++) {
        if (state[neighbours[edge]] !== route.from) continue;
        const days = replay.readingAt(edge, to) - replay.readingAt(edge, from);
        if (days > 1e-12 && this.random.exponential() < route.hazard.ceiling * days)
          this.infect(route, graph.outgoing, member, edge, true, days);
      }
    }
  }

  /** Of several who infect one person in a step, each is as likely to be the infector. */
  private infect(
    { transition, hazard }: Route,
    side: Adjacency,
    member: number,
    edge: number,
    outward: boolean,
    exposure: number,
  ): void {
    const { people, random } = this;
    const other = side.neighbours[edge];
    const node = outward ? other : member;
    if (transition === undefined || people.isolation.closes(side, member, edge)) return;
    const source = outward ? member : other;
    if (hazard.loose) {
      const ceiling = hazard.ceiling * people.individuals.shareBetween(source, node);
      if (!survives(hazard.at(node, side.layers ? side.layers[edge] : 0, source), ceiling, exposure, random))
        return;
    }
    const isFirst = this.claims[node] === 0;
    if (isFirst) this.claims[node] = this.enqueue(node) + 1;
    const at = this.claims[node] - 1;
    if (isFirst || random.uniform() * ++this.pending[at + 4] < 1) this.aim(at, transition, source);
  }

  private progress(routes: readonly Route[], length: number): void {
    const { random } = this;
    const ceiling = routes.reduce((total, { hazard }) => total + hazard.ceiling, 0);
    const loose = routes.some(({ hazard }) => hazard.loose);
    const mayBeInfected = this.contagions.some(({ from }) => from === routes[0].from);
    this.eachSuccess(routes[0].from, ceiling * length, random, (node) => {
      if (mayBeInfected && this.claims[node] > 0) return;
      const total = loose ? routes.reduce((sum, { hazard }) => sum + hazard.at(node), 0) : ceiling;
      if (loose && !survives(total, ceiling, length, random)) return;
      let chosen = 0;
      for (
        let rest = routes.length > 1 ? random.uniform() * total : 0;
        chosen < routes.length - 1 && (rest -= routes[chosen].hazard.at(node)) >= 0;
      )
        chosen++;
      const { transition } = routes[chosen];
      if (transition) this.aim(this.enqueue(node), transition, -1);
    });
  }

  /** Visits each member of a compartment with probability 1 - exp(-exposure). */
  private eachSuccess(
    compartment: number,
    exposure: number,
    random: Random,
    visit: (node: number) => void,
  ): void {
    const { lists } = this.people;
    const { members, starts, sizes, classCount } = lists;
    const meanGap = 1 / exposure;
    let gap = exposure > 0 ? Math.floor(meanGap * random.exponential()) : Infinity;
    for (let list = compartment * classCount, last = list + classCount; list < last; gap -= sizes[list++]) {
      for (; gap < sizes[list]; gap += 1 + Math.floor(meanGap * random.exponential()))
        visit(members[starts[list] + (gap | 0)]);
    }
  }

  /** Returns the position of a new pending move. */
  private enqueue(node: number): number {
    const at = this.pendingLength;
    if (at === this.pending.length) this.pending = doubled(this.pending);
    this.pending[at] = node;
    this.pending[at + 4] = 1;
    this.pendingLength += FIELDS;
    return at;
  }

  private aim(at: number, transition: Transition, infector: number): void {
    const { pending } = this;
    pending[at + 1] = this.people.targetOf(transition, pending[at], this.random);
    pending[at + 2] = transition.index;
    pending[at + 3] = infector;
  }
}

/** Whether something drawn at the ceiling of a hazard would have happened at the hazard itself. */
function survives(hazard: number, ceiling: number, exposure: number, random: Random): boolean {
  return random.uniform() * Math.expm1(-ceiling * exposure) > Math.expm1(-hazard * exposure);
}

/**
 * The fixed-step engine for networks. In a step, each open edge transmits with chance 1 - exp(-hazard x weight x step),
 * and each person moves on likewise. It jumps from one success to the next by exponential gaps, so its work follows
 * the events and not the population. The invariant: all draws of a step are made before anyone changes.
 */
import type { Random } from '../../math/random.ts';
import type { Transition } from '../../model/transition.ts';
import type { Adjacency } from '../../population/graph/graph.ts';
import type { Replicate } from '../job.ts';
import type { Stepper } from '../steps.ts';
import { type Channel, channelsOf } from './channels.ts';
import type { Containment } from './containment.ts';
import type { Contacts, People } from './people.ts';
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

export class BinomialNetwork implements Stepper {
  private readonly people: People;
  private readonly containment: Containment;
  private readonly contacts: Contacts;
  private readonly random: Random;
  private readonly routes: readonly Route[];
  private readonly contagions: readonly Route[];
  /** The ways out of each compartment that has any. */
  private readonly exits: readonly (readonly Route[])[];
  private readonly isolations: readonly (Route & { random: Random })[];
  /** By person, one more than the position of their pending move, or 0. */
  private readonly claims: Int32Array;
  private pending: Int32Array = new Int32Array(64 * FIELDS);
  private pendingLength = 0;

  constructor(
    people: People,
    containment: Containment,
    contacts: Contacts,
    { registers, scratch, stream }: Replicate,
  ) {
    const { model, cuts } = people;
    this.people = people;
    this.containment = containment;
    this.contacts = contacts;
    this.random = stream('dynamics');
    this.routes = channelsOf(model).map((channel) => ({
      ...channel,
      hazard: new StepHazard(channel.factors, registers),
    }));
    this.contagions = this.routes.filter(({ by }) => by >= 0);
    this.exits = model.compartments
      .map((_, c) => this.routes.filter(({ from, by, transition }) => from === c && by < 0 && transition))
      .filter(({ length }) => length > 0);
    this.isolations = this.routes
      .filter(({ holder }) => holder >= 0)
      .map((route) => ({
        ...route,
        random: stream(`intervention ${cuts.holders[route.holder].name} ${route.from}`),
      }));
    this.claims = scratch.integers('claims', people.graph.size).fill(0);
  }

  step(from: number, to: number): void {
    const { people, containment } = this;
    const length = to - from;
    for (const { hazard } of this.routes) hazard.update();
    people.beginStep();
    containment.readChances();
    for (const route of this.contagions) {
      if (route.hazard.ceiling === 0) continue;
      if (this.contacts.replay) this.transmitReplayed(route, from, to);
      else this.transmit(route, length);
    }
    const infections = this.pendingLength;
    for (const routes of this.exits) this.progress(routes, length);
    const isolated = this.isolations.map((route) => {
      const nodes: number[] = [];
      const { hazard, random } = route;
      this.eachSuccess(route.from, hazard.ceiling * length, random, (node) => {
        if (!hazard.loose || survives(hazard.at(people.groupOf(node), 0), hazard.ceiling, length, random))
          nodes.push(node);
      });
      return nodes;
    });

    people.now = to;
    this.applyMoves(0, infections);
    isolated.forEach((nodes, i) =>
      nodes.forEach((node) => containment.isolate(node, this.isolations[i].holder)),
    );
    containment.trace();
    this.applyMoves(infections, this.pendingLength);
    containment.keepAppointments(to);
    this.pendingLength = 0;
  }

  /** Walks the edges of whichever side has fewer. Each member of a list stands for its class's bound in weight. */
  private transmit(route: Route, length: number): void {
    const { random } = this;
    const { roster, graph } = this.people;
    const outward = roster.reach(route.by) <= roster.reach(route.from);
    const { offsets } = outward ? graph.outgoing : graph.incoming;
    const sums = outward ? this.contacts.strengths.outgoingSums : this.contacts.strengths.incomingSums;
    const meanGap = 1 / (route.hazard.ceiling * length);
    let found = 0;
    for (let kind = 0; kind < roster.classCount; kind++) {
      const list = (outward ? route.by : route.from) * roster.classCount + kind;
      const bound = roster.bounds[kind];
      const end = roster.starts[list] + roster.sizes[list];
      for (let position = roster.starts[list], point = 0; bound > 0 && position < end;) {
        point += meanGap * random.exponential();
        const passed = Math.floor(point / bound);
        if (position + passed >= end) break;
        position += passed | 0;
        point -= passed * bound;
        const member = roster.members[position];
        // An edge succeeds at most once, so the walk goes on from its end.
        let slot = point | 0;
        if (sums === undefined) {
          point = slot + 1;
        } else {
          const edge = firstAbove(sums, offsets[member], offsets[member + 1], Math.max(0, point));
          slot = edge - offsets[member];
          point = edge < offsets[member + 1] ? sums[edge] : bound;
        }
        if (point >= bound) {
          position++;
          point = 0;
        }
        hitMembers[found] = member;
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
    const { state, roster, graph } = this.people;
    const { offsets, neighbours } = graph.outgoing;
    const { replay } = this.contacts;
    for (let i = 0; replay && i < roster.countOf(route.by); i++) {
      const member = roster.memberAt(route.by, i);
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
    if (transition === undefined || people.cuts.closes(side, member, edge)) return;
    if (
      hazard.loose &&
      !survives(
        hazard.at(people.groupOf(node), side.layers ? side.layers[edge] : 0),
        hazard.ceiling,
        exposure,
        random,
      )
    )
      return;
    const at = this.claims[node] - 1;
    if (at < 0 || random.uniform() * ++this.pending[at + 4] < 1)
      this.claim(node, transition, outward ? member : other);
  }

  private progress(routes: readonly Route[], length: number): void {
    const { people, random } = this;
    const ceiling = routes.reduce((total, { hazard }) => total + hazard.ceiling, 0);
    const loose = routes.some(({ hazard }) => hazard.loose);
    this.eachSuccess(routes[0].from, ceiling * length, random, (node) => {
      if (this.claims[node] > 0) return;
      const group = people.groupOf(node);
      const total = loose ? routes.reduce((sum, { hazard }) => sum + hazard.at(group, 0), 0) : ceiling;
      if (loose && !survives(total, ceiling, length, random)) return;
      let chosen = 0;
      for (
        let rest = routes.length > 1 ? random.uniform() * total : 0;
        chosen < routes.length - 1 && (rest -= routes[chosen].hazard.at(group, 0)) >= 0;
      )
        chosen++;
      const { transition } = routes[chosen];
      if (transition) this.claim(node, transition, -1);
    });
  }

  /** Visits each member of a compartment with chance 1 - exp(-exposure). */
  private eachSuccess(
    compartment: number,
    exposure: number,
    random: Random,
    visit: (node: number) => void,
  ): void {
    const { roster } = this.people;
    const count = exposure > 0 ? roster.countOf(compartment) : 0;
    for (let position = 0; position < count; position++) {
      position += Math.min(count, random.exponential() / exposure) | 0;
      if (position < count) visit(roster.memberAt(compartment, position));
    }
  }

  private claim(node: number, transition: Transition, infector: number): void {
    if (this.claims[node] === 0) {
      if (this.pendingLength === this.pending.length) this.pending = doubled(this.pending);
      this.claims[node] = this.pendingLength + 1;
      this.pending[this.pendingLength + 4] = 1;
      this.pendingLength += FIELDS;
    }
    const { pending } = this;
    const at = this.claims[node] - 1;
    pending[at] = node;
    pending[at + 1] = this.people.targetOf(transition, node, this.random);
    pending[at + 2] = transition.index;
    pending[at + 3] = infector;
  }

  private applyMoves(start: number, end: number): void {
    const { pending, people, claims } = this;
    for (let at = start; at < end; at += FIELDS) {
      claims[pending[at]] = 0;
      people.move(pending[at], pending[at + 1], pending[at + 2], pending[at + 3]);
    }
  }
}

/** Whether something drawn at the ceiling of a hazard would have happened at the hazard itself. */
function survives(hazard: number, ceiling: number, exposure: number, random: Random): boolean {
  return random.uniform() * Math.expm1(-ceiling * exposure) > Math.expm1(-hazard * exposure);
}

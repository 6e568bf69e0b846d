/**
 * Draws outbreaks as graphs of who would infect whom. Cases are taken in order of infection, as in Dijkstra's algorithm.
 * Each draws a course, and keeps an edge to every contact that it would infect by the last day, were they still
 * susceptible. Protecting people can only delay the others, so no edge that is left out could ever be used.
 */
import type { Random } from '../../math/random.ts';
import type { Model } from '../../model/model.ts';
import { transpose } from '../../population/graph/graph.ts';
import { seedNodes } from '../../population/network-seeding.ts';
import type { Cohort } from './cohort.ts';
import { NaturalHistory } from './natural-history.ts';
import type { Outbreak } from './dominators.ts';
import { EventQueue } from '../../base/event-queue.ts';

export interface Sample extends Outbreak {
  /** The people who escaped only because the run ended. */
  readonly late: number;
}

export class OutbreakSampler {
  /** The people and edges looked at so far. */
  work = 0;
  private readonly cohort: Cohort;
  private readonly naturalHistory: NaturalHistory;
  private readonly infected: readonly number[];
  private readonly days: number;
  /** By person: the first compartment, the earliest infection so far, and the node in the outbreak. */
  private readonly state: Uint8Array;
  private readonly times: Float64Array;
  private readonly nodes: Int32Array;
  private readonly queue = new EventQueue();
  /** The outbreak so far: by node, the person and the first edge; by edge, the person it leads to. */
  private readonly people: Int32Array;
  private readonly starts: Int32Array;
  private readonly targets: Int32Array;
  /** Everyone who has been given a time of infection. */
  private readonly touched: Int32Array;
  private readonly counts = { nodes: 0, edges: 0, touched: 0 };
  private firstCases: number[] | undefined;

  constructor(model: Model, cohort: Cohort, days: number) {
    const {
      graph: { size, outgoing },
      seeds,
    } = cohort;
    const counts = model.compartments.map((_, compartment) => (compartment === 0 ? size : 0));
    for (const { compartment, count } of seeds) {
      counts[0] -= count;
      counts[compartment] += count;
    }
    this.cohort = cohort;
    this.naturalHistory = new NaturalHistory(model, cohort.contagion, counts, days);
    this.infected = model.infected;
    this.days = days + 1e-9;
    this.state = new Uint8Array(size);
    this.times = new Float64Array(size).fill(Infinity);
    this.nodes = new Int32Array(size);
    this.people = new Int32Array(size + 1).fill(size);
    this.starts = new Int32Array(size + 2);
    this.targets = new Int32Array(size + outgoing.neighbours.length);
    this.touched = new Int32Array(size);
  }

  /** An outbreak in which those marked in `blocked`, if any, are protected already. */
  draw(random: Random, blocked?: Uint8Array): Sample {
    const { naturalHistory, state, times, nodes, queue, counts } = this;
    const { graph, covered, contagion } = this.cohort;
    const firstCases = this.seed(random).filter(
      (person) => !(blocked?.[person] && covered.includes(state[person])),
    );
    this.targets.set(firstCases);
    Object.assign(counts, { nodes: 1, edges: firstCases.length, touched: 0 });
    for (const person of firstCases) this.spread(person, state[person], 0, random, blocked);
    while (queue.nextTime < Infinity) {
      queue.take();
      const person = queue.node;
      if (nodes[person] !== 0) continue;
      const compartment = naturalHistory.target(contagion, graph.groupOf?.[person] ?? 0, random);
      this.spread(person, compartment, times[person], random, blocked);
    }
    this.starts[counts.nodes] = counts.edges;
    const neighbours = this.targets.slice(0, counts.edges);
    for (let edge = 0; edge < neighbours.length; edge++) neighbours[edge] = nodes[neighbours[edge]];
    const forward = { offsets: this.starts.slice(0, counts.nodes + 1), neighbours };
    for (const person of this.touched.subarray(0, counts.touched)) {
      times[person] = Infinity;
      nodes[person] = 0;
    }
    for (const person of firstCases) nodes[person] = 0;
    return {
      people: this.people.slice(0, counts.nodes),
      firstCases: firstCases.length,
      forward,
      backward: transpose(forward),
      late: counts.touched - (counts.nodes - 1 - firstCases.length),
    };
  }

  /** Makes a new case the next node, and draws whom they would infect and when. */
  private spread(
    person: number,
    compartment: number,
    now: number,
    random: Random,
    blocked?: Uint8Array,
  ): void {
    const { naturalHistory, state, times, targets, counts, days } = this;
    const { graph, covered, contagion } = this.cohort;
    const { groupOf, outgoing } = graph;
    const { offsets, neighbours, weights } = outgoing;
    const { susceptibility } = naturalHistory;
    const { from } = contagion;
    const node = (this.nodes[person] = counts.nodes++);
    this.people[node] = state[person] === from || covered.includes(compartment) ? person : graph.size;
    this.starts[node] = counts.edges;
    const total = naturalHistory.draw(compartment, groupOf ? groupOf[person] : 0, random);
    const end = offsets[person + 1];
    this.work += 1 + end - offsets[person];
    for (let edge = offsets[person]; total > 0 && edge < end; edge++) {
      const contact = neighbours[edge];
      if (state[contact] !== from || blocked?.[contact]) continue;
      const hazard = susceptibility[groupOf ? groupOf[contact] : 0] * (weights ? weights[edge] : 1);
      const dose = random.exponential() / hazard;
      if (!(dose < total)) continue;
      const time = now + naturalHistory.timeOf(dose);
      if (time <= days) targets[counts.edges++] = contact;
      if (time >= times[contact]) continue;
      if (times[contact] === Infinity) this.touched[counts.touched++] = contact;
      times[contact] = time;
      if (time <= days) this.queue.add(time, 0, contact, 0);
    }
  }

  private seed(random: Random): number[] {
    const { seeds, graph } = this.cohort;
    if (this.firstCases && seeds.every(({ nodes }) => nodes)) return this.firstCases;
    const { state, infected } = this;
    seedNodes(seeds, graph.groupOf?.slice(), state, this.nodes, random);
    this.nodes.fill(0);
    this.work += graph.size >> 2;
    this.firstCases = [];
    for (const compartment of infected)
      for (
        let person = state.indexOf(compartment);
        person >= 0;
        person = state.indexOf(compartment, person + 1)
      )
        this.firstCases.push(person);
    return this.firstCases;
  }
}

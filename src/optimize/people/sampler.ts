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
import { Course } from './course.ts';
import type { Outbreak } from './dominators.ts';
import { Queue } from './queue.ts';

export interface Sample extends Outbreak {
  /** The people who escaped only because the run ended. */
  readonly late: number;
}

export class OutbreakSampler {
  /** The people and edges looked at so far. */
  work = 0;
  private readonly cohort: Cohort;
  private readonly course: Course;
  private readonly infected: readonly number[];
  private readonly days: number;
  /** By person: the first compartment, the earliest infection so far, and the node in the outbreak. */
  private readonly state: Uint8Array;
  private readonly times: Float64Array;
  private readonly nodes: Int32Array;
  private readonly queue = new Queue();
  private firstCases: number[] | undefined;

  constructor(model: Model, cohort: Cohort, days: number) {
    const {
      graph: { size },
      seeds,
    } = cohort;
    const counts = model.compartments.map((_, compartment) => (compartment === 0 ? size : 0));
    for (const { compartment, count } of seeds) {
      counts[0] -= count;
      counts[compartment] += count;
    }
    this.cohort = cohort;
    this.course = new Course(model, counts, days);
    this.infected = model.infected;
    this.days = days + 1e-9;
    this.state = new Uint8Array(size);
    this.times = new Float64Array(size).fill(Infinity);
    this.nodes = new Int32Array(size);
  }

  /** An outbreak in which those marked in `blocked`, if any, are protected already. */
  draw(random: Random, blocked?: Uint8Array): Sample {
    const { course, state, times, nodes, queue, days } = this;
    const { graph, covered } = this.cohort;
    const { offsets, neighbours, weights } = graph.outgoing;
    const { contagion, susceptibility } = course;
    const firstCases = this.seed(random).filter(
      (person) => !(blocked?.[person] && covered.includes(state[person])),
    );
    const people = [graph.size];
    const targets = [...firstCases];
    const starts = [0];
    const touched: number[] = [];
    const spread = (person: number, compartment: number, now: number): void => {
      nodes[person] = people.length;
      people.push(state[person] === contagion.from || covered.includes(compartment) ? person : graph.size);
      starts.push(targets.length);
      const total = course.draw(compartment, graph.groupOf?.[person] ?? 0, random);
      this.work += 1 + offsets[person + 1] - offsets[person];
      for (let edge = offsets[person]; total > 0 && edge < offsets[person + 1]; edge++) {
        const contact = neighbours[edge];
        if (state[contact] !== contagion.from || blocked?.[contact]) continue;
        const dose =
          random.exponential() /
          (susceptibility[graph.groupOf?.[contact] ?? 0] * (weights ? weights[edge] : 1));
        if (!(dose < total)) continue;
        const time = now + course.timeOf(dose);
        if (time <= days) targets.push(contact);
        if (time >= times[contact]) continue;
        if (times[contact] === Infinity) touched.push(contact);
        times[contact] = time;
        if (time <= days) queue.add(time, contact);
      }
    };
    for (const person of firstCases) spread(person, state[person], 0);
    while (queue.length > 0) {
      const person = queue.take();
      if (nodes[person] === 0)
        spread(person, course.target(contagion, graph.groupOf?.[person] ?? 0, random), times[person]);
    }
    starts.push(targets.length);
    for (let edge = 0; edge < targets.length; edge++) targets[edge] = nodes[targets[edge]];
    const forward = { offsets: new Int32Array(starts), neighbours: new Int32Array(targets) };
    for (const person of touched) {
      times[person] = Infinity;
      nodes[person] = 0;
    }
    for (const person of firstCases) nodes[person] = 0;
    const late = touched.length - (people.length - 1 - firstCases.length);
    return {
      people: new Int32Array(people),
      firstCases: firstCases.length,
      forward,
      backward: transpose(forward),
      late,
    };
  }

  private seed(random: Random): number[] {
    const { seeds, graph } = this.cohort;
    if (this.firstCases && seeds.every(({ nodes }) => nodes)) return this.firstCases;
    const { state, infected } = this;
    seedNodes(seeds, graph, state, this.nodes, random);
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

import type { Scratch } from '../../base/scratch.ts';
import type { Model } from '../../model/model.ts';
import { read } from '../../model/coefficient.ts';
import type { Graph } from '../../population/graph/graph.ts';
import type { IsolationState } from './isolation-state.ts';

/** Counts the susceptibles who have a neighbour that can infect them. */
export class AtRisk {
  count = 0;
  private readonly graph: Graph;
  private readonly state: Uint8Array;
  private readonly isolation: IsolationState;
  private readonly compartments: number;
  /** Whether compartment a infects compartment b, at `a * compartments + b`. */
  private readonly infects: Uint8Array;
  private readonly infectious: Uint8Array;
  private readonly susceptible: Uint8Array;
  /** For each person, how many neighbours can infect them as they now are. */
  private readonly threats: Int32Array;

  constructor(
    model: Model,
    graph: Graph,
    state: Uint8Array,
    isolation: IsolationState,
    registers: Float64Array,
    scratch: Scratch,
  ) {
    this.graph = graph;
    this.state = state;
    this.compartments = model.compartments.length;
    this.infects = new Uint8Array(this.compartments ** 2);
    this.infectious = new Uint8Array(this.compartments);
    this.susceptible = new Uint8Array(this.compartments);
    this.threats = scratch.integers('threats', graph.size);
    this.isolation = isolation;
    for (const { from, sources } of model.transitions) {
      for (const { compartment, weight } of sources) {
        if (weight.variation === 0 && read(weight, registers) === 0) continue;
        this.infects[compartment * this.compartments + from] =
          this.infectious[compartment] =
          this.susceptible[from] =
            1;
      }
    }
  }

  /** Counts from scratch. */
  recount(): number {
    this.threats.fill(0);
    this.count = 0;
    for (let node = 0; node < this.graph.size; node++) this.threaten(node, 1);
    return this.count;
  }

  /** Call before a person changes, and `enter` afterwards, to keep the count current. */
  leave(node: number): void {
    this.threaten(node, -1);
    if (this.threats[node] > 0) this.count--;
    this.threats[node] = 0;
  }

  enter(node: number): void {
    this.threaten(node, 1);
    const { state, infects, compartments } = this;
    if (!this.susceptible[state[node]]) return;
    const { offsets, neighbours, weights } = this.graph.incoming;
    for (let edge = offsets[node]; edge < offsets[node + 1]; edge++) {
      if (weights?.[edge] !== 0 && !this.isolation.closes(this.graph.incoming, node, edge))
        this.threats[node] += infects[state[neighbours[edge]] * compartments + state[node]];
    }
    if (this.threats[node] > 0) this.count++;
  }

  private threaten(node: number, change: 1 | -1): void {
    const { state, infects, threats } = this;
    if (!this.infectious[state[node]]) return;
    const row = state[node] * this.compartments;
    const { offsets, neighbours, weights } = this.graph.outgoing;
    for (let edge = offsets[node]; edge < offsets[node + 1]; edge++) {
      const other = neighbours[edge];
      if (
        !infects[row + state[other]] ||
        weights?.[edge] === 0 ||
        this.isolation.closes(this.graph.outgoing, node, edge)
      )
        continue;
      if (threats[other] === 0) this.count++;
      threats[other] += change;
      if (threats[other] === 0) this.count--;
    }
  }
}

import { read } from '../../model/coefficient.ts';
import type { Graph } from '../../population/graph/graph.ts';
import type { Replicate } from '../replicate.ts';
import type { IsolationState } from './isolation-state.ts';
import type { People } from './people.ts';

/** A byte's values: the compartments, and the state of nobody. */
const STATES = 256;

/** Counts the susceptibles who have a neighbour that can infect them. */
export class AtRisk {
  private readonly registers: Float64Array;
  /** The register that holds the count. */
  private readonly count: number;
  /** Following the count costs a pass over the neighbours at every event, so it is done only if something watches. */
  private readonly isFollowed: boolean;
  private readonly graph: Graph;
  private readonly state: Uint8Array;
  private readonly isolation: IsolationState;
  /** Whether compartment a infects compartment b, at `a * STATES + b`. */
  private readonly infects: Uint8Array;
  private readonly infectious: Uint8Array;
  private readonly susceptible: Uint8Array;
  /** For each person, how many neighbours can infect them as they now are. */
  private readonly threats: Int32Array;

  constructor({ model, graph, state, isolation, changing, changed }: People, replicate: Replicate) {
    const { registers, scratch, saved } = replicate;
    this.registers = registers;
    this.count = model.layout.atRisk;
    this.isFollowed = model.layout.isWatched(this.count);
    this.graph = graph;
    this.state = state;
    this.infects = scratch.bytes('infects', model.compartments.length * STATES).fill(0);
    this.infectious = scratch.bytes('infectious', STATES).fill(0);
    this.susceptible = scratch.bytes('susceptible', STATES).fill(0);
    this.threats = scratch.integers('threats', graph.size);
    this.isolation = isolation;
    for (const { from, sources } of model.transitions) {
      for (const { compartment, weight } of sources) {
        if (weight.variation === 0 && read(weight, registers) === 0) continue;
        this.infects[compartment * STATES + from] = this.infectious[compartment] = this.susceptible[from] = 1;
      }
    }
    if (!this.isFollowed) return;
    saved.keep(this.threats);
    this.recount();
    changing.subscribe((node) => this.leave(node));
    changed.subscribe((node) => this.enter(node));
  }

  /** Makes sure that the count is current. */
  update(): void {
    if (!this.isFollowed) this.recount();
  }

  private recount(): void {
    this.threats.fill(0);
    this.registers[this.count] = 0;
    for (let node = 0; node < this.graph.size; node++) this.threaten(node, 1);
  }

  private leave(node: number): void {
    this.threaten(node, -1);
    if (this.threats[node] > 0) this.registers[this.count]--;
    this.threats[node] = 0;
  }

  private enter(node: number): void {
    this.threaten(node, 1);
    const { state, infects } = this;
    if (!this.susceptible[state[node]]) return;
    const { offsets, neighbours, weights } = this.graph.incoming;
    for (let edge = offsets[node]; edge < offsets[node + 1]; edge++) {
      if (
        this.infectious[state[neighbours[edge]]] &&
        weights?.[edge] !== 0 &&
        !this.isolation.closes(this.graph.incoming, node, edge)
      )
        this.threats[node] += infects[state[neighbours[edge]] * STATES + state[node]];
    }
    if (this.threats[node] > 0) this.registers[this.count]++;
  }

  private threaten(node: number, change: 1 | -1): void {
    const { state, infects, threats } = this;
    if (!this.infectious[state[node]]) return;
    const row = state[node] * STATES;
    const { offsets, neighbours, weights } = this.graph.outgoing;
    for (let edge = offsets[node]; edge < offsets[node + 1]; edge++) {
      const other = neighbours[edge];
      if (
        !infects[row + state[other]] ||
        weights?.[edge] === 0 ||
        this.isolation.closes(this.graph.outgoing, node, edge)
      )
        continue;
      if (threats[other] === 0) this.registers[this.count]++;
      threats[other] += change;
      if (threats[other] === 0) this.registers[this.count]--;
    }
  }
}

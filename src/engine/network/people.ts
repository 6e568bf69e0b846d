import type { Formula } from '../../scenario/expression/formula.ts';
import type { Graph } from '../../population/graph/graph.ts';
import { type NodeSeed, seedNodes } from '../../population/network-seeding.ts';
import type { Job, Replicate } from '../job.ts';
import { AtRisk } from './at-risk.ts';
import { Roster } from './roster.ts';
import type { Strengths } from './strengths.ts';

/** A graph made ready for simulation. */
export interface Contacts {
  readonly graph: Graph;
  readonly strengths: Strengths;
}

const NOBODY = 255;

/** Every person's compartment, with the counts in the registers kept in step. */
export class People {
  readonly graph: Graph;
  /** With one entry past the last person, which stands for nobody. */
  readonly state: Uint8Array;
  readonly roster: Roster;
  private readonly registers: Float64Array;
  private readonly counts: number;
  private readonly living: number;
  private readonly alive: Int32Array;
  private readonly atRiskRegister: number;
  private readonly atRisk: AtRisk;
  /** Following at_risk costs a pass over the neighbours at every event, so it is done only if something watches. */
  private readonly followsAtRisk: boolean;

  constructor(
    { model }: Job,
    { graph, strengths }: Contacts,
    seeds: readonly NodeSeed[],
    { registers, scratch, stream }: Replicate,
  ) {
    const { layout } = model;
    this.graph = graph;
    this.registers = registers;
    this.counts = layout.counts;
    this.living = layout.living;
    this.atRiskRegister = layout.atRisk;
    this.alive = Int32Array.from(model.dead, (dead) => Number(!dead));
    this.state = scratch.bytes('state', graph.size + 1).fill(NOBODY);
    seedNodes(
      seeds,
      this.state.subarray(0, graph.size),
      scratch.integers('positions', graph.size),
      stream('seeding'),
    );
    registers[this.counts] = graph.size;
    registers[this.living] = graph.size;
    for (const { compartment, count } of seeds) this.tally(0, compartment, count);

    this.roster = new Roster(this.state, model.compartments.length, strengths, scratch);
    this.atRisk = new AtRisk(model, graph, this.state, registers, scratch);
    this.followsAtRisk = layout.isWatched(layout.atRisk);
    if (this.followsAtRisk) registers[layout.atRisk] = this.atRisk.recount();
  }

  /** True if a list of the roster is now over its limit. */
  move(node: number, to: number): boolean {
    const from = this.state[node];
    if (this.followsAtRisk) this.atRisk.leave(node);
    const outgrown = this.roster.move(node, from, to);
    this.state[node] = to;
    this.tally(from, to, 1);
    if (this.followsAtRisk) {
      this.atRisk.enter(node);
      this.registers[this.atRiskRegister] = this.atRisk.count;
    }
    return outgrown;
  }

  /** Makes sure that the registers which a formula reads are current. */
  prepareFor(formula: Formula): void {
    if (!this.followsAtRisk && formula.reads.has(this.atRiskRegister))
      this.registers[this.atRiskRegister] = this.atRisk.recount();
  }

  private tally(from: number, to: number, people: number): void {
    const { registers } = this;
    registers[this.counts + from] -= people;
    registers[this.counts + to] += people;
    registers[this.living] += (this.alive[to] - this.alive[from]) * people;
  }
}

import type { Random } from '../../math/random.ts';
import { WITH_STATE } from '../../model/layout.ts';
import type { Model } from '../../model/model.ts';
import { branchAt, type Transition } from '../../model/transition.ts';
import type { Graph } from '../../population/graph/graph.ts';
import { type NodeSeed, seedNodes } from '../../population/network-seeding.ts';
import type { Formula } from '../../scenario/expression/formula.ts';
import type { Replicate } from '../replicate.ts';
import { roundToStep } from './steps.ts';
import { EventQueue } from '../../base/event-queue.ts';
import { AtRisk } from './at-risk.ts';
import { IsolationState } from './isolation-state.ts';
import type { InfectionLog } from './infection-log.ts';
import type { Replay } from './replay.ts';
import { CompartmentLists } from './compartment-lists.ts';
import type { Strengths } from './strengths.ts';

/** A graph with the indexes that the engines need. */
export interface Contacts {
  readonly graph: Graph;
  readonly strengths: Strengths;
  readonly replay: Replay | undefined;
}

const NOBODY = 255;

/** Every person's compartment, with the counts in the registers kept in step. */
export class People {
  readonly model: Model;
  readonly graph: Graph;
  /** With one entry past the last person, which stands for nobody. */
  readonly state: Uint8Array;
  readonly lists: CompartmentLists;
  readonly isolation: IsolationState;
  /** Holds the ends of durations, as the transition and the person's `visits`; and, below 0, those of isolations. */
  readonly eventQueue = new EventQueue();
  /** How often each person has moved, which tells whether something planned for them still holds. */
  readonly visits: Int32Array;
  /** Set when a compartment list goes over its limit. */
  outgrown = false;
  /** The time of the changes being made. */
  now = 0;
  /** Called after every move. */
  onMove: ((node: number) => void) | undefined;
  private readonly registers: Float64Array;
  /** What the shares of branches are read from: with fixed steps, a copy made at the start if they follow the state. */
  private readonly forShares: Float64Array;
  private readonly counts: number;
  private readonly living: number;
  private readonly alive: Int32Array;
  private readonly atRisk: AtRisk;
  /** Following at_risk costs a pass over the neighbours at every event, so it is done only if something watches. */
  private readonly followsAtRisk: boolean;
  private readonly log: InfectionLog | undefined;
  /** By compartment, the transitions that take people out of it after a duration. */
  private readonly timed: readonly (readonly Transition[])[];
  private readonly durations: Random;
  private readonly isPlain: boolean;

  constructor(
    model: Model,
    { graph, strengths, replay }: Contacts,
    seeds: readonly NodeSeed[],
    replicate: Replicate,
    log?: InfectionLog,
  ) {
    const { registers, scratch, stream } = replicate;
    const { layout, transitions } = model;
    this.model = model;
    this.graph = graph;
    this.registers = registers;
    const sharesFollowState = transitions.some(({ branches }) =>
      branches.some(({ share }) => share.variation & WITH_STATE),
    );
    this.forShares = sharesFollowState && layout.context.step !== undefined ? registers.slice() : registers;
    this.log = log;
    this.counts = layout.counts;
    this.living = layout.living;
    this.alive = Int32Array.from(model.dead, (dead) => Number(!dead));
    this.timed = model.compartments.map((_, c) =>
      transitions.filter(({ from, duration }) => duration && from === c),
    );
    this.durations = stream('durations');
    this.isolation = new IsolationState(model, graph, replicate);
    this.followsAtRisk = layout.isWatched(layout.atRisk);
    const plans = replay !== undefined || transitions.some(({ duration }) => duration);
    this.isPlain =
      !plans &&
      !log &&
      !this.followsAtRisk &&
      this.isolation.isolators.length === 0 &&
      layout.stratumCounts.length === 0;
    this.visits = scratch.integers('visits', plans ? graph.size : 0).fill(0);

    this.state = scratch.bytes('state', graph.size + 1).fill(NOBODY);
    seedNodes(
      seeds,
      graph,
      this.state.subarray(0, graph.size),
      scratch.integers('positions', graph.size),
      stream('seeding'),
    );
    this.lists = new CompartmentLists(this.state, model.compartments.length, strengths, scratch);
    this.publishCounts();
    this.atRisk = new AtRisk(model, graph, this.state, this.isolation, registers, scratch);
    if (this.followsAtRisk) registers[layout.atRisk] = this.atRisk.recount();
    for (let node = 0; !this.isPlain && node < graph.size; node++) this.arrive(node, -1, -1);
  }

  groupOf(node: number): number {
    return this.graph.groupOf === undefined ? 0 : this.graph.groupOf[node];
  }

  isAlive(node: number): boolean {
    return this.alive[this.state[node]] === 1;
  }

  beginStep(): void {
    if (this.forShares !== this.registers) this.forShares.set(this.registers);
  }

  /** The compartment that a transition takes this person to. */
  targetOf(transition: Transition, node: number, random: Random): number {
    const { branches } = transition;
    return branches[
      branches.length > 1 ? branchAt(transition, this.forShares, this.groupOf(node), random.uniform()) : 0
    ].to;
  }

  /** `transition` is a position in the model and `infector` a node; either may be -1. */
  move(node: number, to: number, transition: number, infector: number): void {
    const { registers } = this;
    const from = this.state[node];
    if (!this.isPlain) this.depart(node);
    if (this.lists.move(node, from, to)) this.outgrown = true;
    this.state[node] = to;
    registers[this.counts + from]--;
    registers[this.counts + to]++;
    registers[this.living] += this.alive[to] - this.alive[from];
    if (transition >= 0) registers[this.model.layout.totals + transition]++;
    if (!this.isPlain) {
      if (!this.alive[to]) this.isolation.releaseFromAll(node, this.now);
      this.arrive(node, transition, infector);
      this.enterAtRisk(node);
    }
    this.onMove?.(node);
  }

  /** Each record of `moves` starts with the arguments of `move`, and names a transition. */
  moveAll(moves: Int32Array, fields: number): void {
    if (!this.isPlain || this.onMove) {
      for (let at = 0; at < moves.length; at += fields)
        this.move(moves[at], moves[at + 1], moves[at + 2], moves[at + 3]);
      return;
    }
    const { registers } = this;
    const { totals } = this.model.layout;
    for (let at = 2; at < moves.length; at += fields) registers[totals + moves[at]]++;
    this.lists.moveAll(moves, fields, this.state);
    this.publishCounts();
  }

  /** Cuts a person off by one of `isolation.isolators`, or lets them go. */
  setIsolated(node: number, isolator: number, held: boolean): void {
    if (this.followsAtRisk) this.atRisk.leave(node);
    this.isolation.set(node, isolator, held, this.now);
    this.enterAtRisk(node);
    this.noteChange(node);
  }

  /** Plans something `days` from now. With fixed steps, it is rounded at random to a step, and to one at least. */
  plan(days: number, what: number, node: number, stamp: number): void {
    const { step } = this.model.layout.context;
    const time = step === undefined ? this.now + days : roundToStep(this.now, days, step, this.durations);
    this.eventQueue.add(time, what, node, stamp);
  }

  /** Ends the duration that the event queue has just given, unless the person has moved since. */
  endDuration(): void {
    const { what, node, stamp } = this.eventQueue;
    if (this.visits[node] !== stamp) return;
    const transition = this.model.transitions[what];
    this.move(node, this.targetOf(transition, node, this.durations), transition.index, -1);
  }

  /** Makes sure that the registers which a formula reads are current. */
  prepareFor(formula: Formula): void {
    const { atRisk } = this.model.layout;
    if (!this.followsAtRisk && formula.reads.has(atRisk)) this.registers[atRisk] = this.atRisk.recount();
  }

  private publishCounts(): void {
    const { registers, alive } = this;
    registers[this.living] = 0;
    for (let c = 0; c < alive.length; c++)
      registers[this.living] += alive[c] * (registers[this.counts + c] = this.lists.countOf(c));
  }

  private depart(node: number): void {
    if (this.followsAtRisk) this.atRisk.leave(node);
    if (this.visits.length > 0) this.visits[node]++;
    this.countInStrata(node, -1);
  }

  private arrive(node: number, transition: number, infector: number): void {
    this.countInStrata(node, 1);
    this.startDurations(node);
    this.log?.noteMove(this.now, node, this.state[node], infector, transition);
    this.noteChange(node);
  }

  /** The shortest duration wins, before any rounding to steps; of equal ones, the first in the model. */
  private startDurations(node: number): void {
    const timed = this.timed[this.state[node]];
    let shortest = Infinity;
    let winner = -1;
    for (let i = 0; i < timed.length; i++) {
      const days = timed[i].duration?.sample(this.durations) ?? Infinity;
      if (days >= shortest) continue;
      shortest = days;
      winner = timed[i].index;
    }
    if (winner >= 0) this.plan(shortest, winner, node, this.visits[node]);
  }

  private countInStrata(node: number, by: number): void {
    const { stratumCounts } = this.model.layout;
    for (let i = 0; i < stratumCounts.length; i++) {
      const { register, compartment, strata } = stratumCounts[i];
      if (
        strata.includes(this.groupOf(node)) &&
        (compartment < 0 ? this.isAlive(node) : compartment === this.state[node])
      )
        this.registers[register] += by;
    }
  }

  private enterAtRisk(node: number): void {
    if (!this.followsAtRisk) return;
    this.atRisk.enter(node);
    this.registers[this.model.layout.atRisk] = this.atRisk.count;
  }

  private noteChange(node: number): void {
    if (this.log?.changes)
      this.log.noteChange({
        day: this.now,
        node,
        compartment: this.state[node],
        isCutOff: this.isolation.isolatorsOf(node) !== 0,
      });
  }
}

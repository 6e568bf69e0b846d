import type { Random } from '../../math/random.ts';
import { type Coefficient, read } from '../../model/coefficient.ts';
import { WITH_STATE } from '../../model/layout.ts';
import type { Model } from '../../model/model.ts';
import type { Move } from '../../model/move.ts';
import { coefficientsOfResponse, isResponse } from '../../model/responses.ts';
import { branchAt, type Transition } from '../../model/transition.ts';
import type { Graph } from '../../population/graph/graph.ts';
import { type NodeSeed, seedNodes } from '../../population/network-seeding.ts';
import type { Replicate } from '../replicate.ts';
import { Calendar } from './calendar.ts';
import { CompartmentLists } from './compartment-lists.ts';
import { Durations } from './durations.ts';
import type { Individuals } from './individuals.ts';
import { IsolationState } from './isolation-state.ts';
import type { Replay } from './replay.ts';
import { Signal } from './signal.ts';
import { roundToStep } from './steps.ts';
import type { Strengths } from './strengths.ts';

/** A graph with the indexes that the engines need. */
export interface Contacts {
  readonly graph: Graph;
  readonly strengths: Strengths;
  readonly replay: Replay | undefined;
}

/** Told of a move once it is made. `transition` is a position in the model and `infector` a node; either may be -1. */
export type MoveListener = (node: number, from: number, transition: number, infector: number) => void;

const NOBODY = 255;

/** Every person's compartment, with the counts in the registers kept in step. All else follows by subscribing. */
export class People {
  readonly model: Model;
  readonly graph: Graph;
  /** With one entry past the last person, which stands for nobody. */
  readonly state: Uint8Array;
  readonly lists: CompartmentLists;
  readonly individuals: Individuals;
  readonly isolation: IsolationState;
  /** Its first kinds of event are the ends of durations, one for each transition, stamped with the person's `visits`. */
  readonly calendar: Calendar;
  /** How often each person has moved, which tells whether something planned for them still holds. */
  readonly visits: Int32Array;
  /** By compartment, the durations after which people leave it. */
  readonly durations: readonly (readonly Durations[])[];
  /** Just before and just after a person's compartment, labels, isolation or contacts change. */
  readonly changing = new Signal<number>();
  readonly changed = new Signal<number>();
  /** Someone is about to be counted in the running total that a register holds. */
  readonly counted = new Signal<number, number>();
  /** Set when a compartment list goes over its limit. */
  outgrown = false;
  /** The time of the changes being made. */
  now = 0;
  private readonly moved = new Signal<number, number, number, number>();
  /** By transition, how many subscribers need to hear of it. */
  private readonly audiences: Int32Array;
  private readonly registers: Float64Array;
  /** What shares and probabilities are read from: with fixed steps, a copy made at the start if they follow the state. */
  private readonly inForce: Float64Array;
  private readonly counts: number;
  private readonly living: number;
  private readonly alive: Int32Array;
  private readonly random: Random;
  private readonly step: number | undefined;

  constructor(
    model: Model,
    { graph, strengths }: Contacts,
    individuals: Individuals,
    seeds: readonly NodeSeed[],
    replicate: Replicate,
  ) {
    const { registers, scratch, stream, saved } = replicate;
    const { layout, transitions } = model;
    this.model = model;
    this.graph = graph;
    this.registers = registers;
    this.step = layout.context.step;
    this.inForce = this.step !== undefined && sharesFollowState(model) ? registers.slice() : registers;
    this.counts = layout.counts;
    this.living = layout.living;
    this.alive = Int32Array.from(model.dead, (dead) => Number(!dead));
    this.audiences = new Int32Array(transitions.length);
    this.random = stream('durations');
    this.durations = model.compartments.map((_, c) =>
      transitions.flatMap((each) =>
        each.duration && each.from === c ? [new Durations(each, each.duration, graph.size, replicate)] : [],
      ),
    );
    const isTimed = transitions.some(({ duration }) => duration);
    const plans = isTimed || model.interventions.some(isResponse);
    this.visits = saved.keep(scratch.integers('visits', plans ? graph.size : 0).fill(0));
    this.calendar = saved.keep(new Calendar(plans ? graph.size : 0, scratch));
    for (const transition of transitions)
      this.calendar.kindFor((node, stamp) => {
        if (this.visits[node] === stamp) this.take(transition, node, -1, this.random);
      });

    this.state = saved.keep(scratch.bytes('state', graph.size + 1).fill(NOBODY));
    const everyone = this.state.subarray(0, graph.size);
    this.individuals = individuals;
    seedNodes(
      seeds,
      this.individuals.strata,
      everyone,
      scratch.integers('positions', graph.size),
      stream('seeding'),
    );
    this.lists = new CompartmentLists(this.state, model.compartments.length, strengths, replicate);
    this.publishCounts();
    this.isolation = new IsolationState(this, replicate);
    for (let node = 0; isTimed && node < graph.size; node++)
      if (this.durations[everyone[node]].length > 0) this.startDurations(node, everyone[node], 0);
  }

  stratumOf(node: number): number {
    return this.individuals.stratumOf(node);
  }

  isAlive(node: number): boolean {
    return this.alive[this.state[node]] === 1;
  }

  /** Subscribes to every move. Engines may leave out the transitions that `matters` rejects, which is faster. */
  onMove(listener: MoveListener, matters: (transition: Transition) => boolean = () => true): () => void {
    const count = (by: number): void =>
      this.model.transitions.forEach((transition, i) => (this.audiences[i] += matters(transition) ? by : 0));
    const unsubscribe = this.moved.subscribe(listener);
    count(1);
    return () => (count(-1), unsubscribe());
  }

  /** Whether any subscriber needs to hear of a transition, or with -1 of a change of another kind. */
  isFollowed(transition: number): boolean {
    return (
      (transition >= 0 && (this.audiences[transition] > 0 || this.counted.hasSubscribers)) ||
      this.changing.hasSubscribers ||
      this.changed.hasSubscribers
    );
  }

  /** With fixed steps, fixes the state that shares and probabilities follow until the next call. */
  beginStep(): void {
    if (this.inForce !== this.registers) this.inForce.set(this.registers);
  }

  /** Decides something that has this probability for a person. A certainty uses no random number. */
  happens(probability: Coefficient, node: number, random: Random): boolean {
    const value = read(probability, this.inForce, this.individuals.load(node, this.inForce));
    return value === 1 || (value > 0 && random.uniform() < value);
  }

  /** The compartment that a transition or a move takes this person to. */
  targetOf(way: Pick<Transition, 'branches' | 'path'>, node: number, random: Random): number {
    const { branches } = way;
    if (branches.length === 0) return this.state[node];
    return branches[
      branches.length > 1
        ? branchAt(way, this.inForce, this.individuals.load(node, this.inForce), random.uniform())
        : 0
    ].to;
  }

  take(transition: Transition, node: number, infector: number, random: Random): void {
    this.move(node, this.targetOf(transition, node, random), transition.index, infector);
  }

  /** Makes a transition, by its position in the model. `infector` may be -1. */
  move(node: number, to: number, transition: number, infector: number): void {
    const { becomes, keepsStage = false } = this.model.transitions[transition];
    this.counted.emit(this.model.layout.totals + transition, node);
    this.change(node, to, becomes, keepsStage, transition, infector);
  }

  /** Moves someone for an intervention. False if that leaves them as they were. */
  reassign(node: number, move: Pick<Move, 'branches' | 'becomes' | 'path'>, random: Random): boolean {
    const to = this.targetOf(move, node, random);
    const stratum = this.stratumOf(node);
    const stays = to === this.state[node];
    if (stays && (move.becomes?.[stratum] ?? stratum) === stratum) return false;
    this.change(node, to, move.becomes, stays, -1, -1);
    return true;
  }

  /** Each record of `moves` starts with the arguments of `move`, and names a transition. */
  moveAll(moves: Int32Array, fields: number): void {
    const isFollowed =
      this.moved.hasSubscribers || this.changed.hasSubscribers || this.counted.hasSubscribers;
    if (isFollowed || this.visits.length > 0 || this.model.transitions.some(({ becomes }) => becomes)) {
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

  /** Brings the registers in step with so many moves. */
  count(from: number, to: number, transition: number, people: number): void {
    const { registers } = this;
    registers[this.counts + from] -= people;
    registers[this.counts + to] += people;
    registers[this.living] += people * (this.alive[to] - this.alive[from]);
    if (transition >= 0) registers[this.model.layout.totals + transition] += people;
  }

  /** Plans an event `days` from now. With fixed steps, it is rounded at random to a step, and to one at least. */
  plan(days: number, kind: number, node: number, stamp: number): void {
    const { step } = this;
    const time = step === undefined ? this.now + days : roundToStep(this.now, days, step, this.random);
    this.calendar.add(time, kind, node, stamp);
  }

  /** The shortest duration wins, before any rounding to steps; of equal ones, the first in the model. */
  startDurations(node: number, compartment: number, visit: number): void {
    const timed = this.durations[compartment];
    let shortest = Infinity;
    let winner = -1;
    for (let i = 0; i < timed.length; i++) {
      if (timed[i].strata?.[this.stratumOf(node)] === false) continue;
      const { own } = timed[i];
      const days = own ? read(own, this.inForce, this.individuals.load(node, this.inForce)) : timed[i].take();
      if (days >= shortest) continue;
      shortest = days;
      winner = timed[i].transition;
    }
    if (winner >= 0) this.plan(shortest, winner, node, visit);
  }

  /** With `keepsStage`, a duration runs on, unless the new labels have other durations. */
  private change(
    node: number,
    to: number,
    becomes: Int32Array | undefined,
    keepsStage: boolean,
    transition: number,
    infector: number,
  ): void {
    const from = this.state[node];
    const before = this.stratumOf(node);
    const after = becomes ? becomes[before] : before;
    this.changing.emit(node);
    if (this.lists.move(node, from, to)) this.outgrown = true;
    this.state[node] = to;
    if (becomes) this.individuals.strata[node] = after;
    this.count(from, to, transition, 1);
    if (this.visits.length > 0 && !(keepsStage && areAlike(this.durations[to], before, after)))
      this.startDurations(node, to, ++this.visits[node]);
    this.moved.emit(node, from, transition, infector);
    this.changed.emit(node);
  }

  private publishCounts(): void {
    const { registers, alive } = this;
    registers[this.living] = 0;
    for (let c = 0; c < alive.length; c++)
      registers[this.living] += alive[c] * (registers[this.counts + c] = this.lists.countOf(c));
  }
}

function sharesFollowState({ transitions, interventions }: Model): boolean {
  const ways = [...transitions, ...interventions.filter((each) => each.type === 'move')];
  return [
    ...ways.flatMap(({ branches }) => branches.map(({ share }) => share)),
    ...interventions.filter(isResponse).flatMap(coefficientsOfResponse),
  ].some(({ variation }) => variation & WITH_STATE);
}

function areAlike(durations: readonly Durations[], stratum: number, other: number): boolean {
  return durations.every(({ strata }) => strata?.[stratum] === strata?.[other]);
}

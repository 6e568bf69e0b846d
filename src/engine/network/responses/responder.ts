/** One response at work: a trigger names someone, a selection finds whom to serve, and an action is taken within capacity. */
import type { Random } from '../../../math/random.ts';
import type { Response } from '../../../model/responses.ts';
import type { Replicate } from '../../replicate.ts';
import type { People } from '../people.ts';
import { Signal } from '../signal.ts';
import { Capacity } from './capacity.ts';
import type { ContactFinder } from './contact-finder.ts';
import type { Action, ActionMaker } from './actions.ts';

const [UNASKED, ADHERES, REFUSES] = [0, 1, 2];

export class Responder {
  readonly response: Response;
  /** Someone has tested positive, or been cut off. With them come the isolators that they were under before. */
  readonly hasFound = new Signal<number, number>();
  readonly action: Action;
  readonly capacity: Capacity | undefined;
  private readonly people: People;
  private readonly registers: Float64Array;
  private readonly random: Random;
  private readonly finder: ContactFinder | undefined;
  /** Copied from the response, as reading them from objects of several shapes is slow. */
  private readonly steps: Pick<Response, 'strata' | 'probability' | 'delay' | 'adherence' | 'counters'>;
  private readonly isCovered: readonly boolean[];
  private readonly adherence: Uint8Array;
  private readonly endOfDelay: number;
  /** Both are empty between instants: those named by a trigger, each followed by their isolators; and those whose delay is over. */
  private readonly named: number[] = [];
  private readonly due: number[] = [];
  private readonly consider = (node: number): void => this.select(node, false);

  constructor(
    response: Response,
    actionFor: ActionMaker,
    finder: ContactFinder | undefined,
    people: People,
    replicate: Replicate,
  ) {
    const { name, who, capacity, strata, probability, delay, adherence, counters } = response;
    const { size } = people.graph;
    this.response = response;
    this.steps = { strata, probability, delay, adherence, counters };
    this.people = people;
    this.registers = replicate.registers;
    this.random = replicate.stream(`intervention ${name}`);
    this.finder = finder;
    this.isCovered = people.model.compartments.map((_, c) => who.includes(c));
    this.action = actionFor(people, this.hasFound, this.random, replicate);
    this.capacity = capacity && new Capacity(response, capacity, size, replicate);
    this.adherence = replicate.saved.keep(
      replicate.scratch.bytes(`adherence ${name}`, adherence ? size : 0).fill(UNASKED),
    );
    this.endOfDelay = people.calendar.kindFor((node) => this.due.push(node));
  }

  /** Takes note of something that this response follows, unless it is switched off. `work` acts on it. */
  trigger(node: number, isolators: number): void {
    if (this.registers[this.steps.counters.active]) this.named.push(node, isolators);
  }

  /** `isInWho` spares the test of a person's compartment now, as for one drawn at the start of a step. */
  select(node: number, isInWho: boolean): void {
    const { people, steps } = this;
    if (steps.strata?.[people.stratumOf(node)] === false) return;
    if (steps.probability && !people.happens(steps.probability, node, this.random)) return;
    if (steps.delay > 0) people.plan(steps.delay, this.endOfDelay, node, 0);
    else this.request(node, isInWho);
  }

  covers(node: number): boolean {
    return this.isCovered[this.people.state[node]];
  }

  /** Serves the queue, then those whose delay is over, then those newly named. False if there was nothing to do. */
  work(): boolean {
    const { capacity, named, due, finder } = this;
    if (named.length === 0 && due.length === 0 && !capacity?.canServeQueue()) return false;
    while (capacity?.canServeQueue()) {
      const node = capacity.dequeue();
      if (this.isEligible(node, false)) this.serve(node);
    }
    for (let i = 0; i < due.length; i++) this.request(due[i], false);
    for (let i = 0; i < named.length; i += 2) {
      if (finder) finder.eachContact(named[i], named[i + 1], this.consider);
      else this.select(named[i], false);
    }
    // Setting the length of an array is slow, even to what it is.
    while (due.length > 0) due.pop();
    while (named.length > 0) named.pop();
    return true;
  }

  private isEligible(node: number, isInWho: boolean): boolean {
    const { people } = this;
    return (
      (this.covers(node) || (isInWho && people.isAlive(node))) &&
      this.steps.strata?.[people.stratumOf(node)] !== false &&
      this.action.isNeededBy(node)
    );
  }

  private request(node: number, isInWho: boolean): void {
    if (!this.isEligible(node, isInWho)) return;
    if (this.capacity?.isFull()) this.capacity.enqueue(node);
    else this.serve(node);
  }

  /** Someone who refuses has taken a place all the same, and refuses every time. */
  private serve(node: number): void {
    const { adherence, steps } = this;
    this.capacity?.use();
    if (steps.adherence) {
      if (adherence[node] === UNASKED)
        adherence[node] = this.people.happens(steps.adherence, node, this.random) ? ADHERES : REFUSES;
      if (adherence[node] === REFUSES) return;
    }
    this.registers[steps.counters.total]++;
    this.people.counted.emit(steps.counters.total, node);
    this.action.apply(node);
  }
}

import { type Isolator, isIsolator } from '../../model/responses.ts';
import type { Model } from '../../model/model.ts';
import type { Transition } from '../../model/transition.ts';
import type { Adjacency, Graph } from '../../population/graph/graph.ts';
import type { Replicate } from '../replicate.ts';
import type { Calendar } from './calendar.ts';
import type { Signal } from './signal.ts';

/** The part of `People` that isolation acts on. */
interface People {
  readonly model: Model;
  readonly graph: Graph;
  readonly calendar: Calendar;
  readonly changing: Signal<number>;
  readonly changed: Signal<number>;
  readonly now: number;
  isAlive(node: number): boolean;
  onMove(listener: (node: number) => void, matters: (transition: Transition) => boolean): unknown;
}

/** Who is isolated or in quarantine, and by which interventions. Each isolator takes one bit of a word. */
export class IsolationState {
  readonly isolators: readonly Isolator[];
  /** By person, and for nobody, a bit for each isolator. Empty if there are none. */
  readonly holds: Int32Array;
  /** By layer, a bit for each isolator that cuts it. */
  readonly cutting: Int32Array;
  /** The kind of event that ends a hold, stamped with the isolator. */
  readonly release: number;
  private readonly counters: readonly Isolator['counters'][];
  private readonly people: People;
  private readonly registers: Float64Array;
  /** By isolator and person, when the hold began. Kept only if something looks back. */
  private readonly began: Float64Array;

  constructor(people: People, { registers, scratch, saved }: Replicate) {
    const { interventions, layout, dead } = people.model;
    const { size } = people.graph;
    this.people = people;
    this.isolators = interventions.filter(isIsolator);
    this.counters = this.isolators.map(({ counters }) => counters);
    this.registers = registers;
    this.release = people.calendar.kindFor((node, isolator) => this.set(node, isolator, false));
    const { length } = this.isolators;
    this.holds = saved.keep(scratch.integers('holds', length > 0 ? size + 1 : 0).fill(0));
    const looksBack = interventions.some(
      (each) => 'contacts' in each && each.contacts?.lookBack !== undefined,
    );
    this.began = saved.keep(scratch.doubles('holds began', looksBack ? length * size : 0).fill(0));
    this.cutting = Int32Array.from({ length: Math.max(1, layout.context.layers.length) }, (_, layer) =>
      this.bitsOf(({ layers }) => layers?.[layer] !== false),
    );
    if (length === 0 || !dead.includes(true)) return;
    people.onMove(
      (node) => {
        for (let isolator = 0; !people.isAlive(node) && isolator < length; isolator++)
          if (this.holds[node] & (1 << isolator)) this.flip(node, isolator);
      },
      ({ branches }) => branches.some(({ to }) => dead[to]),
    );
  }

  bitsOf(test: (isolator: Isolator) => boolean): number {
    return this.isolators.reduce((bits, isolator, i) => (test(isolator) ? bits | (1 << i) : bits), 0);
  }

  isolatorsOf(node: number): number {
    return this.holds.length > 0 ? this.holds[node] : 0;
  }

  /** Whether any of the isolators with these bits cuts edges of the layer. */
  sever(holds: number, layer: number): boolean {
    return (holds & this.cutting[layer]) !== 0;
  }

  /** Whether an edge of `node` is cut at either end. */
  closes({ neighbours, layers }: Adjacency, node: number, edge: number): boolean {
    return (
      this.holds.length > 0 &&
      this.sever(this.holds[node] | this.holds[neighbours[edge]], layers ? layers[edge] : 0)
    );
  }

  /** When the oldest hold that now cuts a person's edges in a layer began, or Infinity. */
  cutSince(node: number, layer: number): number {
    let since = Infinity;
    for (let bits = this.isolatorsOf(node) & this.cutting[layer], i = 0; bits !== 0; bits >>= 1, i++)
      if (bits & 1) since = Math.min(since, this.began[i * this.people.graph.size + node]);
    return since;
  }

  /** Cuts a person off by one of the isolators, or lets them go. */
  set(node: number, isolator: number, held: boolean): void {
    if (Boolean(this.holds[node] & (1 << isolator)) === held) return;
    this.people.changing.emit(node);
    this.flip(node, isolator);
    this.people.changed.emit(node);
  }

  /** Brings the registers in step with a hold that began or ended at a time. */
  count(isolator: number, by: number, time: number): void {
    const { registers } = this;
    const { personDays, level, since } = this.counters[isolator];
    registers[personDays] += registers[level] * (time - registers[since]);
    registers[since] = time;
    registers[level] += by;
  }

  private flip(node: number, isolator: number): void {
    const { began } = this;
    const { now, graph } = this.people;
    this.count(isolator, (this.holds[node] ^= 1 << isolator) & (1 << isolator) ? 1 : -1, now);
    if (began.length > 0) began[isolator * graph.size + node] = now;
  }
}

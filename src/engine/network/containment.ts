import type { Random } from '../../math/random.ts';
import type { Trace } from '../../model/interventions.ts';
import { read } from '../../model/coefficient.ts';
import { isDirected } from '../../population/graph/graph.ts';
import type { Replicate } from '../replicate.ts';
import type { People } from './people.ts';

interface Tracer {
  readonly trace: Trace;
  readonly isolator: number;
  readonly random: Random;
  /** By group, as last read. */
  readonly probabilities: Float64Array;
}

/** Isolation, the tracing that follows it, and the release of both. */
export class Containment {
  private readonly people: People;
  private readonly registers: Float64Array;
  private readonly tracers: readonly Tracer[];
  private readonly quarantines: number;
  /** A bit for each isolator that cuts every layer for good. Nobody under one of those is isolated again. */
  private readonly complete: number;
  /** Those isolated since the last tracing, each followed by the bits of the isolators that they were under before. */
  private readonly untraced: number[] = [];
  /** Those whose delayed quarantine starts now, each followed by the isolator. */
  private readonly due: number[] = [];

  constructor(people: People, { registers, stream }: Replicate) {
    const { isolation, model } = people;
    this.people = people;
    this.registers = registers;
    this.tracers = isolation.isolators.flatMap((trace, isolator) =>
      trace.type === 'trace'
        ? [
            {
              trace,
              isolator,
              random: stream(`intervention ${trace.name}`),
              probabilities: new Float64Array(model.layout.context.dimensions.count),
            },
          ]
        : [],
    );
    this.quarantines = isolation.bitsOf(({ type }) => type === 'trace');
    this.complete = isolation.bitsOf(({ days, layers }) => days === Infinity && !layers);
  }

  /** Whether anyone has been isolated, or can be before an intervention next switches. */
  hasBegun(): boolean {
    const { registers } = this;
    return this.people.isolation.isolators.some(
      ({ type, counters }) =>
        type === 'isolate' && registers[counters.active] + registers[counters.total] > 0,
    );
  }

  /** Reads the probabilities of tracing, for the isolations that follow. */
  readProbabilities(): void {
    const { registers } = this;
    for (const { trace, probabilities } of this.tracers) {
      for (let group = 0; group < probabilities.length; group++) {
        probabilities[group] =
          registers[trace.counters.active] && trace.strata?.[group] !== false
            ? read(trace.probability, registers, group)
            : 0;
      }
    }
  }

  isolate(node: number, isolator: number): void {
    const before = this.people.isolation.isolatorsOf(node);
    if (this.hold(node, isolator) && !(before & this.quarantines)) this.untraced.push(node, before);
  }

  /** Finds the contacts of everyone just isolated. Someone whose edge to them was already cut is no contact. */
  trace(): void {
    const { people, untraced } = this;
    const { graph, isolation } = people;
    for (const { trace, isolator, random, probabilities } of this.tracers) {
      for (let i = 0; i < untraced.length; i += 2) {
        const node = untraced[i];
        const seen = isDirected(graph) ? new Set<number>() : undefined;
        for (const { offsets, neighbours, layers } of seen
          ? [graph.outgoing, graph.incoming]
          : [graph.outgoing]) {
          for (let edge = offsets[node]; edge < offsets[node + 1]; edge++) {
            const contact = neighbours[edge];
            const layer = layers ? layers[edge] : 0;
            if (
              seen?.has(contact) ||
              trace.layers?.[layer] === false ||
              isolation.sever(untraced[i + 1] | isolation.isolatorsOf(contact), layer)
            )
              continue;
            seen?.add(contact);
            const probability = probabilities[people.groupOf(contact)];
            if (probability === 0 || random.uniform() >= probability) continue;
            if (trace.delay > 0) people.plan(trace.delay, -1 - isolator, contact, 1);
            else this.hold(contact, isolator);
          }
        }
      }
    }
    untraced.length = 0;
  }

  /** Does everything on the event queue up to a time. Quarantines start last, so that one may follow on from another. */
  runDueEvents(until: number): void {
    const { people, due } = this;
    const { eventQueue } = people;
    while (eventQueue.nextTime <= until) {
      eventQueue.take();
      if (eventQueue.what >= 0) people.endDuration();
      else if (eventQueue.stamp === 1) due.push(eventQueue.node, -1 - eventQueue.what);
      else people.setIsolated(eventQueue.node, -1 - eventQueue.what, false);
    }
    if (due.length === 0) return;
    for (let i = 0; i < due.length; i += 2) this.hold(due[i], due[i + 1]);
    due.length = 0;
  }

  private hold(node: number, isolator: number): boolean {
    const { people } = this;
    if (people.isolation.isolatorsOf(node) & ((1 << isolator) | this.complete) || !people.isAlive(node))
      return false;
    const { days } = people.isolation.isolators[isolator];
    people.setIsolated(node, isolator, true);
    if (days < Infinity) people.plan(days, -1 - isolator, node, 0);
    return true;
  }
}

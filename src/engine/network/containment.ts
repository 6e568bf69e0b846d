import type { Random } from '../../math/random.ts';
import type { Trace } from '../../model/interventions.ts';
import { read } from '../../model/quantity.ts';
import { isDirected } from '../../population/graph/graph.ts';
import type { Replicate } from '../job.ts';
import type { People } from './people.ts';

interface Tracer {
  readonly trace: Trace;
  readonly holder: number;
  readonly random: Random;
  /** By group, as last read. */
  readonly chances: Float64Array;
}

/** Isolation, the tracing that follows it, and the release of both. */
export class Containment {
  private readonly people: People;
  private readonly registers: Float64Array;
  private readonly tracers: readonly Tracer[];
  private readonly quarantines: number;
  /** The holds that leave nothing for an isolation to add. */
  private readonly complete: number;
  /** Those isolated since the last tracing, each followed by the holds that they were under before. */
  private readonly untraced: number[] = [];
  /** Those whose delayed quarantine starts now, each followed by the holder. */
  private readonly due: number[] = [];

  constructor(people: People, { registers, stream }: Replicate) {
    const { cuts, model } = people;
    this.people = people;
    this.registers = registers;
    this.tracers = cuts.holders.flatMap((trace, holder) =>
      trace.type === 'trace'
        ? [
            {
              trace,
              holder,
              random: stream(`intervention ${trace.name}`),
              chances: new Float64Array(model.layout.setting.labels.length || 1),
            },
          ]
        : [],
    );
    this.quarantines = cuts.bitsOf(({ type }) => type === 'trace');
    this.complete = cuts.bitsOf(({ days, layers }) => days === Infinity && !layers);
  }

  /** Whether anyone has been isolated, or can be before an intervention next switches. */
  hasBegun(): boolean {
    const { registers } = this;
    return this.people.cuts.holders.some(
      ({ type, meter }) => type === 'isolate' && registers[meter.active] + registers[meter.total] > 0,
    );
  }

  /** Reads the probabilities of tracing, for the isolations that follow. */
  readChances(): void {
    const { registers } = this;
    for (const { trace, chances } of this.tracers) {
      for (let group = 0; group < chances.length; group++) {
        chances[group] =
          registers[trace.meter.active] && trace.strata?.[group] !== false
            ? read(trace.probability, registers, group)
            : 0;
      }
    }
  }

  isolate(node: number, holder: number): void {
    const before = this.people.cuts.holdsOn(node);
    if (this.hold(node, holder) && !(before & this.quarantines)) this.untraced.push(node, before);
  }

  /** Finds the contacts of everyone just isolated. Someone whose edge to them was already cut is no contact. */
  trace(): void {
    const { people, untraced } = this;
    const { graph, cuts } = people;
    for (const { trace, holder, random, chances } of this.tracers) {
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
              cuts.sever(untraced[i + 1] | cuts.holdsOn(contact), layer)
            )
              continue;
            seen?.add(contact);
            const chance = chances[people.groupOf(contact)];
            if (chance === 0 || random.uniform() >= chance) continue;
            if (trace.delay > 0) people.plan(trace.delay, -1 - holder, contact, 1);
            else this.hold(contact, holder);
          }
        }
      }
    }
    untraced.length = 0;
  }

  /** Does everything on the agenda up to a time. Quarantines start last, so that one may follow on from another. */
  keepAppointments(until: number): void {
    const { people, due } = this;
    const { agenda } = people;
    while (agenda.nextTime <= until) {
      agenda.take();
      if (agenda.what >= 0) people.endDuration();
      else if (agenda.stamp === 1) due.push(agenda.node, -1 - agenda.what);
      else people.setHeld(agenda.node, -1 - agenda.what, false);
    }
    if (due.length === 0) return;
    for (let i = 0; i < due.length; i += 2) this.hold(due[i], due[i + 1]);
    due.length = 0;
  }

  private hold(node: number, holder: number): boolean {
    const { people } = this;
    if (people.cuts.holdsOn(node) & ((1 << holder) | this.complete) || !people.isAlive(node)) return false;
    const { days } = people.cuts.holders[holder];
    people.setHeld(node, holder, true);
    if (days < Infinity) people.plan(days, -1 - holder, node, 0);
    return true;
  }
}

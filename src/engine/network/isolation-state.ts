import type { Intervention, Isolate, Trace } from '../../model/interventions.ts';
import type { Model } from '../../model/model.ts';
import type { Adjacency, Graph } from '../../population/graph/graph.ts';
import type { Replicate } from '../replicate.ts';

/** An isolator is an intervention that isolates or traces. Each takes one bit of a word. */
export const MOST_ISOLATORS = 30;

export function isIsolator(intervention: Intervention): intervention is Isolate | Trace {
  return intervention.type === 'isolate' || intervention.type === 'trace';
}

/** Who is isolated or in quarantine, and by which interventions. */
export class IsolationState {
  readonly isolators: readonly (Isolate | Trace)[];
  private readonly registers: Float64Array;
  /** By person, a bit for each isolator. */
  private readonly holds: Int32Array;
  /** By layer, a bit for each isolator that cuts it. */
  private readonly cutting: Int32Array;

  constructor({ interventions, layout }: Model, graph: Graph, { registers, scratch }: Replicate) {
    this.isolators = interventions.filter(isIsolator);
    this.registers = registers;
    this.holds = scratch.integers('holds', this.isolators.length > 0 ? graph.size : 0).fill(0);
    this.cutting = Int32Array.from({ length: Math.max(1, layout.context.layers.length) }, (_, layer) =>
      this.bitsOf(({ layers }) => layers?.[layer] !== false),
    );
  }

  bitsOf(test: (isolator: Isolate | Trace) => boolean): number {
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

  set(node: number, isolator: number, held: boolean, time: number): void {
    if (Boolean(this.holds[node] & (1 << isolator)) === held) return;
    const { registers } = this;
    const { counters } = this.isolators[isolator];
    this.holds[node] ^= 1 << isolator;
    registers[counters.personDays] += registers[counters.level] * (time - registers[counters.since]);
    registers[counters.since] = time;
    registers[counters.level] += held ? 1 : -1;
    if (held) registers[counters.total]++;
  }

  releaseFromAll(node: number, time: number): void {
    for (let isolator = 0; isolator < this.isolators.length; isolator++)
      this.set(node, isolator, false, time);
  }
}

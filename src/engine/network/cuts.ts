import type { Intervention, Isolate, Trace } from '../../model/interventions.ts';
import type { Model } from '../../model/model.ts';
import type { Adjacency, Graph } from '../../population/graph/graph.ts';
import type { Replicate } from '../job.ts';

/** Each holder takes one bit of a word. */
export const MOST_HOLDERS = 30;

export function isHolder(intervention: Intervention): intervention is Isolate | Trace {
  return intervention.type === 'isolate' || intervention.type === 'trace';
}

/** Who is cut off, and by which interventions. */
export class Cuts {
  readonly holders: readonly (Isolate | Trace)[];
  private readonly registers: Float64Array;
  /** By person, a bit for each holder. */
  private readonly holds: Int32Array;
  /** By layer, a bit for each holder that cuts it. */
  private readonly cutting: Int32Array;

  constructor({ interventions, layout }: Model, graph: Graph, { registers, scratch }: Replicate) {
    this.holders = interventions.filter(isHolder);
    this.registers = registers;
    this.holds = scratch.integers('holds', this.holders.length > 0 ? graph.size : 0).fill(0);
    this.cutting = Int32Array.from({ length: Math.max(1, layout.setting.layers.length) }, (_, layer) =>
      this.bitsOf(({ layers }) => layers?.[layer] !== false),
    );
  }

  bitsOf(test: (holder: Isolate | Trace) => boolean): number {
    return this.holders.reduce((bits, holder, i) => (test(holder) ? bits | (1 << i) : bits), 0);
  }

  holdsOn(node: number): number {
    return this.holds.length > 0 ? this.holds[node] : 0;
  }

  /** Whether any of these holds cuts edges of the layer. */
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

  set(node: number, holder: number, held: boolean, time: number): void {
    if (Boolean(this.holds[node] & (1 << holder)) === held) return;
    const { registers } = this;
    const { meter } = this.holders[holder];
    this.holds[node] ^= 1 << holder;
    registers[meter.personDays] += registers[meter.level] * (time - registers[meter.since]);
    registers[meter.since] = time;
    registers[meter.level] += held ? 1 : -1;
    if (held) registers[meter.total]++;
  }

  releaseFromAll(node: number, time: number): void {
    for (let holder = 0; holder < this.holders.length; holder++) this.set(node, holder, false, time);
  }
}

import { type Stages, stagesOf } from '../model/flows.ts';
import type { Model } from '../model/model.ts';
import { type Cell, each, integer, laneSum, local, type Operand, sum, type Value } from './language/code.ts';
import type { Block, Memory } from './language/memory.ts';

/** Strata are handled two at a time, so an odd number of them is followed by one that stays empty. */
function strideOf(strata: number): number {
  return strata === 1 ? 1 : strata + (strata % 2);
}

/**
 * People counted by stage and stratum. In a vector, stage i of stratum s is at `i * stride + s`, and the running
 * totals of the transitions follow, from `totalsAt`.
 */
export class CountState {
  readonly model: Model;
  readonly stages: Stages;
  readonly strata: number;
  readonly stride: number;
  readonly totalsAt: number;
  readonly length: number;
  readonly counts: Block;

  constructor(model: Model, strata: number, memory: Memory) {
    this.model = model;
    this.stages = stagesOf(model);
    this.strata = strata;
    this.stride = strideOf(strata);
    this.totalsAt = this.stages.compartmentOf.length * this.stride;
    this.length =
      this.totalsAt + (strata === 1 ? model.transitions.length : 2 * Math.ceil(model.transitions.length / 2));
    this.counts = memory.reals('state', this.length);
  }

  at(vector: Block, stage: number, stratum: Operand): Cell {
    return vector.slice(stage * this.stride).at(stratum);
  }

  total(vector: Block, transition: number): Cell {
    return vector.at(this.totalsAt + transition);
  }

  stagesIn(compartment: number): number[] {
    const { first } = this.stages;
    return Array.from(
      { length: first[compartment + 1] - first[compartment] },
      (_, i) => first[compartment] + i,
    );
  }

  /** The people of a compartment, or with -1 the living, in one stratum. */
  countIn(vector: Block, compartment: number, stratum: Operand): Value {
    const stages =
      compartment >= 0 ? this.stagesIn(compartment) : this.living.flatMap((c) => this.stagesIn(c));
    return sum(stages.map((stage) => this.at(vector, stage, stratum)));
  }

  get living(): number[] {
    return [...this.model.dead.keys()].filter((compartment) => !this.model.dead[compartment]);
  }

  /** The people of each compartment, in all strata. */
  compartmentsOf(vector: Block): Value[] {
    const sums = this.model.compartments.map(() => laneSum(this.stride));
    each(this.stride, (s) => sums.forEach((total, c) => total.add(this.countIn(vector, c, s))));
    return sums.map((total) => local(total.across()));
  }

  /** The registers that follow from a vector, each with its value. All are sums of its entries. */
  outputsOf(
    vector: Block,
    counts: readonly Value[] = this.compartmentsOf(vector),
  ): [register: number, Value][] {
    const { layout, transitions } = this.model;
    return [
      [layout.living, sum(this.living.map((c) => counts[c]))],
      ...counts.map((count, c): [number, Value] => [layout.counts + c, count]),
      ...transitions.map(({ index }): [number, Value] => [layout.totals + index, this.total(vector, index)]),
      ...layout.stratumCounts.map(({ register, compartment, stratum }): [number, Value] => [
        register,
        this.countIn(vector, compartment, integer(stratum)),
      ]),
    ];
  }

  /** Brings the registers up to date with `counts`, whose sums by compartment may be known. */
  publish(registers: Block, sums?: readonly Value[]): void {
    for (const [register, value] of this.outputsOf(this.counts, sums)) registers.at(register).set(value);
  }
}

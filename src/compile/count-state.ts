import { cached } from '../base/cached.ts';
import { type Stages, stagesOf } from '../model/flows.ts';
import type { Model } from '../model/model.ts';
import {
  type Cell,
  each,
  integer,
  laneSum,
  local,
  type Operand,
  range,
  sum,
  type Value,
} from './language/code.ts';
import type { Block, Memory } from './language/memory.ts';

/** Strata are handled two at a time, so an odd number of them is followed by one that stays empty. */
export function strideOf(strata: number): number {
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
  private readonly memory: Memory;
  private readonly lists = new Map<readonly number[], Block>();

  constructor(model: Model, strata: number, memory: Memory) {
    this.model = model;
    this.memory = memory;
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

  /** The people of a compartment, or with -1 the living, in one stratum. It may be a quantity or a tally too. */
  countIn(vector: Block, compartment: number, stratum: Operand): Value {
    const stages =
      compartment >= 0 ? this.stagesIn(compartment) : this.living.flatMap((c) => this.stagesIn(c));
    return sum(stages.map((stage) => this.at(vector, stage, stratum)));
  }

  get living(): number[] {
    return [...this.model.dead.keys()].filter((compartment) => !this.model.dead[compartment]);
  }

  /** Whether a state is a quantity, which alone can be negative. */
  isSigned(state: number): boolean {
    return this.model.quantities.some((quantity) => quantity.state === state);
  }

  /** A vector in up to three parts: the people, the quantities, and the tallies with the totals. */
  get spans(): { first: number; length: number; isSigned: boolean }[] {
    const { compartments, states } = this.model.layout;
    if (states.length === compartments.length) return [{ first: 0, length: this.length, isSigned: false }];
    const edges = [
      0,
      ...[compartments, states].map(({ length }) => this.stages.first[length] * this.stride),
      this.length,
    ];
    return [0, 1, 2].map((i) => ({ first: edges[i], length: edges[i + 1] - edges[i], isSigned: i === 1 }));
  }

  /** The people of each compartment and the value of each quantity, in all strata. */
  compartmentsOf(vector: Block): Value[] {
    const sums = this.model.layout.states.map(() => laneSum(this.stride));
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
      ...layout.stratumCounts.map(({ register, compartment, strata }): [number, Value] => [
        register,
        this.countAmong(vector, compartment, strata),
      ]),
    ];
  }

  /** Brings the registers up to date with `counts`, whose sums by compartment may be known. */
  publish(registers: Block, sums?: readonly Value[]): void {
    for (const [register, value] of this.outputsOf(this.counts, sums)) registers.at(register).set(value);
  }

  private countAmong(vector: Block, compartment: number, strata: readonly number[]): Value {
    if (strata.length === 1) return this.countIn(vector, compartment, integer(strata[0]));
    const [list, total] = [
      cached(this.lists, strata, () => this.memory.table(Int32Array.from(strata))),
      local(0),
    ];
    range(0, strata.length, (i) => total.add(this.countIn(vector, compartment, local(list.at(i)))));
    return total;
  }
}

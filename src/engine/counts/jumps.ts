import { WITH_TIME } from '../../model/layout.ts';
import { Bounds } from '../../scenario/expression/bounds.ts';
import { evaluate, type Formula } from '../../scenario/expression/formula.ts';
import { TIME } from '../../scenario/parameters.ts';
import type { Rates } from './rates.ts';

const MOST_PROBES = 400;
const MOST_SPIKE_PROBES = 200;

/** Finds what a solver could step over in an expression in t: jumps, as in `t < 30 ? a : b`, and narrow spikes. */
export class Jumps {
  private readonly formulas: readonly Formula[];
  private readonly bounds: Bounds;
  private readonly registers: Float64Array;
  private probes = 0;

  constructor(rates: Rates, registers: Float64Array) {
    const quantities = rates.all
      .flatMap(({ quantities: own }) => own)
      .flatMap((quantity) => quantity.byStratum ?? [quantity]);
    this.registers = registers;
    this.bounds = new Bounds(registers);
    this.formulas = quantities.filter(({ variation }) => variation & WITH_TIME).map(({ formula }) => formula);
  }

  /** Two times, next to each other but for rounding, between which the first jump from `from` to `to` lies. */
  next(from: number, to: number): [before: number, after: number] | undefined {
    this.probes = 0;
    return this.formulas.length > 0 ? this.search(from, to) : undefined;
  }

  /** A time in between at which a smooth expression lies far outside the values that a coarse look finds. */
  spike(from: number, to: number): number | undefined {
    const now = this.registers[TIME];
    let found: number | undefined;
    for (const formula of this.formulas) found = this.spikeOf(formula, from, found ?? to) ?? found;
    this.registers[TIME] = now;
    return found;
  }

  private spikeOf(formula: Formula, from: number, to: number): number | undefined {
    const valueAt = (time: number): number => {
      this.registers[TIME] = time;
      return evaluate(formula, this.registers);
    };
    const seen = [from, (from + to) / 2, to].map(valueAt);
    const [least, greatest] = [Math.min(...seen), Math.max(...seen)];
    const margin = (greatest - least) / 2 + 1e-3 * Math.abs(greatest) + 1e-12;
    const isUsual = (value: number): boolean => value >= least - margin && value <= greatest + margin;
    const spans = [[from, to]];
    for (let i = 0; i < spans.length && i < MOST_SPIKE_PROBES; i++) {
      const [start, end] = spans[i];
      const { low, high } = this.bounds.over(formula, TIME, start, end);
      if (isUsual(low) && isUsual(high)) continue;
      const middle = (start + end) / 2;
      if (!isUsual(valueAt(middle))) return middle > from && middle < to ? middle : undefined;
      spans.push([start, middle], [middle, end]);
    }
    return undefined;
  }

  private search(from: number, to: number): [number, number] | undefined {
    // Interval bounds can cry wolf, as for t - t > 0. Step control then has to find the jumps.
    if (++this.probes > MOST_PROBES) return undefined;
    if (!this.formulas.some((formula) => this.bounds.over(formula, TIME, from, to).mayJump)) return undefined;
    if (to - from < 1e-14 * Math.max(1, to)) return [from, to];
    const middle = (from + to) / 2;
    return this.search(from, middle) ?? this.search(middle, to);
  }
}

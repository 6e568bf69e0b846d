import { WITH_TIME } from '../../model/layout.ts';
import { Bounds } from '../../scenario/expression/bounds.ts';
import type { Formula } from '../../scenario/expression/formula.ts';
import { TIME } from '../../scenario/parameters.ts';
import type { Rates } from './rates.ts';

const MOST_PROBES = 400;

/** Finds where an expression in t jumps, as `t < 30 ? a : b` does, however short the pulse. */
export class Jumps {
  private readonly formulas: readonly Formula[];
  private readonly bounds: Bounds;
  private probes = 0;

  constructor(rates: Rates, registers: Float64Array) {
    const quantities = rates.all
      .flatMap(({ quantities: own }) => own)
      .flatMap((quantity) => quantity.byStratum ?? [quantity]);
    this.bounds = new Bounds(registers);
    this.formulas = quantities.filter(({ variation }) => variation & WITH_TIME).map(({ formula }) => formula);
  }

  /** Two times, next to each other but for rounding, between which the first jump from `from` to `to` lies. */
  next(from: number, to: number): [before: number, after: number] | undefined {
    this.probes = 0;
    return this.formulas.length > 0 ? this.search(from, to) : undefined;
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

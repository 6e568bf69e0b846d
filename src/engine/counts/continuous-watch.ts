import { type DormandPrince, interpolate } from '../../math/dormand-prince.ts';
import { bisect } from '../../math/special.ts';
import { evaluate, type Formula } from '../../scenario/expression/formula.ts';
import { TIME } from '../../scenario/parameters.ts';
import type { Observer } from '../observer.ts';
import type { Census } from './census.ts';

const PROBES = [0, 0.25, 0.5, 0.75, 1];
const NUDGE = 1e-6;

/** Lets the observer see the continuous solution within a step: peaks between its ends, and the moment of a crossing. */
export class ContinuousWatch {
  private readonly census: Census;
  private readonly observer: Observer;
  private readonly registers: Float64Array;
  /** The registers that follow from the state. Being sums, they follow the solver's interpolant too. */
  private readonly outputs: readonly number[];
  private readonly pieces: Float64Array[];
  private start = 0;
  private length = 0;

  constructor(census: Census, observer: Observer, registers: Float64Array) {
    const { layout, compartments, transitions } = census.model;
    this.census = census;
    this.observer = observer;
    this.registers = registers;
    this.outputs = [
      layout.living,
      ...compartments.map((_, c) => layout.counts + c),
      ...transitions.map(({ index }) => layout.totals + index),
      ...layout.tallies.map(({ register }) => register),
    ];
    this.pieces = Array.from({ length: 5 }, () => new Float64Array(registers.length));
  }

  /** Goes through the solver's last attempt. If a trigger fires in it, returns how far in, and stops there. */
  scan(
    { state, next, slope, nextSlope, bulge }: DormandPrince,
    start: number,
    length: number,
  ): number | undefined {
    const { observer, registers } = this;
    this.start = start;
    this.length = length;
    [state, next, slope, nextSlope, bulge].forEach((vector, i) =>
      this.census.publish(vector, this.pieces[i]),
    );
    const shares = [...PROBES, ...observer.peaks.flatMap(({ formula }) => this.crest(formula))].sort(
      (a, b) => a - b,
    );
    for (let i = 1; i < shares.length; i++) {
      const crossing = (holds: () => boolean, limit: number): number | undefined => {
        const holdsAt = (share: number): boolean => (this.load(share), holds());
        return holdsAt(limit) ? bisect(shares[i - 1], limit, holdsAt) : undefined;
      };
      const alarm = observer.alarms.length > 0 ? crossing(() => observer.alarmRings(), shares[i]) : undefined;
      const reached = alarm ?? shares[i];
      for (const first of observer.firsts) {
        const share = crossing(() => Boolean(evaluate(first.formula, registers)), reached);
        if (share !== undefined) observer.settle(first, start + share * length);
      }
      this.load(reached);
      observer.see();
      if (alarm !== undefined) return alarm;
    }
    return undefined;
  }

  /** Sets the registers to what they are `share` of the way through the step. */
  load(share: number): void {
    const { registers, length } = this;
    const [start, end, slope, endSlope, bulge] = this.pieces;
    registers[TIME] = this.start + share * length;
    for (const r of this.outputs) {
      registers[r] = Math.max(
        0,
        share === 1
          ? end[r]
          : interpolate(start[r], end[r], length * slope[r], length * endSlope[r], bulge[r], share),
      );
    }
  }

  /** Where inside the step a formula is highest, unless that is at an end. */
  private crest(formula: Formula): number[] {
    const valueAt = (share: number): number => (this.load(share), evaluate(formula, this.registers));
    const values = PROBES.map(valueAt);
    const best = values.indexOf(Math.max(...values));
    const last = PROBES.length - 1;
    if (
      best < 0 ||
      (best === 0 && valueAt(NUDGE) <= values[0]) ||
      (best === last && valueAt(1 - NUDGE) <= values[last])
    )
      return [];
    let [low, high] = [PROBES[Math.max(0, best - 1)], PROBES[Math.min(last, best + 1)]];
    while (high - low > 1e-8) {
      const third = (high - low) / 3;
      if (valueAt(low + third) < valueAt(high - third)) low += third;
      else high -= third;
    }
    return [(low + high) / 2];
  }
}

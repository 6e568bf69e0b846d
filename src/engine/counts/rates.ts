import { WITH_STATE, WITH_TIME } from '../../model/layout.ts';
import { type Quantity, read } from '../../model/quantity.ts';
import { CERTAIN, isContagion, totalShare, type Transition } from '../../model/transition.ts';

/** A value for each stratum, or one for all: stratum s has `values[s & mask]`. */
export interface Field {
  readonly values: Float64Array;
  readonly mask: number;
}

export const ONE: Field = { values: Float64Array.of(1), mask: 0 };

/** The current numbers of one transition. */
export class Rate {
  readonly transition: Transition;
  /** With interventions applied. */
  readonly hazard: Field;
  readonly shares: readonly Field[];
  readonly weights: Float64Array;
  readonly quantities: readonly Quantity[];
  readonly variation: number;
  private readonly onlyHazardVaries: boolean;

  constructor(transition: Transition, strata: number) {
    const factors = [transition.hazard, ...transition.scalings.map(({ quantity }) => quantity)];
    const shares = transition.branches.map(({ share }) => share);
    const others = [...shares, ...transition.sources.map(({ weight }) => weight)];
    const fieldFor = (parts: readonly Quantity[]): Field =>
      parts.some(({ byStratum }) => byStratum)
        ? { values: new Float64Array(strata), mask: -1 }
        : { values: new Float64Array(1), mask: 0 };
    this.transition = transition;
    this.hazard = fieldFor(factors);
    this.shares = shares.map(() => fieldFor(shares));
    this.weights = new Float64Array(transition.sources.length);
    this.quantities = [...factors, ...others];
    this.variation = this.quantities.reduce((bits, { variation }) => bits | variation, 0);
    this.onlyHazardVaries = others.every(({ variation }) => variation === 0);
  }

  update(registers: Float64Array, isFirst: boolean): void {
    const { transition, shares, weights } = this;
    const { values } = this.hazard;
    for (let s = 0; s < values.length; s++) {
      let hazard = Math.min(CERTAIN, read(transition.hazard, registers, s));
      for (let i = 0; i < transition.scalings.length; i++)
        hazard *= read(transition.scalings[i].quantity, registers, s);
      values[s] = hazard;
    }
    if (this.onlyHazardVaries && !isFirst) return;
    for (let s = 0; s < shares[0].values.length; s++) {
      const total = totalShare(transition, registers, s);
      for (let i = 0; i < shares.length; i++)
        shares[i].values[s] = read(transition.branches[i].share, registers, s) / total;
    }
    for (let i = 0; i < weights.length; i++) weights[i] = read(transition.sources[i].weight, registers);
  }
}

/** The current numbers of all transitions, read again only if they can have changed. */
export class Rates {
  readonly all: readonly Rate[];
  readonly contagions: readonly Rate[];
  readonly followState: boolean;
  /** Whether any changes within a step. */
  readonly flow: boolean;
  private readonly varying: readonly Rate[];
  private readonly registers: Float64Array;
  private isFirst = true;

  constructor(transitions: readonly Transition[], strata: number, registers: Float64Array) {
    this.all = transitions.map((transition) => new Rate(transition, strata));
    this.contagions = this.all.filter(({ transition }) => isContagion(transition));
    this.varying = this.all.filter(({ variation }) => variation !== 0);
    this.followState = this.all.some(({ variation }) => variation & WITH_STATE);
    this.flow = this.all.some(({ variation }) => variation & (WITH_STATE | WITH_TIME));
    this.registers = registers;
  }

  update(): void {
    const rates = this.isFirst ? this.all : this.varying;
    for (let i = 0; i < rates.length; i++) rates[i].update(this.registers, this.isFirst);
    this.isFirst = false;
  }
}

import { type Coefficient, distinctIn, read } from '../../model/coefficient.ts';
import { CERTAIN, type Factor } from '../../model/transition.ts';
import { TIME } from '../../scenario/parameters.ts';
import type { Individuals } from './individuals.ts';

/** A channel's hazard as it stands at the start of a step. */
export class StepHazard {
  /** No person or layer has a higher hazard. */
  ceiling = 0;
  /** Whether some have a lower one. */
  loose = false;
  private readonly factors: readonly Factor[];
  private readonly registers: Float64Array;
  private readonly individuals: Individuals;
  private readonly distinct: readonly Coefficient[][];
  private readonly varies: boolean;

  constructor(factors: readonly Factor[], registers: Float64Array, individuals: Individuals) {
    this.individuals = individuals;
    this.distinct = factors.map(({ coefficient }) => distinctIn(coefficient));
    this.factors = factors;
    this.registers = registers;
    this.varies = factors.some(({ coefficient }) => coefficient.variation !== 0);
    if (!this.varies) this.measure();
  }

  update(): void {
    if (this.varies) this.measure();
  }

  /** For someone who is infected along an edge of a layer, or who moves by themselves. */
  at(node: number, layer = 0, source = node): number {
    if (!this.loose) return this.ceiling;
    return this.factors.reduce(
      (hazard, { coefficient, layers, isOfSource }) =>
        layers?.[layer] === false
          ? hazard
          : hazard *
            Math.min(
              CERTAIN,
              read(
                coefficient,
                this.registers,
                this.individuals.load(isOfSource ? source : node, this.registers),
              ),
            ),
      1,
    );
  }

  private measure(): void {
    this.ceiling = 1;
    this.loose = false;
    const { registers, individuals } = this;
    for (let i = 0; i < this.factors.length; i++) {
      let [least, greatest] = this.factors[i].layers ? [1, 1] : [Infinity, 0];
      for (const coefficient of this.distinct[i]) {
        const spread = individuals.spreadOf(coefficient, registers[TIME], registers[TIME]);
        const value = Math.min(CERTAIN, spread?.ceiling ?? read(coefficient, registers));
        least = Math.min(least, spread?.floor ?? value);
        greatest = Math.max(greatest, value);
      }
      this.ceiling *= greatest;
      this.loose ||= least < greatest;
    }
  }
}

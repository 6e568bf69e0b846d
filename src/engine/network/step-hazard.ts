import { read } from '../../model/coefficient.ts';
import { CERTAIN, type Factor } from '../../model/transition.ts';

/** A channel's hazard as it stands at the start of a step. */
export class StepHazard {
  /** No group or layer has a higher hazard. */
  ceiling = 0;
  /** Whether some have a lower one. */
  loose = false;
  private readonly factors: readonly Factor[];
  private readonly registers: Float64Array;
  private readonly varies: boolean;

  constructor(factors: readonly Factor[], registers: Float64Array) {
    this.factors = factors;
    this.registers = registers;
    this.varies = factors.some(({ coefficient }) => coefficient.variation !== 0);
    if (!this.varies) this.measure();
  }

  update(): void {
    if (this.varies) this.measure();
  }

  at(group: number, layer: number): number {
    if (!this.loose) return this.ceiling;
    return this.factors.reduce(
      (hazard, { coefficient, layers }) =>
        layers?.[layer] === false
          ? hazard
          : hazard * Math.min(CERTAIN, read(coefficient, this.registers, group)),
      1,
    );
  }

  private measure(): void {
    this.ceiling = 1;
    this.loose = false;
    for (const { coefficient, layers } of this.factors) {
      let [least, greatest] = layers ? [1, 1] : [Infinity, 0];
      for (let group = 0; group < (coefficient.byStratum?.length ?? 1); group++) {
        const value = Math.min(CERTAIN, read(coefficient, this.registers, group));
        least = Math.min(least, value);
        greatest = Math.max(greatest, value);
      }
      this.ceiling *= greatest;
      this.loose ||= least < greatest;
    }
  }
}

import { formatNumber } from '../base/format.ts';
import { fail } from '../base/problem.ts';
import type { Random } from '../math/random.ts';
import { WITH_STATE, WITH_TIME } from '../model/layout.ts';
import { type Quantity, read } from '../model/quantity.ts';
import { Bounds } from '../scenario/expression/bounds.ts';
import { TIME } from '../scenario/parameters.ts';

const SHORTEST_WINDOW = 2 ** -30;

/**
 * Upper bounds on hazards, each proven for a window of time by interval arithmetic. Exact engines propose events
 * at the ceiling and accept them with chance hazard / ceiling (Lewis and Shedler's thinning), so a hazard may
 * follow any expression in t with no time step. For one that stands still, the ceiling is the hazard itself.
 */
export class Ceilings {
  readonly values: Float64Array;
  readonly followsState: boolean;
  /** The end of the window. */
  validUntil = Infinity;
  /** Whether any hazard may be below its ceiling in this window. */
  loose = false;
  private readonly quantities: readonly Quantity[];
  private readonly moving: Uint8Array;
  private readonly registers: Float64Array;
  private readonly bounds: Bounds;

  constructor(quantities: readonly Quantity[], registers: Float64Array) {
    this.quantities = quantities;
    this.registers = registers;
    this.values = new Float64Array(quantities.length);
    this.moving = new Uint8Array(quantities.length);
    this.bounds = new Bounds(registers);
    this.followsState = quantities.some(({ variation }) => variation & WITH_STATE);
  }

  renew(time: number): void {
    const { quantities, values, moving } = this;
    this.registers[TIME] = time;
    this.validUntil = Infinity;
    this.loose = false;
    for (let i = 0; i < quantities.length; i++) {
      const quantity = quantities[i];
      values[i] = read(quantity, this.registers);
      if (values[i] === Infinity) {
        fail(
          quantity.path,
          `${quantity.label} is 1, which is an infinite hazard`,
          'Lower it, or use the binomial engine.',
        );
      }
      moving[i] = Number((quantity.variation & WITH_TIME) !== 0 && !this.standsStill(quantity, time));
      if (moving[i]) values[i] = this.ceilingOf(quantity, time, values[i]);
    }
  }

  /** Whether a proposal made at the ceiling of quantity `index` goes ahead, at the time in the registers. */
  accepts(index: number, random: Random): boolean {
    if (!this.moving[index]) return true;
    return random.uniform() * this.values[index] < read(this.quantities[index], this.registers);
  }

  private standsStill({ formula }: Quantity, time: number): boolean {
    const { low, high } = this.bounds.over(formula, TIME, time, Number.MAX_VALUE);
    return low === high;
  }

  /** Windows end on whole days, and are halved while the bound would waste many proposals. */
  private ceilingOf(quantity: Quantity, time: number, current: number): number {
    this.loose = true;
    for (let width = Math.floor(time) + 1 - time; ; width /= 2) {
      const { high } = this.bounds.over(quantity.formula, TIME, time, time + width);
      const highest = Math.min(high, quantity.range.greatest);
      const ceiling = high <= quantity.range.greatest ? (quantity.convert?.(highest) ?? highest) : Infinity;
      const isTight = ceiling <= 2 * current || (ceiling - current) * width < 0.01;
      if (isTight || (width < SHORTEST_WINDOW && ceiling < Infinity)) {
        this.validUntil = Math.min(this.validUntil, time + width);
        return ceiling;
      }
      if (width < SHORTEST_WINDOW) {
        const cause = `${quantity.label} runs out of bounds on day ${formatNumber(time)}`;
        fail(quantity.path, cause, `It must stay ${quantity.range.text}; cap it with min(...).`);
      }
    }
  }
}

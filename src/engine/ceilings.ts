import { formatNumber } from '../base/format.ts';
import { LIMITS } from '../base/limits.ts';
import { fail, InputError } from '../base/problem.ts';
import type { Random } from '../math/random.ts';
import { bisect } from '../math/special.ts';
import type { SwitchedFactor } from '../model/interventions.ts';
import { WITH_STATE, WITH_TIME } from '../model/layout.ts';
import { type Coefficient, distinctIn, inStratum, read } from '../model/coefficient.ts';
import { Bounds } from '../scenario/expression/bounds.ts';
import { TIME } from '../scenario/parameters.ts';

const SHORTEST_WINDOW = 2 ** -30;
const SHORTEST_REST = 2 ** -4;

/** For expressions that read a stratum's own counts: `load` puts one of `length` sets in the registers, and gives its stratum. */
export interface OwnCounts {
  readonly length: number;
  readonly load: (position: number) => number;
}

/** The least and the greatest that a coefficient is for anyone, up to a time. */
export interface Spread {
  readonly floor: number;
  readonly ceiling: number;
  readonly until: number;
}

/** For a network, whose people have strata and values of their own. */
export interface OwnValues {
  /** Puts the values of the one who moves, or of their infector, in the registers, and gives their stratum. */
  focus(isOfSource: boolean): number;
  /** The share of its ceiling at which a coefficient was proposed for that same person. */
  shareOf(coefficient: Coefficient, isOfSource: boolean): number;
  /** From `time` to `until` at least. Undefined if it reads no such value. */
  spreadOf(coefficient: Coefficient, time: number, until: number): Spread | undefined;
}

interface Part extends SwitchedFactor {
  readonly distinct: readonly Coefficient[];
  ceiling: number;
  /** Its value is at least this in the window, which spares working it out for most proposals. */
  floor: number;
  /** Whether its value may be below the ceiling, for somebody at some time in the window. */
  loose: boolean;
}

/**
 * Upper bounds on hazards, each a product of factors. Exact engines propose events at the ceiling and accept them
 * with probability hazard / ceiling (Lewis and Shedler's thinning), so a hazard may differ by group and layer, and may
 * follow any expression in t with no time step. Interval arithmetic proves each bound for a window of time.
 * For a hazard that stands still and is the same for all, the ceiling is the hazard itself.
 */
export class Ceilings {
  readonly values: Float64Array;
  /** What each hazard is at least, for everybody throughout the window. */
  readonly floors: Float64Array;
  /** Whether the ceilings lapse at every event. An intervention counts only while it is on, to leave history before it alone. */
  followsState: boolean;
  /** The end of the window. */
  validUntil = Infinity;
  /** Whether any hazard may be below its ceiling in this window. */
  loose = false;
  private readonly products: readonly (readonly Part[])[];
  private readonly registers: Float64Array;
  private readonly bounds: Bounds;
  private readonly own: OwnCounts | undefined;
  private readonly people: OwnValues | undefined;
  /** Where each coefficient was last found to stop standing still. */
  private readonly jumps = new Map<Coefficient, number>();

  constructor(
    products: readonly (readonly SwitchedFactor[])[],
    registers: Float64Array,
    own?: OwnCounts,
    people?: OwnValues,
  ) {
    this.own = own;
    this.people = people;
    this.products = products.map((factors) =>
      factors.map(({ coefficient, layers, active, isOfSource = false }) => ({
        coefficient,
        isOfSource,
        distinct: distinctIn(coefficient),
        layers,
        active,
        ceiling: 0,
        floor: 0,
        loose: false,
      })),
    );
    this.registers = registers;
    this.values = new Float64Array(products.length);
    this.floors = new Float64Array(products.length);
    this.bounds = new Bounds(registers);
    this.followsState = products.flat().some(({ coefficient }) => coefficient.variation & WITH_STATE);
  }

  /** The ceilings need not hold from `horizon` on. */
  renew(time: number, horizon: number = Number.MAX_VALUE): void {
    this.registers[TIME] = time;
    this.validUntil = Infinity;
    this.loose = false;
    this.followsState = false;
    for (let i = 0; i < this.products.length; i++) {
      this.values[i] = this.floors[i] = 1;
      for (const part of this.products[i]) {
        this.bound(part, time, horizon);
        this.floors[i] *= part.floor;
        this.values[i] *= part.ceiling;
        this.loose ||= part.loose;
        if (
          part.coefficient.variation & WITH_STATE &&
          (part.active === undefined || this.registers[part.active])
        )
          this.followsState = true;
      }
    }
  }

  /** Whether one hazard may be below its ceiling in this window. */
  isLoose(index: number): boolean {
    return this.loose && this.products[index].some(({ loose }) => loose);
  }

  /** Whether a proposal made at a ceiling goes ahead, at the time in the registers. */
  accepts(index: number, stratum: number, layer: number, random: Random): boolean {
    for (const { coefficient, layers, ceiling, floor, loose, isOfSource = false } of this.products[index]) {
      if (!loose) continue;
      const height = random.uniform() * ceiling * (this.people?.shareOf(coefficient, isOfSource) ?? 1);
      if (height < floor) continue;
      const own = this.people?.focus(isOfSource) ?? stratum;
      if (height >= (layers?.[layer] === false ? 1 : read(coefficient, this.registers, own))) return false;
    }
    return true;
  }

  private bound(part: Part, time: number, horizon: number): void {
    const { byStratum, variation } = part.coefficient;
    const own = byStratum && variation & WITH_STATE ? this.own : undefined;
    let anyMoves = false;
    part.floor = part.layers ? 1 : Infinity;
    part.ceiling = part.layers ? 1 : 0;
    for (let i = 0; i < (own ?? part.distinct).length; i++) {
      const coefficient = own ? inStratum(part.coefficient, own.load(i)) : part.distinct[i];
      const spread = this.people?.spreadOf(coefficient, time, Math.floor(time) + 1);
      if (spread) {
        part.ceiling = Math.max(part.ceiling, spread.ceiling);
        part.floor = Math.min(part.floor, spread.floor);
        this.validUntil = Math.min(this.validUntil, spread.until);
        continue;
      }
      const value = read(coefficient, this.registers);
      if (value === Infinity) {
        fail(
          coefficient.path,
          `${coefficient.label} is 1, which is an infinite hazard`,
          'Lower it, or use the binomial engine.',
        );
      }
      const moves =
        (coefficient.variation & WITH_TIME) !== 0 && !this.standsStill(coefficient, time, horizon);
      anyMoves ||= moves;
      part.ceiling = Math.max(part.ceiling, moves ? this.ceilingOf(coefficient, time) : value);
      part.floor = Math.min(part.floor, moves ? floorOf(coefficient, this.bounds.low) : value);
    }
    part.loose = anyMoves || part.floor < part.ceiling;
  }

  /** If a coefficient stands still up to a jump, as `t < 10 ? a : b` does, the window ends there. */
  private standsStill(coefficient: Coefficient, time: number, horizon: number): boolean {
    const { formula, subjects, variation } = coefficient;
    if (subjects !== undefined && this.registers[subjects] === 0) return true;
    const movesBy = (end: number): boolean => {
      const { low, high } = this.bounds.over(formula, TIME, time, end);
      return low !== high;
    };
    if (!movesBy(before(horizon))) return true;
    if (variation & WITH_STATE) return false;
    // A smooth expression can stand still for a moment too, within rounding.
    if (movesBy(time + SHORTEST_REST) && (!this.bounds.mayJump || movesBy(time + SHORTEST_WINDOW)))
      return false;
    let jump = this.jumps.get(coefficient) ?? time;
    if (!(jump > time && movesBy(jump) && !movesBy(before(jump))))
      this.jumps.set(coefficient, (jump = bisect(time, Math.min(horizon, 2 * LIMITS.days), movesBy)));
    this.validUntil = Math.min(this.validUntil, jump);
    return true;
  }

  /** Windows end on whole days, and are halved while the bound would waste many proposals. `bounds` keeps the last. */
  private ceilingOf(coefficient: Coefficient, time: number): number {
    for (let width = Math.floor(time) + 1 - time; ; width /= 2) {
      const { low, high } = this.bounds.over(coefficient.formula, TIME, time, time + width);
      const ceiling = high <= coefficient.range.greatest ? (coefficient.convert?.(high) ?? high) : Infinity;
      const isTight = ceiling < Infinity && (high <= 2 * low || ceiling * width < 0.01);
      if (isTight || (width < SHORTEST_WINDOW && ceiling < Infinity)) {
        this.validUntil = Math.min(this.validUntil, time + width);
        return ceiling;
      }
      if (width < SHORTEST_WINDOW) {
        const cause = `${coefficient.label} runs out of bounds on day ${formatNumber(time)}`;
        fail(coefficient.path, cause, `It must stay ${coefficient.range.text}; cap it with min(...).`);
      }
    }
  }
}

/** The number just below a positive one. */
function before(time: number): number {
  return time * (1 - Number.EPSILON / 2);
}

/** A floor that would lapse at the next event is not worth converting. */
function floorOf({ variation, range, convert }: Coefficient, low: number): number {
  if (variation & WITH_STATE || !(low > range.least)) return 0;
  try {
    return convert?.(low) ?? low;
  } catch (error) {
    // The bound may lie below every value that is ever taken, and below any R0 that a rate can give.
    if (error instanceof InputError) return 0;
    throw error;
  }
}

import type { Coefficient } from '../model/coefficient.ts';
import { WITH_STATE } from '../model/layout.ts';
import { CERTAIN, factorsOf, OUTSIDE, type Transition } from '../model/transition.ts';
import { HOST } from './host.ts';
import { each, integer, local, range, real, sum, truth, type Value, when } from './language/code.ts';
import { MATHS } from './language/maths.ts';
import type { Memory } from './language/memory.ts';
import { LIVE, type Terms } from './terms.ts';

/** A number for each stratum, or one for all. */
export interface Field {
  readonly at: (stratum: Value) => Value;
  readonly byStratum: boolean;
  /** Bits such as WITH_TIME. */
  readonly variation: number;
}

export const ONE: Field = { at: () => real(1), byStratum: false, variation: 0 };

/** The current numbers of a transition. */
export interface Rate {
  /** With interventions applied. */
  readonly hazard: Field;
  readonly shares: readonly Field[];
  readonly weights: readonly Field[];
}

/** A coefficient's value as written. `refuse` is what to do if it is out of its range. */
export function checked(coefficient: Coefficient, value: Value, terms: Terms, refuse: () => void): Value {
  const { range, subjects } = coefficient;
  const isValid = local(value.is('>=', range.least).and(value.is('<=', range.greatest)));
  const matters = subjects === undefined ? undefined : terms.registers.at(subjects).is('!=', 0);
  when(matters ? isValid.not().and(matters) : isValid.not(), refuse);
  return matters ? isValid.select(value, 0) : value;
}

/** The hazards, shares and weights of all transitions. Each is worked out again only when it can have changed. */
export class Rates {
  readonly all: readonly Rate[];
  /** What any of them changes with. */
  readonly variation: number;
  private readonly terms: Terms;
  private readonly memory: Memory;
  private readonly stride: number;
  private readonly isContinuous: boolean;
  private readonly updates: { isLive: boolean; write: (refuse: () => void) => void }[] = [];

  /** In continuous time, no hazard may be infinite. */
  constructor(
    transitions: readonly Transition[],
    terms: Terms,
    memory: Memory,
    stride: number,
    isContinuous: boolean,
  ) {
    this.terms = terms;
    this.memory = memory;
    this.stride = stride;
    this.isContinuous = isContinuous;
    this.all = transitions.map((transition) => ({
      hazard: this.hazardOf(transition),
      shares: this.sharesOf(transition),
      weights: transition.sources.map(({ weight }) =>
        weight.term.kind === 'constant' && weight.term.value === 1
          ? ONE
          : this.fields([weight], 1, (s, refuse) => [this.read(weight, s, refuse)])[0],
      ),
    }));
    this.variation = this.all
      .flatMap(({ hazard, shares, weights }) => [hazard, ...shares, ...weights])
      .reduce((bits, { variation }) => bits | variation, 0);
  }

  /** Fields that are kept up to date with the coefficients or fields that `compute` reads. If it branches, it is not `inLanes`. */
  fields(
    inputs: readonly (Coefficient | Field)[],
    count: number,
    compute: (stratum: Value, refuse: () => void) => Value[],
    inLanes = true,
  ): Field[] {
    const byStratum = inputs.some((input) => input.byStratum);
    const variation = inputs.reduce((bits, input) => bits | input.variation, 0);
    const length = byStratum ? this.stride : 1;
    const blocks = Array.from({ length: count }, () => this.memory.reals('work', length));
    this.updates.push({
      isLive: Boolean(variation & LIVE),
      write: (refuse) => {
        const store = (s: Value): void =>
          compute(s, refuse).forEach((value, i) => blocks[i].at(s).set(value));
        if (inLanes) each(length, store);
        else range(0, length, store);
      },
    });
    return blocks.map((block) => ({ at: (s) => block.at(byStratum ? s : 0), byStratum, variation }));
  }

  /** Works out what follows the state or `t`, from the registers. */
  updateLive(refuse: () => void = () => HOST.refuse.call()): void {
    this.terms.updateColumns(true);
    for (const { isLive, write } of this.updates) if (isLive) write(refuse);
  }

  /** Works out all the rest. Call this after all other code has been written. */
  derive(): void {
    this.terms.updateColumns(false);
    this.terms.updateHoisted();
    for (const { isLive, write } of this.updates) if (!isLive) write(() => HOST.refuse.call());
  }

  private read(coefficient: Coefficient, stratum: Value, refuse: () => void): Value {
    const value = this.terms.value(coefficient.term, stratum, Boolean(coefficient.variation & LIVE));
    return checked(coefficient, value, this.terms, refuse);
  }

  private hazardOf(transition: Transition): Field {
    const { hazard, timing, isProportional, index } = transition;
    const factors = factorsOf(transition, -1).map(({ coefficient }) => coefficient);
    const perR0 = isProportional && this.memory.reals('state', 1, () => [hazard.convert?.(1) ?? 1]).at();
    return this.fields(factors, 1, (s, refuse) => {
      const [written, ...scalings] = factors.map((coefficient) => this.read(coefficient, s, refuse));
      let own = written;
      if (timing === 'daily_probability') {
        if (this.isContinuous) when(written.is('==', 1), refuse);
        own = MATHS.log1p.call(written.apply('negate')).apply('negate').atMost(CERTAIN);
      } else if (timing === 'r0') {
        own = perR0 ? written.times(perR0) : HOST.hazardForR0.call(integer(index), written);
      }
      return [scalings.reduce((product, factor) => product.times(factor), own)];
    })[0];
  }

  private sharesOf({ branches, from }: Transition): Field[] {
    const shares = branches.map(({ share }) => share);
    if (shares.length === 1 && shares[0].term.kind === 'constant') return [ONE];
    return this.fields(shares, shares.length, (s, refuse) => {
      // While nobody can take the transition, shares that follow the state do not matter, and may be 0 / 0.
      const matters =
        from !== OUTSIDE && shares.some(({ variation }) => variation & WITH_STATE)
          ? this.terms.peopleIn(from).is('!=', 0)
          : truth(true);
      const refuseIfUsed = (): void => when(matters, refuse);
      const values = shares.map((share) => local(this.read(share, s, refuseIfUsed)));
      const total = local(sum(values));
      const isWhole = local(total.minus(1).apply('abs').is('<=', 1e-6));
      when(isWhole.not(), refuseIfUsed);
      return values.map((value) => isWhole.select(value.over(total), 0));
    });
  }
}

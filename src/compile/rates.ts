import { cached } from '../base/cached.ts';
import type { Coefficient } from '../model/coefficient.ts';
import { WITH_STATE } from '../model/layout.ts';
import type { Model } from '../model/model.ts';
import { CERTAIN, type Factor, factorsOf, OUTSIDE, type Transition } from '../model/transition.ts';
import { readsOf, register } from '../scenario/expression/term.ts';
import { strideOf } from './count-state.ts';
import { HOST } from './host.ts';
import { each, integer, local, range, real, sum, truth, type Value, when } from './language/code.ts';
import { MATHS } from './language/maths.ts';
import type { Block, Memory } from './language/memory.ts';
import { LIVE, type Terms } from './terms.ts';

/** A number for each stratum, or one for all. */
export interface Field {
  readonly at: (stratum: Value) => Value;
  readonly byStratum: boolean;
  /** Bits such as WITH_TIME. */
  readonly variation: number;
}

export const ONE: Field = { at: () => real(1), byStratum: false, variation: 0 };

/** Some settings of contact through which a contagion acts, or with no `layers` all its contacts. */
export interface Route {
  readonly layers: readonly boolean[] | undefined;
  /** The product of the scalings that are limited to settings, and cover these. */
  readonly factor: Field;
}

/** The current numbers of a transition. */
export interface Rate {
  /** With the interventions that are not limited to settings. */
  readonly hazard: Field;
  readonly routes: readonly Route[];
  readonly shares: readonly Field[];
  readonly weights: readonly Field[];
  readonly labelWeights: readonly Field[];
}

export interface RateOptions {
  /** In continuous time, no hazard may be infinite. */
  readonly isContinuous: boolean;
  /** Whether each setting of contact is a route of its own. Otherwise those that are scaled alike are one. */
  readonly separatesSettings: boolean;
  readonly hasDials: boolean;
}

/** The factors of a hazard that act on a route. */
export function factorsOn(factors: readonly Factor[], route: readonly boolean[] | undefined): Factor[] {
  return factors.flatMap(({ layers, ...factor }) =>
    !layers || layers.some((has, i) => has && route?.[i]) ? [factor] : [],
  );
}

/** A coefficient's value as written. `refuse` is what to do if it is out of its range. */
export function checked(
  coefficient: Coefficient,
  value: Value,
  terms: Terms,
  refuse: () => void,
  stratum?: Value,
): Value {
  const { range, subjects } = coefficient;
  const isValid = local(value.is('>=', range.least).and(value.is('<=', range.greatest)));
  const matters = subjects === undefined ? undefined : terms.value(register(subjects), stratum).is('!=', 0);
  when(matters ? isValid.not().and(matters) : isValid.not(), refuse);
  return matters ? isValid.select(value, 0) : value;
}

/** The hazards, shares and weights of all transitions. Each is worked out again only when it can have changed. */
export class Rates {
  readonly all: readonly Rate[];
  /** By quantity, its change per day. */
  readonly changes: readonly Field[];
  /** What any number of a transition changes with. */
  readonly variation: number;
  /** By transition and stratum, a further factor that the host may set. One with an `r0` then has that for its hazard. */
  readonly dials: readonly Block[];
  private readonly model: Model;
  private readonly terms: Terms;
  private readonly memory: Memory;
  private readonly strata: number;
  private readonly options: RateOptions;
  private readonly updates: { isLive: boolean; write: (refuse: () => void) => void }[] = [];

  constructor(model: Model, terms: Terms, memory: Memory, strata: number, options: RateOptions) {
    this.model = model;
    this.terms = terms;
    this.memory = memory;
    this.strata = strata;
    this.options = options;
    this.dials = options.hasDials
      ? model.transitions.map(() => memory.reals('random', strideOf(strata)))
      : [];
    // The transitions of ageing share their coefficients.
    const fields = new Map<Coefficient, Field>();
    const fieldOf = (coefficient: Coefficient | undefined): Field =>
      !coefficient || (coefficient.term.kind === 'constant' && coefficient.term.value === 1)
        ? ONE
        : cached(fields, coefficient, () => this.productOf([coefficient]));
    this.all = model.transitions.map((transition) => ({
      hazard:
        transition.keepsStage &&
        transition.timing === 'rate' &&
        transition.scalings.length === 0 &&
        !options.hasDials
          ? fieldOf(transition.hazard)
          : this.hazardOf(transition),
      routes: this.routesOf(transition),
      shares: this.sharesOf(transition),
      weights: transition.sources.map(({ weight }) => fieldOf(weight)),
      labelWeights: transition.sources.map(({ byLabel }) => fieldOf(byLabel)),
    }));
    this.changes = model.quantities.map(({ change }) => fieldOf(change));
    this.variation = this.all
      .flatMap(({ hazard, routes, shares, weights }) => [
        hazard,
        ...routes.map(({ factor }) => factor),
        ...shares,
        ...weights,
      ])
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
    const length = byStratum ? strideOf(this.strata) : 1;
    // The stratum that makes their number even has no counts that make sense.
    const readsOwn = inputs.some(
      (input) =>
        'term' in input && [...readsOf(input.term)].some((index) => this.model.layout.locals.has(index)),
    );
    const blocks = Array.from({ length: count }, () => this.memory.reals('work', length));
    this.updates.push({
      isLive: Boolean(variation & LIVE),
      write: (refuse) => {
        const store = (s: Value): void =>
          compute(s, refuse).forEach((value, i) => blocks[i].at(s).set(value));
        if (inLanes && !(readsOwn && length > this.strata)) each(length, store);
        else range(0, Math.min(length, this.strata), store);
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
    return checked(coefficient, value, this.terms, refuse, stratum);
  }

  private productOf(factors: readonly Coefficient[]): Field {
    if (factors.length === 0) return ONE;
    return this.fields(factors, 1, (s, refuse) => [
      factors
        .map((factor) => this.read(factor, s, refuse))
        .reduce((product, factor) => product.times(factor)),
    ])[0];
  }

  private routesOf({ scalings, sources }: Transition): Route[] {
    const limited = scalings.filter(({ layers }) => layers);
    const { layers: settings } = this.model.layout.context;
    const { separatesSettings } = this.options;
    if (sources.length === 0 || settings.length === 0 || (limited.length === 0 && !separatesSettings))
      return [{ layers: undefined, factor: ONE }];
    const kinds = settings.map((_, i) =>
      String(separatesSettings ? i : limited.map(({ layers }) => layers?.[i])),
    );
    return [...new Set(kinds)].map((kind) => {
      const layers = kinds.map((other) => other === kind);
      return {
        layers,
        factor: this.productOf(factorsOn(limited, layers).map(({ coefficient }) => coefficient)),
      };
    });
  }

  private hazardOf(transition: Transition): Field {
    const { hazard, timing, isProportional, index } = transition;
    const factors = factorsOn(factorsOf(transition, -1), undefined).map(({ coefficient }) => coefficient);
    const dial = this.dials.at(index);
    const perR0 =
      isProportional && !dial && this.memory.reals('state', 1, () => [hazard.convert?.(1) ?? 1]).at();
    const field = this.fields(factors, 1, (s, refuse) => {
      const [written, ...scalings] = factors.map((coefficient) => this.read(coefficient, s, refuse));
      let own = written;
      if (timing === 'daily_probability') {
        if (this.options.isContinuous) when(written.is('==', 1), refuse);
        own = MATHS.log1p.call(written.apply('negate')).apply('negate').atMost(CERTAIN);
      } else if (timing === 'r0') {
        own = dial ? real(1) : perR0 ? written.times(perR0) : HOST.hazardForR0.call(integer(index), written);
      }
      return [scalings.reduce((product, factor) => product.times(factor), own)];
    })[0];
    return dial ? { ...field, byStratum: true, at: (s) => field.at(s).times(dial.at(s)) } : field;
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

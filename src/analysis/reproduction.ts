/** R0, and the rate that gives a chosen R0. Both take every other value as it is on day 0, before interventions. */
import { cached } from '../base/cached.ts';
import { formatNumber } from '../base/format.ts';
import { fail } from '../base/problem.ts';
import { rootOfRising } from '../math/special.ts';
import { WITH_STATE } from '../model/layout.ts';
import { followsCounts, infectionByHand, infectionsOf, infectsOnce, type Model } from '../model/model.ts';
import { converted, distinctIn, isZero, read } from '../model/coefficient.ts';
import { isContagion, type Transition } from '../model/transition.ts';

/** The contagions that an R0 takes into account. */
export type Invasion = readonly Transition[];

/** Gives the R0 of some contagions in one kind of population. `registers` hold the state on day 0. */
export type Reproduction = (model: Model, invasion: Invasion, registers: Float64Array) => number;

const FASTEST = 1e12;

/** The contagions that act on the first susceptible compartment. */
export function invasionOf({ transitions }: Model): Invasion {
  const contagions = transitions.filter(isContagion);
  const susceptible = Math.min(...contagions.map(({ from }) => from));
  return contagions.filter(({ from }) => from === susceptible);
}

/** The share of people on whom a contagion acts: everyone, unless the invasion has several kinds of susceptible. */
export function susceptibleShare(
  { layout }: Model,
  invasion: Invasion,
  { from }: Transition,
  registers: Float64Array,
): number {
  return invasion.every((other) => other.from === from)
    ? 1
    : registers[layout.counts + from] / registers[layout.living];
}

/** A contagion whose rate starts at 0 and follows a count has its real source in that count. */
export function hasHiddenSource(model: Model, invasion: Invasion, registers: Float64Array): boolean {
  return invasion.some(
    ({ hazard }) =>
      followsCounts(model, hazard) && distinctIn(hazard).every((each) => isZero(each, registers)),
  );
}

/** Undefined if there is no contagion, or if infection also takes a route that contagions do not show. */
export function reproductionNumber(
  model: Model,
  reproduction: Reproduction,
  registers: Float64Array,
): number | undefined {
  const invasion = invasionOf(model);
  if (invasion.length === 0 || infectionByHand(model) || hasHiddenSource(model, invasion, registers))
    return undefined;
  const contagions = model.transitions.filter(isContagion);
  // Where hosts infect only vectors and vectors only hosts, both kinds of susceptible are needed, as on day 0.
  const r0 =
    reproduction(model, invasion, registers) ||
    (contagions.length > invasion.length ? reproduction(model, contagions, registers) : 0);
  return Number(r0.toPrecision(10));
}

/** Whether the final-size equations apply: one infection each, one kind of susceptible, and no other way out of it. */
export function hasFinalSize(model: Model): boolean {
  const [{ from }] = invasionOf(model);
  return infectsOnce(model) && model.transitions.every((each) => isContagion(each) === (each.from === from));
}

/** What to say if R0 passes over people who start in another susceptible compartment. */
export function susceptiblesCaveat(
  model: Model,
  reproduction: Reproduction,
  registers: Float64Array,
): string | undefined {
  const { compartments, transitions, layout, infected } = model;
  const invasion = invasionOf(model);
  const other = transitions.find(
    (each) =>
      isContagion(each) &&
      !invasion.includes(each) &&
      !infected.includes(each.from) &&
      registers[layout.counts + each.from] > 0,
  );
  if (!other || reproduction(model, invasion, registers) === 0) return undefined;
  return `R0 is for a population that is all in ${compartments[invasion[0].from]}, though some start in ${compartments[other.from]}.`;
}

/** The model with every `r0` turned into a hazard for this population, which is solved again when a slot changes. */
export function calibrate(model: Model, reproduction: Reproduction, dayZero: () => Float64Array): Model {
  const { parameters, context } = model.layout;
  /** By the first of the transitions that one contagion with one strain stands for. */
  const solutions = new Map<Transition, { convert: (r0: number) => number; isProportional: boolean }>();
  const solutionFor = (first: Transition): { convert: (r0: number) => number; isProportional: boolean } => {
    // Other routes into the same compartment share the R0. Other strains do not.
    const routes = infectionsOf(model).filter(
      (other) =>
        other.timing !== 'r0' &&
        other.from === first.from &&
        other.strain === first.strain &&
        other.branches[0].to === first.branches[0].to,
    );
    const isProportional = routes.length === 0 && !context.onNetwork;
    let own: (r0: number) => number;
    const convert = (r0: number): number => own(r0);
    const hazard = converted(first.hazard, convert);
    const solve = (): void => {
      const registers = dayZero();
      own = hazardForR0(model, { ...first, isProportional }, routes, reproduction, registers);
      if (!(hazard.variation & WITH_STATE))
        read(hazard, registers.slice(), Math.max(0, first.strata?.indexOf(true) ?? 0));
    };
    solve();
    parameters.slots.onChange(solve);
    return { convert, isProportional };
  };
  const transitions = model.transitions.map((transition) => {
    if (transition.timing !== 'r0') return transition;
    const first = model.transitions
      .filter(({ name, strain }) => name === transition.name && strain === transition.strain)
      .reduce((a, b) => (b.from < a.from ? b : a));
    const { convert, isProportional } = cached(solutions, first, () => solutionFor(first));
    return { ...transition, isProportional, hazard: converted(transition.hazard, convert) };
  });
  return { ...model, transitions };
}

function hazardForR0(
  model: Model,
  contagion: Transition,
  routes: readonly Transition[],
  reproduction: Reproduction,
  registers: Float64Array,
): (r0: number) => number {
  const r0At = (hazard: number): number =>
    reproduction(
      model,
      [{ ...contagion, hazard: converted(contagion.hazard, () => hazard) }, ...routes],
      registers,
    );
  const [least, greatest] = [contagion.isProportional ? 0 : r0At(0), r0At(FASTEST)];
  const { path } = contagion.hazard;
  if (Number.isNaN(greatest))
    fail(path, 'no R0 can be worked out for this model', 'Give a rate in place of r0.');
  if (greatest === Infinity)
    fail(path, 'nobody stops being infectious, so R0 is infinite at any rate', 'Give a rate in place of r0.');
  if (greatest === 0)
    fail(
      path,
      'no chain of infection can start, so no rate gives this R0',
      'Give people contacts, or give a rate in place of r0.',
    );
  const isProportional =
    contagion.isProportional || (least === 0 && Math.abs(r0At(1) * FASTEST - greatest) < 1e-9 * greatest);
  // On this scale R0 is straight in the logarithm of the hazard for SIR, and nearly so for other models.
  const logOdds = (r0: number): number => Math.log(Math.max(0, r0 - least) / Math.max(0, greatest - r0));
  const solved = new Map<number, number>();
  return (r0) => {
    if (isProportional) return (r0 * FASTEST) / greatest;
    if (r0 === least || (r0 === 0 && contagion.strata)) return 0;
    if (r0 < least)
      fail(
        path,
        `the other contagions alone give an R0 of ${formatNumber(least)}`,
        'Raise r0, or lower their rates.',
      );
    if (r0 >= greatest) {
      const cause = `R0 cannot reach ${formatNumber(r0)} here: it is ${formatNumber(greatest)} even if every contact is infected`;
      fail(path, cause, 'Lower r0, or give people more contacts.');
    }
    let hazard = solved.get(r0);
    if (hazard === undefined) {
      hazard = Math.exp(
        rootOfRising((x) => logOdds(r0At(Math.exp(x))) - logOdds(r0), -100, Math.log(FASTEST), -3),
      );
      if (solved.size < 10_000) solved.set(r0, hazard);
    }
    return hazard;
  };
}

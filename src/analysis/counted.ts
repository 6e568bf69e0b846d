/** R0 and theory for a model in a counted population, each by the quickest method that is right for it. */
import { formatNumber } from '../base/format.ts';
import { sum } from '../math/statistics.ts';
import { read } from '../model/coefficient.ts';
import { infectionIn, statesReadBy } from '../model/infection.ts';
import { infectionByHand, infectsOnce, type Model } from '../model/model.ts';
import { coefficientsOf, isContagion, OUTSIDE, type Transition } from '../model/transition.ts';
import type { Mixing } from '../population/strata/mixing.ts';
import { firstSusceptible, otherSpecies } from './disease-free.ts';
import { endemicEquilibrium } from './equilibrium.ts';
import { Linearisation } from './linearised.ts';
import type { CountedPopulation } from './mean-field.ts';
import { countReproduction, finalSize } from './next-generation.ts';
import {
  calibrate,
  hasFinalSize,
  hasHiddenSource,
  invasionOf,
  type Reproduction,
  reproductionNumber,
  susceptiblesCaveat,
} from './reproduction.ts';
import { sojournIn } from './sojourn.ts';
import { feedbackCaveat, joinCaveats, type Theory } from './theory.ts';

const STEPPED = 'The endemic state is that of continuous time. Steps lengthen each stay, which shifts it.';
const SHRINKING =
  'The final size takes the population as constant. Deaths concentrate contacts among the living, which raises it.';
const UNSTEADY = 'R0 is for the population of day 0, which would change even without infection.';
const IN_STEPS = 'R0 is for the ages of day 0, and leaves out those who age while they are infected.';
/** If a larger share of the infected move up a label, ageing in steps cannot be left out of R0. */
const MOST_AGEING = 0.1;

export interface Analysis {
  /** With every `r0` turned into a rate. */
  readonly model: Model;
  readonly r0: () => number | undefined;
  readonly theory: (r0: number) => Theory;
}

/** The mean days in each compartment give R0 in microseconds. Any model that they do not describe is linearised. */
export function analyseCounts(
  uncalibrated: Model,
  population: CountedPopulation,
  mixing: () => Mixing,
  dayZero: () => Float64Array,
  known: Map<string, number>,
): Analysis {
  const infection = infectionIn(uncalibrated, true);
  const linearisation = new Linearisation(uncalibrated, infection, population, known);
  const byStays = countReproduction(mixing);
  const isPlain = uncalibrated.transitions.every((each) => keepsToItsStratum(each, uncalibrated));
  const lostToAgeing = shareAgeingInSteps(uncalibrated, dayZero());
  const reproduction: Reproduction = (own, invasion, registers) =>
    lostToAgeing > MOST_AGEING
      ? NaN
      : isPlain
        ? byStays(own, invasion, registers)
        : linearisation.reproduction(invasion, registers);
  const model = calibrate(uncalibrated, reproduction, dayZero);
  const routes = infection.routes.map(({ index }) => model.transitions[index]);
  const isByStays = isPlain && routes.every(isContagion) && !infectionByHand(model);
  const { dimensions } = model.layout.context;
  const strains = (routes.every(isContagion) && dimensions.list[dimensions.strain]?.labels.slice(1)) || [];
  const r0Of = (invasion: readonly Transition[]): number =>
    Number(linearisation.reproduction(invasion, dayZero()).toPrecision(9));
  const byStrain = (): number[] =>
    strains.map((_, k) => r0Of(routes.filter(({ strain }) => strain?.label === k + 1)));

  const r0 = (): number | undefined => {
    if (lostToAgeing > MOST_AGEING) return undefined;
    if (isByStays) return reproductionNumber(model, byStays, dayZero());
    const acts = routes.some(({ from }) => from !== OUTSIDE && !infection.states.includes(from));
    if (!acts || hasHiddenSource(model, routes.filter(isContagion), dayZero())) return undefined;
    const value = strains.length > 0 ? Math.max(...byStrain()) : r0Of(routes);
    return Number.isNaN(value) ? undefined : value;
  };

  const theory = (value: number): Theory => {
    const unlabelled = dimensions.list.filter(({ startsInFirst, role }) => startsInFirst && !role);
    const isUnsteady = !isByStays && model.ageingSteps.length === 0 && !linearisation.isSteady(dayZero());
    const atRest = isUnsteady ? Number(linearisation.reproductionAtRest(routes, dayZero()).toFixed(6)) : NaN;
    const hasSpecies =
      !isByStays && otherSpecies(model, infection, firstSusceptible(routes, infection)).length > 0;
    const withCaveat = (caveat: string | false): Theory => ({
      herd_immunity: Math.max(0, 1 - 1 / value),
      ...(strains.length > 0 && {
        strains: Object.fromEntries(byStrain().map((own, k) => [strains[k], own])),
      }),
      ...(Number.isFinite(atRest) && { r_disease_free: atRest }),
      caveat: joinCaveats(
        strains.length > 1 && 'R0 is that of the strain with the highest.',
        ...unlabelled.map(({ name, labels }) => `R0 is for people whose ${name} is "${labels[0]}".`),
        !hasSpecies && susceptiblesCaveat(model, isByStays ? byStays : () => value, dayZero()),
        model.ageingSteps.length > 0 && IN_STEPS,
        isUnsteady && UNSTEADY,
        Number.isFinite(atRest) &&
          `In the steady state that it would reach, a case infects ${formatNumber(atRest, 3)}.`,
        feedbackCaveat(model),
        caveat,
      ),
    });
    if (!infectsOnce(model, routes, infection.states)) {
      const equilibrium = endemicEquilibrium(model, infection, population, value);
      const isStepped = model.layout.context.engine === 'binomial' && equilibrium !== undefined;
      return { ...withCaveat(isStepped && STEPPED), equilibrium };
    }
    if (!isByStays || model.ageingSteps.length > 0 || !hasFinalSize(model)) return withCaveat(false);
    const share = value <= 1 ? 0 : finalSize(model, invasionOf(model), dayZero(), mixing());
    const shrinks = model.transitions.some(({ branches }) =>
      branches.some(({ to }) => to === OUTSIDE || model.dead[to]),
    );
    return {
      ...withCaveat(Boolean(share) && shrinks && SHRINKING),
      final_size: share && Number(share.toPrecision(9)),
    };
  };
  return { model, r0, theory };
}

/** Whether a transition neither takes infection to other labels nor has to do with a quantity. */
function keepsToItsStratum(transition: Transition, { layout, infected, compartments }: Model): boolean {
  const states = [
    ...statesReadBy(coefficientsOf({ ...transition, scalings: [] }), layout),
    ...transition.sources.map(({ compartment }) => compartment),
  ];
  return (
    states.every((state) => state < compartments.length) &&
    !(transition.becomes && (isContagion(transition) || infected.includes(transition.from)))
  );
}

/** About the largest share of the infected in any stratum that ageing in steps takes to another. */
function shareAgeingInSteps(model: Model, registers: Float64Array): number {
  const { dimensions } = model.layout.context;
  let largest = 0;
  for (const { share, every } of model.ageingSteps) {
    for (let s = 0; s < dimensions.count; s++) {
      const perDay = read(share, registers, s) / every;
      const days = (compartment: number): number => sojournIn(model, compartment, registers, s).days;
      if (perDay > 0) largest = Math.max(largest, perDay * sum(model.infected.map(days)));
    }
  }
  return largest;
}

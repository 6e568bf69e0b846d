import { LIMITS } from '../base/limits.ts';
import { fail, type Warn } from '../base/problem.ts';
import { compartmentIndex } from '../scenario/names.ts';
import type { Parameters } from '../scenario/parameters.ts';
import type { Definition } from '../scenario/schema/scenario.ts';
import { AGEING, ageingOf, type AgeingStep, continuousAgeings } from './ageing.ts';
import { type Coefficient, distinctIn } from './coefficient.ts';
import { expandTransitions } from './expansion.ts';
import { type Infection, infectionIn, reachable } from './infection.ts';
import { type Intervention, interventionsOf } from './interventions.ts';
import { Layout, WITH_STATE, type ModelContext } from './layout.ts';
import { quantitiesOf, type Quantity } from './quantities.ts';
import { checkStrainsGiven, strainsOf } from './strains.ts';
import { checkShares, OUTSIDE, type Transition, transitionOf } from './transition.ts';

/** A compartmental model, with names resolved to positions and expressions compiled to formulas. */
export interface Model {
  readonly layout: Layout;
  readonly compartments: readonly string[];
  readonly dead: readonly boolean[];
  readonly transitions: readonly Transition[];
  readonly quantities: readonly Quantity[];
  readonly ageingSteps: readonly AgeingStep[];
  readonly interventions: readonly Intervention[];
  /** The states that carry infection: the `infected`, and quantities that pass it on. */
  readonly carriers: Infection['states'];
  /** The compartments from being infected up to the last infectious one, such as E and I. */
  readonly infected: readonly number[];
}

export function compileModel(
  definition: Definition,
  parameters: Parameters,
  context: ModelContext,
  warn: Warn,
): Model {
  const spec = definition.model;
  const { compartments } = spec;
  checkNames(definition, parameters.names());
  const deadOnes = (spec.dead ?? []).map((name, i) =>
    compartmentIndex(name, compartments, ['model', 'dead', i]),
  );
  if (deadOnes.includes(0))
    fail(
      ['model', 'dead'],
      'everyone starts in the first compartment, so it cannot be dead',
      'Reorder the compartments.',
    );
  const dead = compartments.map((_, compartment) => deadOnes.includes(compartment));
  const living = [...dead.keys()].filter((compartment) => !dead[compartment]);
  const expanded = expandTransitions(definition, context.dimensions);
  const outline = [
    ...expanded.map(({ name, spec: { by } }) => ({ name, isContagion: by !== undefined })),
    ...Array.from({ length: living.length * continuousAgeings(definition) }, () => ({
      name: AGEING,
      isContagion: false,
    })),
  ];
  if (outline.length > LIMITS.transitions)
    fail(
      ['model', 'transitions'],
      'there are too many transitions',
      `The limit is ${LIMITS.transitions}, with one for each compartment that a transition leaves and each strain.`,
    );
  const layout = new Layout(definition, outline, parameters, context);
  const strains = strainsOf(definition, layout);
  const written = expanded.map((each, index) =>
    transitionOf(each, index, strains[each.strain ?? 0], layout, dead, warn),
  );
  const ageing = ageingOf(definition, layout, living, written.length, warn);
  const unscaled = [...written, ...ageing.transitions];
  const quantities = quantitiesOf(definition, layout);
  const { routes, states: carriers } = infectionIn({ layout, transitions: unscaled, quantities }, false);
  layout.infections = routes.map(({ index }) => index);
  const infected = carriers.filter((state) => state < compartments.length);
  const interventions = interventionsOf(
    definition.interventions ?? {},
    unscaled,
    layout,
    { dead, infected },
    warn,
  );
  const transitions = unscaled.map((transition) => ({
    ...transition,
    scalings: interventions.flatMap(
      (each) => (each.type === 'scale' && each.factors.get(transition.index)) || [],
    ),
  }));
  for (const transition of transitions) checkShares(transition, layout);
  checkStrainsGiven(
    [...transitions, ...interventions.filter((each) => each.type === 'move')],
    infected,
    layout,
  );
  return {
    layout,
    compartments,
    dead,
    transitions,
    quantities,
    ageingSteps: ageing.steps,
    interventions,
    carriers,
    infected,
  };
}

function checkNames(
  { model: { compartments, quantities = {} } }: Definition,
  parameters: readonly string[],
): void {
  const path = ['model', 'compartments'];
  if (compartments.length === 0 || compartments.length > LIMITS.compartments) {
    fail(path, `there are ${compartments.length} compartments`, `Give between 1 and ${LIMITS.compartments}.`);
  }
  if (compartments.length + Object.keys(quantities).length > LIMITS.compartments)
    fail(
      ['model', 'quantities'],
      'there are too many',
      `The limit is ${LIMITS.compartments}, with the compartments.`,
    );
  for (const name of Object.keys(quantities)) {
    if (![...compartments, ...parameters, 'N', 't'].includes(name)) continue;
    fail(
      { path: ['model', 'quantities', name], onKey: true },
      `"${name}" has a meaning already`,
      'Rename the quantity.',
    );
  }
  compartments.forEach((name, i) => {
    if (compartments.indexOf(name) < i)
      fail([...path, i], `${name} is listed twice`, 'Remove or rename one.');
    if (parameters.includes(name)) {
      fail(
        { path: ['parameters', name], onKey: true },
        `"${name}" is also a compartment`,
        'Rename the parameter.',
      );
    }
  });
}

/** The transitions whose people count as infections: the contagions, and those that a quantity drives. */
export function infectionsOf({ transitions, layout }: Model): Transition[] {
  return layout.infections.map((index) => transitions[index]);
}

/** Whether people can be infected only once, and nobody is born. */
export function infectsOnce(
  model: Model,
  routes: readonly Transition[] = infectionsOf(model),
  infected: readonly number[] = model.infected,
): boolean {
  const { transitions } = model;
  const afterInfection = reachable(infected, transitions);
  return transitions.every(
    (transition) =>
      transition.from !== OUTSIDE && !(routes.includes(transition) && afterInfection.has(transition.from)),
  );
}

/** Whether a coefficient follows a compartment or a running total. N alone does not count. */
export function followsCounts({ layout }: Model, coefficient: Coefficient): boolean {
  const isLiving = (index: number): boolean =>
    index === layout.living ||
    layout.stratumCounts.some(({ register, compartment }) => register === index && compartment < 0);
  return distinctIn(coefficient).some(
    ({ formula }) => layout.variationOf([...formula.reads].filter((index) => !isLiving(index))) & WITH_STATE,
  );
}

/** A transition that infects people without "by", at a rate or in a share that follows a count, as from water. */
export function infectionByHand(model: Model): Transition | undefined {
  const { transitions, infected } = model;
  return transitions.find(
    (each) =>
      !model.layout.infections.includes(each.index) &&
      !infected.includes(each.from) &&
      each.branches.some(
        ({ to, share }) =>
          infected.includes(to) && [each.hazard, share].some((part) => followsCounts(model, part)),
      ),
  );
}

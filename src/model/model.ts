import { LIMITS } from '../base/limits.ts';
import { fail, type Warn } from '../base/problem.ts';
import { compartmentIndex } from '../scenario/names.ts';
import type { Parameters } from '../scenario/parameters.ts';
import type { Definition } from '../scenario/schema/scenario.ts';
import { type Intervention, interventionsOf } from './interventions.ts';
import type { Coefficient } from './coefficient.ts';
import { Layout, WITH_STATE, type ModelContext } from './layout.ts';
import { isContagion, OUTSIDE, totalShare, type Transition, transitionOf } from './transition.ts';

/** A compartmental model, with names resolved to positions and expressions compiled to formulas. */
export interface Model {
  readonly layout: Layout;
  readonly compartments: readonly string[];
  readonly dead: readonly boolean[];
  readonly transitions: readonly Transition[];
  readonly interventions: readonly Intervention[];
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
  const layout = new Layout(definition, parameters, context);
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
  const unscaled = Object.entries(spec.transitions).map(([name, transition], index) =>
    transitionOf(name, index, transition, layout, dead, warn),
  );
  const infected = infectedOf(unscaled);
  const interventions = interventionsOf(definition.interventions ?? {}, unscaled, layout, { dead, infected });
  const transitions = unscaled.map((transition) => ({
    ...transition,
    scalings: interventions.flatMap((each) =>
      each.type === 'scale' && each.transitions.includes(transition.index) ? [each.factor] : [],
    ),
  }));
  const registers = parameters.registers.startingValues();
  for (const transition of transitions) {
    if (transition.branches.some(({ share }) => share.variation !== 0)) continue;
    const strata = transition.branches.some(({ share }) => share.byStratum) ? context.labels.length : 1;
    for (let stratum = 0; stratum < strata; stratum++) totalShare(transition, registers, stratum);
  }
  return { layout, compartments, dead, transitions, interventions, infected };
}

function checkNames(
  { model: { compartments, transitions } }: Definition,
  parameters: readonly string[],
): void {
  const path = ['model', 'compartments'];
  if (compartments.length === 0 || compartments.length > LIMITS.compartments) {
    fail(path, `there are ${compartments.length} compartments`, `Give between 1 and ${LIMITS.compartments}.`);
  }
  if (Object.keys(transitions).length > LIMITS.transitions) {
    fail(['model', 'transitions'], 'there are too many transitions', `The limit is ${LIMITS.transitions}.`);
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

/** The compartments that people in `starts` can come to along these transitions, `starts` included. */
export function reachable(starts: Iterable<number>, transitions: readonly Transition[]): Set<number> {
  const reached = new Set(starts);
  for (const compartment of reached) {
    for (const { from, branches } of transitions) {
      if (from === compartment) for (const { to } of branches) if (to !== OUTSIDE) reached.add(to);
    }
  }
  return reached;
}

function infectedOf(transitions: readonly Transition[]): number[] {
  const contagions = transitions.filter(isContagion);
  const infectious = contagions.flatMap(({ sources }) => sources.map(({ compartment }) => compartment));
  // Someone who is susceptible again has left this infection behind, even if importation can start another.
  const susceptible = contagions.map(({ from }) => from).filter((from) => !infectious.includes(from));
  const progression = transitions.filter(
    (transition) => !isContagion(transition) && !susceptible.includes(transition.from),
  );
  const entries = contagions
    .flatMap(({ branches }) => branches.map(({ to }) => to))
    .filter((to) => to !== OUTSIDE);
  const leadsToInfectious = (compartment: number): boolean =>
    [...reachable([compartment], progression)].some((other) => infectious.includes(other));
  return [...reachable([...entries, ...infectious], progression)]
    .filter(leadsToInfectious)
    .sort((a, b) => a - b);
}

/** Whether people can be infected only once, and nobody is born. */
export function infectsOnce({ transitions, infected }: Model): boolean {
  const afterInfection = reachable(infected, transitions);
  return transitions.every(
    (transition) =>
      transition.from !== OUTSIDE && !(isContagion(transition) && afterInfection.has(transition.from)),
  );
}

/** Whether a coefficient follows a compartment or a running total. N alone does not count. */
export function followsCounts({ layout }: Model, coefficient: Coefficient): boolean {
  const isLiving = (index: number): boolean =>
    index === layout.living ||
    layout.stratumCounts.some(({ register, compartment }) => register === index && compartment < 0);
  return (coefficient.byStratum ?? [coefficient]).some(
    ({ formula }) => layout.variationOf([...formula.reads].filter((index) => !isLiving(index))) & WITH_STATE,
  );
}

/** A transition that infects people without "by", at a rate or in a share that follows a count, as from water. */
export function infectionByHand(model: Model): Transition | undefined {
  const { transitions, infected } = model;
  return transitions.find(
    (each) =>
      !isContagion(each) &&
      !infected.includes(each.from) &&
      each.branches.some(
        ({ to, share }) =>
          infected.includes(to) && [each.hazard, share].some((part) => followsCounts(model, part)),
      ),
  );
}

/** Compiles a scenario's interventions, and refuses those that its population cannot have. */
import { cached } from '../base/cached.ts';
import { LIMITS } from '../base/limits.ts';
import { fail, type Path, type Warn } from '../base/problem.ts';
import { listed } from '../scenario/dimensions.ts';
import { compartmentIndex, indexOfName } from '../scenario/names.ts';
import { NON_NEGATIVE, PROBABILITY } from '../scenario/ranges.ts';
import type { InterventionSpec } from '../scenario/schema/interventions.ts';
import { type Common, exactlyOne } from './intervention.ts';
import type { Layout } from './layout.ts';
import { type Move, moveOf } from './move.ts';
import { converted, type Coverage, personalCoefficientOf, type Coefficient } from './coefficient.ts';
import { scheduleOf, SPAN } from './schedule.ts';
import { type Factor, hazardOfProbability, isContagion, RATE, type Transition } from './transition.ts';

/** A factor that may belong to an intervention, and then stands still while the register `active` is 0. */
export interface SwitchedFactor extends Factor {
  readonly active?: number;
}

export interface Scale extends Common {
  readonly type: 'scale';
  /** By the index of each transition that it scales. A contagion sees the labels of the strain that it passes on. */
  readonly factors: ReadonlyMap<number, Transition['scalings'][number]>;
}

export interface Isolate extends Common {
  readonly type: 'isolate';
  readonly who: readonly number[];
  /** 0 while the intervention is off. */
  readonly hazard: Coefficient;
  readonly nodes?: readonly (string | number)[];
  readonly days: number;
}

export interface Trace extends Common {
  readonly type: 'trace';
  readonly probability: Coefficient;
  readonly delay: number;
  readonly days: number;
}

export type { Move };

export type Intervention = Scale | Move | Isolate | Trace;

type Spec<Type> = Extract<InterventionSpec, { type: Type }>;

export function interventionsOf(
  specs: Record<string, InterventionSpec>,
  transitions: readonly Transition[],
  layout: Layout,
  warn: Warn,
): Intervention[] {
  if (layout.counterSets.size > LIMITS.interventions)
    fail(['interventions'], 'there are too many interventions', `The limit is ${LIMITS.interventions}.`);
  return [...layout.counterSets].map(([name, counters]) => {
    const spec = specs[name];
    const path = ['interventions', name];
    if (transitions.some((transition) => transition.name === name) || layout.states.includes(name)) {
      fail(
        { path, onKey: true },
        `"${name}" is also the name of a transition or compartment`,
        'Rename the intervention.',
      );
    }
    const common = {
      name,
      path,
      counters,
      schedule: scheduleOf(spec, path, layout),
      ...coverageOf(spec, path, layout),
    };
    if (spec.type === 'scale') return scaleOf(spec, common, transitions, layout);
    if (spec.type === 'move') return moveOf(spec, common, layout, warn);
    if (!layout.context.onNetwork) {
      const ofR0 = transitions.some(({ timing }) => timing === 'r0')
        ? ' With a transition, give the contagion a rate: r0 would raise it to make up for the isolation.'
        : '';
      fail(
        [...path, 'type'],
        `${spec.type} needs a network`,
        `In a counted population, add a compartment for the isolated, and a transition or a move into it.${ofR0}`,
      );
    }
    const days =
      spec.days === undefined ? Infinity : layout.parameters.number(spec.days, [...path, 'days'], SPAN);
    if (spec.type === 'isolate') return isolateOf(spec, common, days, layout);
    if (!Object.values(specs).some(({ type }) => type === 'isolate')) {
      fail(
        { path, onKey: true },
        'tracing starts from people who are isolated, and nobody is',
        'Add an intervention of type isolate.',
      );
    }
    const probability = personalCoefficientOf(spec.probability, layout, {
      path: [...path, 'probability'],
      range: PROBABILITY,
      label: `the probability of ${name}`,
    });
    return {
      ...common,
      type: 'trace',
      probability,
      days,
      delay: layout.parameters.number(spec.delay ?? 0, [...path, 'delay'], NON_NEGATIVE),
    };
  });
}

function coverageOf(
  spec: InterventionSpec,
  path: Path,
  { context, parameters: { dimensions } }: Layout,
): Pick<Common, 'strata' | 'layers'> {
  if (spec.in === undefined) return {};
  const layerNames = spec.type === 'move' ? [] : context.layers;
  if (dimensions.list.length + layerNames.length === 0)
    fail(
      { path: [...path, 'in'], onKey: true },
      'there are no groups or patches to limit this to',
      'Remove "in".',
    );
  const wanted = listed(spec.in, [...path, 'in']);
  const layers = layerNames.map((layer) => wanted.some(([name]) => name === layer));
  for (const [name, where] of context.onNetwork ? [] : wanted)
    if (layerNames.includes(name) && dimensions.knows(name))
      fail(where, `"${name}" is both a label and a setting of contact`, 'Rename one of them.');
  const labels = wanted.filter(([name]) => !layerNames.includes(name) || dimensions.knows(name));
  return {
    strata: labels.length > 0 ? dimensions.maskOf(dimensions.select(labels, layerNames)) : undefined,
    layers: layers.includes(true) ? layers : undefined,
  };
}

function whileOn({ counters, strata }: Common, otherwise: number): Coverage {
  return { active: counters.active, strata, otherwise };
}

function scaleOf(
  spec: Spec<'scale'>,
  common: Common,
  transitions: readonly Transition[],
  layout: Layout,
): Scale {
  const { name, path, layers, counters } = common;
  const names = transitions.map((transition) => transition.name);
  const scaled = listed(spec.transition, [...path, 'transition']).flatMap(([given, where]) => {
    const transition = transitions[indexOfName('transition', given, names, where)];
    if (transition.duration && layout.context.onNetwork)
      fail(where, `${given} has a duration, and no rate to scale`, 'Give the transition a rate.');
    if (layers && !isContagion(transition)) {
      const [way, noun] = layout.context.onNetwork ? ['along edges', 'layer'] : ['by contact', 'setting'];
      fail(where, `${given} does not pass ${way}, so it has no ${noun}`, `Remove the ${noun}s from "in".`);
    }
    return transitions.filter((each) => each.name === given);
  });
  const { strata } = common;
  if (strata && scaled.every(({ strain }) => strain?.becomes.every((target) => !strata[target])))
    fail(
      [...path, 'in'],
      'in a contagion these labels are those after infection, which nobody has',
      'For first infections, use "primary".',
    );
  const check = { path: [...path, 'factor'], range: RATE, label: `the factor of ${name}` };
  const byStrain = new Map<number | undefined, Coefficient>();
  const factors = scaled.map(({ index, strain }) => {
    const coefficient = cached(byStrain, strain?.label, () =>
      personalCoefficientOf(spec.factor, layout, check, { ...whileOn(common, 1), strain: strain?.label }),
    );
    return [index, { coefficient, layers, active: counters.active }] as const;
  });
  return { ...common, type: 'scale', factors: new Map(factors) };
}

function isolateOf(spec: Spec<'isolate'>, common: Common, days: number, layout: Layout): Isolate {
  const { name, path } = common;
  const who = [
    ...new Set(
      listed(spec.who, [...path, 'who']).map(([given, where]) =>
        compartmentIndex(given, layout.compartments, where),
      ),
    ),
  ];
  const key = exactlyOne(spec, ['daily_probability', 'rate', 'nodes'], path);
  const isProbability = key === 'daily_probability';
  const purpose = {
    path: [...path, key],
    range: isProbability ? PROBABILITY : RATE,
    label: `the ${key.replace('_', ' ')} of ${name}`,
  };
  const value = personalCoefficientOf(
    spec.daily_probability ?? spec.rate ?? 0,
    layout,
    purpose,
    whileOn(common, 0),
  );
  return {
    ...common,
    type: 'isolate',
    who,
    hazard: isProbability ? converted(value, hazardOfProbability) : value,
    nodes: spec.nodes,
    days,
  };
}

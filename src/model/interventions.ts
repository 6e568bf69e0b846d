/** Compiles a scenario's interventions, and refuses those that its population cannot have. */
import { cached } from '../base/cached.ts';
import { LIMITS } from '../base/limits.ts';
import { fail, type Path, type Warn } from '../base/problem.ts';
import { listed } from '../scenario/dimensions.ts';
import { indexOfName } from '../scenario/names.ts';
import type { InterventionSpec } from '../scenario/schema/interventions.ts';
import type { Common } from './intervention.ts';
import type { Layout } from './layout.ts';
import { type Move, moveOf } from './move.ts';
import { personalCoefficientOf, type Coefficient } from './coefficient.ts';
import { isOffer, type Response, type ResponseContext, responseOf } from './responses.ts';
import { scheduleOf } from './schedule.ts';
import { type Factor, isContagion, RATE, type Transition } from './transition.ts';

/** A factor that may belong to an intervention, and then stands still while the register `active` is 0. */
export interface SwitchedFactor extends Factor {
  readonly active?: number;
}

export interface Scale extends Common {
  readonly type: 'scale';
  /** By the index of each transition that it scales. A contagion sees the labels of the strain that it passes on. */
  readonly factors: ReadonlyMap<number, Transition['scalings'][number]>;
}

export type { Move };

export type Intervention = Scale | Move | Response;

type Spec<Type> = Extract<InterventionSpec, { type: Type }>;

export function interventionsOf(
  specs: Record<string, InterventionSpec>,
  transitions: readonly Transition[],
  layout: Layout,
  roles: Pick<ResponseContext, 'dead' | 'infected'>,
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
    if (spec.type === 'move' && !isOffer(spec, common)) return moveOf(spec, common, layout, warn);
    return responseOf(spec, common, { specs, layout, transitions, ...roles });
  });
}

function coverageOf(
  spec: InterventionSpec,
  path: Path,
  { context, parameters: { dimensions } }: Layout,
): Pick<Common, 'strata' | 'layers'> {
  if (spec.in === undefined) return {};
  const layerNames =
    spec.type === 'scale' ||
    spec.type === 'isolate' ||
    spec.type === 'trace' ||
    spec.contacts_of !== undefined
      ? context.layers
      : [];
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
      personalCoefficientOf(spec.factor, layout, check, {
        active: counters.active,
        strata: common.strata,
        otherwise: 1,
        strain: strain?.label,
      }),
    );
    return [index, { coefficient, layers, active: counters.active }] as const;
  });
  return { ...common, type: 'scale', factors: new Map(factors) };
}

/** Compiles a scenario's interventions, and refuses those that its population cannot have. */
import { listOf } from '../base/format.ts';
import { LIMITS } from '../base/limits.ts';
import { fail, type Path } from '../base/problem.ts';
import type { Expression } from '../scenario/expression/bind.ts';
import { compartmentIndex, indexOfName } from '../scenario/names.ts';
import { between } from '../scenario/ranges.ts';
import type { InterventionSpec } from '../scenario/schema/interventions.ts';
import type { Layout, InterventionCounters } from './layout.ts';
import {
  type Coverage,
  personalCoefficientOf,
  type Coefficient,
  coefficientOf,
} from './coefficient.ts';
import { describesResponse, type Response, type ResponseContext, responseOf } from './responses.ts';
import { type Schedule, scheduleOf } from './schedule.ts';
import { type Factor, isContagion, RATE, type Transition } from './transition.ts';

export interface Common {
  readonly name: string;
  readonly path: Path;
  readonly schedule: Schedule;
  readonly counters: InterventionCounters;
  /** The groups or patches, and the layers, that it is limited to. */
  readonly strata?: readonly boolean[];
  readonly layers?: readonly boolean[];
}

/** A factor that may belong to an intervention, and then stands still while the register `active` is 0. */
export interface SwitchedFactor extends Factor {
  readonly active?: number;
}

export interface Scale extends Common {
  readonly type: 'scale';
  readonly transitions: readonly number[];
  readonly factor: Transition['scalings'][number];
}

export interface Move extends Common {
  readonly type: 'move';
  readonly from: number;
  readonly to: number;
  /** Absent if it names nodes. */
  readonly people?: Coefficient;
  readonly isDaily: boolean;
  readonly nodes?: readonly (string | number)[];
  readonly order: 'random' | 'degree' | 'acquaintance';
  /** Groups or patches that go before all others, in this order. */
  readonly priority: readonly number[];
}

export type Intervention = Scale | Move | Response;

type Spec<Type> = Extract<InterventionSpec, { type: Type }>;

export function interventionsOf(
  specs: Record<string, InterventionSpec>,
  transitions: readonly Transition[],
  layout: Layout,
  roles: Pick<ResponseContext, 'dead' | 'infected'>,
): Intervention[] {
  if (layout.counterSets.size > LIMITS.interventions)
    fail(['interventions'], 'there are too many interventions', `The limit is ${LIMITS.interventions}.`);
  return [...layout.counterSets].map(([name, counters]) => {
    const spec = specs[name];
    const path = ['interventions', name];
    if (transitions.some((transition) => transition.name === name) || layout.compartments.includes(name)) {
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
    if (spec.type === 'move' && !describesResponse(spec, common)) return moveOf(spec, common, layout);
    return responseOf(spec, common, { specs, layout, transitions, ...roles });
  });
}

function coverageOf(
  spec: InterventionSpec,
  path: Path,
  { context }: Layout,
): Pick<Common, 'strata' | 'layers'> {
  if (spec.in === undefined) return {};
  const layerNames = spec.type === 'move' && spec.contacts_of === undefined ? [] : context.layers;
  const known = [...context.labels, ...layerNames];
  if (known.length === 0)
    fail(
      { path: [...path, 'in'], onKey: true },
      'there are no groups or patches to limit this to',
      'Remove "in".',
    );
  const wanted = listed(spec.in, [...path, 'in']).map(
    ([label, where]) => known[indexOfName('group, patch or layer', label, known, where)],
  );
  const maskOf = (names: readonly string[]): boolean[] | undefined =>
    names.some((name) => wanted.includes(name)) ? names.map((name) => wanted.includes(name)) : undefined;
  return { strata: maskOf(context.labels), layers: maskOf(layerNames) };
}

/** One name or several, each with its place. */
export function listed(spec: string | number | readonly (string | number)[], path: Path): [string, Path][] {
  if (typeof spec !== 'object') return [[String(spec).normalize(), path]];
  if (spec.length === 0) fail(path, 'this list is empty', 'Name at least one.');
  return spec.map((name, i) => [String(name).normalize(), [...path, i]]);
}

export function whileOn({ counters, strata }: Common, otherwise: number): Coverage {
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
  const scaled = listed(spec.transition, [...path, 'transition']).map(([given, where]) => {
    const transition = transitions[indexOfName('transition', given, names, where)];
    if (transition.duration && layout.context.onNetwork)
      fail(where, `${given} has a duration, and no rate to scale`, 'Give the transition a rate.');
    if (layers && !isContagion(transition))
      fail(where, `${given} does not pass along edges, so it has no layer`, 'Remove the layers from "in".');
    return transition.index;
  });
  const coefficient = personalCoefficientOf(
    spec.factor,
    layout,
    { path: [...path, 'factor'], range: RATE, label: `the factor of ${name}` },
    whileOn(common, 1),
  );
  return {
    ...common,
    type: 'scale',
    transitions: scaled,
    factor: { coefficient, layers, active: counters.active },
  };
}

function moveOf(spec: Spec<'move'>, common: Common, layout: Layout): Move {
  const { name, path } = common;
  const { compartments, context } = layout;
  const [from, to] = (['from', 'to'] as const).map((key) =>
    compartmentIndex(spec[key], compartments, [...path, key]),
  );
  if (from === to)
    fail(
      [...path, 'to'],
      `this leads from ${spec.from} back to ${spec.to}`,
      'Lead it to another compartment.',
    );
  const key = exactlyOne(spec, ['per_day', 'count', 'nodes'], path);
  const { order = 'random', nodes } = spec;
  if (!context.onNetwork && (nodes || order === 'degree' || order === 'acquaintance')) {
    fail(
      [...path, nodes ? 'nodes' : 'order'],
      'this needs a network',
      nodes ? 'Give a count.' : 'Use random, or a list of groups in order of priority.',
    );
  }
  if (nodes && spec.order !== undefined)
    fail({ path: [...path, 'order'], onKey: true }, 'named nodes all move at once', 'Remove "order".');
  const covered = context.labels.filter((_, stratum) => common.strata?.[stratum]);
  const amount: Expression = String(spec[key])
    .trim()
    .replace(/^(.*)%$/, (_, share: string) => `(${share}) / 100 * ${livingIn(covered)}`);
  const purpose = {
    path: [...path, key],
    range: between(0, LIMITS.people),
    label: `the number that ${name} moves`,
  };
  return {
    ...common,
    type: 'move',
    from,
    to,
    people: nodes ? undefined : coefficientOf(amount, layout, purpose),
    isDaily: key === 'per_day',
    nodes,
    order: typeof order === 'string' ? order : 'random',
    priority:
      typeof order === 'string'
        ? []
        : listed(order, [...path, 'order']).map(([label, where]) =>
            indexOfName('group or patch', label, context.labels, where),
          ),
  };
}

/** An expression for the living in some groups, or in all if none is named. Halving keeps a long sum shallow. */
function livingIn(labels: readonly string[]): string {
  if (labels.length < 2) return labels.length === 0 ? 'N' : `N[${JSON.stringify(labels[0])}]`;
  const half = labels.length >> 1;
  return `(${livingIn(labels.slice(0, half))} + ${livingIn(labels.slice(half))})`;
}

export function exactlyOne<Key extends string>(
  spec: Partial<Record<Key, unknown>>,
  keys: readonly Key[],
  path: Path,
): Key {
  const given = keys.filter((key) => spec[key] !== undefined);
  if (given.length === 1) return given[0];
  fail(
    { path, onKey: true },
    given.length === 0 ? 'this does not say how many' : `this has both ${listOf(given)}`,
    `Give exactly one of ${listOf(keys, 'or')}.`,
  );
}

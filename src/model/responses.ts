/** Compiles the interventions that act on people one by one. Each is a trigger, a selection, an action and a capacity. */
import { listOf } from '../base/format.ts';
import { LIMITS } from '../base/limits.ts';
import { fail } from '../base/problem.ts';
import { listed } from '../scenario/dimensions.ts';
import { bind } from '../scenario/expression/bind.ts';
import { constant, operate } from '../scenario/expression/term.ts';
import { compartmentIndex, indexOfName } from '../scenario/names.ts';
import { between, NON_NEGATIVE, PROBABILITY, whole } from '../scenario/ranges.ts';
import type { InterventionSpec } from '../scenario/schema/interventions.ts';
import { type Coefficient, converted, personalCoefficientOf } from './coefficient.ts';
import { type Common, exactlyOne } from './intervention.ts';
import type { Layout } from './layout.ts';
import { type Move, routeOf } from './move.ts';
import { termAt } from './per-group.ts';
import { SPAN } from './schedule.ts';
import { hazardOfProbability, RATE, type Transition } from './transition.ts';

/** Which contacts of a case count. */
export interface ContactRule {
  readonly rings: number;
  /** In days. Without it, every edge that the case has now counts. */
  readonly lookBack: number | undefined;
  /** Leaves out edges that were cut already, and the contacts of someone in quarantine. */
  readonly skipsCutOff: boolean;
}

interface Steps extends Common {
  /** The trigger: a hazard, which is 0 while the intervention is off; named people; or the names of what it follows. */
  readonly hazard: Coefficient | undefined;
  readonly nodes: readonly (string | number)[] | undefined;
  readonly following: readonly string[];
  /** The selection: the person named or their contacts, each with a probability, if they are in `who` after the delay. */
  readonly contacts: ContactRule | undefined;
  readonly probability: Coefficient | undefined;
  readonly delay: number;
  readonly who: readonly number[];
  readonly adherence: Coefficient | undefined;
  /** People a day. */
  readonly capacity: Coefficient | undefined;
}

export interface Isolator extends Steps {
  readonly type: 'isolate' | 'trace';
  readonly days: number;
}

export interface Test extends Steps {
  readonly type: 'test';
  /** By compartment; undefined where a positive result is false. */
  readonly sensitivities: readonly (Coefficient | undefined)[];
  readonly specificity: Coefficient;
  readonly resultDelay: number;
}

/** A `move` that follows something. */
export interface Offer extends Steps, Pick<Move, 'branches' | 'becomes'> {
  readonly type: 'offer';
}

export type Response = Isolator | Test | Offer;

/** What the responses of a model are compiled against. */
export interface ResponseContext {
  readonly specs: Record<string, InterventionSpec>;
  readonly layout: Layout;
  readonly transitions: readonly Transition[];
  readonly dead: readonly boolean[];
  readonly infected: readonly number[];
}

type ResponseSpec = Exclude<InterventionSpec, { type: 'scale' }>;
type Spec<Type> = Extract<InterventionSpec, { type: Type }>;
/** The keys of all responses, each of which has some. */
type Keys = Omit<Spec<'test'>, 'type'> & Pick<Spec<'isolate'>, 'nodes'>;

const MOST_ISOLATORS = 30;
const MOST_RINGS = 10;
const OF_CONTACTS = ['rings', 'look_back'] as const;
const OF_OFFERS = [...OF_CONTACTS, 'probability', 'delay', 'adherence'] as const;

export function isResponse(intervention: { readonly type: string }): intervention is Response {
  return intervention.type !== 'scale' && intervention.type !== 'move';
}

export function isIsolator(intervention: { readonly type: string }): intervention is Isolator {
  return intervention.type === 'isolate' || intervention.type === 'trace';
}

/** Whether a `move` is compiled as a response. One that is not may have none of a response's keys. */
export function isOffer(spec: Spec<'move'>, { path }: Common): boolean {
  if ((spec.following ?? spec.contacts_of) !== undefined) return true;
  const stray = OF_OFFERS.find((key) => spec[key] !== undefined);
  if (stray)
    fail(
      { path: [...path, stray], onKey: true },
      'this is for a move that follows a test, an isolation or a transition',
      'Add "contacts_of" or "following", on a network, or remove it.',
    );
  return false;
}

/** All that an engine reads of a response, but its hazard and capacity. */
export function coefficientsOfResponse(response: Response): Coefficient[] {
  return [
    response.probability,
    response.adherence,
    ...(response.type === 'test' ? [response.specificity, ...response.sensitivities] : []),
    ...(response.type === 'offer' ? response.branches.map(({ share }) => share) : []),
  ].filter((coefficient) => coefficient !== undefined);
}

export function responseOf(spec: ResponseSpec, common: Common, context: ResponseContext): Response {
  const { layout, specs } = context;
  const { path } = common;
  if (!layout.context.onNetwork) refuseOnCounts(spec, common, context);
  const steps = stepsOf(spec, common, context);
  if (spec.type === 'test') return testOf(spec, steps, context);
  if (spec.type === 'move') {
    const { branches, becomes, strata } = routeOf(spec, common, layout);
    return { ...steps, type: 'offer', branches, becomes, strata };
  }
  if (
    Object.values(specs).filter(({ type }) => type === 'isolate' || type === 'trace').length > MOST_ISOLATORS
  )
    fail(
      { path: ['interventions'], onKey: true },
      'there are too many that isolate or trace',
      `The limit is ${MOST_ISOLATORS}.`,
    );
  const days =
    spec.days === undefined ? Infinity : layout.parameters.number(spec.days, [...path, 'days'], SPAN);
  return { ...steps, type: spec.type, days };
}

function refuseOnCounts(spec: ResponseSpec, { path }: Common, { transitions }: ResponseContext): never {
  if (spec.type === 'move')
    fail(
      { path: [...path, spec.following === undefined ? 'contacts_of' : 'following'], onKey: true },
      'following a person needs a network',
      'In a counted population, give a per_day that follows the cases, such as 5 * I.',
    );
  const ofR0 = transitions.some(({ timing }) => timing === 'r0')
    ? ' With a transition, give the contagion a rate: r0 would raise it to make up for the isolation.'
    : '';
  fail(
    [...path, 'type'],
    `${spec.type} needs a network`,
    `In a counted population, add a compartment for the isolated, and a transition or a move into it.${ofR0}`,
  );
}

function probabilityOf(
  value: string | number,
  key: string[],
  { name, path }: Common,
  layout: Layout,
): Coefficient {
  return personalCoefficientOf(value, layout, {
    path: [...path, ...key],
    range: PROBABILITY,
    label: `the ${key[0]} of ${name}`,
  });
}

function stepsOf(spec: ResponseSpec, common: Common, context: ResponseContext): Steps {
  const { layout, dead, specs } = context;
  const { parameters } = layout;
  const { path } = common;
  const keys = spec as Keys;
  const trigger = triggerKeyOf(spec, common);
  const isFollowing = trigger === 'following' || trigger === 'contacts_of';
  const following = isFollowing ? followedBy(keys[trigger], trigger, common, context) : [];
  const findsContacts = spec.type === 'trace' || trigger === 'contacts_of';
  const stray = OF_CONTACTS.find((key) => !findsContacts && keys[key] !== undefined);
  if (stray)
    fail(
      { path: [...path, stray], onKey: true },
      'this serves no contacts',
      'Add "contacts_of", or remove it.',
    );
  const whoKey = spec.type === 'move' ? 'from' : 'who';
  const who = spec.type === 'move' ? spec.from : spec.who;
  if (who === undefined && !isFollowing)
    fail({ path, onKey: true }, '"who" is missing', 'Name the compartments that it takes people from.');
  const optional = (key: 'probability' | 'adherence'): Coefficient | undefined =>
    keys[key] === undefined ? undefined : probabilityOf(keys[key], [key], common, layout);
  const mayBeDead = who !== undefined && (spec.type === 'test' || spec.type === 'move');
  const delayKey = spec.type === 'test' ? 'wait' : 'delay';
  const covered =
    who === undefined
      ? [...dead.keys()]
      : listed(who, [...path, whoKey]).map(([given, where]) =>
          compartmentIndex(given, layout.compartments, where),
        );
  return {
    ...common,
    hazard:
      trigger === 'rate' || trigger === 'daily_probability'
        ? hazardOf(keys, trigger, common, layout)
        : undefined,
    nodes: keys.nodes,
    following,
    contacts: findsContacts
      ? {
          rings: parameters.number(keys.rings ?? 1, [...path, 'rings'], whole(1, MOST_RINGS)),
          lookBack:
            keys.look_back === undefined
              ? undefined
              : parameters.number(keys.look_back, [...path, 'look_back'], NON_NEGATIVE),
          skipsCutOff:
            spec.type === 'trace' &&
            keys.look_back === undefined &&
            following.every((cause) => Object.hasOwn(specs, cause) && specs[cause].type === 'isolate'),
        }
      : undefined,
    probability: optional('probability'),
    delay: parameters.number(keys[delayKey] ?? 0, [...path, delayKey], NON_NEGATIVE),
    who: [...new Set(covered)].filter((compartment) => mayBeDead || !dead[compartment]),
    adherence: optional('adherence'),
    capacity: capacityOf(spec, common, layout),
  };
}

/** A percentage is of the living whom the intervention covers. */
function capacityOf(
  spec: ResponseSpec,
  { name, path, strata }: Common,
  layout: Layout,
): Coefficient | undefined {
  const { per_day: written } = spec;
  const { dimensions } = layout.context;
  const where = [...path, 'per_day'];
  if (written === undefined) return undefined;
  const check = { path: where, range: between(0, LIMITS.people), label: `the daily capacity of ${name}` };
  if (typeof written === 'object') {
    const { term, dimensions: varying } = layout.parameters.series(written, where, 'zero');
    const covered = dimensions.table(varying, (s) => s).filter((_, s) => strata?.[s] !== false);
    if (new Set(covered).size > 1)
      fail(
        where,
        `a capacity is one number for everyone, and ${written.file} has one for each label`,
        'Add them up, or write an intervention for each label, with "in".',
      );
    return personalCoefficientOf(termAt(term, covered[0] ?? 0, layout.parameters), layout, check);
  }
  const percent = /^(.*)%$/s.exec(String(written).trim())?.[1];
  const labels = (spec.in === undefined ? [] : listed(spec.in, path)).filter(([label]) =>
    dimensions.knows(label),
  );
  const number = bind(percent ?? written, layout, where);
  const people =
    percent &&
    operate('*', operate('/', number, constant(100)), layout.countOf(-1, dimensions.select(labels)));
  return personalCoefficientOf(people || number, layout, check);
}

function triggerKeyOf(
  spec: ResponseSpec,
  { path }: Common,
): 'following' | 'contacts_of' | 'rate' | 'daily_probability' | 'nodes' {
  switch (spec.type) {
    case 'trace':
      return 'following';
    case 'isolate':
      return exactlyOne(spec, ['daily_probability', 'rate', 'nodes', 'following'], path);
    case 'test':
      return exactlyOne(spec, ['daily_probability', 'rate', 'following', 'contacts_of'], path);
    case 'move': {
      const stray = (['count', 'share', 'nodes', 'order'] as const).find((key) => spec[key] !== undefined);
      if (stray)
        fail(
          { path: [...path, stray], onKey: true },
          'a move that follows something serves people as they come',
          'Remove it. To limit the number, give "per_day".',
        );
      return exactlyOne(spec, ['following', 'contacts_of'], path);
    }
  }
}

/** Tracing that names nothing follows every isolation. */
function followedBy(
  given: string | string[] | undefined,
  key: string,
  { path }: Common,
  { specs, transitions }: ResponseContext,
): string[] {
  const ofType = (...types: string[]): string[] =>
    Object.keys(specs).filter((name) => types.includes(specs[name].type));
  if (given === undefined) {
    if (ofType('isolate').length > 0) return ofType('isolate');
    fail(
      { path, onKey: true },
      'tracing starts from people who are isolated, and nobody is',
      'Add an intervention of type isolate, or name a test or a transition in "following".',
    );
  }
  const known = [...ofType('test', 'isolate', 'trace'), ...transitions.map(({ name }) => name)];
  return listed(given, [...path, key]).map(([name, where]) => {
    if (ofType('scale', 'move').includes(name))
      fail(
        where,
        `${name} is a ${specs[name].type}, which cannot be followed`,
        `Name ${listOf(known, 'or')}.`,
      );
    return known[indexOfName('test, isolation or transition', name, known, where)];
  });
}

function hazardOf(
  keys: Keys,
  key: 'rate' | 'daily_probability',
  common: Common,
  layout: Layout,
): Coefficient {
  const isProbability = key === 'daily_probability';
  const check = {
    path: [...common.path, key],
    range: isProbability ? PROBABILITY : RATE,
    label: `the ${key.replace('_', ' ')} of ${common.name}`,
  };
  const value = personalCoefficientOf(keys[key] ?? 0, layout, check, {
    active: common.counters.active,
    strata: common.strata,
  });
  return isProbability ? converted(value, hazardOfProbability) : value;
}

function testOf(spec: Spec<'test'>, steps: Steps, { layout, infected }: ResponseContext): Test {
  const { path, who } = steps;
  const { compartments } = layout;
  const { sensitivity = 1, specificity } = spec;
  const sensitivities: (Coefficient | undefined)[] = compartments.map(() => undefined);
  const byCompartment = `Give "sensitivity" for each compartment that it detects, as in {${compartments[who[0] ?? 0]}: 0.8}.`;
  if (typeof sensitivity === 'object') {
    for (const [name, value] of Object.entries(sensitivity))
      sensitivities[
        compartmentIndex(name, compartments, { path: [...path, 'sensitivity', name], onKey: true })
      ] = probabilityOf(value, ['sensitivity', name], steps, layout);
  } else {
    if (infected.length === 0 && specificity !== undefined)
      fail(
        { path, onKey: true },
        'nothing spreads in this model, so it does not say who is infected',
        byCompartment,
      );
    const value = probabilityOf(sensitivity, ['sensitivity'], steps, layout);
    for (const compartment of infected.length > 0 ? infected : who) sensitivities[compartment] = value;
  }
  if (specificity === undefined && !who.some((compartment) => sensitivities[compartment]))
    fail(
      { path, onKey: true },
      'nobody whom this tests is infected, so no result can be positive',
      byCompartment,
    );
  return {
    ...steps,
    type: 'test',
    sensitivities,
    specificity: probabilityOf(specificity ?? 1, ['specificity'], steps, layout),
    resultDelay: layout.parameters.number(spec.delay ?? 0, [...path, 'delay'], NON_NEGATIVE),
  };
}

import { formatNumber, listOf } from '../base/format.ts';
import { fail, type Path, type Site, type Warn } from '../base/problem.ts';
import { listed } from '../scenario/dimensions.ts';
import { bind, type Expression } from '../scenario/expression/bind.ts';
import { compartmentIndex } from '../scenario/names.ts';
import { TIME } from '../scenario/parameters.ts';
import { between, PROBABILITY } from '../scenario/ranges.ts';
import type { TransitionSpec } from '../scenario/schema/model.ts';
import { type Expanded, OUTSIDE } from './expansion.ts';
import { type Layout, WITH_STATE, WITH_TIME } from './layout.ts';
import { dimensionsOfTotal, groupedIn } from './per-group.ts';
import { personalIn } from './personal-values.ts';
import type { Strain } from './strains.ts';
import { type Duration, durationOf, ownDurationOf, stageHazard } from './duration.ts';
import {
  converted,
  type Coverage,
  personalCoefficientOf,
  personalTermOf,
  type Coefficient,
  coefficientOf,
  read,
} from './coefficient.ts';

export { OUTSIDE };

export interface Branch {
  readonly to: number;
  readonly share: Coefficient;
}

/** An infectious compartment, or a quantity that stands for so many infectious people. */
export interface Source {
  readonly compartment: number;
  /** The same for everyone. */
  readonly weight: Coefficient;
  /** A further weight, by the labels or own values of the infectious. On counts it follows neither `t` nor the counts. */
  readonly byLabel?: Coefficient;
}

/** A written transition is one of these for each compartment that it leaves and each strain, all with its name. */
export interface Transition {
  readonly name: string;
  /** Its position among the transitions. */
  readonly index: number;
  readonly path: Path;
  readonly from: number;
  readonly branches: readonly Branch[];
  /** None unless this is a contagion. */
  readonly sources: readonly Source[];
  /** The strata that it is limited to. Its hazard is 0 in the others. */
  readonly strata?: readonly boolean[];
  /** By stratum, where its people go. */
  readonly becomes?: Int32Array;
  /** Whether people only change their labels, and keep what they have passed of a duration. */
  readonly keepsStage?: boolean;
  /** For an arrival, the dimensions in which each label gets a whole rate of its own. */
  readonly wholeBy?: readonly number[];
  readonly strain?: Strain;
  readonly timing: Timing;
  /** Per day, and for a contagion per infectious contact. */
  readonly hazard: Coefficient;
  /** For `after`. The hazard is then that of leaving one Erlang stage. */
  readonly duration: Duration | undefined;
  /** For `r0`, whether the hazard is a fixed multiple of it. */
  readonly isProportional?: boolean;
  /** What interventions multiply the hazard by. */
  readonly scalings: readonly (Factor & { readonly active: number })[];
}

/** One factor of a hazard. If it names layers, it is 1 along the edges of all others. */
export interface Factor {
  readonly coefficient: Coefficient;
  readonly layers?: readonly boolean[];
  /** On a network: it is read for the infectious person, and not for the one who moves. */
  readonly isOfSource?: boolean;
}

/** All factors of a transition's hazard, with the infectiousness of one of its sources unless that is -1. */
export function factorsOf({ hazard, scalings, sources, strain }: Transition, source: number): Factor[] {
  return [
    { coefficient: hazard },
    ...scalings,
    ...(strain ? [{ coefficient: strain.susceptibility }] : []),
    ...(source < 0 ? [] : [{ coefficient: sources[source].weight }]),
  ];
}

/** All that an engine reads of a transition. */
export function coefficientsOf(transition: Transition): Coefficient[] {
  return [
    ...factorsOf(transition, -1).map(({ coefficient }) => coefficient),
    ...transition.branches.map(({ share }) => share),
    ...transition.sources.flatMap(({ weight, byLabel }) => (byLabel ? [weight, byLabel] : [weight])),
    ...(transition.duration?.own ? [transition.duration.own] : []),
  ];
}

const TIMINGS = ['rate', 'daily_probability', 'after', 'r0'] as const;
type Timing = (typeof TIMINGS)[number];

export const RATE = { ...between(0, 1e100), text: 'a finite number, 0 or more' };

/** A finite stand-in for an infinite hazard, so that products stay finite. */
export const CERTAIN = 1e100;

export function isContagion(transition: Transition): boolean {
  return transition.sources.length > 0;
}

export function transitionOf(
  { name, spec, path, from }: Expanded,
  index: number,
  strain: Strain | undefined,
  layout: Layout,
  dead: readonly boolean[],
  warn: Warn,
): Transition {
  const whole = { path, onKey: true };
  const { compartments, parameters } = layout;
  if (spec.from === undefined && spec.to === undefined)
    fail(whole, 'this moves nobody', 'Add "from" and "to".');
  const { strata, becomes } = labelsOf(spec, strain, layout, path);
  const coverage = { strata, strain: strain?.label };

  const branches = branchesOf(spec.to, name, layout, [...path, 'to'], coverage);
  const back = becomes
    ? undefined
    : entriesOf(spec.to, [...path, 'to']).find((_, i) => branches[i].to === from);
  if (back)
    fail(back.site, `this leads from ${back.name} back to ${back.name}`, 'Lead it to another compartment.');
  const onlyRelabels = branches.length === 0 && spec.becomes !== undefined;
  if (branches.length === 0)
    branches.push({
      to: onlyRelabels ? from : OUTSIDE,
      share: coefficientOf(1, layout, { path, range: PROBABILITY, label: name }),
    });

  const sources = entriesOf(spec.by, [...path, 'by']).map(({ name: source, value, site }): Source => {
    const isQuantity = layout.states.indexOf(source) >= compartments.length;
    const compartment = compartmentIndex(source, isQuantity ? layout.states : compartments, site);
    if (dead[compartment])
      fail(site, `${source} is dead, and so outside all contact`, `Take ${source} out of model.dead.`);
    const check = { path: site.path, range: RATE, label: `the infectiousness of ${source}` };
    const term = bind(value, layout.scopeWithin('labels'), site.path);
    const own =
      groupedIn(term, parameters).length + personalIn(term, parameters).length > 0 ? term : undefined;
    const weight = coefficientOf(own ? 1 : value, layout, check);
    if (!own && !strain) return { compartment, weight };
    const byLabel = personalCoefficientOf(own ?? 1, layout, check, { strata: strain?.carriers });
    if (!layout.context.onNetwork && byLabel.variation & (WITH_STATE | WITH_TIME))
      fail(
        site.path,
        'an infectiousness that differs by label cannot also follow t or the counts',
        'Put the part that changes into the rate.',
      );
    return { compartment, weight, byLabel };
  });
  if (sources.length > 0 && (from === OUTSIDE || dead[from])) {
    fail(whole, 'a contagion needs living people to act on', 'Give "from" a compartment that is not dead.');
  }

  const given = TIMINGS.filter((key) => spec[key] !== undefined);
  if (given.length !== 1) {
    const cause =
      given.length === 0 ? 'nothing says how fast this happens' : `this has both ${listOf(given)}`;
    fail(whole, cause, `Give exactly one of ${listOf(TIMINGS, 'or')}.`);
  }
  const [timing] = given;
  if (timing === 'r0' && sources.length === 0)
    fail([...path, 'r0'], 'only a contagion has an R0', 'Add "by", or give a rate.');
  if (from === OUTSIDE && timing !== 'rate')
    fail([...path, timing], 'arrivals come at a rate', 'Give "rate", in people per day.');
  if (timing === 'after' && sources.length > 0)
    fail([...path, 'after'], 'a contagion has no duration', 'Give a rate, a daily_probability or an r0.');
  if (timing !== 'after' && spec.stages !== undefined)
    fail([...path, 'stages'], 'only "after" has stages', 'Remove it, or give the mean duration as "after".');
  const { after } = spec;
  const { slots } = parameters;
  const duration =
    after === undefined
      ? undefined
      : (ownDurationOf(after, name, layout, [...path, 'after']) ??
        slots.following(
          () => durationOf(after, spec.stages, layout, path, warn),
          ({ stages }) => stages,
        ));
  const isProbability = timing === 'daily_probability';
  const value = personalCoefficientOf(
    duration
      ? slots.derived(() => stageHazard(duration, layout))
      : (spec.rate ?? spec.daily_probability ?? spec.r0 ?? 0),
    layout,
    {
      path: [...path, timing],
      range: isProbability ? PROBABILITY : RATE,
      label: `the ${timing.replace('_', ' ')} of ${name}`,
      subjects: from === OUTSIDE ? undefined : layout.counts + from,
    },
    coverage,
  );
  const hazard = isProbability ? converted(value, hazardOfProbability) : value;
  const keepsStage = onlyRelabels && !duration && sources.length === 0;
  const wholeBy = from === OUTSIDE && strata ? wholeRatesOf(spec, value, layout, path) : undefined;
  const labels = { strata, becomes, keepsStage, wholeBy, strain };
  return { name, index, path, from, branches, sources, timing, hazard, duration, scalings: [], ...labels };
}

/** Whom a transition is for, and which labels they take. One that would change nothing for someone is not for them. */
function labelsOf(
  spec: TransitionSpec,
  strain: Strain | undefined,
  layout: Layout,
  path: Path,
): Pick<Transition, 'strata' | 'becomes'> {
  const { dimensions } = layout.context;
  const site = (key: string): Site => ({ path: [...path, key], onKey: true });
  if (spec.in !== undefined && dimensions.list.length === 0)
    fail(site('in'), 'there are no groups or patches to limit this to', 'Remove "in".');
  const strata =
    spec.in === undefined
      ? undefined
      : dimensions.maskOf(dimensions.select(listed(spec.in, site('in').path)));
  if (spec.becomes === undefined) return { strata, becomes: strain?.becomes };
  if (spec.from === undefined)
    fail(site('becomes'), 'arrivals have no labels to change', 'Give them their labels with "in".');
  const becomes = layout.becoming(spec.becomes, site('becomes').path);
  if (strain) return { strata, becomes: becomes.map((target) => strain.becomes[target]) };
  if (spec.to !== undefined) return { strata, becomes };
  const changing = Array.from(becomes, (target, s) => target !== s && strata?.[s] !== false);
  if (!changing.includes(true))
    fail(site('becomes'), 'everyone that this is for has these labels already', 'Change "in" or "becomes".');
  return { strata: changing, becomes };
}

/** A rate of arrival that differs by label is each label's own, unless it is per head of some count. */
function wholeRatesOf(spec: TransitionSpec, rate: Coefficient, layout: Layout, path: Path): number[] {
  if (rate.variation & WITH_STATE) return [];
  return dimensionsOfTotal(personalTermOf(spec.rate ?? 0, layout, path), layout.parameters, [
    ...path,
    'rate',
  ]);
}

/** The compartments of `to`, with their shares. Outside the strata that are covered, all go to the first. */
export function branchesOf(
  spec: TransitionSpec['to'],
  name: string,
  layout: Layout,
  path: Path,
  { strata, strain }: Coverage,
): Branch[] {
  return entriesOf(spec, path).map(({ name: target, value, site }, i, all) => {
    const differs = all.some(
      (each) => groupedIn(personalTermOf(each.value, layout, each.site.path), layout.parameters).length > 0,
    );
    const check = {
      path: site.path,
      range: PROBABILITY,
      label: `the share of ${name} that goes to ${target}`,
    };
    const to = compartmentIndex(target, layout.compartments, site);
    const coverage = { strata: differs ? strata : undefined, otherwise: Number(i === 0), strain };
    return { to, share: personalCoefficientOf(value, layout, check, coverage) };
  });
}

/** Refuses shares that stand still and do not add up to 1. */
export function checkShares(shared: Pick<Transition, 'branches' | 'path'>, { parameters }: Layout): void {
  const shares = shared.branches.map(({ share }) => share);
  if (shares.some(({ variation }) => variation !== 0)) return;
  const registers = parameters.registers.startingValues();
  const strata = shares.some(({ byStratum }) => byStratum) ? parameters.dimensions.count : 1;
  for (let stratum = 0; stratum < strata; stratum++) totalShare(shared, registers, stratum);
}

export function hazardOfProbability(probability: number): number {
  return -Math.log1p(-probability);
}

/** A name, a list of names or a map of names to values, as entries. A bare name has the value 1. */
function entriesOf(
  spec: string | string[] | Record<string, Expression> | undefined,
  path: Path,
): { name: string; value: Expression; site: Site }[] {
  if (spec === undefined) return [];
  if (typeof spec === 'string') return [{ name: spec, value: 1, site: { path } }];
  if (Object.keys(spec).length === 0) fail(path, 'this names no compartment', 'Name at least one.');
  if (!Array.isArray(spec)) {
    return Object.entries(spec).map(([name, value]) => ({
      name,
      value,
      site: { path: [...path, name], onKey: true },
    }));
  }
  return spec.map((name, i) => {
    if (spec.indexOf(name) < i) fail([...path, i], `${name} is listed twice`, 'Remove one.');
    return { name, value: 1, site: { path: [...path, i] } };
  });
}

/** The sum of a transition's shares, which must be 1 but for rounding. */
export function totalShare(
  { branches, path }: Pick<Transition, 'branches' | 'path'>,
  registers: Float64Array,
  stratum: number,
): number {
  let total = 0;
  for (let i = 0; i < branches.length; i++) total += read(branches[i].share, registers, stratum);
  if (Math.abs(total - 1) <= 1e-6) return total;
  const when = registers[TIME] > 0 ? ` on day ${formatNumber(registers[TIME])}` : '';
  fail(
    [...path, 'to'],
    `the shares add up to ${formatNumber(total, 7)}${when}`,
    'Make them add up to 1, as in {R: 1 - p, D: p}.',
  );
}

/** The position of the branch that a uniform number from 0 to 1 falls in. */
export function branchAt(
  transition: Pick<Transition, 'branches' | 'path'>,
  registers: Float64Array,
  stratum: number,
  uniform: number,
): number {
  const { branches } = transition;
  let rest = uniform * totalShare(transition, registers, stratum);
  let branch = 0;
  while (branch < branches.length - 1 && (rest -= read(branches[branch].share, registers, stratum)) >= 0)
    branch++;
  return branch;
}

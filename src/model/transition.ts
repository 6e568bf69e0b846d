import { formatNumber, listOf } from '../base/format.ts';
import { fail, type Path, type Site, type Warn } from '../base/problem.ts';
import type { Expression } from '../scenario/expression/bind.ts';
import { compartmentIndex } from '../scenario/names.ts';
import { TIME } from '../scenario/parameters.ts';
import { between, PROBABILITY } from '../scenario/ranges.ts';
import type { TransitionSpec } from '../scenario/schema/model.ts';
import type { Layout } from './layout.ts';
import { type Duration, durationOf, stageHazard } from './duration.ts';
import { converted, personalCoefficientOf, type Coefficient, coefficientOf, read } from './coefficient.ts';

/** Where arrivals come from and departures go. */
export const OUTSIDE = -1;

export interface Transition {
  readonly name: string;
  /** Its position among the transitions. */
  readonly index: number;
  readonly path: Path;
  readonly from: number;
  readonly branches: readonly { readonly to: number; readonly share: Coefficient }[];
  /** The infectious compartments; none unless this is a contagion. */
  readonly sources: readonly { readonly compartment: number; readonly weight: Coefficient }[];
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
}

/** All factors of a transition's hazard, with the infectiousness of one of its sources unless that is -1. */
export function factorsOf({ hazard, scalings, sources }: Transition, source: number): Factor[] {
  return [
    { coefficient: hazard },
    ...scalings,
    ...(source < 0 ? [] : [{ coefficient: sources[source].weight }]),
  ];
}

/** All that an engine reads of a transition. */
export function coefficientsOf(transition: Transition): Coefficient[] {
  return [
    ...factorsOf(transition, -1).map(({ coefficient }) => coefficient),
    ...transition.branches.map(({ share }) => share),
    ...transition.sources.map(({ weight }) => weight),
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
  name: string,
  index: number,
  spec: TransitionSpec,
  layout: Layout,
  dead: readonly boolean[],
  warn: Warn,
): Transition {
  const path = ['model', 'transitions', name];
  const whole = { path, onKey: true };
  const { compartments } = layout;
  if (spec.from === undefined && spec.to === undefined)
    fail(whole, 'this moves nobody', 'Add "from" and "to".');
  const from =
    spec.from === undefined ? OUTSIDE : compartmentIndex(spec.from, compartments, [...path, 'from']);

  const branches = entriesOf(spec.to, [...path, 'to']).map(({ name: target, value, site }) => {
    const to = compartmentIndex(target, compartments, site);
    if (to === from)
      fail(site, `this leads from ${target} back to ${target}`, 'Lead it to another compartment.');
    return {
      to,
      share: personalCoefficientOf(value, layout, {
        path: site.path,
        range: PROBABILITY,
        label: `the share of ${name} that goes to ${target}`,
      }),
    };
  });
  if (branches.length === 0)
    branches.push({
      to: OUTSIDE,
      share: coefficientOf(1, layout, { path, range: PROBABILITY, label: name }),
    });

  const sources = entriesOf(spec.by, [...path, 'by']).map(({ name: source, value, site }) => {
    const compartment = compartmentIndex(source, compartments, site);
    if (dead[compartment])
      fail(site, `${source} is dead, and so outside all contact`, `Take ${source} out of model.dead.`);
    return {
      compartment,
      weight: coefficientOf(value, layout, {
        path: site.path,
        range: RATE,
        label: `the infectiousness of ${source}`,
      }),
    };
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
  const { slots } = layout.parameters;
  const duration =
    after === undefined
      ? undefined
      : slots.following(
          () => durationOf(after, spec.stages, layout, path, warn),
          ({ stages }) => stages,
        );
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
  );
  const hazard = isProbability ? converted(value, hazardOfProbability) : value;
  return { name, index, path, from, branches, sources, timing, hazard, duration, scalings: [] };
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
export function totalShare({ branches, path }: Pick<Transition, 'branches' | 'path'>, registers: Float64Array, stratum: number): number {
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

/** Warnings about models that run, but most likely do not say what their author meant. */
import { formatNumber } from '../base/format.ts';
import { findingAt, type Warn } from '../base/problem.ts';
import { sum } from '../math/statistics.ts';
import { evaluate } from '../scenario/expression/formula.ts';
import type { Definition } from '../scenario/schema/scenario.ts';
import type { InterventionSpec } from '../scenario/schema/interventions.ts';
import { warnOfBirths, warnOfCounters, warnOfSharedArrivals } from './arrival-slips.ts';
import type { Intervention, Move } from './interventions.ts';
import { reachable } from './infection.ts';
import { infectionByHand, type Model } from './model.ts';
import { type Coefficient, distinctIn } from './coefficient.ts';
import { stepStartFrom, warnOfBriefChanges } from './step-slips.ts';
import { isContagion, OUTSIDE } from './transition.ts';

/** `sizes` are those of the groups, patches or cells, if there are any. */
export function warnOfSlips(
  definition: Definition,
  model: Model,
  days: number,
  sizes: Float64Array | undefined,
  warn: Warn,
): void {
  warnOfFlows(model, warn);
  warnOfNoCases(definition, model, warn);
  warnOfLivingDead(definition, model, warn);
  warnOfCounters(model, warn);
  warnOfPartialR0(model, warn);
  warnOfLostDoses(model, warn);
  const { step } = model.layout.context;
  if (step !== undefined) warnOfBriefChanges(model, step, days, warn);
  if (sizes) warnOfSharedArrivals(definition, model, sizes, warn);
  if (sizes) warnOfBirths(definition, model, sizes, warn);
  for (const each of model.interventions) {
    warnOfWindow(each, definition.interventions?.[each.name] ?? {}, step, days, warn);
    if (each.type === 'move') warnOfPercentage(each, definition, model, warn);
  }
}

/** A percentage is of all the living. That suits the coverage of a vaccine, and seldom a move out of the exposed. */
function warnOfPercentage(
  move: Move,
  { interventions, initial = {} }: Definition,
  model: Model,
  warn: Warn,
): void {
  const { compartments, transitions, infected } = model;
  const key = move.isDaily ? 'per_day' : 'count';
  const written = (interventions?.[move.name] as Partial<Record<typeof key, unknown>>)[key];
  const percent = percentIn(written);
  if (percent === undefined) return;
  const origin = Math.min(...move.from);
  const from = compartments[origin];
  const elsewhere = Object.entries(initial).filter(([name]) => name !== compartments[0]);
  const startingPercent =
    origin === 0
      ? 100 - sum(elsewhere.map(([, amount]) => Number(percentIn(amount)) || 0))
      : Number(percentIn(initial[from])) || 0;
  const isSusceptible = transitions.some((each) => isContagion(each) && each.from === origin);
  const isLaterDose = model.interventions.some(
    (each) => each.type === 'move' && each.branches.some(({ to }) => to === origin),
  );
  const holdsMany =
    origin === 0 || startingPercent >= 50
      ? !(Number(percent) > startingPercent && startingPercent < 90)
      : (isSusceptible || isLaterDose) && !infected.includes(origin);
  if (holdsMany) return;
  const share = Number.isNaN(Number(percent)) ? `(${percent}) / 100` : formatNumber(Number(percent) / 100, 9);
  const labels = interventions?.[move.name].in;
  const living = labels === undefined ? 'N' : `N${JSON.stringify([labels].flat().map(String))}`;
  const instead = move.isDaily
    ? `${share} * ${living.replace('N', from)}`
    : `"share: ${percent}%" in place of the count`;
  warn(
    findingAt(
      [...move.path, key],
      `${move.name} moves ${percent}% of all the living, or everyone in ${from} if that is fewer, and not ${percent}% of ${from}`,
      `For a share of ${from}, write ${instead}. If you mean the living, write ${share} * ${living}.`,
    ),
  );
}

/** What stands before the sign, in a value such as 83%. */
function percentIn(value: unknown): string | undefined {
  return typeof value === 'string' ? /^\s*(.*?)\s*%\s*$/.exec(value)?.[1] : undefined;
}

function warnOfWindow(
  intervention: Intervention,
  written: Partial<Pick<InterventionSpec, 'start' | 'end' | 'duration'>>,
  step: number | undefined,
  days: number,
  warn: Warn,
): void {
  const { name, path, schedule } = intervention;
  const isMove = intervention.type === 'move';
  const spacing = isMove && intervention.isDaily ? 1 : step;
  const start = Math.max(0, schedule.start);
  const first = spacing ? stepStartFrom(start, spacing) : start;
  // A parameter may close the window on purpose, as the "never" of a sweep.
  const isNamed = /\p{L}/u.test([written.start, written.end, written.duration].join());
  if (first >= Math.min(schedule.end, days) && !isNamed) {
    const [cause, fix] =
      first >= days
        ? ['the run ends', 'Start it sooner, or raise run.days.']
        : [`it ends on day ${formatNumber(schedule.end)}`, 'Move or widen its window.'];
    const when = `it could first do so on day ${formatNumber(first)}`;
    warn(findingAt({ path, onKey: true }, `${name} does not act before ${cause}; ${when}`, fix));
  } else if (
    isMove &&
    !intervention.isDaily &&
    !schedule.switchOn &&
    schedule.end > first + 1 &&
    schedule.end < Infinity
  ) {
    const cause = `${name} moves its whole count at once on day ${formatNumber(first)}, whenever it ends`;
    warn(findingAt({ path, onKey: true }, cause, 'To spread the moves over the window, use per_day.'));
  }
}

/** A first dose that is not limited to the unvaccinated also takes those with two back to one. */
function warnOfLostDoses({ transitions, interventions, layout }: Model, warn: Warn): void {
  const { dimensions } = layout.context;
  for (const { name, path, becomes, strata } of [
    ...transitions,
    ...interventions.filter((each) => each.type === 'move'),
  ]) {
    dimensions.list.forEach(({ labels, startsInFirst, role }, d) => {
      if (!becomes || !startsInFirst || role) return;
      const riseIn = (s: number): number =>
        strata?.[s] === false ? 0 : dimensions.labelAt(becomes[s], d) - dimensions.labelAt(s, d);
      const falling = becomes.findIndex((_, s) => riseIn(s) < 0);
      if (falling < 0 || !becomes.some((_, s) => riseIn(s) > 0)) return;
      const [from, to] = [falling, becomes[falling]].map((s) => labels[dimensions.labelAt(s, d)]);
      warn(
        findingAt(
          [...path, 'becomes'],
          `${name} also takes people from "${from}" back to "${to}"`,
          `If it should not, add "in: ${labels[0]}".`,
        ),
      );
    });
  }
}

function warnOfPartialR0(model: Model, warn: Warn): void {
  const other = infectionByHand(model);
  for (const { path } of model.transitions.filter(({ timing }) => other && timing === 'r0')) {
    const cause = `this r0 leaves out the infections of ${other?.name}, whose rate follows a count`;
    warn(findingAt([...path, 'r0'], cause, 'Give a rate in place of r0, or write that route with "by".'));
  }
}

/** A term copied from differential equations, such as gamma * I, counts its people twice. */
function warnOfFlows(model: Model, warn: Warn): void {
  for (const { name, path, from, sources, hazard, timing } of model.transitions) {
    const counted = [from, ...sources.map(({ compartment }) => compartment)].find(
      (compartment) => compartment !== OUTSIDE && isProportional(hazard, compartment, model),
    );
    if (counted === undefined) continue;
    const count = model.layout.states[counted];
    const [meaning, fix] =
      counted === from
        ? [`is per person in ${count}`, `Leave ${count} out: the flow gamma * ${count} has the rate gamma.`]
        : ['is per infectious contact', `Leave ${count} and N out, as "by" brings them in.`];
    const cause = `the ${timing.replace('_', ' ')} of ${name} ${meaning}, and multiplies by ${count} again`;
    warn(findingAt([...path, timing], cause, fix));
  }
}

function isProportional({ formula }: Coefficient, compartment: number, { layout, dead }: Model): boolean {
  const register = layout.counts + compartment;
  if (!formula.reads.has(register)) return false;
  const registers = layout.registersWith(
    dead.map(() => 100),
    dead,
  );
  const [few, many] = [1, 1e6].map((count) => {
    registers[register] = count;
    return evaluate(formula, registers) / count;
  });
  return Math.abs(few - many) < 1e-9 * few;
}

function warnOfNoCases({ initial }: Definition, model: Model, warn: Warn): void {
  const { compartments, transitions, interventions, infected } = model;
  const starts = [
    0,
    OUTSIDE,
    ...Object.keys(initial ?? {}).map((name) => compartments.indexOf(name)),
    ...interventions.flatMap((each) => (each.type === 'move' ? each.branches.map(({ to }) => to) : [])),
  ];
  const reached = reachable(
    starts,
    transitions.filter(({ index }) => !model.layout.infections.includes(index)),
  );
  const hasReservoir = model.quantities.some(
    ({ state, initial: start, change }) =>
      model.carriers.includes(state) &&
      [start, change].some((each) =>
        distinctIn(each).some(
          ({ formula }) => evaluate(formula, model.layout.parameters.registers.startingValues()) > 0,
        ),
      ),
  );
  if (hasReservoir || infected.length === 0 || infected.some((compartment) => reached.has(compartment)))
    return;
  warn(
    findingAt(
      { path: [initial ? 'initial' : 'model'], onKey: true },
      'nobody is infected at the start, and no case is brought in later',
      `Add first cases, as in initial: {${compartments[infected[infected.length - 1]]}: 10}.`,
    ),
  );
}

/** The name only prompts the question: it changes no result. */
function warnOfLivingDead(
  { model: { dead } }: Definition,
  { compartments, transitions }: Model,
  warn: Warn,
): void {
  const at = compartments.findIndex(
    (name, c) =>
      /^(d|dead|deaths?|died|deceased)$/i.test(name) && transitions.every(({ from }) => from !== c),
  );
  if (dead !== undefined || at < 0) return;
  warn(
    findingAt(
      ['model', 'compartments', at],
      `people in ${compartments[at]} count as living: they are part of N, and others go on meeting them`,
      `If they have died, add "dead: [${compartments[at]}]" to the model. If this is what you mean, add "dead: []".`,
    ),
  );
}

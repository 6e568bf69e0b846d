/** Warnings about models that run, but most likely do not say what their author meant. */
import { formatNumber } from '../base/format.ts';
import { findingAt, type Warn } from '../base/problem.ts';
import { evaluate } from '../scenario/expression/formula.ts';
import type { Definition } from '../scenario/schema/scenario.ts';
import type { InterventionSpec } from '../scenario/schema/interventions.ts';
import type { Intervention } from './interventions.ts';
import { type Model, reachable } from './model.ts';
import type { Quantity } from './quantity.ts';
import { isContagion, OUTSIDE } from './transition.ts';

export function warnOfSlips(definition: Definition, model: Model, days: number, warn: Warn): void {
  warnOfFlows(model, warn);
  warnOfNoCases(definition, model, warn);
  warnOfLivingDead(definition, model, warn);
  for (const each of model.interventions)
    warnOfWindow(each, definition.interventions?.[each.name] ?? {}, model.layout.setting.step, days, warn);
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
  const day = Math.floor(start);
  const first = spacing
    ? Math.min(day + 1, day + Math.ceil((start - day) / spacing - 1e-9) * spacing)
    : start;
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

/** A term copied from differential equations, such as gamma * I, counts its people twice. */
function warnOfFlows(model: Model, warn: Warn): void {
  for (const { name, path, from, sources, hazard, timing } of model.transitions) {
    const counted = [from, ...sources.map(({ compartment }) => compartment)].find(
      (compartment) => compartment !== OUTSIDE && isProportional(hazard, compartment, model),
    );
    if (counted === undefined) continue;
    const count = model.compartments[counted];
    const [meaning, fix] =
      counted === from
        ? [`is per person in ${count}`, `Leave ${count} out: the flow gamma * ${count} has the rate gamma.`]
        : ['is per infectious contact', `Leave ${count} and N out, as "by" brings them in.`];
    const cause = `the ${timing.replace('_', ' ')} of ${name} ${meaning}, and multiplies by ${count} again`;
    warn(findingAt([...path, timing], cause, fix));
  }
}

function isProportional({ formula }: Quantity, compartment: number, { layout, dead }: Model): boolean {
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
    ...interventions.flatMap((each) => (each.type === 'move' ? [each.to] : [])),
  ];
  const reached = reachable(
    starts,
    transitions.filter((transition) => !isContagion(transition)),
  );
  if (infected.length === 0 || infected.some((compartment) => reached.has(compartment))) return;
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

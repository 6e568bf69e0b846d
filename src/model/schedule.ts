import { formatNumber } from '../base/format.ts';
import { fail, type Path } from '../base/problem.ts';
import { bind } from '../scenario/expression/bind.ts';
import type { Formula } from '../scenario/expression/formula.ts';
import { operate, type Term } from '../scenario/expression/term.ts';
import { between, NON_NEGATIVE } from '../scenario/ranges.ts';
import type { InterventionSpec } from '../scenario/schema/interventions.ts';
import type { Layout } from './layout.ts';

/** When an intervention is on. Without `switchOn` it is on once, from `start`. */
export interface Schedule extends Window {
  readonly switchOn?: Formula;
  readonly switchOff?: Formula;
  readonly once: boolean;
}

/** The days on which an intervention may be on, and the longest that it then stays on. */
interface Window {
  readonly start: number;
  readonly end: number;
  readonly duration: number;
}

/** The days that something may last. */
export const SPAN = between(1e-6, 1e9);

export function scheduleOf(spec: InterventionSpec, path: Path, layout: Layout): Schedule {
  const window = layout.parameters.slots.following(() => windowOf(spec, path, layout));
  const [when, until] = (['when', 'until'] as const).map((key) => triggerOf(spec, key, path, layout));
  const switchOff = until && layout.watch(until);
  if (!when) return Object.assign(window, { switchOff, once: true });
  // It does not switch on only to switch off in the same instant.
  const switchOn = layout.watch(until ? operate('&&', when, operate('!', until)) : when);
  return Object.assign(window, { switchOn, switchOff, once: spec.once ?? false });
}

function windowOf(spec: InterventionSpec, path: Path, { parameters }: Layout): Window {
  const start = parameters.day(spec.start ?? 0, [...path, 'start']);
  const end = spec.end === undefined ? Infinity : parameters.day(spec.end, [...path, 'end']);
  const duration =
    spec.duration === undefined
      ? Infinity
      : parameters.number(spec.duration, [...path, 'duration'], NON_NEGATIVE);
  if (end < start)
    fail(
      [...path, 'end'],
      `this ends on day ${end}, before it starts on day ${start}`,
      'Swap start and end, or use duration.',
    );
  if (spec.when === undefined) {
    if (end < Infinity && duration < Infinity)
      fail([...path, 'duration'], 'this has both an end and a duration', 'Remove one.');
    return { start, end: Math.min(end, start + duration), duration: Infinity };
  }
  if (duration < SPAN.least)
    fail([...path, 'duration'], 'a triggered intervention must last some time', 'Give a duration above 0.');
  return { start, end, duration };
}

/** A day written as a trigger would always be true. 0 and 1 pass, as a parameter may serve as a switch. */
function triggerOf(
  spec: InterventionSpec,
  key: 'when' | 'until',
  path: Path,
  layout: Layout,
): Term | undefined {
  if (spec[key] === undefined) return undefined;
  const term = bind(spec[key], layout, [...path, key]);
  const { slots } = layout.parameters;
  const value = slots.isFixed(term) && !term.isCondition ? slots.use(term) : 0;
  if (value === 0 || value === 1) return term;
  fail(
    [...path, key],
    `"${key}" takes a condition, and this is the number ${formatNumber(value)}`,
    `For a day or a date, use "${key === 'when' ? 'start' : 'end'}". A condition compares, as in I > 100.`,
  );
}

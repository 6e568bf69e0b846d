import { formatNumber } from '../base/format.ts';
import { fail, type Path } from '../base/problem.ts';
import { bind } from '../scenario/expression/bind.ts';
import type { Formula } from '../scenario/expression/formula.ts';
import { operate, type Term } from '../scenario/expression/term.ts';
import { between, NON_NEGATIVE } from '../scenario/ranges.ts';
import type { InterventionSpec } from '../scenario/schema/interventions.ts';
import type { Layout } from './layout.ts';

/** When an intervention is on. Without `switchOn` it is on once, from `start`. */
export interface Schedule {
  readonly start: number;
  readonly end: number;
  readonly duration: number;
  readonly switchOn?: Formula;
  readonly switchOff?: Formula;
  readonly once: boolean;
}

/** The days that something may last. */
export const SPAN = between(1e-6, 1e9);

export function scheduleOf(spec: InterventionSpec, path: Path, layout: Layout): Schedule {
  const { parameters } = layout;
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
  const [when, until] = (['when', 'until'] as const).map((key) => triggerOf(spec, key, path, layout));
  const switchOff = until && layout.watch(until);
  if (!when) {
    if (end < Infinity && duration < Infinity)
      fail([...path, 'duration'], 'this has both an end and a duration', 'Remove one.');
    return { start, end: Math.min(end, start + duration), duration: Infinity, switchOff, once: true };
  }
  if (duration < SPAN.least)
    fail([...path, 'duration'], 'a triggered intervention must last some time', 'Give a duration above 0.');
  // It does not switch on only to switch off in the same instant.
  const switchOn = layout.watch(until ? operate('&&', when, operate('!', until)) : when);
  return { start, end, duration, switchOn, switchOff, once: spec.once ?? false };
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
  if (term.kind !== 'constant' || term.value === 0 || term.value === 1) return term;
  fail(
    [...path, key],
    `"${key}" takes a condition, and this is the number ${formatNumber(term.value)}`,
    `For a day or a date, use "${key === 'when' ? 'start' : 'end'}". A condition compares, as in I > 100.`,
  );
}

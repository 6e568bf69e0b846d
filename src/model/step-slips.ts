/** Warnings about values that change too briefly for an engine that reads them only at the start of each step. */
import { countOf, formatNumber } from '../base/format.ts';
import { type Finding, findingAt, type Warn } from '../base/problem.ts';
import { evaluate, type Formula } from '../scenario/expression/formula.ts';
import { Jumps, maySpike } from '../scenario/jumps.ts';
import { TIME } from '../scenario/parameters.ts';
import { type Coefficient, distinctIn } from './coefficient.ts';
import { WITH_TIME } from './layout.ts';
import type { Model } from './model.ts';
import { coefficientsOf } from './transition.ts';

/** The share by which steps may change how long a value holds. */
const MOST_DISTORTION = 0.1;
/** The search of each expression ends after this many jumps, and this many steps. */
const MOST_JUMPS = 200;
const MOST_STEPS = 5000;
const MOST_STRATA = 20;

/** When a value changes, and when a step first reads the new one. */
type Change = readonly [time: number, felt: number];

export function warnOfBriefChanges(model: Model, step: number, days: number, warn: Warn): void {
  const { layout, dead, interventions } = model;
  const registers = layout.registersWith(
    dead.map(() => 100),
    dead,
  );
  for (const { counters } of interventions) registers[counters.active] = 1;
  const coefficients = [
    ...model.transitions.flatMap(coefficientsOf),
    ...interventions.flatMap((each) => ('hazard' in each ? (each.hazard ?? []) : [])),
  ];
  for (const general of coefficients.filter(({ variation }) => variation !== 0)) {
    for (const coefficient of distinctIn(general)
      .filter(({ variation }) => variation !== 0)
      .slice(0, MOST_STRATA)) {
      const finding = briefChangeIn(coefficient, model, registers, step, days);
      if (!finding) continue;
      warn(finding);
      break;
    }
  }
}

function briefChangeIn(
  { formula, variation, label, path }: Coefficient,
  { layout }: Model,
  registers: Float64Array,
  step: number,
  days: number,
): Finding | undefined {
  const stepped = layout.parameters.stepped
    .filter(({ interpolates }) => !interpolates)
    .flatMap((input) =>
      [...formula.reads]
        .filter((index) => index >= input.register && index < input.register + input.width)
        .map((index) => ({
          ...input,
          values: input.values.filter((_, at) => at % input.width === index - input.register),
        })),
    )
    .map(({ days: times, values }) =>
      times.flatMap((time, i): Change[] =>
        i > 0 && values[i] !== values[i - 1] ? [[time, stepStartFrom(time, step)]] : [],
      ),
    );
  const isTimed = Boolean(variation & WITH_TIME);
  const engines = layout.context.onNetwork ? 'exact' : 'ode or exact';
  const fix = `Lower run.step, let changes fall on the starts of steps (t >= 20, not t > 20), or use the ${engines} engine.`;
  for (const changes of [...stepped, isTimed ? jumpsOf(formula, registers, step, days) : []]) {
    for (let i = 1; i < changes.length && changes[i][0] < days; i++) {
      const [[start, firstFelt], [end, lastFelt]] = [changes[i - 1], changes[i]];
      if (Math.abs(lastFelt - firstFelt - (end - start)) <= MOST_DISTORTION * (end - start) + 1e-8) continue;
      const outcome =
        lastFelt > firstFelt ? `hold it for ${countOf(lastFelt - firstFelt, 'day')}` : 'pass it over';
      const span = `from day ${formatNumber(start)} to ${formatNumber(end)}`;
      return findingAt(
        path,
        `${label} has a value ${span}, and steps of ${countOf(step, 'day')} ${outcome}`,
        fix,
      );
    }
  }
  if (!maySpike(formula.term)) return undefined;
  const jumps = new Jumps([formula], registers);
  for (let count = 0, from = 0; count < MOST_STEPS && from < days; count++) {
    const to = stepStartFrom(from + 1e-7, step);
    const spike = jumps.spike(from, to, 2);
    const valueAt = (time: number): number => evaluate(formula, registers.fill(time, TIME, TIME + 1));
    // The crest of a broad wave also lies above both ends of its step, but only slightly.
    if (spike !== undefined && valueAt(spike) > 2 * Math.max(valueAt(from), valueAt(to)))
      return findingAt(
        path,
        `${label} has a spike near day ${formatNumber(spike)}, and steps of ${countOf(step, 'day')} pass it over`,
        fix,
      );
    from = to;
  }
  return undefined;
}

function jumpsOf(formula: Formula, registers: Float64Array, step: number, days: number): Change[] {
  const jumps = new Jumps([formula], registers);
  const valueAt = (time: number): number => evaluate(formula, registers.fill(time, TIME, TIME + 1));
  const changes: Change[] = [];
  for (
    let count = 0, jump = jumps.next(0, days);
    jump && count < MOST_JUMPS;
    count++, jump = jumps.next(jump[1], days)
  ) {
    const [before, after] = jump.map(valueAt);
    if (!(Math.abs(after - before) > 1e-6 * Math.abs(before))) continue;
    const start = stepStartFrom(jump[0], step);
    // With t > 20, the step that starts on day 20 still reads the old value.
    const isLate =
      start <= jump[1] + 1e-9 && Math.abs(valueAt(start) - before) < Math.abs(valueAt(start) - after);
    changes.push([jump[1], isLate ? stepStartFrom(start + 1e-7, step) : start]);
  }
  return changes;
}

/** The first start of a step at or after a time. Each day starts one. */
export function stepStartFrom(time: number, step: number): number {
  const day = Math.floor(time);
  return Math.min(day + 1, Math.round((day + Math.ceil((time - day) / step - 1e-9) * step) * 1e9) / 1e9);
}

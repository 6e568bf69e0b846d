import { formatNumber } from '../../base/format.ts';
import { fail, type Path } from '../../base/problem.ts';
import { suggest } from '../../base/suggest.ts';
import { pathOf } from '../../scenario/overrides.ts';
import { ANY, POSITIVE } from '../../scenario/ranges.ts';
import { valueAt } from '../../scenario/tree.ts';
import type { Question } from '../question.ts';

/** A value that may vary, over the positions 0 to `last`. */
export interface Axis {
  readonly key: string;
  readonly step: number;
  readonly last: number;
  readonly valueAt: (position: number) => number;
  /** As the scenario has it, or null if it has none. */
  readonly before: unknown;
}

const MOST_AXES = 12;
/** Without a step, a range is cut into at least this many. Sampling noise would hide finer differences. */
const POSITIONS = { certain: 1e5, random: 100 };

export function axesOf({ spec, subject, simulation: { parameters, isRandom } }: Question): Axis[] {
  const { draft } = subject;
  const entries = Object.entries(spec.vary ?? {});
  if (entries.length === 0 || entries.length > MOST_AXES)
    fail(['optimize', 'vary'], `there are ${entries.length} values to vary`, `Give from 1 to ${MOST_AXES}.`);
  const seen = new Set<string>();
  return entries.map(([key, range]) => {
    const path = ['optimize', 'vary', key];
    const site = { path, onKey: true };
    const target = pathOf(key, draft);
    if (target[0] === 'parameters' && !parameters.names().includes(String(target[1])))
      fail(site, `unknown parameter "${target[1]}"`, suggest(String(target[1]), parameters.names()));
    if (/^(optimize|sweep|variants|metrics|run,(seed|replicates))\b/.test(target.join()))
      fail(
        site,
        `${key} is not a setting to choose`,
        'Vary a parameter, or a number in the model, the population or an intervention.',
      );
    if (target[0] === 'parameters' && parameters.draws?.columns.has(String(target[1])))
      fail(
        site,
        `the draws give "${target[1]}" its values`,
        `To choose it, write draws: {file: FILE, except: [${target[1]}]}.`,
      );
    if (seen.has(target.join())) fail(site, 'this value is varied twice', 'Remove one.');
    seen.add(target.join());

    const isPair = Array.isArray(range);
    const written = isPair ? { min: range[0], max: range[1], step: undefined } : range;
    const [min, max] = (['min', 'max'] as const).map((end, i) =>
      parameters.number(written[end], [...path, isPair ? i : end], ANY),
    );
    if (!(max > min))
      fail(
        site,
        `the range from ${formatNumber(min)} to ${formatNumber(max)} is empty`,
        'Give the least value first, and then a greater one.',
      );
    const { step, last } =
      written.step === undefined
        ? fineSteps(max - min, isRandom)
        : givenSteps(max - min, parameters.number(written.step, [...path, 'step'], POSITIVE), [
            ...path,
            'step',
          ]);
    return {
      key,
      step,
      last,
      // Rounded to the step's digits, so that three steps of 0.1 make 0.3.
      valueAt: (position) => (position === 0 ? min : Math.min(max, tidy(min + position * step, step))),
      before: valueAt(draft.data, target) ?? valueAt(subject.definition, target) ?? null,
    };
  });
}

function tidy(value: number, step: number): number {
  const digits = Math.ceil(Math.log10(Math.abs(value) / step)) + 9;
  return digits < 1 ? 0 : Number(value.toPrecision(Math.min(15, digits)));
}

function fineSteps(width: number, isRandom: boolean): Pick<Axis, 'step' | 'last'> {
  const step = Number(
    `1e${Math.floor(Math.log10(width / POSITIONS[isRandom ? 'random' : 'certain']) + 1e-9)}`,
  );
  return { step, last: Math.ceil(width / step - 1e-6) };
}

function givenSteps(width: number, step: number, path: Path): Pick<Axis, 'step' | 'last'> {
  const last = Math.floor(width / step + 1e-6);
  if (last < 1) fail(path, 'the step is wider than the range', 'Lower the step, or widen the range.');
  if (last > 1e12) fail(path, 'the step is too small for this range', 'Raise it, or leave it out.');
  return { step, last };
}

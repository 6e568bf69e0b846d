/** The flags of `optimize`, as overrides of the scenario's `optimize` block. */
import { InputError } from '../../base/problem.ts';
import { KEYS, KINDS } from '../../optimize/question.ts';
import type { Override } from '../../scenario/overrides.ts';
import { isMap, valueAt } from '../../scenario/tree.ts';

export interface OptimizeFlags {
  minimize?: string;
  maximize?: string;
  vary?: string[];
  subjectTo?: string[];
  vaccinate?: string;
  isolate?: string;
  to?: string;
  samples?: string;
  replicates?: string;
  seed?: string;
  set?: string[];
  case?: string;
  out?: string;
  force?: boolean;
  threads?: string;
  json?: boolean;
}

function rangeOf(text: string): [string, object] {
  const match = /^([^=]+)=(.+?)\.\.([^:]+)(?::(.+))?$/.exec(text);
  if (!match) {
    const fix = 'Write name=min..max, such as start=0..60. Add :1 for whole numbers.';
    throw new InputError({ cause: 'expected a name and a range', fix, place: { file: `--vary ${text}` } });
  }
  const [, name, min, max, step] = match;
  return [name.trim(), { min, max, ...(step && { step }) }];
}

/** `scenario` is the data of the file, whose keys give way where they contradict a flag. */
export function overridesOf(flags: OptimizeFlags, scenario: unknown): Override[] {
  const { vary, subjectTo } = flags;
  const ranges = vary?.map(rangeOf);
  const given = (['minimize', 'maximize', 'vaccinate', 'isolate', 'to', 'samples'] as const).flatMap(
    (key): Override[] =>
      flags[key] === undefined
        ? []
        : [{ key, data: flags[key], placeOf: () => ({ file: `--${key} ${flags[key]}` }) }],
  );
  if (vary && ranges) {
    const names = ranges.map(([name]) => name);
    const twice = names.find((name, i) => names.indexOf(name) < i);
    if (twice) throw new InputError({ cause: `--vary names ${twice} twice`, fix: 'Remove one.' });
    const placeOf: Override['placeOf'] = ({ path }) => ({
      file: `--vary ${vary[Math.max(0, names.indexOf(String(path[0])))]}`,
    });
    given.push({ key: 'vary', data: Object.fromEntries(ranges), placeOf });
  }
  if (subjectTo)
    given.push({
      key: 'subject_to',
      data: subjectTo,
      placeOf: ({ path }) => ({ file: `--subject-to ${subjectTo[Number(path[0] ?? 0)]}` }),
    });

  const block = valueAt(scenario, ['optimize']);
  const written = Object.keys(isMap(block) ? block : {});
  const kind = KINDS.find((key) => flags[key] !== undefined);
  const kept: readonly string[] = kind ? KEYS[kind] : written;
  // The objective of a question about settings is seldom one for people, and the other way round.
  const isNewQuestion =
    kind !== undefined &&
    written.includes('vary') !== (kind === 'vary') &&
    KINDS.some((key) => written.includes(key));
  const givesWay = (key: string): boolean =>
    key === 'minimize' || key === 'maximize'
      ? isNewQuestion || (flags.minimize ?? flags.maximize) !== undefined
      : Object.values(KEYS).some((keys: readonly string[]) => keys.includes(key)) && !kept.includes(key);
  const removed = written.filter(givesWay).map((key): Override => ({ key, data: null, placeOf: () => ({}) }));
  return [...removed, ...given].map((override) => ({ ...override, key: `optimize.${override.key}` }));
}

/** The flags of `optimize`, as overrides of the scenario's `optimize` block. */
import { optionsIn, parseOptions, type Texts } from '../../base/options.ts';
import { PEOPLE_OPTIONS, SEARCH_OPTIONS, SETTINGS_OPTIONS } from '../../optimize/options.ts';
import { KEYS, KINDS } from '../../optimize/question.ts';
import type { Override } from '../../scenario/overrides.ts';
import { isMap, valueAt } from '../../scenario/tree.ts';
import { asFlag } from '../task-flags.ts';
import type { OutputFlags } from '../options.ts';

export interface OptimizeFlags extends Texts, OutputFlags {
  replicates?: string;
  seed?: string;
  set?: string[];
  case?: string;
  threads?: string;
}

const OPTIONS = { ...SEARCH_OPTIONS, ...SETTINGS_OPTIONS, ...PEOPLE_OPTIONS };

/** `scenario` is the data of the file, whose keys give way where they contradict a flag. */
export function overridesOf(flags: OptimizeFlags, scenario: unknown): Override[] {
  const values = parseOptions<Record<string, unknown>>(OPTIONS, flags);
  const given = optionsIn(OPTIONS).flatMap(({ key, name }): Override[] => {
    if (values[key] === undefined) return [];
    // Each value of a repeated flag is one entry of its list or map.
    const [typed, entries] = [[flags[name]].flat(), Object.keys(values[key] as object)];
    const placeOf: Override['placeOf'] = ({ path }) => ({
      file: asFlag(name, String(typed[entries.indexOf(String(path[0]))] ?? typed[0])),
    });
    return [{ key, data: values[key], placeOf }];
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

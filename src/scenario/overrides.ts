import { InputError, type Path, type Place } from '../base/problem.ts';
import type { Draft } from './draft.ts';
import { scenarioSchema } from './schema/scenario.ts';
import { readSource, type Source } from './source.ts';
import { isMap } from './tree.ts';

/** A value to put at a path, given from outside the scenario. */
export interface Override extends Source {
  readonly key: string;
}

/** Reads `path=value`. `origin` is the flag as typed, which messages point at. */
export function parseOverride(text: string, origin: string): Override {
  const split = text.indexOf('=');
  const place: Place = { file: origin };
  if (split < 1 || text.slice(split + 1).trim() === '') {
    throw new InputError({ cause: 'expected path=value', fix: 'For example: --set run.days=100', place });
  }
  const key = text.slice(0, split).trim();
  const { data, warnings } = readSource(text.slice(split + 1), place.file, key.split('.').at(-1));
  return { key, data, placeOf: () => place, warnings: warnings?.map((each) => ({ ...each, place })) };
}

/** The path that a key such as `run.days` or `gamma` stands for. A bare name is a parameter, or else a section. */
export function pathOf(key: string, draft: Draft): Path {
  const steps = [...key.matchAll(/\[(\d+)\]|\["([^"]*)"\]|([^.[]+)/g)];
  const path = steps.map(([, index, quoted, plain]) => (index ? Number(index) : (quoted ?? plain)));
  // A key of dots alone names nothing, and must not stand for the whole scenario.
  if (path.length === 0) path.push(key);
  const first = String(path[0]);
  const isSection = Object.hasOwn(scenarioSchema.shape, first);
  const isParameter = draft.parameterNames().includes(first);
  const meansParameter = path.length === 1 ? isParameter || !isSection : isParameter && !isSection;
  return meansParameter ? ['parameters', ...path] : path;
}

export function applyOverride(draft: Draft, { key, data, placeOf }: Override): Draft {
  const path = pathOf(key, draft);
  const { sweep } = draft.data;
  const swept = Object.keys(isMap(sweep) ? sweep : {}).find(
    (other) => pathOf(other, draft).join() === path.join(),
  );
  if (swept === undefined) return draft.override(path, data, placeOf);
  return draft.override(['sweep', swept], [data], (site) => placeOf({ ...site, path: site.path.slice(1) }));
}

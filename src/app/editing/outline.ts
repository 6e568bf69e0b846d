/** A scenario as written, before it is checked. */
import { type Path, refuse } from '../../base/problem.ts';
import { expandPreset, isPresetName } from '../../scenario/presets.ts';
import { readSource } from '../../scenario/source.ts';
import { isMap, type Tree, valueAt } from '../../scenario/tree.ts';

/** A longer scenario is too slow to read again at each move of a slider, and has too many values for controls. */
export const MOST_CHARACTERS_OUTLINED = 50_000;

/** Undefined if the text is too long, is not a YAML map, or holds itself through an alias. */
export function outlineOf(text: string): Tree | undefined {
  if (text.length > MOST_CHARACTERS_OUTLINED) return undefined;
  try {
    const { data } = readSource(text, undefined);
    return isMap(data) && JSON.stringify(data).length < 2 * MOST_CHARACTERS_OUTLINED ? data : undefined;
  } catch {
    // The run says what is wrong.
    return undefined;
  }
}

export function expectOutline(text: string): Tree {
  return (
    outlineOf(text) ?? refuse('the scenario cannot be read for this change', 'Repair it in the YAML first.')
  );
}

/** The stem, or else the stem with the first number that makes it new. */
export function unusedName(stem: string, taken: readonly string[]): string {
  let name = stem;
  for (let number = 2; taken.includes(name); number++) name = `${stem}_${number}`;
  return name;
}

export function mapAt(root: unknown, ...path: Path): Tree {
  const value = valueAt(root, path);
  return isMap(value) ? value : {};
}

export function titleOf(text: string): string {
  const title = outlineOf(text)?.title;
  return typeof title === 'string' ? title : 'Untitled scenario';
}

export interface Names {
  readonly parameters: string[];
  readonly compartments: string[];
  readonly transitions: string[];
  /** The transitions that infect, and the compartments that cause them. */
  readonly contagions: string[];
  readonly infectious: string[];
}

/** With a preset spelled out. */
export function modelOf(outline: Tree): Tree {
  const parameters = Object.keys(mapAt(outline, 'parameters'));
  return mapAt(isPresetName(outline.model) ? expandPreset(outline.model, parameters) : outline.model);
}

export function namesIn(outline: Tree): Names {
  const parameters = Object.keys(mapAt(outline, 'parameters'));
  const model = modelOf(outline);
  const transitions = Object.keys(mapAt(model, 'transitions'));
  const sourcesOf = (name: string): string[] => {
    const { by } = mapAt(model, 'transitions', name);
    return isMap(by) ? Object.keys(by) : [by ?? []].flat().map(String);
  };
  return {
    parameters,
    compartments: [model.compartments ?? []].flat().map(String),
    transitions,
    contagions: transitions.filter((name) => sourcesOf(name).length > 0),
    infectious: [...new Set(transitions.flatMap(sourcesOf))],
  };
}

/** The files that a scenario names anywhere, as far as its text shows, each with the keys that lead to it. */
export function fileSitesIn(value: unknown, path: readonly string[] = []): { path: Path; file: string }[] {
  if (typeof value === 'string') {
    const keys = path.join('.');
    const isFile =
      /(^|\.)(file|attributes|sizes|travel)$|^(draws|histories)$|^calibrate\.(.*\.)?data$/.test(keys) ||
      (/(^|\.)contacts(\.[^.]+)?$/.test(keys) && /\.[a-z]\w*$/i.test(value));
    return isFile ? [{ path, file: value }] : [];
  }
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, item]) => fileSitesIn(item, [...path, key]));
}

export function filesNamedIn(value: unknown): string[] {
  return [...new Set(fileSitesIn(value).map(({ file }) => file))];
}

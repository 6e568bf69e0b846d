/** The formats of what the browser keeps between visits. A change to a layout needs a new version. */
import { refuse } from '../../base/problem.ts';
import { isMap } from '../../scenario/tree.ts';
import type { FitSettings, Projection } from '../workers/requests.ts';

/** The part of a document that Undo and Redo restore. */
export interface Content {
  /** Default: the scenario's title. */
  readonly name?: string;
  readonly text: string;
  /** By the name of each file, the key of its attachment. */
  readonly files: Readonly<Record<string, string>>;
  /** The key of the pinned run's attachment. */
  readonly pin?: string;
  readonly fit: FitSettings;
  readonly projection?: Projection;
}

export interface View {
  readonly page: 'simulate' | 'fit';
  readonly editor: 'Controls' | 'Model' | 'YAML';
  /** The tab of results. */
  readonly results: string;
  /** The name of the variant or setting in view. */
  readonly focus?: string;
  /** The variable of the first chart. */
  readonly chart?: string;
  readonly isLog: boolean;
}

export const FIRST_VIEW: View = { page: 'simulate', editor: 'Controls', results: 'Curves', isLog: false };

/** One named piece of work. */
export interface SavedDocument extends Content {
  readonly version: 2;
  readonly id: string;
  /** The example, served file or link that it began as. */
  readonly origin?: string;
  /** In milliseconds since 1970. */
  readonly created: number;
  /** The time of the last change to its content, which also tells one revision from another. 0 for an untouched example. */
  readonly changed: number;
  /** The tab that made that change. */
  readonly writer?: string;
  readonly isDeleted?: boolean;
  readonly view: View;
  /** Earlier contents, latest last, and likewise those that were undone. */
  readonly undo: readonly Content[];
  readonly redo: readonly Content[];
}

export interface Preferences {
  readonly version: 2;
  /** Undefined follows the system. */
  readonly theme?: 'light' | 'dark';
  /** The documents that have been made from version 1 work, so that a deleted one is not made again. */
  readonly migrated: readonly string[];
}

export interface PinnedChart {
  readonly title: string;
  /** The variable that it shows, if there is only one. */
  readonly variable?: string;
  readonly curves: readonly {
    readonly label: string;
    readonly colour: string;
    readonly values: readonly number[];
    /** The day of each value, unless there is one for every day from 0. */
    readonly days?: readonly number[];
  }[];
}

export interface PinnedCase {
  readonly name: string;
  readonly charts: Readonly<Partial<Record<'everyone' | 'infected' | 'strata', PinnedChart>>>;
  readonly figures: readonly (readonly [label: string, text: string])[];
  /** Means over the replicates, up to the last day. */
  readonly burden?: { readonly days: number; readonly infections: number; readonly deaths?: number };
}

/** What is shown of a pinned run. It holds none of the library's own types. Version 1 lacks the optional keys. */
export interface Pinned {
  readonly version: 1 | 2;
  readonly compared: readonly PinnedChart[];
  readonly cases: readonly PinnedCase[];
  /** The variant or setting that was in view. */
  readonly focus?: string;
}

export function contentOf({ name, text, files, pin, fit, projection }: Content): Content {
  return { name, text, files, pin, fit, projection };
}

/** Browsers give a site about five million characters in all. */
const MOST_HISTORY_CHARACTERS = 40_000;

/** With as many of the latest steps of its history as there is room for. */
export function documentJson(saved: SavedDocument, room = MOST_HISTORY_CHARACTERS): string {
  const latest = (steps: readonly Content[]): Content[] =>
    steps.slice(steps.findLastIndex((step) => (room -= JSON.stringify(step).length) < 0) + 1);
  return JSON.stringify({ ...saved, undo: latest(saved.undo), redo: latest(saved.redo) });
}

export function isFit(fit: unknown): fit is FitSettings {
  return isMap(fit) && isMap(fit.fields) && [fit.cases, fit.covariates].every(Array.isArray);
}

/** Reads JSON of one version, which `isWhole` then checks. */
export function readVersion<T>(
  json: string,
  version: number,
  isWhole: (value: Readonly<Record<string, unknown>>) => boolean,
): T {
  let value: unknown;
  try {
    value = JSON.parse(json);
  } catch {
    value = undefined;
  }
  if (isMap(value) && value.version === version && isWhole(value)) return value as T;
  const isNewer = isMap(value) && Number(value.version) > version;
  refuse(
    `some work stored in this browser ${isNewer ? 'is from a newer Epiloom' : 'is damaged'}`,
    'It is left as it is, and is not shown.',
  );
}

export function readDocument(json: string): SavedDocument {
  const isContent = (value: unknown): boolean =>
    isMap(value) && typeof value.text === 'string' && isMap(value.files) && isFit(value.fit);
  return readVersion(
    json,
    2,
    (value) =>
      isContent(value) &&
      typeof value.id === 'string' &&
      typeof value.changed === 'number' &&
      isMap(value.view) &&
      [value.undo, value.redo].every((steps) => Array.isArray(steps) && steps.every(isContent)),
  );
}

/** The work that the browser keeps between visits. A change to its layout needs a new version. */
import { refuse } from '../../base/problem.ts';
import { isMap } from '../../scenario/tree.ts';
import type { FitSettings } from '../workers/requests.ts';

export interface Work {
  readonly version: 1;
  readonly view: 'simulate' | 'fit' | 'gallery';
  readonly text: string;
  /** The scenario as the gallery gave it. Any other text is the user's own, and is kept when another is opened. */
  readonly pristine: string;
  /** The scenario that `epiloom app FILE` last served. */
  readonly served?: string;
  /** The user's scenarios that others have replaced, latest first. */
  readonly earlier: readonly string[];
  readonly fit: FitSettings;
  readonly isLog: boolean;
  /** Undefined follows the system. */
  readonly theme?: 'light' | 'dark';
}

export interface PinnedChart {
  readonly title: string;
  readonly curves: readonly {
    readonly label: string;
    readonly colour: string;
    readonly values: readonly number[];
    /** The day of each value, unless there is one for every day from 0. */
    readonly days?: readonly number[];
  }[];
}

/** What is shown of a pinned run. It is stored, so it holds none of the library's own types. */
export interface Pinned {
  readonly version: 1;
  readonly compared: readonly PinnedChart[];
  readonly cases: readonly {
    readonly name: string;
    readonly charts: Readonly<Partial<Record<'everyone' | 'infected' | 'strata', PinnedChart>>>;
    readonly figures: readonly (readonly [label: string, text: string])[];
  }[];
}

/**
 * What a tab stores over `stored`, which another tab may have written since this one stored or loaded `last`. The
 * scenarios of that tab, open or put aside, are kept among the earlier ones.
 */
export function mergeWork(work: Work, last: Work, stored: Work): Work {
  const theirs = [...(stored.text === stored.pristine ? [] : [stored.text]), ...stored.earlier];
  const known = new Set([work.text, last.text, ...last.earlier]);
  return { ...work, earlier: [...new Set([...work.earlier, ...theirs.filter((text) => !known.has(text))])] };
}

export function readWork(json: string): Work {
  let work: unknown;
  try {
    work = JSON.parse(json);
  } catch {
    work = undefined;
  }
  if (isMap(work) && work.version === 1 && typeof work.text === 'string') {
    const { earlier, fit } = work;
    const hasFit = isMap(fit) && isMap(fit.fields) && [fit.cases, fit.covariates].every(Array.isArray);
    if (hasFit && Array.isArray(earlier)) return work as unknown as Work;
  }
  const isNewer = isMap(work) && Number(work.version) > 1;
  refuse(
    `the work stored in this browser ${isNewer ? 'is from a newer Epiloom' : 'is damaged'}`,
    'It is left as it is, and changes made here are not stored.',
  );
}

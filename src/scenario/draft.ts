import {
  type Finding,
  formatPath,
  InputError,
  type Path,
  type Place,
  type Problem,
  type Site,
} from '../base/problem.ts';
import { expandPreset, isPresetName } from './presets.ts';
import type { Source } from './source.ts';
import { isMap, replaced, startsWith, type Tree, valueAt } from './tree.ts';

/** Scenario data with some overrides applied, which can still say where each value was written. */
export class Draft {
  readonly data: Tree;
  readonly placeOf: Source['placeOf'];
  /** The values that were lost when an override replaced the map that held them. */
  private readonly dropped: readonly Path[];

  private readonly overridden: readonly Path[];

  constructor(
    data: Tree,
    placeOf: Source['placeOf'],
    dropped: readonly Path[] = [],
    overridden: readonly Path[] = [],
  ) {
    this.overridden = overridden;
    this.dropped = dropped;
    this.data = data;
    this.placeOf = placeOf;
  }

  /** Replaces the whole value at `path`. `origin` places a site within the new value. */
  override(path: Path, value: unknown, origin: Source['placeOf']): Draft {
    const placeOf = (site: Site): Place => {
      if (startsWith(site.path, path)) return origin({ ...site, path: site.path.slice(path.length) });
      const isNewParent = startsWith(path, site.path) && valueAt(this.data, site.path) === undefined;
      return isNewParent ? origin({ path: [], onKey: true }) : this.placeOf(site);
    };
    const { model } = this.data;
    const intoPreset = path[0] === 'model' && path.length > 1 && isPresetName(model);
    const data = intoPreset ? { ...this.data, model: expandPreset(model, this.parameterNames()) } : this.data;
    const before = valueAt(data, path);
    const dropped =
      isMap(before) && isMap(value) ? Object.keys(before).filter((key) => !Object.hasOwn(value, key)) : [];
    return new Draft(
      new Draft(data, placeOf).locating(() => replaced(data, path, value)),
      placeOf,
      [...this.dropped, ...dropped.map((key) => [...path, key])],
      [...this.overridden, path],
    );
  }

  /** The paths of the overrides that have replaced the value at a path, or a part of it. */
  overridesOf(path: Path): Path[] {
    return this.overridden.filter((other) => startsWith(other, path));
  }

  parameterNames(): string[] {
    return isMap(this.data.parameters) ? Object.keys(this.data.parameters) : [];
  }

  locate({ cause, fix, place, site }: Finding): Problem {
    if (!site) return { cause, fix, place };
    const lost = this.dropped.find((path) => cause.includes(`"${path.at(-1)}"`))?.slice(0, -1);
    if (lost)
      fix =
        `${fix ?? ''} An override has replaced all of ${formatPath(lost)}. To change one value, use ${formatPath(lost)}.NAME as the key.`.trim();
    return { cause, fix, place: { ...this.placeOf(site), path: formatPath(site.path) || undefined } };
  }

  /** Runs `work`, and gives any input error it throws a place in the text. */
  locating<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw error instanceof InputError ? new InputError(this.locate(error.problem)) : error;
    }
  }
}

/** Values that were given, and have no effect. */
import { listOf } from '../../base/format.ts';
import { findingAt, InputError, type Problem, type Warn } from '../../base/problem.ts';
import { suggest } from '../../base/suggest.ts';
import type { Case } from '../../scenario/cases.ts';
import type { Draft } from '../../scenario/draft.ts';
import { type Override, pathOf } from '../../scenario/overrides.ts';
import { isMap, startsWith, valueAt } from '../../scenario/tree.ts';

/** An unused parameter is a warning, but one that an override brought in is a misspelling. */
export function reportUnused(draft: Draft, written: Draft, used: ReadonlySet<string>, warn: Warn): void {
  const declared = written.parameterNames();
  for (const name of draft.parameterNames().filter((parameter) => !used.has(parameter))) {
    const site = { path: ['parameters', name], onKey: true };
    if (declared.includes(name)) {
      warn(
        findingAt(site, `the parameter "${name}" is never used`, 'Use it in an expression, or remove it.'),
      );
    } else {
      const isSetting = ['days', 'engine', 'replicates', 'seed', 'step', 'start'].includes(name);
      const fix = isSetting ? `Did you mean "run.${name}"?` : suggest(name, declared);
      throw new InputError(draft.locate(findingAt(site, `unknown parameter "${name}"`, fix)));
    }
  }
}

/** Variants apply after the overrides, and so may undo them. */
export function warnOfOverruled(
  cases: readonly Case[],
  overrides: readonly Override[],
  warn: (problem: Problem) => void,
): void {
  for (const { key, placeOf } of overrides) {
    const overruling = cases.filter(({ draft, changes }) =>
      changes.some((change) => startsWith(pathOf(key, draft), pathOf(change.key, draft))),
    );
    const names = [...new Set(overruling.map(({ variant }) => `"${variant}"`))];
    if (names.length === 0) continue;
    warn({
      cause: `this has no effect on the variant${names.length > 1 ? 's' : ''} ${listOf(names)}, whose own value wins`,
      fix: 'To change a variant, set variants.NAME as a whole, or edit the scenario.',
      place: { ...placeOf({ path: [] }), path: key },
    });
  }
}

/** A misspelt removal would leave the baseline with the very intervention that it is meant to lack. */
export function warnOfEmptyRemovals(
  cases: readonly Case[],
  overrides: readonly Override[],
  written: Draft,
  warn: (problem: Problem) => void,
): void {
  const removals = [
    ...overrides.flatMap(({ key, data, placeOf }) =>
      data === null ? [{ key, place: placeOf({ path: [] }) }] : [],
    ),
    ...cases
      .flatMap(({ changes }) => changes)
      .flatMap(({ key, value, origin }) =>
        value === null ? [{ key, place: written.placeOf({ path: origin, onKey: true }) }] : [],
      ),
  ];
  for (const { key, place } of removals) {
    const path = pathOf(key, written);
    const parent = valueAt(written.data, path.slice(0, -1));
    const wasAdded = overrides.some(
      (other) => other.data !== null && startsWith(path, pathOf(other.key, written)),
    );
    if (!isMap(parent) || valueAt(written.data, path) !== undefined || wasAdded) continue;
    warn({
      cause: `there is no ${key} to remove`,
      fix: suggest(String(path.at(-1)), Object.keys(parent)),
      place,
    });
  }
}

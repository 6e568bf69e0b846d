/** Values that were given, and have no effect. */
import { listOf } from '../base/format.ts';
import { findingAt, InputError, type Problem, type Warn } from '../base/problem.ts';
import { suggest } from '../base/suggest.ts';
import type { Case } from '../scenario/cases.ts';
import type { Draft } from '../scenario/draft.ts';
import { type Override, pathOf } from '../scenario/overrides.ts';
import { startsWith } from '../scenario/tree.ts';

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
    const overruling = cases.filter(({ draft, varied }) =>
      varied.some((path) => startsWith(pathOf(key, draft), path)),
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

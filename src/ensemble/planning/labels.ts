/** What reports call the compartments and the parameters of a case. */
import { findingAt, type Warn } from '../../base/problem.ts';
import { suggest } from '../../base/suggest.ts';
import type { Case } from '../../scenario/cases.ts';
import type { Definition } from '../../scenario/schema/scenario.ts';
import type { CaseDescription } from '../result.ts';

export function labelsOf({ labels }: Definition): CaseDescription['labels'] {
  const entries = Object.entries(labels ?? {}).map(
    ([name, spec]) => [name, typeof spec === 'string' ? { label: spec } : spec] as const,
  );
  return labels && Object.fromEntries(entries);
}

/** A label may be there for any one of the cases. */
export function warnOfStrayLabels(
  cases: readonly (Case & { variables: readonly string[] })[],
  warnerOf: (each: Case) => Warn,
): void {
  const known = new Set(cases.flatMap(({ variables, draft }) => [...variables, ...draft.parameterNames()]));
  for (const each of cases) {
    const { labels = {}, metrics = {} } = each.definition;
    for (const name of Object.keys(labels).filter((key) => !known.has(key))) {
      const fix = Object.hasOwn(metrics, name)
        ? 'A metric has its label beside its value, as in {value: peak(I), label: Peak}.'
        : suggest(name, known);
      warnerOf(each)(
        findingAt(
          { path: ['labels', name], onKey: true },
          `there is no compartment, quantity or parameter "${name}"`,
          fix,
        ),
      );
    }
  }
}

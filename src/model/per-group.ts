/** Turning a term with values for each group into one plain term for each. */
import { fail } from '../base/problem.ts';
import { operate, readsOf, type Term } from '../scenario/expression/term.ts';
import { indexOfName } from '../scenario/names.ts';
import type { GroupedInput, Parameters } from '../scenario/parameters.ts';

/** The parameters with a value for each group that a term mentions. */
export function groupedIn(term: Term, { grouped }: Parameters): GroupedInput[] {
  if (grouped.length === 0) return [];
  const reads = readsOf(term);
  return grouped.filter(({ register }) => reads.has(register));
}

/** The term as each group sees it, or undefined if it is the same for all. */
export function termsByGroup(
  term: Term,
  parameters: Parameters,
  labels: readonly string[],
): Term[] | undefined {
  const inputs = groupedIn(term, parameters);
  if (inputs.length === 0) return undefined;
  const known = new Set(labels);
  for (const { name, terms } of parameters.grouped) {
    const path = ['parameters', name, 'per_group'];
    if (labels.length === 0)
      fail({ path, onKey: true }, 'this population has no groups or patches', 'Give one value.');
    for (const label of terms.keys())
      if (!known.has(label))
        indexOfName('group or patch', label, labels, { path: [...path, label], onKey: true });
  }
  return labels.map((label) => {
    const done = new Map<Term, Term>();
    const specialise = (part: Term): Term => {
      if (groupedIn(part, parameters).length === 0) return part;
      const result =
        done.get(part) ??
        (part.kind === 'operation'
          ? operate(part.operation, ...part.operands.map(specialise))
          : valueOf(part));
      done.set(part, result);
      return result;
    };
    const valueOf = (part: Term): Term => {
      const input = parameters.grouped.find(
        ({ register }) => part.kind === 'register' && part.register === register,
      );
      if (!input) return part;
      const site = { path: ['parameters', input.name, 'per_group'], onKey: true };
      return specialise(
        input.terms.get(label) ??
          input.otherwise ??
          fail(site, `there is no value for "${label}"`, 'Add one, or a "default" beside per_group.'),
      );
    };
    return specialise(term);
  });
}

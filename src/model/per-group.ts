/** Turning a term that differs by label into one plain term for a stratum. */
import { cached } from '../base/cached.ts';
import { fail, type Path } from '../base/problem.ts';
import { constant, operate, readsOf, register, type Term } from '../scenario/expression/term.ts';
import type { GroupedInput, Parameters } from '../scenario/parameters.ts';

const UNDEFINED = constant(NaN);

/** The values by label that a term mentions. */
export function groupedIn(term: Term, { grouped }: Parameters): GroupedInput[] {
  if (grouped.length === 0 || term.kind === 'constant') return [];
  const reads = readsOf(term);
  return grouped.filter(({ register: index }) => reads.has(index));
}

/** The dimensions along which a term can differ. */
export function dimensionsOf(term: Term, parameters: Parameters): number[] {
  const all = groupedIn(term, parameters).flatMap(({ values }) => [
    ...values().dimensions,
    ...values().terms.flatMap((part) => dimensionsOf(part, parameters)),
  ]);
  return [...new Set(all)].sort((a, b) => a - b);
}

/** As `dimensionsOf`, for a number of people that each combination of labels gets in full. */
export function dimensionsOfTotal(term: Term, parameters: Parameters, path: Path): number[] {
  if (groupedIn(term, parameters).some(({ values }) => values().isUneven))
    fail(
      path,
      'this is a number of people for each combination of labels, and some of its keys name fewer dimensions than others',
      'Name the same dimensions in every key of per_group.',
    );
  return dimensionsOf(term, parameters);
}

/** The term as one stratum sees it. A value that it lacks is an error if it `isNeeded`, and otherwise NaN. */
export function termAt(term: Term, stratum: number, parameters: Parameters, isNeeded = true): Term {
  const done = new Map<Term, Term>();
  const specialise = (part: Term): Term => {
    const input = groupedIn(part, parameters).at(0);
    if (!input) return part;
    return cached(done, part, () => {
      if (part.kind === 'operation') return operate(part.operation, ...part.operands.map(specialise));
      const { at, refuse } = input.values();
      return specialise(at(stratum) ?? (isNeeded ? refuse?.(stratum) : undefined) ?? UNDEFINED);
    });
  };
  return specialise(term);
}

/** A term that is 1 in some strata, and 0 in the others. */
export function maskTerm(strata: readonly boolean[], parameters: Parameters): Term {
  const [no, yes] = [constant(0), constant(1)];
  const dimensions = parameters.dimensions.varying(strata);
  return parameters.byLabel(() => ({ dimensions, terms: [], at: (s) => (strata[s] ? yes : no) }));
}

/** The term as people see it who are catching a strain: with its label, and with their latest in their history. */
export function termForStrain(term: Term, strain: number, parameters: Parameters): Term {
  const { dimensions } = parameters;
  const own = dimensionsOf(term, parameters);
  const remembers = own.includes(dimensions.history);
  if (!remembers && !own.includes(dimensions.strain)) return term;
  const after = dimensions.relabelling(
    dimensions.list.map((_, d) => (d === dimensions.strain ? [strain] : undefined)),
  );
  const varying = remembers
    ? [...new Set([...own, dimensions.strain])]
    : own.filter((d) => d !== dimensions.strain);
  if (varying.length === 0) return termAt(term, after[0], parameters);
  const done = new Map<Term, Term>();
  const replace = (part: Term): Term => {
    const input = groupedIn(part, parameters).at(0);
    if (!input) return part;
    return cached(done, part, () => {
      if (part.kind === 'operation') return operate(part.operation, ...part.operands.map(replace));
      const at = (s: number, isNeeded: boolean): Term =>
        termAt(register(input.register), after[s], parameters, isNeeded);
      return parameters.byLabel(() => ({
        dimensions: varying,
        terms: [],
        at: (s) => (at(s, false) === UNDEFINED ? undefined : at(s, false)),
        refuse: (s) => at(s, true) as never,
      }));
    });
  };
  return replace(term);
}

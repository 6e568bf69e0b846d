/** Values that differ by label. */
import { fail, type Path } from '../base/problem.ts';
import { type Dimensions, limitedBy } from './dimensions.ts';
import type { Term } from './expression/term.ts';

export interface ValuesByLabel {
  /** Those that the choice of a term depends on. */
  readonly dimensions: readonly number[];
  /** All that can be chosen and are not plain numbers. They may differ by label too. */
  readonly terms: readonly Term[];
  readonly at: (stratum: number) => Term | undefined;
  /** Whether some values are for wider sets of people than others, as when keys name different dimensions. */
  readonly isUneven?: boolean;
  /** Throws for a stratum that has no value and needs one. */
  readonly refuse?: (stratum: number) => never;
}

/**
 * The values of `per_group`. Where several keys hold, the one that names more dimensions wins. Those never infected
 * take the value of the first strain, unless they have their own.
 */
export function perGroup(
  entries: readonly (readonly [key: string, Term])[],
  otherwise: Term | undefined,
  dimensions: Dimensions,
  path: Path,
): ValuesByLabel {
  const whole = { path, onKey: true };
  if (dimensions.list.length === 0)
    fail(whole, 'this population has no groups or patches', 'Give one value.');
  /** For each set of dimensions that keys name, the entry of each combination of labels. */
  const levels = new Map<string, { named: number[]; entries: Map<number, number> }>();
  const refuseBoth = (a: number, b: number, stratum: number, named: readonly number[]): never =>
    fail(
      { path: [...path, entries[b][0]], onKey: true },
      `both "${entries[a][0]}" and "${entries[b][0]}" give a value for "${dimensions.nameOf(stratum, named)}"`,
      'Add a key with all those labels, or multiply two parameters, one for each dimension.',
    );
  entries.forEach(([key], i) => {
    const selection = dimensions.select([[key, { path: [...path, key], onKey: true }]]);
    const named = limitedBy(selection);
    const level = levels.get(String(named)) ?? { named, entries: new Map<number, number>() };
    levels.set(String(named), level);
    for (const stratum of dimensions.strataOf(selection, true)) {
      const other = level.entries.get(stratum);
      if (other !== undefined) refuseBoth(other, i, stratum, named);
      level.entries.set(stratum, i);
    }
  });
  const narrowestFirst = [...levels.values()].sort((a, b) => b.named.length - a.named.length);
  const all = [...new Set(narrowestFirst.flatMap(({ named }) => named))].sort((a, b) => a - b);
  const at = (stratum: number): Term | undefined => {
    const matches = narrowestFirst.flatMap(({ named, entries: own }) => {
      const entry = own.get(dimensions.firstLike(stratum, named));
      return entry === undefined ? [] : [{ named, entry }];
    });
    const rival = matches.find(({ named }) => named.some((d) => !matches[0].named.includes(d)));
    if (rival) refuseBoth(matches[0].entry, rival.entry, stratum, all);
    if (matches.length > 0) return entries[matches[0].entry][1];
    const isNaive = all.includes(dimensions.strain) && dimensions.labelAt(stratum, dimensions.strain) === 0;
    return otherwise ?? (isNaive ? at(dimensions.withLabel(stratum, dimensions.strain, 1)) : undefined);
  };
  return {
    dimensions: all,
    isUneven: narrowestFirst.some(
      ({ named, entries: own }) =>
        named.length < all.length && [...own.values()].some((i) => !isZero(entries[i][1])),
    ),
    terms: [...entries.map(([, term]) => term), ...(otherwise ? [otherwise] : [])],
    at,
    refuse: (stratum) =>
      fail(
        whole,
        `there is no value for "${dimensions.nameOf(stratum, all.length > 0 ? all : undefined)}"`,
        'Add one, or a "default" beside per_group.',
      ),
  };
}

function isZero(term: Term): boolean {
  return term.kind === 'constant' && term.value === 0;
}

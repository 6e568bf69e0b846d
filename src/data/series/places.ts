/** Finds the rows of a place, without ever adding a total to its parts. */
import { InputError } from '../../base/problem.ts';
import { listOf } from '../../base/format.ts';
import { type Group, type Grouping, nameFrom } from './groups.ts';
import type { Layout } from './layouts.ts';
import type { RowKind } from './options.ts';
import { placeKey, usState } from './place-names.ts';
import { TOTAL } from './words.ts';

type Grouped = Pick<Grouping, 'groups' | 'placeKeys'>;

/** What identifies a place from one file to the next. */
export interface PlaceId {
  readonly name: string;
  readonly codes: readonly string[];
}

export interface Selection extends PlaceId {
  /** The groups to add up. */
  readonly groups: readonly Group[];
  /** The groups that were left out, as they lie within a total. */
  readonly within: readonly Group[];
}

/** Such as continents and income groups, which Our World in Data lists among the countries. */
function isAggregate({ codes }: Group): boolean {
  return codes.some((code) => /^iso:owid (?!kos|cyn|eng|sct|wls|nir)/.test(code));
}

/** Drops every group that another one includes. `blankIsTotal` takes a row without a province for its country's. */
function withoutParts(
  { placeKeys }: Grouped,
  groups: readonly Group[],
  blankIsTotal = true,
): readonly Group[] {
  const hasStates = groups.some(({ codes }) => codes.some((code) => code.startsWith('postal:')));
  const tests = [
    (label: string): boolean => TOTAL.is(label),
    (label: string): boolean => hasStates && placeKey(label) === 'united states',
    (label: string): boolean => blankIsTotal && label === '' && groups[0].labels.length > 1,
  ];
  let kept = groups;
  for (const key of groups[0].labels.keys()) {
    // A total of places covers their smaller units too, and a total of strata covers its own place alone.
    const family = ({ labels }: Group): string =>
      labels.filter((_, i) => (key < placeKeys ? i > key : i !== key)).join('\0');
    for (const test of tests) {
      const totals = new Map(
        kept.filter(({ labels }) => test(labels[key])).map((total) => [family(total), total.labels[key]]),
      );
      kept = kept.filter((group) => (totals.get(family(group)) ?? group.labels[key]) === group.labels[key]);
    }
  }
  return kept.length > 1 && !kept.every(isAggregate) ? kept.filter((group) => !isAggregate(group)) : kept;
}

/** The labels of place that all these groups have, from the smallest unit. */
function sharedLabels({ placeKeys }: Grouped, groups: readonly Group[]): (string | undefined)[] {
  return groups[0].labels
    .slice(0, placeKeys)
    .filter((label, key) => label && groups.every(({ labels }) => labels[key] === label));
}

function selectionOf(
  table: Grouped,
  matches: readonly Group[],
  name: string,
  blankIsTotal?: boolean,
): Selection {
  const groups = withoutParts(table, matches, blankIsTotal);
  const [inside, kept] = [new Set(matches), new Set(groups)];
  const [unit, parent] = sharedLabels(table, groups);
  // A county's row carries its state's codes, and a province's its country's, which must not stand for it elsewhere.
  const isOwn = (code: string): boolean => {
    if (table.groups.some((group) => !inside.has(group) && group.codes.includes(code))) return false;
    if (code.startsWith('iso:')) return parent === undefined;
    return (
      !/^(postal:|fips:\d\d?$)/.test(code) || (usState(unit ?? '') !== undefined && !usState(parent ?? ''))
    );
  };
  const codes = groups[0].codes.filter(
    (code) => groups.every((group) => group.codes.includes(code)) && isOwn(code),
  );
  return {
    name: groups.length === 1 && !name ? groups[0].name : name,
    codes,
    groups,
    within: groups.length < matches.length ? matches.filter((group) => !kept.has(group)) : [],
  };
}

/** The whole table: its own total if it has one, and otherwise all of its groups. */
export function selectAll(
  table: Grouped & { readonly layout?: Layout; readonly rowKind?: RowKind },
): Selection {
  // No label in a line list stands for a total.
  const selection =
    table.rowKind === 'people' && table.groups.length > 1
      ? { name: '', codes: [], groups: table.groups, within: [] }
      : selectionOf(table, table.groups, '', !table.layout?.disjoint);
  return selection.groups.length > 1 ? { ...selection, name: 'Total', codes: [] } : selection;
}

/** The place with this name or code. "Canada" is the sum of its provinces if it has no row of its own. */
export function selectPlace(table: Grouped, text: string): Selection | undefined {
  const { groups, placeKeys } = table;
  const wanted = placeKey(text);
  const width = groups[0].labels.length;
  // The largest unit first: New York is the state before it is the county.
  const order = Array.from({ length: width }, (_, i) => (i < placeKeys ? placeKeys - 1 - i : i));
  for (const key of order) {
    const matches = groups.filter(({ spellings }) => spellings[key].includes(wanted));
    const names = [...new Set(matches.map(({ labels }) => nameFrom(labels, key, placeKeys)))];
    if (new Set(names.map(placeKey)).size > 1) {
      const choices = listOf(
        names.slice(0, 8).map((name) => `"${name}"`),
        'or',
      );
      throw new InputError({
        cause: `there are ${names.length} places called "${text}"`,
        fix: `Give the full name, such as ${choices}.`,
      });
    }
    if (matches.length > 0) return selectionOf(table, matches, names[0]);
  }
  const whole = groups.filter(({ name }) => name !== '' && placeKey(name) === wanted);
  return whole.length > 0
    ? selectionOf(table, whole, whole[0].name)
    : byCode(table, (code) => code.slice(code.indexOf(':') + 1) === wanted);
}

function byCode(table: Grouped, test: (code: string) => boolean): Selection | undefined {
  const matches = table.groups.filter(({ codes }) => codes.some(test));
  if (matches.length === 0) return undefined;
  const shared = sharedLabels(table, withoutParts(table, matches));
  return shared.length > 0 ? selectionOf(table, matches, shared.join(', ')) : undefined;
}

/** The place of one file in another. A FIPS code comes first, as Georgia is also a country. */
export function matchPlace(table: Grouped, { name, codes }: PlaceId): Selection | undefined {
  const within = (system: string): Selection | undefined => {
    const [finest] = codes.filter((code) => code.startsWith(system)).sort((a, b) => b.length - a.length);
    return finest === undefined ? undefined : byCode(table, (code) => code === finest);
  };
  const coded = within('fips:');
  if (coded) return coded;
  const named = selectPlace(table, name);
  const has = (list: readonly string[], system: string): boolean =>
    list.some((code) => code.startsWith(system));
  const isOther =
    named &&
    has(codes, 'postal:') !== has(named.codes, 'postal:') &&
    has([...codes, ...named.codes], 'iso:') &&
    placeKey(name) === 'georgia';
  return named && !isOther ? named : has(codes, 'fips:') ? undefined : within('iso:');
}

/** Every place that the table can give by itself, without its strata. */
export function placeNames({ groups, placeKeys }: Grouped): string[] {
  return [...new Set(groups.map(({ labels }) => nameFrom(labels, 0, placeKeys)))].filter(Boolean);
}

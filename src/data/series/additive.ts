/**
 * Nothing is added up unless it is known to be additive. Places are, and so are labels that the user chose, ages
 * or sexes that do not overlap, and the people of a line list. A series that is the sum of others stands in for them.
 * Anything else is refused.
 */
import { listOf } from '../../base/format.ts';
import { InputError, mention, type Warn } from '../../base/problem.ts';
import { sum } from '../../math/statistics.ts';
import { gathered, type Group } from './groups.ts';
import { addUp } from './join.ts';
import type { CountKind } from './options.ts';
import type { Selection } from './places.ts';
import { areDisjoint } from './strata.ts';
import { subtotalAmong, totalAmong } from './subtotals.ts';
import type { Table } from './table.ts';
import type { Points } from './variables.ts';
import { fold, SUBTOTAL, TOTAL } from './words.ts';

export interface Summing {
  readonly table: Table;
  readonly pointsOf: (group: Group) => Points;
  readonly kind: CountKind;
  readonly notes: string[];
  readonly warn: Warn;
}

/** A published total takes in cases of unknown place or age, so it may exceed its parts by this share. */
const LOOSE_TOTAL = 0.03;
/** A part of the place above it, or a union of those around it. */
const OVERLAPPING = /^(of which|davon|darunter|dont|di cui|waarvan) |^(eu ?(\d\d|eea)|european union)\b/;

/** The groups of a selection whose sum counts everyone in it once. */
export function additiveGroups(selection: Selection, summing: Summing): readonly Group[] {
  expectTotalsToCover(selection, summing);
  if (selection.groups.length === 1 || summing.table.rowKind === 'people') return selection.groups;
  const { keys } = summing.table;
  const strata = [...keys.keys()].filter(
    (key) => keys[key].nature === 'partition' || keys[key].nature === 'other',
  );
  let groups = selection.groups;
  for (const varying of [...strata.map((key) => [key]), ...(strata.length > 1 ? [strata] : [])])
    groups = families(groups, varying).flatMap((family) => {
      const isLoose = varying.every((key) => keys[key].nature === 'partition');
      // Age bands and words show by themselves whether they overlap, but the code 0 may stand for all ages.
      const hasCodes = family.every(({ labels }) => varying.some((key) => /^\d+$/.test(labels[key])));
      return withoutParts(
        family.map((group) => [group]),
        isLoose ? LOOSE_TOTAL : 0,
        summing,
        isLoose && !hasCodes,
      ).flat();
    });
  expectDisjoint(groups, strata, summing.table);
  let units = families(groups, strata);
  for (const nature of ['place', 'chosen']) {
    const rest = units.map(([{ labels }]) =>
      labels.filter((_, key) => keys[key].nature !== nature && !strata.includes(key)).join('\0'),
    );
    const sets = gathered(rest).map((members) => members.map((i) => units[i]));
    units = sets.flatMap((set) => withoutSubtotals(withoutParts(set, LOOSE_TOTAL, summing), summing));
  }
  expectOneLevel(units.flat(), summing.table);
  return units.flat();
}

/** Groups that differ in nothing but some keys. */
function families(groups: readonly Group[], varying: readonly number[]): Group[][] {
  const rest = groups.map(({ labels }) => labels.filter((_, key) => !varying.includes(key)).join('\0'));
  return gathered(rest).map((members) => members.map((i) => groups[i]));
}

const sumOf = (groups: readonly Group[], { pointsOf, kind }: Summing): Points =>
  addUp(groups.map(pointsOf), kind).points;

function nameOf(groups: readonly Group[]): string {
  const shared = groups[0].labels.filter(
    (label, key) => label && groups.every(({ labels }) => labels[key] === label),
  );
  return `"${shared.join(', ')}"`;
}

function refuseSum(table: Table, groups: readonly Group[], cause: string, more = ''): never {
  const fix = `Choose rows with ${mention('where')}, by ${table.choicesAmong(groups)}.${more}`;
  throw new InputError({ cause, fix, place: { file: table.file } });
}

/** A label such as "All", or a blank, may also mean something other than a total. */
function expectTotalsToCover({ groups, within }: Selection, { table, pointsOf, kind }: Summing): void {
  if (within.length === 0 || table.layout || kind === 'level') return;
  const whole = addUp(groups.map(pointsOf), kind).points;
  const exceeds = (part: Group): boolean => {
    const pairs = [...pointsOf(part)].filter(([day, value]) => value >= 0 && (whole.get(day) ?? NaN) >= 0);
    return sum(pairs.map(([day, value]) => value - (1 + LOOSE_TOTAL) * (whole.get(day) ?? 0))) > 0;
  };
  const larger = within.find(exceeds);
  if (larger)
    refuseSum(
      table,
      [...groups, ...within],
      `${nameOf(groups)} is labelled as a total, and is smaller than "${larger.name}"`,
    );
}

/** The one of some series that is the sum of the others, whatever its name, or else all of them. */
function withoutParts(all: Group[][], tolerance: number, summing: Summing, needsProof = false): Group[][] {
  const found =
    all.length < 3
      ? undefined
      : totalAmong(
          all.map((each) => sumOf(each, summing)),
          summing.kind,
          tolerance,
        );
  if (!found || (needsProof && !found.isTelling)) return all;
  const note = `${nameOf(all[found.total])} ${found.isExact ? 'equals' : 'is nearly'} the sum of the ${all.length - 1} series beside it, so it is used alone`;
  const fix = `If it is not their total, choose rows with ${mention('where')}.`;
  if (found.isExact && found.isTelling) summing.notes.push(note);
  else summing.warn({ cause: note, fix, place: { file: summing.table.file } });
  return [all[found.total]];
}

/** Drops a place that is the sum of some others, such as a region among its districts. */
function withoutSubtotals(all: Group[][], summing: Summing): Group[][] {
  const found = summing.table.layout
    ? undefined
    : subtotalAmong(all.length, (i) => sumOf(all[i], summing), summing.kind);
  if (!found) return all;
  const equation = `${nameOf(all[found.total])} equals the sum of ${listOf(found.parts.map((i) => nameOf(all[i])))}`;
  if (found.isCertain) {
    summing.notes.push(`${equation}, so it is not added to them`);
    return withoutSubtotals(all.toSpliced(found.total, 1), summing);
  }
  const fix = `If it is their subtotal, leave it out with ${mention('where')}.`;
  summing.warn({ cause: `${equation}, and is added to them`, fix, place: { file: summing.table.file } });
  return all;
}

function expectDisjoint(groups: readonly Group[], strata: readonly number[], table: Table): void {
  const { keys, placeKeys } = table;
  const unchosen = [...keys.keys()].filter((key) => keys[key].nature !== 'chosen');
  const isTotal = (label: string): boolean => TOTAL.is(label);
  for (const key of strata.filter((each) => keys[each].nature === 'other')) {
    // What the user chose may differ in this column too, as "Flu A" does from "RSV".
    const parts = families(
      groups.filter(({ labels }) => !isTotal(labels[key])),
      unchosen,
    ).find((family) => new Set(family.map(({ spellings }) => spellings[key][0])).size > 1);
    if (!parts) continue;
    const asPlaces =
      key < placeKeys ? ` If they are places, name their column with ${mention('placeColumn')}.` : '';
    const cause = `the series of "${keys[key].name}" may overlap or count different things, so they are not added up`;
    refuseSum(
      table,
      families(parts, strata).find(({ length }) => length > 1) ?? parts,
      cause,
      ` Several labels of one column are added up.${asPlaces}`,
    );
  }
  const checked = new Set<string>();
  for (const family of families(groups, strata)) {
    const labelling = family.map(({ labels }) => strata.map((key) => labels[key])).join('\0');
    if (checked.has(labelling)) continue;
    checked.add(labelling);
    const isApart = (a: Group, b: Group): boolean =>
      strata.some((key) => keys[key].nature === 'partition' && areDisjoint(a.labels[key], b.labels[key]));
    family.forEach((group, i) => {
      const other = family.slice(0, i).find((each) => !isApart(each, group));
      if (other)
        refuseSum(table, family, `"${other.name}" and "${group.name}" may overlap, so they are not added up`);
    });
  }
}

/** Places are additive only beside places of their own rank. */
function expectOneLevel(groups: readonly Group[], table: Table): void {
  const [first] = groups;
  const other = groups.find(({ rank }) => rank !== first.rank);
  if (other) {
    const cause = `"${first.name}" is a ${first.rank} and "${other.name}" a ${other.rank}, so one may hold the other`;
    refuseSum(table, groups, cause, ' Several labels of one column are added up.');
  }
  const isSubtotal = ({ labels }: Group): boolean =>
    labels.some(
      (label, key) =>
        table.keys[key].nature === 'place' &&
        !table.keys[key].isChosen &&
        (SUBTOTAL.isIn(label) || OVERLAPPING.test(fold(label))) &&
        !TOTAL.is(label),
    );
  const subtotal = groups.find(isSubtotal);
  if (subtotal && !groups.every(isSubtotal))
    refuseSum(
      table,
      groups,
      `"${subtotal.name}" is named like a subtotal, so it is not added to the other places`,
    );
}

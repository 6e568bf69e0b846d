/** Where the series of a place is found among several tables: in which rows, and in which variables. */
import { InputError, mention } from '../../base/problem.ts';
import { suggest } from '../../base/suggest.ts';
import { columnList, evidentVariable, refuseColumn, variableFor, variableNamed } from './columns.ts';
import { type CountRole, ROLES } from './options.ts';
import { matchPlace, type PlaceId, selectAll, type Selection, selectPlace } from './places.ts';
import type { Table } from './table.ts';
import type { Variable } from './variables.ts';

export type Sources = readonly (readonly [Table, Variable])[];

/** The rows of a place in each table that has it. Without a place, or for "total", those of the whole. */
export function selectionsOf(
  tables: readonly Table[],
  names: readonly string[],
  place: string | undefined,
): { id: PlaceId; selections: Map<Table, Selection> } {
  // "total" is the whole, even where it also labels the rows of one subtype or age.
  const isWhole = place === undefined || place.toLowerCase() === 'total';
  const found = isWhole ? undefined : tables.map((table) => selectPlace(table, place)).find(Boolean);
  if (!isWhole && !found) {
    const fix =
      names.length > 0
        ? suggest(
            place,
            [...names, ...tables.flatMap(({ groups }) => groups.flatMap(({ labels }) => labels))].filter(
              Boolean,
            ),
          )
        : `The file names no places, so leave out ${mention('place')}, or name their column with ${mention('placeColumn')}.`;
    throw new InputError({ cause: `there is no place "${place}"`, fix, place: { file: tables[0].file } });
  }
  const selections = new Map<Table, Selection>();
  for (const table of tables) {
    const selection =
      found && table.groups.some(({ name }) => name) ? matchPlace(table, found) : selectAll(table);
    if (selection) selections.set(table, selection);
  }
  const wholes = [...selections.values()].filter(({ name }) => name);
  if (!found && new Set(wholes.map(({ name }) => name)).size > 1)
    throw new InputError({
      cause: 'the files are about different places',
      fix: `Choose one with ${mention('place')}, such as "${names[0]}".`,
    });
  const { name, codes } = found ?? wholes.at(0) ?? { name: '', codes: [] };
  return { id: { name, codes }, selections };
}

export function sourcesOf(tables: readonly Table[], role: CountRole, column: string | undefined): Sources {
  const sources = tables.flatMap((table) => {
    const variable = column === undefined ? variableFor(table, role) : variableNamed(table, column);
    return variable ? [[table, variable] as const] : [];
  });
  return column !== undefined && sources.length === 0 ? refuseColumn(tables, column) : sources;
}

export function caseSourcesOf(tables: readonly Table[], column: string | undefined): Sources {
  // "deaths" stands for the column or the file that holds them, whatever that is called.
  const role = ROLES.find((each) => each === column && !tables.some((table) => variableNamed(table, each)));
  const ofRole = role ? sourcesOf(tables, role, undefined) : [];
  const named = ofRole.length > 0 ? ofRole : sourcesOf(tables, 'cases', column);
  if (named.length > 0) return named;
  const evident = tables.flatMap((table) => {
    const variable = evidentVariable(table);
    return variable ? [[table, variable] as const] : [];
  });
  const unclaimed = evident.filter(
    ([table]) => !variableFor(table, 'deaths') && !variableFor(table, 'recovered'),
  );
  const sources = unclaimed.length > 0 ? unclaimed : evident;
  // Sheets with different names hold different things, where files may hold different years.
  const areSheets = new Set(sources.map(([{ file }]) => file)).size < sources.length;
  if (sources.length > 0 && (!areSheets || new Set(sources.map(([, { name }]) => name)).size === 1))
    return sources;
  throw new InputError({
    cause: 'no column is clearly the cases',
    fix: `Choose one with ${mention('column')}: ${columnList(tables)}. If each row is a person, use ${mention('rows', 'people')}.`,
    place: { file: tables[0].file },
  });
}

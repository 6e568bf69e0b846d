/** Dated columns to set beside a fit: testing, mobility, masks, vaccination or anything else. */
import { InputError } from '../../base/problem.ts';
import { columnList, refuseColumn, variableNamed } from './columns.ts';
import type { Dataset } from './dataset.ts';
import { matchPlace, type PlaceId, placeNames, selectAll } from './places.ts';
import type { Table } from './table.ts';
import type { Points } from './variables.ts';

export interface CovariateSource {
  readonly dataset: Dataset;
  /** Default: those that the layout suggests, or all of a small table's. */
  readonly columns?: readonly string[];
}

export interface Covariate {
  readonly name: string;
  /** Undefined if no file has values for the place. */
  readonly pointsAt: (place: PlaceId) => Points | undefined;
}

const MOST_UNASKED = 6;

/** Columns of the same name in several files are one covariate, as with a file for each year. */
export function covariatesOf(sources: readonly CovariateSource[]): Covariate[] {
  const tablesOf = new Map<string, Table[]>();
  for (const {
    dataset: { tables },
    columns,
  } of sources) {
    if (!tables[0].dated)
      throw new InputError({
        cause: 'a covariate needs dates',
        fix: 'Add a column of dates.',
        place: { file: tables[0].file },
      });
    for (const column of columns ?? usualColumns(tables)) {
      const holding = tables.filter((table) => variableNamed(table, column));
      const { name } =
        (holding.length > 0 && variableNamed(holding[0], column)) || refuseColumn(tables, column);
      tablesOf.set(name, [...(tablesOf.get(name) ?? []), ...holding]);
    }
  }
  return [...tablesOf].map(([name, tables]) => ({
    name,
    pointsAt: (place) => {
      const points = new Map(tables.flatMap((table) => observed(table, name, place)));
      return points.size > 0 ? points : undefined;
    },
  }));
}

function usualColumns(tables: readonly Table[]): string[] {
  const suggested = (tables[0].layout?.covariates ?? []).filter((name) =>
    tables.some((table) => variableNamed(table, name)),
  );
  const all = tables.flatMap(({ variables }) => variables.map(({ name }) => name));
  if (suggested.length > 0) return suggested;
  if (all.length <= MOST_UNASKED) return all;
  const { file } = tables[0];
  throw new InputError({
    cause: `there are ${all.length} columns to choose covariates from`,
    fix: `Name them after the file, as in "${file}#${all[0]},${all[1]}". Choose from ${columnList(tables)}.`,
    place: { file },
  });
}

function observed(table: Table, name: string, place: PlaceId): [number, number][] {
  const isAboutAnywhere = placeNames(table).length === 0 || (!place.name && table.groups.length === 1);
  const selection = isAboutAnywhere ? selectAll(table) : matchPlace(table, place);
  // Shares and indices of several places cannot be added up.
  if (selection?.groups.length !== 1) return [];
  const [group] = selection.groups;
  // IHME runs its columns on into the future, and marks the days that were observed.
  const marks = name.endsWith('_mean')
    ? variableNamed(table, name.replace(/_mean$/, '_obs'))?.read(group, false)
    : undefined;
  const points = variableNamed(table, name)?.read(group, false) ?? [];
  const known = [...points].filter(([day, value]) => !Number.isNaN(value) && marks?.get(day) !== 0);
  const { period } = table;
  if (!period || period.days <= 7) return known;
  // The value of a month holds for each of its weeks.
  return known.flatMap(([last, value]) =>
    Array.from({ length: last - period.end(period.of(last) - 1) }, (_, back): [number, number] => [
      last - back,
      value,
    ]),
  );
}

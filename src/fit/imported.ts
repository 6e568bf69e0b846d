/** Cases that infect others here, and were infected elsewhere. */
import { countOf } from '../base/format.ts';
import { mention, type Problem, refuse } from '../base/problem.ts';
import { variableNamed } from '../data/series/columns.ts';
import type { Dataset, Series } from '../data/series/dataset.ts';
import { CUMULATIVE, NEW, Vocabulary } from '../data/series/words.ts';
import { about, dailyCounts } from './window.ts';

export interface Imports {
  /** The imported cases of a day, by the calendar's number. 0 where none is known. */
  readonly on: (day: number) => number;
  readonly warnings: readonly Problem[];
}

const LOCAL = new Vocabulary(
  'local locally locales locaux lokal domestic community indigenous autochthonous autóctonos autochtones 本土',
);

/** A column is read as the cases are, unless its name says that it is new or cumulative. A label of rows may stand for one. */
export function importsOf(
  dataset: Dataset,
  local: Series,
  column: string | undefined,
  place: string | undefined,
): Imports | undefined {
  if (column === undefined) return undefined;
  const named = NEW.isIn(column) ? 'new' : CUMULATIVE.isIn(column) ? 'cumulative' : undefined;
  const isLabel = !dataset.tables.some((table) => variableNamed(table, column)) && dataset.has(column);
  if (!isLabel && dataset.tables.every(({ rowKind }) => rowKind === 'people'))
    refuse(
      `no case of the line list has the label "${column}"`,
      `Name the column of origins with ${mention('placeColumn')}, and give its labels to ${mention('place')} and ${mention('imported')}.`,
    );
  const series = isLabel
    ? dataset.series(column)
    : dataset.series(place, column, dataset.options.counts ?? named ?? local.cases.kind);
  const { kind, irregularities } = series.cases;
  const name = isLabel ? series.place.name : series.cases.column;
  if (isLabel ? [series.place.name, 'Total'].includes(local.place.name) : name === local.cases.column)
    refuse(
      `"${name}" is read as both the local and the imported cases`,
      isLabel
        ? `Give the label of local cases to ${mention('place')}.`
        : `Name the column of local cases with ${mention('column')}.`,
    );
  const { start, counts } = dailyCounts(series, series.cases);
  const own = dailyCounts(local, local.cases);
  const known = [...own.counts.keys()].filter((i) => own.counts[i] >= 0);
  const importedAt = (i: number): number => counts[own.start + i - start];
  const missing = known.filter((i) => !(importedAt(i) >= 0)).length;
  const falls = irregularities.filter((each) => each.kind === 'correction' || each.kind === 'reset').length;
  const warnings: Problem[] = [];
  if (!isLabel && !LOCAL.isIn(local.cases.column) && !known.some((i) => importedAt(i) > own.counts[i]))
    warnings.push({
      cause: `"${local.cases.column}" is taken to count local cases only`,
      fix: `If it includes "${name}", give a column without them to ${mention('column')}.`,
    });
  if (missing > 0)
    warnings.push({
      cause: `"${name}"${about(local)} has no count for ${countOf(missing, 'day')}, taken to have had no imported cases`,
    });
  if (falls > 0)
    warnings.push({
      cause: `"${name}"${about(local)} was read as ${kind} counts, and has ${countOf(falls, 'correction')}`,
      fix: 'If it holds the other kind, put "new" or "cumulative" in its name.',
    });
  return { on: (day) => counts[day - start] || 0, warnings };
}

/** A table of places and how many people live in each. */
import { mention, type Warn } from '../../base/problem.ts';
import { suggest } from '../../base/suggest.ts';
import { sum } from '../../math/statistics.ts';
import { refuseFile } from '../text.ts';
import { frameOf } from './frame.ts';
import { readGrids } from './grid.ts';
import { groupRows } from './groups.ts';
import type { DataFile, ReadOptions } from './options.ts';
import { matchPlace, type PlaceId, placeNames } from './places.ts';
import { CODE, isPopulation } from './words.ts';

/** Throws an InputError for a place that the table lacks. */
export type Populations = (place: PlaceId) => number;

export async function readPopulations(
  file: DataFile,
  { encoding }: Pick<ReadOptions, 'encoding'> = {},
  warn: Warn = () => undefined,
): Promise<Populations> {
  const [grid] = await readGrids(file, { encoding }, warn);
  const { frame } = frameOf(grid);
  const numeric = frame.where((name, i) => frame.typeOf(i) === 'number' && !CODE.isIn(name));
  const named = numeric.filter((i) => isPopulation(frame.names[i]));
  const candidates = named.length > 0 ? named : numeric;
  if (candidates.length !== 1)
    refuseFile(
      file.name,
      `${candidates.length > 1 ? 'several columns' : 'no column'} could hold the population`,
      'Keep one, called "population", beside the names of the places.',
    );
  const [column] = candidates;
  const sizes = frame.numbers(frame.names[column], frame.texts(column), true, {});
  const labels = frame.where((_, i) => frame.typeOf(i) === 'text');
  const table = groupRows(
    frame,
    frame.rows.map(() => 0),
    [column],
    labels.length === 1 ? { placeColumn: frame.names[labels[0]] } : {},
  );
  return (place) => {
    if (!place.name)
      refuseFile(
        file.name,
        'the series names no place to look up',
        `Give ${mention('population')} as a number.`,
      );
    const selection = matchPlace(table, place);
    if (!selection)
      refuseFile(
        file.name,
        `there is no population for "${place.name}"`,
        `Add a row for it, or give a number. ${suggest(place.name, placeNames(table))}`,
      );
    const each = selection.groups.map(({ rows: [row, ...more] }) => {
      const other = more.find((i) => sizes[i] !== sizes[row]);
      if (other !== undefined)
        frame.refuse(other, `"${place.name}" has a second population`, 'Keep one row for each place.');
      return sizes[row] > 0
        ? sizes[row]
        : frame.refuse(row, `the population of "${place.name}" is missing`, 'Fill it in.');
    });
    return sum(each);
  };
}

import type { Place } from '../../base/problem.ts';
import type { Column } from '../columns.ts';
import type { TextFile } from '../text.ts';
import { Table } from './table.ts';

/** A patch by its label, or a cell by row and column or by coordinates. */
export type Whereabouts =
  string | readonly [row: number, column: number] | { readonly x: number; readonly y: number };

export interface Trip {
  readonly origin: Whereabouts;
  readonly destination: Whereabouts;
  readonly people: number;
  readonly place: Place;
}

export interface TravelOptions {
  readonly origin?: Column;
  readonly destination?: Column;
  readonly people?: Column;
}

const ORIGIN = 'origin|from|source|home|residence';
const DESTINATION = 'destination|to|target|work|workplace';
const PEOPLE = /^(people|flow|flows|commuters|travell?ers|count|trips|passengers|workers|weight|value|n)$/;

export function readTravel(file: TextFile, options: TravelOptions, betweenCells: boolean): Trip[] {
  const table: Table = new Table(file);
  const column = (given: Column | undefined, usual: RegExp, position: number, key: string): number => {
    const found = table.find(given, usual);
    if (found >= 0) return found;
    if (!table.names && table.width === (betweenCells ? 5 : 3)) return position;
    const fix =
      betweenCells && key !== 'people'
        ? `Head the columns ${key}_row and ${key}_column, or ${key}_x and ${key}_y.`
        : `Name it with "${key}". Each row is one origin, one destination and their people.`;
    table.refuse(`it is not clear which column holds the ${key}`, fix);
  };
  const ends = (key: 'origin' | 'destination', usual: string, position: number): Whereabouts[] => {
    const headed = (suffix: string): RegExp => new RegExp(`^(${usual})(${suffix})$`);
    if (!betweenCells) return table.texts(column(options[key], headed('|id|code|fips|name'), position, key));
    const isByCoordinates = table.find(undefined, headed('x|lon|long|longitude')) >= 0;
    const [a, b] = (isByCoordinates ? ['x|lon|long|longitude', 'y|lat|latitude'] : ['row', 'col|column']).map(
      (suffix, i) =>
        table.signedNumbers(column(undefined, headed(suffix), 2 * position + i, key), `the ${key}`),
    );
    return Array.from(a, (first, i) => (isByCoordinates ? { x: first, y: b[i] } : [first, b[i]]));
  };
  const [origins, destinations] = [ends('origin', ORIGIN, 0), ends('destination', DESTINATION, 1)];
  const people = table.numbers(
    column(options.people, PEOPLE, table.width - 1, 'people'),
    'the number of people',
    true,
  );
  return table.body.map(({ line, fields }, i) => ({
    origin: origins[i],
    destination: destinations[i],
    people: people[i],
    place: { file: file.name, line, excerpt: fields.join(table.rows.separator) },
  }));
}

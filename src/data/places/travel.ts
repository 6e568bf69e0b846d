import { countOf } from '../../base/format.ts';
import type { Place, Warn } from '../../base/problem.ts';
import { type Column, plainName } from '../columns.ts';
import type { TextFile } from '../text.ts';
import { isTotalLabel, warnOfPointedThousands } from './people.ts';
import { Table } from './table.ts';

/** A patch by its label, or a cell by row and column or by coordinates. */
export type TripEnd =
  string | readonly [row: number, column: number] | { readonly x: number; readonly y: number };

export interface Trip {
  readonly origin: TripEnd;
  readonly destination: TripEnd;
  readonly people: number;
  readonly place: Place;
}

export interface Travel {
  readonly trips: readonly Trip[];
  /** What was skipped in the file, as phrases. */
  readonly notes?: readonly string[];
}

export interface TravelOptions {
  readonly origin?: Column;
  readonly destination?: Column;
  readonly people?: Column;
}

const ORIGIN = 'origin|from|source|home|residence';
const DESTINATION = 'destination|to|target|work|workplace';
const PEOPLE = /^(people|flow|flows|commuters|travell?ers|count|trips|passengers|workers|weight|value|n)$/;

export function readTravel(
  file: TextFile,
  options: TravelOptions,
  betweenCells: boolean,
  warn: Warn,
): Travel {
  const table: Table = new Table(file);
  const misplaced = (['origin', 'destination'] as const).find((key) => options[key] !== undefined);
  if (betweenCells && misplaced)
    table.refuse(
      `"${misplaced}" names one column, and a cell takes two`,
      `Remove it, and head the columns ${misplaced}_row and ${misplaced}_column, or ${misplaced}_x and ${misplaced}_y.`,
    );
  const used = new Set<number>();
  const column = (given: Column | undefined, usual: RegExp, position: number, key: string): number => {
    let found = table.find(given, usual);
    if (found < 0 && !table.names && table.width === (betweenCells ? 5 : 3)) found = position;
    if (found >= 0 && !used.has(found)) {
      used.add(found);
      return found;
    }
    const fix =
      betweenCells && key !== 'people'
        ? `Head the columns ${key}_row and ${key}_column, or ${key}_x and ${key}_y.`
        : `Name it with "${key}". Each row is one origin, one destination and their people.`;
    table.refuse(`it is not clear which column holds the ${key}`, fix);
  };
  const ends = (key: 'origin' | 'destination', usual: string, position: number): TripEnd[] => {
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
  const counts = column(options.people, PEOPLE, table.width - 1, 'people');
  const people = table.numbers(counts, 'the number of people', true);
  const trips = table.body.map(({ line, fields }, i) => ({
    origin: origins[i],
    destination: destinations[i],
    people: people[i],
    place: { file: file.name, line, excerpt: fields.join(table.rows.separator) },
  }));
  const unread = [...Array(table.width).keys()].filter((i) => !used.has(i) && table.names?.[i] !== '');
  const rival = unread.find((i) => PEOPLE.test(plainName(table.names?.[i] ?? '')));
  if (rival !== undefined && options.people === undefined)
    warn({
      cause: `the people are read from the column "${table.names?.[counts]}", and not from "${table.names?.[rival]}"`,
      fix: 'Name the right one with "people".',
      place: { file: file.name },
    });
  warnOfPointedThousands(table.texts(counts), (i) => trips[i].place, warn);
  checkRepeats(table, trips, unread, warn);
  return { trips, notes: table.rows.account.notes() };
}

/** Rows for one pair of places add up. That is right for trains and cars, and wrong for years or beside a total. */
function checkRepeats(table: Table, trips: readonly Trip[], unread: readonly number[], warn: Warn): void {
  const firstRows = new Map<string, number>();
  const repeats = trips.flatMap(({ origin, destination }, row) => {
    const pair = JSON.stringify([origin, destination]);
    const first = firstRows.get(pair) ?? row;
    firstRows.set(pair, first);
    return first === row ? [] : [[first, row]];
  });
  if (repeats.length === 0) return;
  const textAt = (row: number, column: number): string => table.body[row].fields[column] ?? '';
  const differing = (rows: readonly number[]): number[] =>
    unread.filter((column) => textAt(rows[0], column) !== textAt(rows[1], column));
  for (const rows of repeats) {
    const total = rows.find((row) => differing(rows).some((column) => isTotalLabel(textAt(row, column))));
    if (total === undefined) continue;
    table.rows.refuse(
      table.body[total].line,
      'this row is a total of other rows for the same trip, which would count its people twice',
      'Keep either the totals or their parts.',
    );
  }
  const [first, row] = repeats[0];
  const column = differing(repeats[0]).at(0);
  const contrast =
    column === undefined
      ? ''
      : `, which has "${textAt(first, column)}" in column ${table.names?.[column] ?? column + 1}`;
  warn({
    cause: `${countOf(repeats.length, 'row repeats', 'rows repeat')} a trip; this one is added to line ${table.body[first].line}${contrast}`,
    fix: 'If they count the same people, as in different years, keep one row for each trip.',
    place: trips[row].place,
  });
}

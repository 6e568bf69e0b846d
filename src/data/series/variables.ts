/** What long and wide tables are both turned into: variables, with a value for each group and day. */
import { formatNumber } from '../../base/format.ts';
import { mention } from '../../base/problem.ts';
import { sampleOf } from '../header.ts';
import { refuseFile } from '../text.ts';
import { labelOfDay } from './calendar.ts';
import type { Frame } from './frame.ts';
import type { Group, Grouping } from './groups.ts';
import type { RowKind } from './options.ts';
import type { Axis } from './spacing.ts';
import { countsPeople, CUMULATIVE, MEASURE, NEW, ROLE_WORDS, UNIT } from './words.ts';

/** The values of one variable in one group, by day. A day whose cell is empty has NaN. */
export type Points = ReadonlyMap<number, number>;

export interface Variable {
  readonly name: string;
  /** Cells are parsed on first use, so a fault in a column that nobody needs stops nothing. */
  readonly read: (group: Group, countsPeople: boolean) => Map<number, number>;
  /** The unit that the file gives it, if that is not a number of people. */
  readonly unit: () => string | undefined;
  /** Whether many of its values are not whole. */
  readonly hasFractions: () => boolean;
}

/** Cases of the period that ends on `day`, which became known on `reported`. A negative count takes some back. */
export interface Report {
  readonly day: number;
  /** NaN if the file does not say. */
  readonly reported: number;
  readonly count: number;
}

export interface Reporting {
  /** The last day whose reports are in. */
  readonly asOf: number;
  /** The days of the snapshots. What came before the first, or between two, has no date of its own. */
  readonly snapshots?: readonly number[];
  readonly of: (variable: Variable, group: Group) => Report[];
}

export interface Parts {
  readonly rows: Frame;
  readonly axis: Axis;
  readonly grouping: Grouping;
  readonly variables: readonly Variable[];
  /** Default: `counts`. */
  readonly rowKind?: RowKind;
  /** Every date that the table speaks of. Default: those of its rows. */
  readonly days?: readonly number[];
  readonly reports?: Reporting;
}

/** The column whose labels say what each row counts, such as "confirmed" and "deaths", or "weekly" and "cumulative". */
export function measureColumn(frame: Frame, taken: readonly number[]): number | undefined {
  return frame
    .where((name, i) => {
      if (taken.includes(i) || frame.typeOf(i) !== 'text') return false;
      if (MEASURE.is(name)) return true;
      const labels = [...new Set(frame.texts(i))];
      const isNew = (label: string): boolean =>
        NEW.is(label) || (NEW.isIn(label) && ROLE_WORDS.cases.isIn(label));
      if (labels.length === 2 && labels.some(isNew) && labels.some((label) => CUMULATIVE.isIn(label)))
        return true;
      return (
        labels.length <= 8 &&
        [ROLE_WORDS.cases, ROLE_WORDS.deaths].every((words) =>
          labels.some((label) => label.length < 30 && words.isIn(label)),
        )
      );
    })
    .at(0);
}

/** The cells of a variable, as text and as numbers, with a row's cells side by side. */
export interface Cells {
  readonly name: string;
  /** The rows that hold this variable. */
  readonly holds: (row: number) => boolean;
  /** The columns that do. */
  readonly columns: readonly number[];
  readonly dayOf: (row: number, position: number) => number;
  readonly numbers: (countsPeople: boolean) => Float64Array;
}

export const COUNT_THEM = `If each row is a person, use ${mention('rows', 'people')}. Otherwise give one row for each date and place.`;

export function variableOf(
  frame: Frame,
  { dated }: Axis,
  { name, holds, columns, dayOf, numbers }: Cells,
): Variable {
  const { account } = frame.grid;
  const read = (group: Group, areWhole: boolean): Map<number, number> => {
    const values = numbers(areWhole);
    const points = new Map<number, number>();
    const repeats = new Set<number>();
    for (const row of group.rows.filter(holds)) {
      for (let i = 0; i < columns.length; i++) {
        const [day, value] = [dayOf(row, i), values[row * columns.length + i]];
        const earlier = points.get(day);
        if (earlier !== undefined) repeats.add(row);
        if (earlier === undefined || Number.isNaN(earlier)) points.set(day, value);
        else if (!Number.isNaN(value) && value !== earlier)
          frame.refuse(
            row,
            `"${name}" is both ${formatNumber(earlier, 12)} and ${formatNumber(value, 12)} on ${labelOfDay(day, dated)}`,
            `Keep one row of counts for each date and place, choose rows with ${mention('where')}, or name the column that tells them apart with ${mention('placeColumn')}. If each row is a person, use ${mention('rows', 'people')}.`,
          );
      }
    }
    if (repeats.size > points.size && repeats.size + points.size > 10)
      refuseFile(frame.grid.name, 'most rows repeat the date of another, as in a list of cases', COUNT_THEM);
    const fix = 'If they are separate counts, add them up first.';
    for (const row of repeats)
      account.doubt(
        frame.rows[row].line,
        'this row repeats the date and value of another, and is counted once',
        fix,
      );
    return points;
  };
  const ownRows = (): number[] => [...frame.rows.keys()].filter(holds);
  const unit = (): string | undefined => {
    const rows = sampleOf(ownRows()).map((row) => frame.rows[row].fields);
    if (rows.some((fields) => fields[columns[0]]?.endsWith('%'))) return '%';
    // A column of units, or one that the user chose rows by, speaks of a column without a telling name.
    const isPlain = columns.length > 1 || !Object.values(ROLE_WORDS).some((words) => words.isIn(name));
    const labelling = frame.where((other, i) => isPlain && (UNIT.is(other) || frame.chosen.includes(i)));
    const stated = labelling
      .filter((i) => rows.every((fields) => fields[i] === rows[0][i]))
      .map((i) => rows[0][i]);
    return [...frame.units.map(({ fields }) => fields[columns[0]]), ...stated].find(
      (text = '') => !countsPeople(text),
    );
  };
  const hasFractions = (): boolean => {
    const all = numbers(true);
    const values = ownRows().flatMap((row) => [
      ...all.subarray(row * columns.length, (row + 1) * columns.length),
    ]);
    const known = values.filter((value) => Math.abs(value) > 0);
    return known.filter((value) => !Number.isInteger(value)).length > MOST_FRACTIONS * known.length;
  };
  return { name, read, unit: once(unit), hasFractions: once(hasFractions) };
}

/** A few counts may be estimates that fill a gap. */
const MOST_FRACTIONS = 0.2;

/** Does the work on the first call, and gives its result to every later one. */
export function once<Arguments extends unknown[], T>(
  work: (...values: Arguments) => T,
): (...values: Arguments) => T {
  let done: { result: T } | undefined;
  return (...values) => (done ??= { result: work(...values) }).result;
}

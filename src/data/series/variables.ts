/** What long and wide tables are both turned into: variables, with a value for each group and day. */
import { formatNumber } from '../../base/format.ts';
import { mention } from '../../base/problem.ts';
import type { Axis } from './axis.ts';
import { labelOfDay } from './calendar.ts';
import type { Frame } from './frame.ts';
import type { Group, Grouping } from './groups.ts';
import { MEASURE, ROLE_WORDS } from './words.ts';

/** The values of one variable in one group, by day. A day whose cell is empty has NaN. */
export type Points = ReadonlyMap<number, number>;

export interface Variable {
  readonly name: string;
  /** Cells are parsed on first use, so a fault in a column that nobody needs stops nothing. */
  readonly read: (group: Group, countsPeople: boolean) => Map<number, number>;
}

export interface Parts {
  readonly rows: Frame;
  readonly axis: Axis;
  readonly grouping: Grouping;
  readonly variables: readonly Variable[];
}

/** The column whose labels say what each row counts, such as "confirmed" or "deaths". */
export function measureColumn(frame: Frame, taken: readonly number[]): number | undefined {
  return frame
    .where((name, i) => {
      if (taken.includes(i) || frame.typeOf(i) !== 'text') return false;
      if (MEASURE.is(name)) return true;
      const labels = [...new Set(frame.texts(i))];
      return (
        labels.length <= 8 &&
        [ROLE_WORDS.cases, ROLE_WORDS.deaths].every((words) =>
          labels.some((label) => label.length < 30 && words.isIn(label)),
        )
      );
    })
    .at(0);
}

/** Reads a cell into points, and refuses a second, different value for its day. */
export function pointSetter(
  frame: Frame,
  { dated }: Axis,
  name: string,
  points: Map<number, number>,
): (row: number, day: number, value: number) => void {
  return (row, day, value) => {
    const earlier = points.get(day) ?? NaN;
    if (Number.isNaN(earlier)) points.set(day, value);
    else if (!Number.isNaN(value) && value !== earlier)
      frame.refuse(
        row,
        `"${name}" is both ${formatNumber(earlier, 12)} and ${formatNumber(value, 12)} on ${labelOfDay(day, dated)}`,
        `Keep one row of counts for each date and place, or name the column that tells them apart with ${mention('placeColumn')}.`,
      );
  };
}

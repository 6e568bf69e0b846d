/** A table with a row for each date. */
import { countOf } from '../../base/format.ts';
import type { Warn } from '../../base/problem.ts';
import { refuseFile } from '../text.ts';
import { axisOf } from './axis.ts';
import type { Frame } from './frame.ts';
import { type Group, groupRows } from './groups.ts';
import type { ReadOptions } from './options.ts';
import { measureColumn, type Parts, pointSetter, type Variable } from './variables.ts';
import { CUMULATIVE, DAY, isPopulation, MONTH, ROLE_WORDS, VALUE, WEEK, YEAR } from './words.ts';

const COUNT_THEM = 'Count the cases of each date, and give one row for each date and place.';

export function longParts(whole: Frame, options: ReadOptions, warn: Warn): Parts {
  const { frame, axis, columns } = axisOf(whole, options, warn);
  const measure = measureColumn(frame, columns);
  const measures = measure === undefined ? undefined : frame.texts(measure);
  const moments = measures ? axis.days.map((day, row) => `${day} ${measures[row]}`) : axis.days;
  const grouping = groupRows(
    frame,
    moments,
    measure === undefined ? columns : [...columns, measure],
    options,
  );
  if (grouping.groups.length > Math.max(10, frame.rows.length / 2) && new Set(axis.days).size > 2)
    refuseFile(
      frame.grid.name,
      'most rows are the only one of their kind, as in a list of cases',
      COUNT_THEM,
    );
  const isCalendar = (name: string): boolean => [YEAR, MONTH, WEEK, DAY].some((words) => words.is(name));
  const isRowNumber = (i: number): boolean => i === 0 && frame.header?.fields[0] === '';
  const numeric = frame.where(
    (name, i) =>
      !columns.includes(i) &&
      !grouping.labelling.includes(i) &&
      !isCalendar(name) &&
      !isPopulation(name) &&
      !isRowNumber(i) &&
      frame.typeOf(i) === 'number',
  );
  const warned = new Set<Group>();
  const variable = (column: number, label?: string): Variable => {
    const name = label ?? frame.names[column];
    let parsed: Float64Array | undefined;
    const read = (group: Group, countsPeople: boolean): Map<number, number> => {
      const values = (parsed ??= frame.numbers(
        frame.names[column],
        frame.texts(column),
        countsPeople,
        options,
      ));
      const rows = label === undefined ? group.rows : group.rows.filter((row) => measures?.[row] === label);
      const points = new Map<number, number>();
      const set = pointSetter(frame, axis, name, points);
      for (const row of rows) set(row, axis.days[row], values[row]);
      if (2 * points.size < rows.length && rows.length > 10)
        refuseFile(
          frame.grid.name,
          'most rows repeat the date of another, as in a list of cases',
          COUNT_THEM,
        );
      if (points.size < rows.length && !warned.has(group)) {
        warned.add(group);
        const cause = `${countOf(rows.length - points.size, 'row repeats', 'rows repeat')} the date and value of another, and counted once`;
        warn({
          cause,
          fix: 'If they are separate counts, add them up first.',
          place: { file: frame.grid.name },
        });
      }
      return points;
    };
    return { name, read };
  };
  if (!measures) return { rows: frame, axis, grouping, variables: numeric.map((column) => variable(column)) };
  const valued = numeric.filter(
    (i) => numeric.length === 1 || (VALUE.isIn(frame.names[i]) && !CUMULATIVE.isIn(frame.names[i])),
  );
  const column = valued.at(0) ?? numeric.find((i) => ROLE_WORDS.cases.is(frame.names[i]));
  if (column === undefined)
    refuseFile(
      frame.grid.name,
      'the rows hold different measures, and no column is clearly their value',
      'Rename that column to "value".',
    );
  return {
    rows: frame,
    axis,
    grouping,
    variables: [...new Set(measures)].map((label) => variable(column, label)),
  };
}

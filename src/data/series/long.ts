/** A table with a row for each date. */
import type { Warn } from '../../base/problem.ts';
import { refuseFile } from '../text.ts';
import { axisOf } from './axis.ts';
import type { Frame } from './frame.ts';
import { groupRows } from './groups.ts';
import type { ReadOptions } from './options.ts';
import { withPeriod } from './spacing.ts';
import { COUNT_THEM, measureColumn, once, type Parts, type Variable, variableOf } from './variables.ts';
import { CUMULATIVE, DAY, isPopulation, MONTH, ROLE_WORDS, VALUE, WEEK, YEAR } from './words.ts';

export function longParts(whole: Frame, options: ReadOptions, warn: Warn): Parts {
  const { frame, axis: written, columns } = axisOf(whole, options, warn);
  const measure = measureColumn(frame, columns);
  const measures = measure === undefined ? undefined : frame.texts(measure);
  const moments = measures ? written.days.map((day, row) => `${day} ${measures[row]}`) : written.days;
  const grouping = groupRows(
    frame,
    moments,
    measure === undefined ? columns : [...columns, measure],
    options,
  );
  if (grouping.groups.length > Math.max(10, frame.rows.length / 2) && new Set(written.days).size > 2)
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
  const axis = withPeriod(
    written,
    grouping.groups.map(({ rows }) => rows),
    options,
    frame.grid.used,
  );
  const parsed = frame.names.map((name, i) =>
    once((areWhole: boolean) => frame.numbers(name, frame.texts(i), areWhole, options)),
  );
  const variable = (column: number, label?: string): Variable =>
    variableOf(frame, axis, {
      name: label ?? frame.names[column],
      holds: (row) => label === undefined || measures?.[row] === label,
      columns: [column],
      dayOf: (row) => axis.days[row],
      numbers: parsed[column],
    });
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

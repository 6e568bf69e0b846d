/** A long or wide table as groups and variables, so that nothing later depends on its shape. */
import { formatDate } from '../../base/dates.ts';
import { countOf, formatNumber, listOf } from '../../base/format.ts';
import { LIMITS } from '../../base/limits.ts';
import type { Warn } from '../../base/problem.ts';
import { refuseFile } from '../text.ts';
import { type Axis, axisOf, axisOfTexts } from './axis.ts';
import { datedColumns, Frame, frameOf } from './frame.ts';
import { type Grid, refuseLine } from './grid.ts';
import { type Group, type Grouping, groupRows } from './groups.ts';
import { type Layout, layoutOf } from './layouts.ts';
import type { ReadOptions, Role } from './options.ts';
import { isNumber } from './values.ts';
import {
  CUMULATIVE,
  DAY,
  DERIVED,
  MEASURE,
  MONTH,
  POPULATION,
  ROLE_WORDS,
  VALUE,
  WEEK,
  YEAR,
} from './words.ts';

/** The values of one variable in one group, by day. A day whose cell is empty has NaN. */
export type Points = ReadonlyMap<number, number>;

export interface Variable {
  readonly name: string;
  /** Cells are parsed on first use, so a fault in a column that nobody needs stops nothing. */
  readonly read: (group: Group, countsPeople: boolean) => Points;
}

export interface Table extends Pick<Grouping, 'groups' | 'placeKeys'> {
  readonly file: string;
  readonly role?: Role;
  readonly layout?: Layout;
  readonly dated: boolean;
  readonly variables: readonly Variable[];
  readonly population: (group: Group) => number | undefined;
  /** What was inferred, in words. Reading a variable may add to it. */
  readonly notes: string[];
}

export function labelOfDay(day: number, dated: boolean): string {
  return dated ? formatDate(day) : `day ${day}`;
}

export function tableOf(grid: Grid, options: ReadOptions, warn: Warn): Table {
  const { frame, isWide } = frameOf(grid);
  const layout = layoutOf(frame.names);
  const settings = { ...options, weeks: options.weeks ?? layout?.weeks };
  const { rows, axis, grouping, variables } = isWide
    ? wideParts(frame, settings)
    : longParts(frame, settings, warn);
  const span = axis.days.reduce((a, b) => Math.max(a, b)) - axis.days.reduce((a, b) => Math.min(a, b));
  if (span > LIMITS.days)
    refuseFile(grid.name, `the dates span ${countOf(span, 'day')}`, 'Look for a mistyped year.');
  if (variables.length === 0)
    refuseFile(grid.name, 'no column holds counts', 'A table needs a column of numbers beside its dates.');
  const { groups, keys, placeKeys } = grouping;
  const shape = `${grid.format}, ${isWide ? 'wide' : 'long'}, ${countOf(rows.rows.length, 'row')}`;
  const by = listOf(keys.map((i) => `"${frame.names[i]}"`));
  const first = groups[0].rows;
  frame.notes.unshift(
    layout ? `${layout.name} layout: ${shape}` : shape,
    axis.note +
      (axis.days[0] > axis.days[isWide ? axis.days.length - 1 : first[first.length - 1]]
        ? ', newest first'
        : ''),
    ...(keys.length > 0 ? [`${countOf(groups.length, 'series', 'series')} by ${by}`] : []),
  );
  const [column] = rows.where((name) => isPopulation(name));
  let sizes: Float64Array | undefined;
  const population = (group: Group): number | undefined => {
    if (column === undefined) return undefined;
    const all = (sizes ??= rows.numbers(rows.names[column], rows.texts(column), true, options));
    return group.rows.map((row) => all[row]).findLast((size) => size > 0);
  };
  return {
    file: grid.name,
    layout,
    dated: axis.dated,
    groups,
    placeKeys,
    variables,
    population,
    notes: frame.notes,
  };
}

export function isPopulation(name: string): boolean {
  return POPULATION.isIn(name) && !DERIVED.isIn(name) && !ROLE_WORDS.cases.isIn(name);
}

interface Parts {
  readonly rows: Frame;
  readonly axis: Axis;
  readonly grouping: Grouping;
  readonly variables: readonly Variable[];
}

/** The column whose labels say what each row counts, such as "confirmed" or "deaths". */
function measureColumn(frame: Frame): number | undefined {
  return frame
    .where((name, i) => {
      if (frame.typeOf(i) !== 'text') return false;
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

/** Gathers points, and refuses two different values for one day. */
function pointsOf(
  frame: Frame,
  axis: Axis,
  name: string,
  cells: readonly (readonly [row: number, day: number, value: number])[],
): Points {
  const points = new Map<number, number>();
  for (const [row, day, value] of cells) {
    const earlier = points.get(day) ?? NaN;
    if (Number.isNaN(earlier)) points.set(day, value);
    else if (!Number.isNaN(value) && value !== earlier) {
      const cause = `"${name}" is both ${formatNumber(earlier, 12)} and ${formatNumber(value, 12)} on ${labelOfDay(day, axis.dated)}`;
      frame.refuse(
        row,
        cause,
        'Keep one row for each date and place, or name the column that tells them apart with --place-column.',
      );
    }
  }
  return points;
}

function longParts(whole: Frame, options: ReadOptions, warn: Warn): Parts {
  const { frame, axis, columns } = axisOf(whole, options, warn);
  const measure = measureColumn(frame);
  const measures = measure === undefined ? undefined : frame.texts(measure);
  const moments = measures ? axis.days.map((day, row) => `${day} ${measures[row]}`) : axis.days;
  const grouping = groupRows(
    frame,
    moments,
    measure === undefined ? columns : [...columns, measure],
    options,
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
    const read = (group: Group, countsPeople: boolean): Points => {
      const values = (parsed ??= frame.numbers(
        frame.names[column],
        frame.texts(column),
        countsPeople,
        options,
      ));
      const rows = label === undefined ? group.rows : group.rows.filter((row) => measures?.[row] === label);
      const points = pointsOf(
        frame,
        axis,
        name,
        rows.map((row) => [row, axis.days[row], values[row]]),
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

function wideParts(whole: Frame, options: ReadOptions): Parts {
  const { grid, header = whole.rows[0] } = whole;
  const dated = datedColumns(header);
  const kept = whole.rows.filter(({ fields }) => fields.length > 1 || isNumber(fields[0]));
  const frame = new Frame(grid, header, kept, whole.notes);
  if (kept.length === 0)
    refuseFile(grid.name, 'the file has no rows of data', 'Download or export it again.');
  const stray = frame.where((_, i) => i > dated[0] && i < dated[dated.length - 1] && !dated.includes(i));
  if (stray.length > 0)
    refuseLine(
      grid,
      header.line,
      `"${frame.names[stray[0]]}" stands among the dates and is not one`,
      'Correct it, or remove its column.',
    );
  const axis = axisOfTexts(
    dated.map((i) => frame.names[i]),
    'the header',
    options,
    (_, cause, fix) => refuseLine(grid, header.line, cause, fix),
  );
  const measure = measureColumn(frame);
  const measures = measure === undefined ? kept.map(() => '') : frame.texts(measure);
  const grouping = groupRows(frame, measures, measure === undefined ? dated : [...dated, measure], options);
  let parsed: Float64Array | undefined;
  const variables = [...new Set(measures)].map((label): Variable => {
    const isNamedSheet = grid.sheet !== undefined && !/^\p{L}+ ?\d$/u.test(grid.sheet);
    const name = label || (isNamedSheet ? grid.sheet : grid.name.replace(/^.*[\\/]|(\.\w+)+$/g, ''));
    const read = (group: Group, countsPeople: boolean): Points => {
      parsed ??= frame.numbers(
        name,
        kept.flatMap(({ fields }) => dated.map((i) => fields[i] ?? '')),
        countsPeople,
        options,
        (cell, cause, fix) => frame.refuse(Math.floor(cell / dated.length), cause, fix),
      );
      const values = parsed;
      const rows = group.rows.filter((row) => measures[row] === label);
      return pointsOf(
        frame,
        axis,
        name,
        rows.flatMap((row) => axis.days.map((day, i) => [row, day, values[row * dated.length + i]] as const)),
      );
    };
    return { name, read };
  });
  return {
    rows: frame,
    axis: { ...axis, note: axis.note.replace('"the header"', 'the header') },
    grouping,
    variables,
  };
}

/** A long or wide table as groups and variables, so that nothing later depends on its shape. */
import { countOf, listOf } from '../../base/format.ts';
import { mention, type Warn } from '../../base/problem.ts';
import { sum } from '../../math/statistics.ts';
import type { RowAccount } from '../account.ts';
import { columnsToChooseBy } from '../choose.ts';
import { refuseFile } from '../text.ts';
import { spanOf } from './axis.ts';
import type { Grid } from './grid.ts';
import type { Group, Grouping } from './groups.ts';
import { type Layout, layoutOf } from './layouts.ts';
import { lineListParts } from './line-list.ts';
import { longParts } from './long.ts';
import type { ReadOptions, CountRole, RowKind } from './options.ts';
import { reportParts } from './reports.ts';
import { eventColumnOf, framed, reportColumnOf } from './row-kinds.ts';
import { type Axis, distinctDays } from './spacing.ts';
import { unfolded } from './triangles.ts';
import type { Reporting, Variable } from './variables.ts';
import { wideParts } from './wide.ts';
import { isPopulation } from './words.ts';

export interface Table
  extends Pick<Grouping, 'groups' | 'keys' | 'placeKeys'>, Pick<Axis, 'dated' | 'period' | 'guess'> {
  readonly file: string;
  readonly role?: CountRole;
  readonly layout?: Layout;
  readonly rowKind: RowKind;
  readonly reports?: Reporting;
  /** Every date that it has a row for, in order. */
  readonly days: readonly number[];
  readonly account: RowAccount;
  /** The options that had a part in reading it. */
  readonly used: ReadonlySet<string>;
  /** The columns by which some groups could be told apart, with their labels. */
  readonly choicesAmong: (groups: readonly Group[]) => string;
  readonly variables: readonly Variable[];
  /** NaN unless the table gives it for every one of the groups. */
  readonly population: (groups: readonly Group[]) => number;
  /** What was inferred, in words. Reading a variable may add to it. */
  readonly notes: string[];
}

export function tableOf(grid: Grid, options: ReadOptions, warn: Warn): Table {
  const found = framed(grid, options);
  const { isList } = found;
  const triangle = isList ? undefined : unfolded(found.frame, found.isWide, options, warn);
  const { frame } = triangle ?? found;
  const isWide = found.isWide && !triangle;
  const layout = layoutOf(frame.names);
  const settings = { ...options, weeks: options.weeks ?? layout?.weeks };
  const report = triangle?.report ?? reportColumnOf(frame, options, isList);
  if (report !== undefined && (isWide || options.rows === 'counts'))
    refuseFile(
      grid.name,
      `${mention('reportColumn')} has no effect on a table with one count for each date`,
      'Leave it out.',
    );
  const parts = isList
    ? lineListParts(frame, report, settings, warn)
    : report !== undefined
      ? reportParts(frame, triangle?.event ?? eventColumnOf(frame, options, report), report, settings, warn)
      : isWide
        ? wideParts(frame, settings)
        : longParts(frame, settings, warn);
  const { rows, axis, grouping, variables, rowKind = 'counts', reports } = parts;
  spanOf(grid.name, axis.days);
  if (variables.length === 0)
    refuseFile(grid.name, 'no column holds counts', 'A table needs a column of numbers beside its dates.');
  const { groups, keys, placeKeys } = grouping;
  const shape = `${grid.format}, ${isWide ? 'wide' : 'long'}, ${countOf(rows.rows.length, 'row')}`;
  const by = listOf(keys.map(({ name }) => `"${name}"`));
  const first = groups[0].rows;
  frame.notes.unshift(
    layout ? `${layout.name} layout: ${shape}` : shape,
    axis.note +
      (rowKind === 'counts' &&
      axis.days[0] > axis.days[isWide ? axis.days.length - 1 : first[first.length - 1]]
        ? ', newest first'
        : ''),
    ...(keys.length > 0 ? [`${countOf(groups.length, 'series', 'series')} by ${by}`] : []),
    ...grid.account.notes(),
  );
  grid.account.warnOfDoubts();
  const [column] = rows.where((name) => isPopulation(name));
  let sizes: Float64Array | undefined;
  const population = (chosen: readonly Group[]): number => {
    if (column === undefined) return NaN;
    const all = (sizes ??= rows.numbers(rows.names[column], rows.texts(column), true, options));
    const byPlace = new Map<string, number[]>();
    for (const group of chosen) {
      const place = group.labels.slice(0, placeKeys).join('\0');
      const size = group.rows.map((row) => all[row]).findLast((each) => each > 0) ?? NaN;
      byPlace.set(place, [...(byPlace.get(place) ?? []), size]);
    }
    // Age bands that all show one number show that of their place.
    return sum([...byPlace.values()].map((each) => (new Set(each).size === 1 ? each[0] : sum(each))));
  };
  return {
    file: grid.name,
    layout,
    rowKind,
    reports,
    dated: axis.dated,
    period: axis.period,
    // The large publishers date their weeks by the last day.
    guess: layout ? undefined : axis.guess,
    days: parts.days ?? distinctDays(axis.days),
    account: grid.account,
    used: grid.used,
    choicesAmong: (some) =>
      columnsToChooseBy(
        rows.names,
        rows.where((_, i) => rows.typeOf(i) === 'text' || grouping.labelling.includes(i)),
        some.map((group) => rows.rows[group.rows[0]]),
      ),
    groups,
    keys,
    placeKeys,
    variables,
    population,
    notes: frame.notes,
  };
}

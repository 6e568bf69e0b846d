/** A table of values by date and labels, laid over the days of a run and the strata of its population. */
import { fail, type Path } from '../base/problem.ts';
import type { ValuesByLabel } from './by-label.ts';
import type { Dimensions } from './dimensions.ts';
import { bind, type Scope } from './expression/bind.ts';
import { constant, type Term } from './expression/term.ts';
import type { SeriesFileSpec } from './schema/model.ts';
import { type Filling, type LabelledSeries, type LongTable, type Point, seriesByLabel } from './timetable.ts';

/** Picks each stratum's series, given the term for each. A stratum without one takes the default value, or else a slope of 0. */
export type Choice = (termIn: (column: number) => Term, isValue?: boolean) => Term;

/** The part of `Parameters` that a file needs. */
interface Reader extends Scope {
  readonly start: number | undefined;
  readonly isCrossed: boolean;
  readonly dimensions: Dimensions;
  readonly seriesEnds: { path: Path; day: number; gap: number }[];
  readonly unreadColumns: { path: Path; column: string }[];
  byLabel(make: () => ValuesByLabel): Term;
}

export function seriesInFile(
  parameters: Reader,
  table: LongTable,
  spec: SeriesFileSpec,
  path: Path,
  filling: Filling,
): Omit<LabelledSeries, 'unread'> & { choose: Choice } {
  const origin = table.isDated ? parameters.start : 0;
  if (origin === undefined)
    fail(path, 'a file of dates needs to know when day 0 is', 'Set run.start, such as 2020-03-01.');
  const points = table.points.map((point) => ({ ...point, day: point.day - origin }));
  // Among groups and patches, a parameter with one row for each day is everyone's, whatever its other columns say.
  const isLabelled = parameters.isCrossed || filling === 'zero' || table.unlabelled;
  const { dimensions, series, isTimeless, unread } = seriesByLabel(
    { ...table, points, columns: isLabelled ? table.columns : [] },
    parameters.dimensions,
  );
  if (dimensions.length < parameters.dimensions.list.length)
    parameters.unreadColumns.push(...unread.map((column) => ({ path, column })));
  const days = [...new Set(points.map(({ day }) => day))];
  if (!isTimeless && filling !== 'zero')
    parameters.seriesEnds.push({
      path,
      day: days.at(-1) ?? 0,
      gap: (days.at(-1) ?? 0) - (days.at(-2) ?? -Infinity),
    });
  const nameOf = (stratum: number): string => `"${parameters.dimensions.nameOf(stratum, dimensions)}"`;
  const columns = new Map([...series.keys()].map((stratum, column) => [stratum, column]));
  const otherwise =
    spec.default === undefined ? undefined : bind(spec.default, parameters, [...path, 'default']);
  const choose: Choice = (termIn, isValue = true) =>
    dimensions.length === 0
      ? termIn(0)
      : parameters.byLabel(() => ({
          dimensions,
          terms: otherwise ? [otherwise] : [],
          at: (stratum) => {
            const column = columns.get(parameters.dimensions.firstLike(stratum, dimensions));
            return column === undefined ? otherwise && (isValue ? otherwise : constant(0)) : termIn(column);
          },
          refuse: (stratum) =>
            fail(
              path,
              `${spec.file} has no row for ${nameOf(stratum)}`,
              'Add one, or a "default" beside "file".',
            ),
        }));
  for (const [stratum, own] of isTimeless || filling === 'zero' ? [] : series)
    expectDayZero(own, path, dimensions.length > 0 ? ` for ${nameOf(stratum)}` : '');
  return { dimensions, series, isTimeless, choose };
}

export function expectDayZero(points: readonly Point[], path: Path, whose: string): void {
  if (!points.some(({ day }) => day <= 0))
    fail(path, `there is no value for day 0${whose}`, 'Add one for day 0, or for a date up to run.start.');
}

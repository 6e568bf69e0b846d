/** Values that change by date, from steps or from a table, with one value on a date for each combination of labels. */
import { InputError, type Problem } from '../base/problem.ts';
import { suggest } from '../base/suggest.ts';
import type { Dimensions } from './dimensions.ts';

/** The value of one combination of labels, from a day on. */
export interface Point {
  readonly day: number;
  readonly value: number;
}

/** What a file holds. Its days count from 1970 if it is dated. */
export interface LongTable {
  readonly file: string;
  readonly isDated: boolean;
  /** In order of time. */
  readonly points: readonly (Point & { readonly line: number })[];
  /** The columns that may hold labels, with a text for each point. One may have been taken for the days. */
  readonly columns: readonly {
    readonly name: string;
    readonly texts: readonly string[];
    readonly isTime: boolean;
  }[];
  /** What is wrong with the file unless it has labels, such as several rows for a day. */
  readonly unlabelled?: Problem;
}

/** Row i of `values` holds from `days[i]` on. */
export interface Timetable {
  readonly days: readonly number[];
  readonly values: number[];
}

/** Between its points, a value holds on, goes straight to the next, or is 0 from the next day. */
export type Filling = 'hold' | 'interpolate' | 'zero';

/**
 * Some series as one timetable from day 0 on, with a column for each. To `interpolate`, a row goes on with the rise of
 * each up to the next row, and then with its own day and the days until the next.
 */
export function timetableOf(series: readonly (readonly Point[])[], filling: Filling): Timetable {
  const changes = series.flat().flatMap(({ day }) => (filling === 'zero' ? [day, day + 1] : [day]));
  const days = [...new Set([0, ...changes.filter((day) => day > 0)])].sort((a, b) => a - b);
  const columns = series.map((points) => {
    let next = 0;
    return days.map((day) => {
      while (next < points.length && points[next].day <= day) next++;
      const [last, coming] = [points[next - 1] as Point | undefined, points.at(next)];
      if (!last || (filling === 'zero' && day >= last.day + 1)) return 0;
      if (filling !== 'interpolate' || !coming) return last.value;
      return last.value + ((coming.value - last.value) * (day - last.day)) / (coming.day - last.day);
    });
  });
  const values = days.flatMap((day, i) => {
    const row = columns.map((column) => column[i]);
    if (filling !== 'interpolate') return row;
    const rises = columns.map((column) => (column[i + 1] ?? column[i]) - column[i]);
    return [...row, ...rises, day, (days[i + 1] ?? day + 1) - day];
  });
  return { days, values };
}

export interface LabelledSeries {
  /** Those that the table has columns for. */
  readonly dimensions: readonly number[];
  /** By the first stratum of each combination of labels. */
  readonly series: ReadonlyMap<number, readonly Point[]>;
  /** Whether it has labels alone, and no days. */
  readonly isTimeless: boolean;
  /** The columns that look like labels and differ between rows, but belong to no dimension. */
  readonly unread: readonly string[];
}

/** A column holds labels if it has the name of a dimension, or if most of its cells are labels of one. */
export function seriesByLabel(
  { file, points, columns, unlabelled }: LongTable,
  dimensions: Dimensions,
): LabelledSeries {
  const refuse = (line: number, cause: string, fix: string): never => {
    throw new InputError({ cause, fix, place: { file, line } });
  };
  const isNamed = (name: string, d: number): boolean =>
    name.trim().toLowerCase() === dimensions.list[d].name.toLowerCase();
  const isLabelIn = (text: string, d: number): boolean => dimensions.positionOf(text, d) >= 0;
  const isText = ({ texts }: LongTable['columns'][number]): boolean =>
    texts.some((text) => /\p{L}|\d[-+]/u.test(text));
  const named = [...dimensions.list.keys()].map((d) => columns.find(({ name }) => isNamed(name, d)));
  const labelling = new Map(named.flatMap((column, d) => (column ? [[d, column] as const] : [])));
  for (const column of columns.filter((each) => !named.includes(each))) {
    const fitting = [...dimensions.list.keys()].filter(
      (d) =>
        !named[d] &&
        (isText(column) ||
          (!column.isTime && (dimensions.list.length === 1 || dimensions.list[d].labels[0] !== '1'))) &&
        2 * column.texts.filter((text) => isLabelIn(text, d)).length > points.length,
    );
    if (fitting.length === 1 && !labelling.has(fitting[0])) labelling.set(fitting[0], column);
    else if (fitting.length > 0)
      refuse(
        points[0].line,
        `it is not clear whether the column "${column.name}" holds the labels of ${dimensions.list[fitting[0]].name}`,
        'Head each column of labels with the name of its dimension.',
      );
  }
  if (unlabelled && labelling.size === 0) throw new InputError(unlabelled);
  const mayLabel = (column: LongTable['columns'][number]): boolean =>
    [...dimensions.list.keys()].some((d) => column.texts.every((text) => isLabelIn(text, d))) ||
    (isText(column) &&
      !column.texts.every((text) => /^(NA|\d+[-/]\d+[-/]\d+|[-+]?[\d.,]+(e[-+]?\d+)?|)$/i.test(text)));
  const unread = columns
    .filter(
      (column) =>
        ![...labelling.values()].includes(column) &&
        !column.isTime &&
        new Set(column.texts).size > 1 &&
        mayLabel(column),
    )
    .map(({ name }) => name);
  const isTimeless = [...labelling.values()].some(({ isTime }) => isTime);
  const series = new Map<number, Point[]>();
  points.forEach((given, i) => {
    const point = isTimeless ? { ...given, day: 0 } : given;
    let stratum = 0;
    for (const [d, { texts }] of labelling) {
      const { name, labels } = dimensions.list[d];
      if (!isLabelIn(texts[i], d))
        refuse(point.line, `"${texts[i]}" is not a label of ${name}`, suggest(texts[i], labels));
      stratum = dimensions.withLabel(stratum, d, dimensions.positionOf(texts[i], d));
    }
    const own = series.get(stratum) ?? [];
    if (own.at(-1)?.day === point.day) {
      const name = dimensions.nameOf(stratum, [...labelling.keys()]);
      refuse(
        point.line,
        `"${name}" has more than one row${isTimeless ? '' : ' for this day'}`,
        'Keep one, or choose rows with "where".',
      );
    }
    own.push(point);
    series.set(stratum, own);
  });
  return { dimensions: [...labelling.keys()].sort((a, b) => a - b), series, isTimeless, unread };
}

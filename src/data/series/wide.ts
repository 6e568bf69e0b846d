/** A table with a column for each date. */
import { refuseFile } from '../text.ts';
import { axisOfTexts } from './axis.ts';
import { datedColumns, Frame } from './frame.ts';
import { refuseLine } from './grid.ts';
import { type Group, groupRows } from './groups.ts';
import type { ReadOptions } from './options.ts';
import { isNumber } from './values.ts';
import { measureColumn, type Parts, pointSetter, type Variable } from './variables.ts';

export function wideParts(whole: Frame, options: ReadOptions): Parts {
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
  const measure = measureColumn(frame, dated);
  const measures = measure === undefined ? kept.map(() => '') : frame.texts(measure);
  const grouping = groupRows(frame, measures, measure === undefined ? dated : [...dated, measure], options);
  let parsed: Float64Array | undefined;
  const variables = [...new Set(measures)].map((label): Variable => {
    const isNamedSheet = grid.sheet !== undefined && !/^\p{L}+ ?\d$/u.test(grid.sheet);
    const name = label || (isNamedSheet ? grid.sheet : grid.name.replace(/^.*[\\/]|(\.\w+)+$/g, ''));
    const read = (group: Group, countsPeople: boolean): Map<number, number> => {
      parsed ??= frame.numbers(
        name,
        kept.flatMap(({ fields }) => dated.map((i) => fields[i] ?? '')),
        countsPeople,
        options,
        (cell, cause, fix) => frame.refuse(Math.floor(cell / dated.length), cause, fix),
      );
      const values = parsed;
      const rows = group.rows.filter((row) => measures[row] === label);
      const points = new Map<number, number>();
      const set = pointSetter(frame, axis, name, points);
      for (const row of rows) axis.days.forEach((day, i) => set(row, day, values[row * dated.length + i]));
      return points;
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

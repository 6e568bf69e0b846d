/** A table with a column for each date. */
import { refuseFile } from '../text.ts';
import { axisOfTexts } from './axis.ts';
import { datedColumns, type Frame } from './frame.ts';
import { refuseLine } from './grid.ts';
import { groupRows } from './groups.ts';
import type { ReadOptions } from './options.ts';
import { withPeriod } from './spacing.ts';
import { isNumber } from './values.ts';
import { measureColumn, once, type Parts, variableOf } from './variables.ts';

export function wideParts(whole: Frame, options: ReadOptions): Parts {
  const { grid, header = whole.rows[0] } = whole;
  const dated = datedColumns(header);
  const kept = grid.account.keep(
    whole.rows,
    'empty',
    ({ fields }) => fields.length > 1 || isNumber(fields[0]),
  );
  const frame = whole.with({ rows: kept });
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
  const late = frame.where(
    (_, i) => i > dated[dated.length - 1] && /\d/.test(header.fields[i]) && frame.typeOf(i) === 'number',
  );
  if (late.length > 0)
    grid.account.doubt(
      header.line,
      `"${frame.names[late[0]]}" follows the dates and is not one, so its column is skipped`,
      'If it is a date, correct it.',
    );
  const written = axisOfTexts(
    dated.map((i) => frame.names[i]),
    'the header',
    grid,
    options,
    (_, cause, fix) => refuseLine(grid, header.line, cause, fix),
  );
  const measure = measureColumn(frame, dated);
  const measures = measure === undefined ? kept.map(() => '') : frame.texts(measure);
  const grouping = groupRows(frame, measures, measure === undefined ? dated : [...dated, measure], options);
  const axis = withPeriod(written, [[...dated.keys()]], options, grid.used);
  const isNamedSheet = grid.sheet !== undefined && !/^\p{L}+ ?\d$/u.test(grid.sheet);
  const name = isNamedSheet ? grid.sheet : grid.name.replace(/^.*[\\/]|(\.\w+)+$/g, '');
  const numbers = once((areWhole: boolean) =>
    frame.numbers(
      name,
      kept.flatMap(({ fields }) => dated.map((i) => fields[i] ?? '')),
      areWhole,
      options,
      (cell, cause, fix) => frame.refuse(Math.floor(cell / dated.length), cause, fix),
    ),
  );
  const variables = [...new Set(measures)].map((label) =>
    variableOf(frame, axis, {
      name: label || name,
      holds: (row) => measures[row] === label,
      columns: dated,
      dayOf: (_, i) => axis.days[i],
      numbers,
    }),
  );
  return {
    rows: frame,
    axis: { ...axis, note: axis.note.replace('"the header"', 'the header') },
    grouping,
    variables,
  };
}

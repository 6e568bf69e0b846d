/** A table with a row for each person, read as counts by date. A day without a row had no cases. */
import { countOf, formatNumber } from '../../base/format.ts';
import { mention, type Warn } from '../../base/problem.ts';
import { refuseFile } from '../text.ts';
import { warnOfLoneDate } from './axis.ts';
import { DAYS } from './calendar.ts';
import { isReadableDate, readDates } from './date-text.ts';
import type { Frame } from './frame.ts';
import { type Group, groupRows } from './groups.ts';
import type { ReadOptions } from './options.ts';
import { alignedReports, asOfDay, periodsOver, warnOfLateCut, warnOfLoneReport } from './reports.ts';
import { eventColumnOf, idColumn } from './row-kinds.ts';
import { type Axis, withPeriod } from './spacing.ts';
import { isMissing } from './values.ts';
import type { Parts, Reporting, Variable } from './variables.ts';

/** Fewer dates than this can fall on one weekday by chance. */
const TELLING_DATES = 6;

/** By line, the day in each of some columns. They are read together, so that one settles the order of the other. */
function datesIn(
  frame: Frame,
  columns: readonly number[],
  options: ReadOptions,
): { days: Map<number, number>[]; style: string } {
  const { grid } = frame;
  const cells = columns.flatMap((column, which) =>
    frame.rows.flatMap(({ fields, line }, row) => {
      const text = fields[column] ?? '';
      if (isReadableDate(text)) return [{ text, which, row, line }];
      if (!isMissing(text))
        grid.account.doubt(
          line,
          `"${frame.names[column]}" in this row is not a date, and is taken as missing`,
          'Write a day, a month and a year.',
        );
      return [];
    }),
  );
  const empty = columns.find((_, which) => !cells.some((cell) => cell.which === which));
  if (empty !== undefined)
    refuseFile(
      grid.name,
      `"${frame.names[empty]}" holds no dates`,
      'Choose a column with a day, a month and a year.',
    );
  const read = readDates(
    cells.map(({ text }) => text),
    options.dateOrder,
    (i, cause, fix) => frame.refuse(cells[i].row, cause, fix),
    grid.serialOf1970,
  );
  if (read.needsOrder || options.dateOrder === 'ymd') grid.used.add('dateOrder');
  const days = columns.map(() => new Map<number, number>());
  cells.forEach(({ which, line }, i) => days[which].set(line, read.days[i]));
  return { days, style: read.style };
}

function doubtRepeatedPeople(frame: Frame): void {
  const column = idColumn(frame);
  if (column === undefined) return;
  const seen = new Set<string>();
  for (const { fields, line } of frame.rows) {
    const id = fields[column] ?? '';
    if (seen.has(id) && !isMissing(id))
      frame.grid.account.doubt(
        line,
        `this row repeats the "${frame.names[column]}" of another, and is counted too`,
        'If it is the same case, remove one.',
      );
    seen.add(id);
  }
}

export function lineListParts(
  whole: Frame,
  report: number | undefined,
  options: ReadOptions,
  warn: Warn,
): Parts {
  const { account, used, name: file } = whole.grid;
  if (options.counts !== undefined && options.counts !== 'new')
    refuseFile(
      file,
      `a line list gives new counts, and not ${mention('counts', options.counts)}`,
      'Leave it out.',
    );
  const event = eventColumnOf(whole, options, report);
  const {
    days: [events, reports],
    style,
  } = datesIn(whole, report === undefined ? [event] : [event, report], options);
  const cut = report === undefined ? undefined : asOfDay(options, used);
  if (report !== undefined) warnOfLateCut(file, cut, reports.values(), warn);
  const isDated = (line: number): boolean => events.has(line) && (cut === undefined || reports.has(line));
  const dated = account.keep(whole.rows, 'undated', ({ line }) => isDated(line));
  const dayOf = (line: number): number => events.get(line) ?? NaN;
  const rows = account.keep(
    dated,
    'later',
    ({ line }) => cut === undefined || Math.max(dayOf(line), reports.get(line) ?? NaN) <= cut,
  );
  if (rows.length === 0)
    refuseFile(file, 'no case had been reported by then', `Give a later date to ${mention('asOf')}.`);
  if (dated.length < whole.rows.length)
    warn({
      cause: `${formatNumber(whole.rows.length - dated.length)} of ${countOf(whole.rows.length, 'row')} cannot be counted, for lack of a date`,
      fix: `Fill in the dates, or count by another with ${mention('dateColumn')}.`,
      place: account.placeOf(whole.rows.find(({ line }) => !isDated(line))?.line ?? 1),
    });
  const frame = whole.with({ rows, chosen: [] });
  doubtRepeatedPeople(frame);
  const written = rows.map(({ line }) => dayOf(line));
  warnOfLoneDate(frame, written, warn);
  const daily: Axis = {
    days: written,
    dated: true,
    note: `a line list of ${countOf(rows.length, 'case')}, counted by "${frame.names[event]}", ${style}`,
  };
  const spaced =
    new Set(written).size < TELLING_DATES ? daily : withPeriod(daily, [[...rows.keys()]], options, used);
  const axis = spaced.period ? spaced : { ...daily, period: DAYS };
  const place = options.placeColumn === undefined ? -1 : frame.find(options.placeColumn);
  const grouping = groupRows(
    frame,
    [...rows.keys()],
    frame.where((_, i) => i !== place),
    options,
  );
  let reporting: Reporting | undefined;
  if (report !== undefined) {
    const issued = rows.map(({ line }, row) => {
      const day = reports.get(line) ?? NaN;
      if (!(day < written[row])) return day;
      account.doubt(
        line,
        `this row was reported before its "${frame.names[event]}", so it is counted without a delay`,
        'Correct the dates.',
      );
      return NaN;
    });
    const reported = alignedReports(written, axis, issued);
    warnOfLoneReport(
      frame,
      reported.map((day, row) => day || written[row]),
      warn,
    );
    frame.notes.push(`dates of report in "${frame.names[report]}"`);
    reporting = {
      asOf: cut ?? reported.reduce((latest, day, row) => Math.max(latest, day || written[row]), -Infinity),
      of: (_, group) => group.rows.map((row) => ({ day: axis.days[row], reported: reported[row], count: 1 })),
    };
  }
  const days = periodsOver(file, axis, reporting?.asOf);
  const read = (group: Group): Map<number, number> => {
    const points = new Map(days.map((day) => [day, 0]));
    for (const row of group.rows) points.set(axis.days[row], (points.get(axis.days[row]) ?? 0) + 1);
    return points;
  };
  const cases: Variable = { name: 'cases', read, unit: () => undefined, hasFractions: () => false };
  return { rows: frame, axis, grouping, variables: [cases], days, rowKind: 'people', reports: reporting };
}

/** Tables that say when each count became known: reporting triangles, and dated snapshots of a series. */
import { formatDate, parseDate } from '../../base/dates.ts';
import { countOf } from '../../base/format.ts';
import { InputError, mention, type Warn } from '../../base/problem.ts';
import { refuseFile } from '../text.ts';
import { axisOfTexts, LONE_DAYS, spanOf, warnOfLoneDate } from './axis.ts';
import { DAYS } from './calendar.ts';
import type { Frame } from './frame.ts';
import { gathered, type Group, groupRows } from './groups.ts';
import type { ReadOptions } from './options.ts';
import { mayCount, namesDelay, namesSnapshots } from './row-kinds.ts';
import { type Axis, distinctDays, withPeriod } from './spacing.ts';
import { isMissing } from './values.ts';
import { once, type Parts, type Report, type Reporting, type Variable } from './variables.ts';
import { CUMULATIVE, isPopulation, NEW } from './words.ts';

/** Among the last dates of report, after some gaps, one that is so many times the longest and has few rows beyond it. */
const LONE = { among: 15, after: 5, times: 3, rows: 3 };

/** The reports of one series. */
export interface Reports extends Omit<Reporting, 'of'> {
  readonly list: () => Report[];
}

export function asOfDay({ asOf }: ReadOptions, used: Set<string>): number | undefined {
  if (asOf === undefined) return undefined;
  used.add('asOf');
  const day = parseDate(asOf.trim());
  if (day !== undefined) return day;
  throw new InputError({
    cause: `${mention('asOf', asOf)} is not a date`,
    fix: 'Write year-month-day, such as 2020-03-01.',
  });
}

/** Days after a file's last report count as having had none, which is false if the file is only out of date. */
export function warnOfLateCut(
  file: string,
  cut: number | undefined,
  reported: Iterable<number>,
  warn: Warn,
): void {
  const latest = [...reported].reduce((a, b) => Math.max(a, b), -Infinity);
  if (cut === undefined || cut === Infinity || cut <= latest) return;
  warn({
    cause: `the last report is of ${formatDate(latest)}, so ${mention('asOf')} counts the ${countOf(cut - latest, 'day')} since as having had none`,
    fix: 'If the file is only out of date, leave that out.',
    place: { file },
  });
}

/** The last report sets the day of a nowcast, so a slip in that one date would move it. */
export function warnOfLoneReport(frame: Frame, reported: readonly number[], warn: Warn): void {
  const days = distinctDays(reported).slice(-LONE.among);
  const gaps = days.slice(1).map((day, i) => day - days[i]);
  const at = gaps.findIndex(
    (gap, i) =>
      i >= LONE.after &&
      gap > LONE.times * Math.max(1.5, ...gaps.slice(0, i)) &&
      reported.filter((day) => day > days[i]).length <= LONE.rows,
  );
  if (at < 0 || gaps[gaps.length - 1] >= LONE_DAYS) return warnOfLoneDate(frame, reported, warn);
  warn({
    cause: `${formatDate(days[at + 1])} is ${countOf(gaps[at], 'day')} from the nearest earlier report, and the days between count as having had none`,
    fix: `Look for a mistyped date, or use ${mention('asOf', formatDate(days[at]))}.`,
    place: frame.grid.account.placeOf(frame.rows[reported.indexOf(days[at + 1])].line),
  });
}

/** The last day of every period from the first date to the last, or on to `until`. */
export function periodsOver(file: string, { days, period = DAYS }: Axis, until = -Infinity): number[] {
  const [first, last] = spanOf(file, days, until).map((day) => period.of(day));
  return Array.from({ length: last - first + 1 }, (_, i) => period.end(first + i));
}

/**
 * New reports dwindle as the delay grows, where totals so far hardly ever fall. A sparse triangle has
 * mostly ones, and shows itself by the dates of report that it skips between them.
 */
function looksLikeTotals(
  values: Float64Array,
  histories: readonly (readonly number[])[],
  reported: readonly number[],
): boolean {
  const ranks = new Map(distinctDays(reported).map((day, rank) => [day, rank]));
  const rankOf = (row: number): number => ranks.get(reported[row]) ?? 0;
  const steps = histories.flatMap((rows) => rows.slice(1).map((row, i) => [rows[i], row]));
  const telling = steps.filter(([a, b]) => values[a] > 0 && values[b] >= 0);
  const against = telling.filter(
    ([a, b]) => values[b] < values[a] || (values[a] === 1 && values[b] === 1 && rankOf(b) > rankOf(a) + 1),
  );
  return telling.length >= 5 && against.length < 0.1 * telling.length;
}

/** A triangle may be filled out with zeros or blanks for reports that are still to come. */
function lastReportOf(
  frame: Frame,
  events: readonly number[],
  reports: readonly number[],
  taken: readonly number[],
): number {
  const counts = frame.where((_, i) => !taken.includes(i) && mayCount(frame, i));
  const last = frame.rows.reduce((latest, { fields }, row) => {
    const known = counts.map((i) => fields[i] ?? '').filter((text) => !isMissing(text));
    if (known.length === 0) return latest;
    return Math.max(latest, /[1-9]/.test(known.join()) ? reports[row] : Math.min(events[row], reports[row]));
  }, -Infinity);
  return last > -Infinity ? last : Infinity;
}

/**
 * Where each date begins its week, dates of report are weeks too if some equal theirs. They are moved to the last day
 * as well.
 */
export function alignedReports(
  written: readonly number[],
  { days }: Axis,
  reported: readonly number[],
): number[] {
  const areWeeks =
    reported.every((day, row) => !((day - written[row]) % 7)) &&
    reported.some((day, row) => day === written[row]);
  return reported.map((day, row) => (areWeeks ? day + days[row] - written[row] : day));
}

export function reportParts(
  whole: Frame,
  event: number,
  report: number,
  options: ReadOptions,
  warn: Warn,
): Parts {
  const { grid } = whole;
  const [events, reports] = [event, report].map((i) =>
    axisOfTexts(whole.texts(i), whole.names[i], grid, options, whole.refuse),
  );
  const taken = whole.where((name, i) => i === event || i === report || namesDelay(name));
  const last = lastReportOf(whole, events.days, reports.days, taken);
  const cut = Math.min(asOfDay(options, grid.used) ?? Infinity, last);
  const kept = [...whole.rows.keys()].filter((row) => reports.days[row] <= cut);
  if (kept.length === 0)
    refuseFile(grid.name, 'nothing had been reported by then', `Give a later date to ${mention('asOf')}.`);
  const frame = whole.with({ rows: kept.map((row) => whole.rows[row]) });
  const lines = new Set(frame.rows.map(({ line }) => line));
  whole.rows.forEach(({ line }, row) => {
    if (!lines.has(line)) grid.account.skip(line, reports.days[row] > last ? 'empty' : 'later');
  });
  const [written, issued] = [events, reports].map(({ days }) => kept.map((row) => days[row]));
  const grouping = groupRows(
    frame,
    written.map((day, row) => `${day} ${issued[row]}`),
    taken,
    options,
  );
  const axis = withPeriod(
    { ...events, days: written },
    grouping.groups.map(({ rows }) => rows),
    options,
    grid.used,
  );
  const reported = alignedReports(written, axis, issued);
  const early = reported.findIndex((day, row) => day <= axis.days[row] - (axis.period?.days ?? 7));
  if (early >= 0)
    frame.refuse(
      early,
      `this row was reported before its "${frame.names[event]}"`,
      `Correct it, or check ${mention('dateColumn')} and ${mention('reportColumn')}.`,
    );
  const numeric = frame.where(
    (name, i) =>
      !taken.includes(i) &&
      !grouping.labelling.includes(i) &&
      !isPopulation(name) &&
      frame.header?.fields[i] !== '' &&
      frame.typeOf(i) === 'number',
  );
  const parsed = numeric.map((i) => once(() => frame.numbers(frame.names[i], frame.texts(i), true, options)));
  /** The rows of each date, in the order of their reports. */
  const historiesOf = ({ rows }: Group): number[][] =>
    gathered(rows.map((row) => String(axis.days[row]))).map((members) =>
      members.map((i) => rows[i]).sort((a, b) => reported[a] - reported[b]),
    );
  const inferTotals = (): boolean => {
    const name = frame.names[numeric[0]];
    if (numeric.length === 0 || namesSnapshots(frame.names[report])) return true;
    if (NEW.isIn(name) || CUMULATIVE.isIn(name)) return !NEW.isIn(name);
    if (!looksLikeTotals(parsed[0](), grouping.groups.flatMap(historiesOf), reported)) return false;
    warn({
      cause: `"${name}" hardly ever falls from one report to the next, so it is read as the count known by then`,
      fix: `If each row holds only new reports, use ${mention('rows', 'reports')}.`,
      place: { file: grid.name },
    });
    return true;
  };
  const areTotals = options.rows === undefined ? inferTotals() : options.rows === 'snapshots';
  // Snapshots may well be a season apart.
  if (!areTotals) warnOfLoneReport(frame, reported, warn);
  frame.notes.push(
    `${areTotals ? 'counts as they were known' : 'new reports'} on the dates in "${frame.names[report]}"`,
  );
  const reportsOf = (column: number, group: Group): Report[] => {
    const values = parsed[column]();
    return historiesOf(group).flatMap((history) => {
      const twice = history.find((row, i) => reported[row] === reported[history[i - 1]]);
      if (twice !== undefined)
        frame.refuse(
          twice,
          `there are two rows for ${formatDate(written[twice])} as reported on ${formatDate(reported[twice])}`,
          `Keep one, choose rows with ${mention('where')}, or if each is a person use ${mention('rows', 'people')}.`,
        );
      const rows = history.filter((row) => {
        if (!Number.isNaN(values[row])) return true;
        grid.account.doubt(
          frame.rows[row].line,
          'this row has no count, and is skipped',
          'Fill it in, or remove it.',
        );
        return false;
      });
      return rows.map((row, i) => ({
        day: axis.days[row],
        reported: reported[row],
        count: values[row] - (areTotals && i > 0 ? values[rows[i - 1]] : 0),
      }));
    });
  };
  const snapshots = distinctDays(reported);
  const asOf = Math.max(snapshots[snapshots.length - 1], areTotals || cut === last ? -Infinity : cut);
  // A triangle may leave out its zeros, as those of its last days, but a date that a snapshot lacks is missing.
  const dates = distinctDays(axis.days);
  const end = dates[dates.length - 1];
  // Unless a recent day waited as long for its first row, the table was cut at its last date.
  const prompt = new Set(axis.days.filter((day, row) => day > end - 14 && reported[row] - day < asOf - end));
  const isCurrent = axis.period === DAYS && prompt.size < Math.min(14, end - dates[0] + 1);
  const days = areTotals || !axis.period ? dates : periodsOver(grid.name, axis, isCurrent ? asOf : undefined);
  const variables = numeric.map((i, column): Variable => ({
    name: frame.names[i],
    read: (group) => {
      const points = new Map(areTotals ? [] : days.map((day) => [day, 0]));
      for (const { day, count } of reportsOf(column, group))
        points.set(day, Number(((points.get(day) ?? 0) + count).toFixed(10)));
      return points;
    },
    unit: () => undefined,
    hasFractions: once(() => parsed[column]().some((value) => value % 1 > 0)),
  }));
  return {
    rows: frame,
    axis,
    grouping,
    variables,
    days,
    rowKind: areTotals ? 'snapshots' : 'reports',
    reports: {
      asOf,
      snapshots: areTotals ? snapshots : undefined,
      of: (variable, group) => reportsOf(variables.indexOf(variable), group),
    },
  };
}

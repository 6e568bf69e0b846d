/** Forecasts of a reported series one to four weeks ahead, with the record of the same method on its past. */
import { formatDate } from '../../base/dates.ts';
import { countOf, formatFixed, formatNumber, formatPercent } from '../../base/format.ts';
import { InputError, mention, type Problem, refuse } from '../../base/problem.ts';
import { dayAt } from '../../data/series/calendar.ts';
import type { Dataset, Series } from '../../data/series/dataset.ts';
import { orNull } from '../describe.ts';
import type { ForecastOptions, Weekday } from '../options.ts';
import { about, dayOf, expectPeriod, FIT_A_MODEL, windowOf } from '../window.ts';
import {
  LEAST_WEEKS_REPLAYED,
  type Replayed,
  replayed,
  type TrackRecord,
  trackRecordOf,
  type WeekAhead,
  weeksAhead,
} from './backtest.ts';
import { maximumOf } from './bounds.ts';
import { withLateReports } from './late-reports.ts';
import { irregularLastWeek, predict } from './predict.ts';
import { LEVELS } from './score.ts';
import { LEAST_WEEKS, sinceFirstCase, type Week, weekdayOf, weekEndOf, weeksOf } from './weeks.ts';

/** The coming weeks of one series, and how forecasts of its past turned out. */
export interface Forecast {
  /** Empty if the file names none. */
  place: string;
  /** The column that was forecast. */
  column: string;
  /** What a week's value is: the sum of new counts, or the mean of a level. */
  measure: 'sum' | 'mean';
  /** The end of the last whole week of data. */
  reference_date: string;
  /** The bound that the forecasts keep below, as given or inferred. Null if there is none. */
  maximum: number | null;
  /** The levels of every list of quantiles. */
  levels: number[];
  /** One for each week ahead. */
  forecasts: WeekAhead[];
  /** How past forecasts of this series scored. */
  track_record: TrackRecord;
  /** The forecasts behind the track record, each made from the rows up to its reference date. */
  replayed: Replayed[];
  /** What was reported, by the end of each week. Null where a week is incomplete. */
  weeks: { date: string; observed: number | null }[];
  /** What deserves a second look. The library prints nothing. */
  warnings: Problem[];
}

const SHORT_HISTORY_WEEKS = 10;
const WEEKS_IN_RECORD = 52;
/** A record is remarked on once it has this many forecasts. */
const TELLING_RECORD = 40;
const POOR_COVERAGE = 0.85;

/** The files as they stood on `to`. */
export function knownBy(dataset: Dataset, to: string | undefined): Dataset {
  if (!dataset.tables[0].dated)
    refuse('a forecast needs dates, and the file has none', `Date its first row with ${mention('start')}.`);
  return to === undefined ? dataset : dataset.asOf(dayOf({ dated: true }, to, 'to'));
}

/** The weeks of one place, ready to be forecast. */
export interface History {
  readonly series: Series;
  readonly weeks: readonly Week[];
  /** Those since the first case. */
  readonly history: readonly Week[];
  /** The days by which dates are moved from the true ends of their weeks. */
  readonly shift: number;
  readonly maximum: number | undefined;
  /** The end of the first week to replay a forecast from. */
  readonly firstReplayed: number;
  /** The history as the rows up to a day give it. Undefined if they do not show what the column holds. */
  readonly readOn: (day: number) => readonly Week[] | undefined;
  readonly warnings: readonly Problem[];
}

export function historyOf(dataset: Dataset, options: ForecastOptions): History {
  const { place, from, to, backtest, weekEnds } = options;
  const known = knownBy(dataset, to);
  const series = known.series(place);
  expectPeriod(series, 7, 'a forecast by week needs', FIT_A_MODEL);
  // Refuses a window that is upside down or empty.
  windowOf(series, options);
  const firstDay = from === undefined ? -Infinity : dayOf(series, from, 'from');
  const { weekday, shift } = weekEndOf(series, weekEnds);
  const weeksIn = (read: Series): Week[] => weeksOf(read, weekday, backtest ? undefined : firstDay);
  const weeks = weeksIn(series);
  expectUsable(series, weeks);

  const completed = withLateReports(series, weeks);
  const history = sinceFirstCase(completed.weeks);
  const lastEnd = history[history.length - 1].end;
  const lastDay = to === undefined ? dayAt(series, series.length - 1) : dayOf(series, to, 'to');
  const { maximum, warnings } = maximumOf(series, weeks, options.maximum);
  return {
    series,
    weeks,
    history,
    shift,
    maximum,
    firstReplayed: backtest ? firstDay - shift : lastEnd - 7 * WEEKS_IN_RECORD,
    readOn: (day) => {
      const then = seriesOn(day, known, place);
      return then?.cases.kind === series.cases.kind ? sinceFirstCase(weeksIn(then)) : undefined;
    },
    warnings: [
      ...known.warnings.slice(dataset.warnings.length),
      ...warnings,
      ...completed.warnings,
      ...calendarWarnings(series, lastEnd, lastDay, weekEnds, shift),
      ...historyWarnings(series, history, maximum),
    ],
  };
}

/** Forecasts the four weeks after the last whole week of data. */
export function forecast(dataset: Dataset, options: ForecastOptions = {}): Forecast {
  return forecastAlone(historyOf(dataset, options));
}

/** Reads the rows anew for each past date that it replays, so no count after a forecast's date can change it. */
export function forecastAlone(own: History): Forecast {
  const { history, shift, maximum, firstReplayed, readOn } = own;
  const all: Replayed[] = [];
  let misread = 0;
  for (let i = LEAST_WEEKS_REPLAYED - 1; i < history.length - 1; i++) {
    const { end, value } = history[i];
    if (end < firstReplayed || Number.isNaN(value)) continue;
    const past = readOn(end);
    if (!past) misread++;
    else if (past.at(-1)?.end === end)
      all.push(...replayed(past, history.slice(i + 1), shift, predict(past, maximum)));
  }
  return assembled(own, predict(history, maximum), all, misread);
}

/** `predicted` has the quantiles of each horizon, and `misread` counts the weeks that could not be replayed. */
export function assembled(
  { series, weeks, history, shift, maximum, warnings }: Omit<History, 'firstReplayed' | 'readOn'>,
  predicted: readonly number[][],
  all: Replayed[],
  misread: number,
): Forecast {
  const forecasts = weeksAhead(history, shift, predicted);
  const record = trackRecordOf(all);
  return {
    place: series.place.name,
    column: series.cases.column,
    measure: series.cases.kind === 'level' ? 'mean' : 'sum',
    reference_date: forecasts[0].reference_date,
    maximum: maximum ?? null,
    levels: [...LEVELS],
    forecasts,
    track_record: record,
    replayed: all,
    weeks: weeks.map(({ end, observed }) => ({ date: formatDate(end + shift), observed: orNull(observed) })),
    warnings: [...warnings, ...recordWarnings(series, record, misread)],
  };
}

/** Undefined if the rows up to that day could not be read by themselves. */
function seriesOn(day: number, dataset: Dataset, place: string | undefined): Series | undefined {
  try {
    return dataset.asOf(day).series(place);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function expectUsable(series: Series, weeks: readonly Week[]): void {
  const { column, kind, raw } = series.cases;
  if (weeks.some(({ value }) => value < 0))
    refuse(
      `"${column}"${about(series)} has negative values, which a forecast of its logarithm cannot follow`,
      `Choose another with ${mention('column')}.`,
    );
  const whole = weeks.filter(({ observed }) => observed >= 0).length;
  if (whole < LEAST_WEEKS)
    refuse(
      `a forecast needs ${LEAST_WEEKS} whole weeks of data, and there ${whole === 1 ? 'is' : 'are'} ${whole}${about(series)}`,
      kind === 'new' && raw.some(Number.isNaN)
        ? `If dates without a report had no new counts, use ${mention('missing', 'zero')}.`
        : `Give a longer series, or widen ${mention('from')} and ${mention('to')}.`,
    );
}

/** What holds for a whole file names no place, so that it is said once. */
export function calendarWarnings(
  series: Series,
  end: number,
  lastDay: number,
  weekEnds: Weekday | undefined,
  shift: number,
): Problem[] {
  const name = (day: number): string => weekdayOf(day).replace(/^./, (letter) => letter.toUpperCase());
  const warnings: Problem[] = [];
  if (shift !== 0)
    warnings.push({
      cause: `the weeks end on ${name(end)}, and each is dated by the ${name(end + shift)} ${countOf(Math.abs(shift), 'day')} ${shift < 0 ? 'earlier' : 'later'}`,
    });
  else if (weekEnds === undefined && weekdayOf(end) !== 'saturday')
    warnings.push({
      cause: `the weeks end on ${name(end)}, and so do those of the forecast`,
      fix: `For a hub whose weeks end on Saturday, ${mention('weekEnds', 'saturday')} dates each by the nearest one.`,
    });
  if (lastDay - end >= series.period.days)
    warnings.push({
      cause: `the forecast${lastDay - end < 7 ? '' : about(series)} starts from ${formatDate(end)}, since no whole week was reported in the ${countOf(lastDay - end, 'day')} after it`,
      fix:
        lastDay - end < 7
          ? `To take in every day, use ${mention('weekEnds', weekdayOf(lastDay))}.`
          : series.cases.kind === 'new'
            ? `Check ${mention('to')}. If dates without a report had no new counts, use ${mention('missing', 'zero')}.`
            : `Check ${mention('to')}.`,
    });
  return warnings;
}

function historyWarnings(series: Series, history: readonly Week[], maximum: number | undefined): Problem[] {
  const warnings: Problem[] = [];
  if (history.length < SHORT_HISTORY_WEEKS)
    warnings.push({
      cause: `there are only ${history.length} weeks of history${about(series)}, so the intervals rest on what is usual in other epidemics`,
    });
  const recent = history.slice(-SHORT_HISTORY_WEEKS);
  const incomplete = recent.filter(({ observed }) => Number.isNaN(observed)).length;
  if (incomplete > 0)
    warnings.push({
      cause: `${incomplete} of the last ${recent.length} weeks${about(series)} ${incomplete === 1 ? 'is' : 'are'} incomplete or negative, and estimated from the reports nearby`,
      fix:
        series.cases.kind === 'new'
          ? `If dates without a report had no new counts, use ${mention('missing', 'zero')}.`
          : undefined,
    });
  const usual = irregularLastWeek(history, maximum);
  if (usual !== undefined)
    warnings.push({
      cause: `the last week${about(series)} has ${formatNumber(history[history.length - 1].value)}, which looks like a dump or a lapse in reporting; the forecast starts from ${formatNumber(usual, 3)}, with wider intervals`,
    });
  return warnings;
}

function recordWarnings(series: Series, { overall }: TrackRecord, misread: number): Problem[] {
  const { forecasts, relative_score: relative, coverage_95: coverage } = overall;
  const warnings: Problem[] = [];
  if (misread > 0)
    warnings.push({
      cause: `the track record${about(series)} leaves out ${countOf(misread, 'week')} when the rows so far did not show what "${series.cases.column}" holds`,
      fix: `Use ${mention('counts', series.cases.kind)}.`,
    });
  if (forecasts < TELLING_RECORD) return warnings;
  if (relative !== null && relative > 1)
    warnings.push({
      cause: `past forecasts${about(series)} did worse than repeating the last week: their score is ${formatFixed(relative, 2)} of the baseline's`,
    });
  if (coverage !== null && coverage < POOR_COVERAGE)
    warnings.push({
      cause: `past 95% intervals${about(series)} held only ${formatPercent(coverage)} of outcomes`,
    });
  return warnings;
}

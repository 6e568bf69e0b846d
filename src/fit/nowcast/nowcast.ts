/** What the latest counts will be once their late reports are in. docs/nowcasting.md describes the method. */
import { formatDate } from '../../base/dates.ts';
import { countOf, formatPercent } from '../../base/format.ts';
import { mention, type Problem, refuse } from '../../base/problem.ts';
import { dayAt, indexAt } from '../../data/series/calendar.ts';
import type { Series } from '../../data/series/dataset.ts';
import type { Report } from '../../data/series/variables.ts';
import { type Interval, sum } from '../../math/statistics.ts';
import { LEVELS, type Scored, type Skill, skillOf, weightedIntervalScore } from '../forecast/score.ts';
import type { NowcastOptions } from '../options.ts';
import { about, expectCounts, expectPeriod, windowOf } from '../window.ts';
import { Nowcaster } from './predict.ts';
import { Triangle } from './triangle.ts';

/** A count so far, and what it will be once its late reports are in. */
export interface EventualCount {
  /** The cases known so far. */
  reported: number;
  /** The point estimate of the eventual count. */
  median: number;
  /** The central 50% prediction interval. */
  ci50: Interval;
  /** The central 95% prediction interval. */
  ci95: Interval;
}

/** A past nowcast of one day or week, with its outcome. The baseline takes the count as it then stood. */
export interface ReplayedNowcast extends EventualCount, Scored {
  /** The day on which it was made. */
  as_of: string;
  /** The day, or the last day of the week. */
  date: string;
}

/** The eventual counts of one series. */
export interface Nowcast {
  /** Empty if the file names none. */
  place: string;
  /** The last day whose reports are in. */
  as_of: string;
  /** Reports that take more days than this are not predicted. */
  max_delay: number;
  /** Each day, or each week by its last day. Those without a count are left out. */
  days: (EventualCount & { date: string })[];
  /** The sum over the last seven days, or the last week. Its intervals are not the sums of theirs. */
  last_week: EventualCount & { from: string; to: string };
  /** With `backtest`: the scores of past nowcasts of the last seven days, or of the last two weeks. */
  track_record?: Skill;
  /** With `backtest`: those nowcasts, each made from the reports up to its own day. */
  replayed?: ReplayedNowcast[];
  /** What deserves a second look. The library prints nothing. */
  warnings: Problem[];
}

const LONGEST_USUAL_DELAY = 60;
const LEAST_PERIODS = 4;
const NOTABLE_SHARE = 0.02;
const POOR_COVERAGE = 0.85;

function eventual(reported: number, coming: readonly number[]): EventualCount {
  const at = (level: number): number => reported + coming[LEVELS.indexOf(level)];
  return { reported, median: at(0.5), ci50: [at(0.25), at(0.75)], ci95: [at(0.025), at(0.975)] };
}

export function nowcast(series: Series, options: NowcastOptions): Nowcast {
  const reports =
    series.reports ??
    refuse(
      'a nowcast needs the date on which each count was reported, in a single table',
      `Give a line list, a table by date and date of report, or snapshots, and name that column with ${mention('reportColumn')}.`,
    );
  expectCounts(series);
  expectPeriod(series, 7, 'a nowcast needs', 'Use finer counts.');
  const { kind, column } = series.cases;
  const { asOf, snapshots } = reports;
  const all = reports.list();
  const list = all.filter(({ reported }) => !Number.isNaN(reported));
  if (kind !== 'new' || list.some(({ count }) => !Number.isInteger(count)))
    refuse(
      `"${column}" was read as ${kind === 'new' ? 'fractions' : 'running totals over the dates'}, and a nowcast needs the cases of each date`,
      `Check ${mention('column')} and ${mention('counts')}.`,
    );
  const timed = list.filter(({ reported }) => reported !== snapshots?.[0]);
  const longest = timed.reduce(
    (most, { day, reported, count }) => (count > 0 ? Math.max(most, reported - day) : most),
    0,
  );
  const maxDelay = options.maxDelay ?? Math.min(longest, LONGEST_USUAL_DELAY);
  const triangle = new Triangle(series, list, reports, maxDelay);
  const nowcaster = new Nowcaster(triangle);
  if (series.length < LEAST_PERIODS || !nowcaster.expectation(asOf))
    refuse(
      `there are too few recent reports${about(series)} to show their delays`,
      `A nowcast needs ${LEAST_PERIODS} dates with some cases, and any snapshots at most a week apart. Check ${mention('asOf')}.`,
    );
  const [first, last] = windowOf(series, options);
  const known = new Float64Array(series.length);
  for (const { day, count } of list) known[indexAt(series, day)] += count;
  const countOver = (rows: readonly number[]): EventualCount =>
    eventual(sum(rows.map((row) => known[row])), nowcaster.quantiles(rows, asOf, LEVELS));
  const dateOf = (row: number): string => formatDate(dayAt(series, row));
  const rows = [...known.keys()].filter((row) => row <= last && triangle.has(row));
  const week = rows.filter((row) => row > rows[rows.length - 1] - 7 / triangle.stepDays);
  const replayed = options.backtest ? replay(series, triangle, nowcaster, asOf, [first, last]) : undefined;
  const record = replayed && skillOf(replayed);
  return {
    place: series.place.name,
    as_of: formatDate(asOf),
    max_delay: maxDelay,
    days: rows.filter((row) => row >= first).map((row) => ({ date: dateOf(row), ...countOver([row]) })),
    last_week: {
      from: formatDate(triangle.starts[week[0]]),
      to: dateOf(week[week.length - 1]),
      ...countOver(week),
    },
    ...(replayed && { track_record: record, replayed }),
    warnings: [...reportWarnings(series, all, timed, maxDelay, asOf), ...recordWarnings(series, record)],
  };
}

/** Nowcasts from every day with a full span of delays both behind it and after it. */
function replay(
  series: Series,
  triangle: Triangle,
  nowcaster: Nowcaster,
  asOf: number,
  [first, last]: readonly number[],
): ReplayedNowcast[] {
  const { starts, stepDays, oldest } = triangle;
  const replayed: ReplayedNowcast[] = [];
  const earliest = Math.max(starts[0] + Math.max(oldest, LEAST_PERIODS * stepDays), starts[first]);
  for (let day = asOf - Math.ceil(oldest / stepDays) * stepDays; day >= earliest; day -= stepDays) {
    if (day > dayAt(series, last) + stepDays - 1 || !triangle.isIssued(day) || !nowcaster.expectation(day))
      continue;
    const latest = triangle.lastRowOn(day);
    const published = (row: number): boolean =>
      stepDays === 1 || triangle.knownOn(row, day) > 0 || dayAt(series, row) <= day;
    const rows = Array.from({ length: stepDays === 1 ? 7 : 3 }, (_, i) => latest - i)
      .filter((row) => triangle.has(row) && published(row) && day - starts[row] < oldest)
      .slice(0, stepDays === 1 ? 7 : 2);
    for (const row of rows) {
      const [reported, observed] = [day, asOf].map((each) => Math.max(0, triangle.knownOn(row, each)));
      const coming = nowcaster.quantiles([row], day, LEVELS);
      replayed.push({
        as_of: formatDate(day),
        date: formatDate(dayAt(series, row)),
        ...eventual(reported, coming),
        observed,
        score: weightedIntervalScore(
          Math.log1p(observed),
          coming.map((count) => Math.log1p(reported + count)),
        ),
        baseline_score: Math.abs(Math.log1p(observed) - Math.log1p(reported)),
      });
    }
  }
  return replayed.reverse();
}

function reportWarnings(
  series: Series,
  all: readonly Report[],
  timed: readonly Report[],
  maxDelay: number,
  asOf: number,
): Problem[] {
  const total = (some: readonly Report[]): number => sum(some.map(({ count }) => Math.abs(count)));
  const added = total(timed.filter(({ count }) => count > 0));
  const untimed = total(all.filter(({ reported }) => Number.isNaN(reported)));
  const late = total(timed.filter(({ day, reported, count }) => count > 0 && reported - day > maxDelay));
  const retracted = total(timed.filter(({ count }) => count < 0));
  const dates = new Set<number>();
  const revised = total(timed.filter(({ day }) => dates.has(day) || !dates.add(day)));
  const span = asOf - series.start;
  const warnings: (Problem | false)[] = [
    untimed > 0 && {
      cause: `the nowcast${about(series)} leaves out ${countOf(untimed, 'case')} without a usable date of report`,
    },
    late > NOTABLE_SHARE * added && {
      cause: `${formatPercent(late / added)} of the reports${about(series)} took over ${countOf(maxDelay, 'day')}, and such reports are not predicted`,
      fix: `Raise ${mention('maxDelay')}.`,
    },
    retracted > NOTABLE_SHARE * revised && {
      cause: `${formatPercent(retracted / Math.max(revised, retracted))} of the revisions${about(series)} took cases back, and the intervals do not allow for a count that falls`,
      fix: `See how often they held with ${mention('backtest')}.`,
    },
    span < 2 * maxDelay && {
      cause: `the reports${about(series)} span ${countOf(span, 'day')}, with delays of up to ${maxDelay}; longer delays cannot show yet, and would make the nowcast too low`,
    },
  ];
  return warnings.filter((each) => each !== false);
}

function recordWarnings(series: Series, record: Skill | undefined): Problem[] {
  if (!record) return [];
  if (record.coverage_95 === null)
    return [
      {
        cause: `no past nowcast${about(series)} can be scored yet, as that takes reports over twice the longest delay`,
        fix: `Use a longer series, or lower ${mention('maxDelay')}.`,
      },
    ];
  return record.coverage_95 < POOR_COVERAGE
    ? [
        {
          cause: `past 95% intervals${about(series)} held only ${formatPercent(record.coverage_95)} of outcomes`,
        },
      ]
    : [];
}

/** The effective reproduction number by the method of Cori, Ferguson, Fraser and Cauchemez (2013). */
import { countOf, formatNumber } from '../base/format.ts';
import { mention, type Problem, refuse } from '../base/problem.ts';
import { dayAt } from '../data/series/calendar.ts';
import type { Series } from '../data/series/dataset.ts';
import { gammaCdf, gammaInterval } from '../math/gamma-beta.ts';
import { lagMoments } from '../math/lags.ts';
import { type Interval, sum } from '../math/statistics.ts';
import { orNull } from './describe.ts';
import type { Imports } from './imported.ts';
import { incompleteEnd } from './incomplete.ts';
import type { MeanAndSd, RtOptions, When } from './options.ts';
import { about, dailyCounts, expectCounts, expectPeriod, FIT_A_MODEL, whenOf, windowOf } from './window.ts';

/** A reason to doubt the estimate of a window. */
export type RtFlag = 'few_cases' | 'few_infectors' | 'early' | 'missing' | 'irregular';

/** The posterior of R over some days. */
export interface RtWindow {
  /** The first day. */
  start: When;
  /** The last day, inclusive. */
  end: When;
  /** The posterior mean. */
  mean: number;
  /** The posterior standard deviation. */
  sd: number;
  /** The 95% credible interval. */
  ci95: Interval;
  /** The cases in the window. */
  cases: number;
  /** Reasons to doubt the estimate. */
  flags: RtFlag[];
}

/** The effective reproduction number over time. */
export interface RtFit {
  /** The name of the place; empty if the file names none. */
  place: string;
  /** The length of each window. */
  window_days: number;
  /** The prior of R. */
  prior: MeanAndSd;
  /** In days, with the chance of each lag from 0. */
  serial_interval: MeanAndSd & { chances: number[] };
  /** In order of time. */
  windows: RtWindow[];
  /** The cases by day, as they were used. */
  incidence: { date: When; cases: number | null }[];
  /** What deserves a second look. The library prints nothing. */
  warnings: Problem[];
}

/** EpiEstim's rule: fewer cases than this leave a coefficient of variation above 0.3. */
const LEAST_CASES = 12;

const RT_FLAGS: Record<RtFlag, string> = {
  few_cases: `fewer than ${LEAST_CASES} cases, so the prior shows`,
  few_infectors:
    'hardly any earlier cases to have caused theirs, as after importation or a pause in reporting',
  early: 'infectors from before the series began, which makes R too high',
  missing: 'days without a count, in them or just before',
  irregular: 'a batch dump or a large correction, in them or just before',
};

/**
 * One day plus a gamma distribution, shared between the two nearest whole days in proportion to nearness. That keeps
 * the mean, and leaves lag 0 empty.
 */
export function discreteSerialInterval({ mean, sd }: MeanAndSd): number[] {
  if (!(mean > 1 && mean <= 200 && sd >= 0.01 * mean && sd <= 200))
    refuse(
      `a serial interval with mean ${mean} and SD ${sd} is out of range`,
      'Give a mean above 1 day and up to 200, and an SD from 1% of the mean up to 200.',
    );
  const [shape, scale] = [((mean - 1) / sd) ** 2, sd ** 2 / (mean - 1)];
  const integratedCdf = (x: number): number =>
    x * gammaCdf(x / scale, shape) - shape * scale * gammaCdf(x / scale, shape + 1);
  const chances = [0];
  for (let lag = 1, left = 1; left > 1e-10 && lag <= 5000; left -= chances[lag++])
    chances.push(Math.max(0, integratedCdf(lag) - 2 * integratedCdf(lag - 1) + integratedCdf(lag - 2)));
  return chances;
}

/** The chance of each lag from 0, adding up to 1. */
export function serialChances(serialInterval: RtOptions['serialInterval']): number[] {
  const given = 'mean' in serialInterval ? discreteSerialInterval(serialInterval) : serialInterval;
  if (given[0] !== 0 || !given.every((chance) => chance >= 0) || Math.abs(sum(given) - 1) > 0.02)
    refuse(
      'the serial interval is not a list of chances that begins with 0 and adds up to 1',
      'Give the chance of each lag from 0 days.',
    );
  const total = sum(given);
  return given.map((chance) => chance / total);
}

export function fitRt(series: Series, options: RtOptions, imports?: Imports): RtFit {
  expectCounts(series);
  const { serialInterval, windowDays = 7, prior = { mean: 5, sd: 5 } } = options;
  expectPeriod(series, 7, 'to follow one generation of cases to the next, Rt needs', FIT_A_MODEL);
  const stepDays = series.period.days;
  if (!(windowDays >= 1 && windowDays % stepDays === 0))
    refuse(
      `a window of ${windowDays} days does not fit the counts`,
      stepDays === 1 ? 'Give a whole number of days.' : 'They are weekly, so give a multiple of 7.',
    );
  const chances = serialChances(serialInterval);
  const { start, counts: even } = dailyCounts(series, series.cases);
  const counts = stepDays > 1 ? tilted(even, stepDays) : even;
  const { pressure, unknown } = infectiousness(
    counts.map((count, day) => count + (imports?.on(start + day) ?? 0)),
    chances,
  );
  const [first, last] = windowOf(series, options).map((index) => dayAt(series, index) - start);
  const opens = counts.findIndex((count) => !Number.isNaN(count));
  const { mean, sd } = lagMoments(chances);
  const reach = chances.findIndex((_, lag) => sum(chances.slice(0, lag + 1)) >= 0.9);
  const irregular = series.cases.irregularities
    .filter(({ kind }) => kind === 'dump' || kind === 'correction' || kind === 'reset')
    .map(({ index, size }) => ({ day: dayAt(series, index) - start, size: Math.abs(size) }));
  const windows: RtWindow[] = [];
  for (let end = first + windowDays - stepDays; end <= last; end += stepDays) {
    const begin = end - windowDays + 1;
    const days = Array.from({ length: windowDays }, (_, i) => begin + i).filter(
      (day) => !Number.isNaN(counts[day]),
    );
    // As in EpiEstim, the first day has no infectors, and nothing is estimated within one mean serial interval.
    if (begin <= opens || end - opens + 1 <= mean || days.length === 0) continue;
    const [cases, infectors] = [counts, pressure].map((values) => sum(days.map((day) => values[day])));
    const shape = (prior.mean / prior.sd) ** 2 + cases;
    const scale = 1 / (prior.mean / prior.sd ** 2 + infectors);
    const tests: Record<RtFlag, boolean> = {
      few_cases: cases < LEAST_CASES - 1e-9,
      few_infectors: infectors < Math.max(2, cases / 20),
      early: begin - opens < reach && counts[opens] + (imports?.on(start + opens) ?? 0) > 0,
      missing: days.length < windowDays || days.some((day) => unknown[day] > 0.1),
      irregular: irregular.some(
        ({ day, size }) => day >= begin - reach && day <= end && size > 0.1 * Math.max(cases, infectors),
      ),
    };
    const [low, high] = gammaInterval(shape);
    windows.push({
      start: whenOf(series, start + begin),
      end: whenOf(series, start + end),
      mean: shape * scale,
      sd: Math.sqrt(shape) * scale,
      ci95: [low * scale, high * scale],
      cases: Number(cases.toFixed(6)),
      flags: (Object.keys(tests) as RtFlag[]).filter((flag) => tests[flag]),
    });
  }
  if (windows.length === 0)
    refuse(
      `there are too few days${about(series)} for a window of ${windowDays} days after the first`,
      `Use a longer series, widen ${mention('from')} and ${mention('to')}, or lower ${mention('windowDays')}.`,
    );
  const shown = first - stepDays + 1;
  return {
    place: series.place.name,
    window_days: windowDays,
    prior,
    serial_interval: { mean, sd, chances },
    windows,
    incidence: Array.from(counts.subarray(shown, last + 1), (count, i) => ({
      date: whenOf(series, start + shown + i),
      cases: orNull(count),
    })),
    warnings: [...incompleteEnd(series), ...(imports?.warnings ?? []), ...warningsOf(series, windows)],
  };
}

/** Earlier cases weighted by the serial interval. Missing days take the mean of the known ones, and `unknown` is their weight. */
function infectiousness(
  counts: Float64Array,
  chances: readonly number[],
): { pressure: Float64Array; unknown: Float64Array } {
  const unknown = new Float64Array(counts.length);
  const pressure = counts.map((_, day) => {
    let total = 0;
    for (let lag = 1; lag < chances.length && lag <= day; lag++) {
      if (Number.isNaN(counts[day - lag])) unknown[day] += chances[lag];
      else total += chances[lag] * counts[day - lag];
    }
    return unknown[day] < 1 - 1e-6 ? total / (1 - unknown[day]) : 0;
  });
  return { pressure, unknown };
}

/** Shares each week among its days by the growth from the week before to the week after, keeping its total. */
function tilted(even: Float64Array, stepDays: number): Float64Array {
  const counts = even.slice();
  for (let at = 0; at < even.length; at += stepDays) {
    const known = [at - stepDays, at, at + stepDays].filter((day) => even[day] > 0);
    const [before, after] = [known[0], known[known.length - 1]];
    const growth = known.length > 1 ? Math.log(even[after] / even[before]) / (after - before) : 0;
    const weights = Array.from({ length: stepDays }, (_, day) => Math.exp(growth * day));
    counts.set(
      weights.map((weight) => (even[at] * stepDays * weight) / sum(weights)),
      at,
    );
  }
  return counts;
}

function warningsOf(series: Series, windows: readonly RtWindow[]): Problem[] {
  const warnings = (Object.keys(RT_FLAGS) as RtFlag[]).flatMap((flag): Problem[] => {
    const flagged = windows.filter(({ flags }) => flags.includes(flag)).length;
    const cause = `${formatNumber(flagged)} of ${countOf(windows.length, 'window')}${about(series)} ${flagged === 1 ? 'is' : 'are'} flagged ${flag}: ${RT_FLAGS[flag]}`;
    return flagged > 0 ? [{ cause }] : [];
  });
  const weekly = {
    cause: `the counts${about(series)} are weekly, and were shared among days by their growth`,
    fix: 'The intervals leave out the error of that step.',
  };
  return series.period.days > 1 ? [weekly, ...warnings] : warnings;
}

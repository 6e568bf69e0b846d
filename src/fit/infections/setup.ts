/** From a series and its delays to the renewal model. */
import { countOf } from '../../base/format.ts';
import { mention, type Problem, refuse } from '../../base/problem.ts';
import { dayAt } from '../../data/series/calendar.ts';
import type { Series } from '../../data/series/dataset.ts';
import { convolve, gammaLagCdf, gammaLags, withoutTail } from '../../math/lags.ts';
import { sum } from '../../math/statistics.ts';
import type { Imports } from '../imported.ts';
import type { InfectionsOptions, MeanAndSd } from '../options.ts';
import { about, whenOf, windowOf } from '../window.ts';
import type { Observation, Renewal } from './renewal.ts';

export interface Setup {
  readonly model: Renewal;
  /** The calendar's number for the model's day 0. */
  readonly origin: number;
  /** The first of the model's days to show. */
  readonly shown: number;
  readonly warnings: Problem[];
}

const TAIL = 1e-3;
const LONGEST_LAG = 200;
/** The days before the window that are fitted too. */
const RUN_IN_DAYS = 56;
/** A rise of a total across a longer gap is left out. */
const LONGEST_SPAN = 28;
const LEAST = { counts: 4, days: 10, cases: 12, daysForWeekdays: 14, completeness: 0.01 };

/** The counts with the days that they cover, by the calendar's numbers. */
function observationsOf(series: Series, last: number, warnings: Problem[]): Observation[] {
  const { values, kind, irregularities } = series.cases;
  const dumps = irregularities.filter((each) => each.kind === 'dump' && each.index <= last);
  if (dumps.length > 0)
    warnings.push({
      cause: `${countOf(dumps.length, 'batch dump')}${about(series)} ${dumps.length > 1 ? 'are' : 'is'} left out, the last on ${whenOf(series, dayAt(series, dumps[dumps.length - 1].index))}, as the dates of the cases are unknown`,
    });
  const opened = irregularities.find((each) => each.kind === 'opening')?.index;
  let previous = opened ?? values.findIndex((value) => !Number.isNaN(value)) - 1;
  return [...values.subarray(0, last + 1)].flatMap((count, index) => {
    if (Number.isNaN(count)) return [];
    const [from, to] = [
      dayAt(series, kind === 'cumulative' ? previous : index - 1) + 1,
      dayAt(series, index),
    ];
    previous = index;
    const isUsable = from <= to && to - from < LONGEST_SPAN && !dumps.some((dump) => dump.index === index);
    return isUsable ? [{ from, to, count }] : [];
  });
}

/** The share of a date's cases that is reported after some days, and its derivative on the log scales. */
function reporting(truncation: MeanAndSd | undefined, age: number): [share: number, sensitivity: number] {
  if (!truncation || age > LONGEST_LAG) return [1, 0];
  const [faster, share, slower] = [-0.1, 0, 0.1].map((shift) =>
    Math.max(1e-9, gammaLagCdf(truncation.mean * Math.exp(shift), truncation.sd * Math.exp(shift))(age)),
  );
  return [share, Math.log(slower / faster) / 0.2];
}

/**
 * For each day, the cases of the dates that `weights` reach from it, over their completeness. Where those dates say
 * little, the nearest that do stand in.
 */
function shiftedBack(
  counts: Float64Array,
  exposure: Float64Array,
  weights: readonly number[],
  back = 0,
): Float64Array {
  const reach = (values: Float64Array, day: number): number =>
    sum(weights.map((weight, lag) => weight * (values[day + lag - back] ?? 0)));
  const exposed = exposure.map((_, day) => reach(exposure, day));
  const enough = exposed.reduce((a, b) => Math.max(a, b)) / 4;
  let latest = exposed.findIndex((value) => value >= enough);
  return exposed.map((value, day) => {
    if (value >= enough) latest = day;
    return reach(counts, latest) / exposed[latest];
  });
}

/** `asOf` is the day up to which reports are in. */
export function setUp(
  series: Series,
  options: InfectionsOptions,
  serialInterval: readonly number[],
  { imports, asOf }: { imports: Imports | undefined; asOf: number },
): Setup {
  const { delays = [], truncation } = options;
  const generation = withoutTail(serialInterval, TAIL);
  const delay = withoutTail(delays.map(({ mean, sd }) => gammaLags(mean, sd)).reduce(convolve, [1]), TAIL);
  for (const [key, { length }] of Object.entries({ serialInterval: generation, delays: delay }))
    if (length > LONGEST_LAG)
      refuse(`${mention(key)} reaches beyond ${LONGEST_LAG} days`, 'Check that the mean and SD are in days.');
  const warnings: Problem[] = [];
  const [first, last] = windowOf(series, options);
  const [firstShown, end] = [dayAt(series, first - 1) + 1, dayAt(series, last)];
  const recent = observationsOf(series, last, warnings).filter(
    ({ from }) =>
      from >= firstShown - RUN_IN_DAYS && reporting(truncation, asOf - from)[0] >= LEAST.completeness,
  );
  // The equation cannot explain a first case, so the zeros before it are left out.
  const opens = recent.findIndex(({ count, to }) => count > 0 || (imports?.on(to) ?? 0) > 0);
  const used = opens < 0 ? [] : recent.slice(opens);
  const cases = sum(used.map(({ count }) => count));
  if (used.length < LEAST.counts || end - used[0].from + 1 < LEAST.days || cases < LEAST.cases)
    refuse(
      `R by date of infection needs ${LEAST.cases} cases in ${LEAST.counts} counts over ${LEAST.days} days, and from the first case${about(series)} there ${cases === 1 ? 'is' : 'are'} ${countOf(cases, 'case')} in ${countOf(used.length, 'count')}`,
      `Use a longer series, or widen ${mention('from')} and ${mention('to')}.`,
    );
  const meanDelay = Math.ceil(sum(delay.map((probability, lag) => probability * lag)));
  const origin = used[0].from - Math.max(delay.length, generation.length + meanDelay);
  const observations = used.map(({ from, to, count }) => ({ from: from - origin, to: to - origin, count }));
  const byDay = (valueOf: (day: number) => number): Float64Array =>
    Float64Array.from({ length: end - origin + 1 }, (_, day) => valueOf(origin + day));
  const completeness = byDay((day) => reporting(truncation, asOf - day)[0]);
  const [counts, exposure] = [byDay(() => 0), byDay(() => 0)];
  for (const { from, to, count } of observations) {
    counts.fill(count / (to - from + 1), from, to + 1);
    exposure.set(completeness.subarray(from, to + 1), from);
  }
  const arrivals = byDay((day) => imports?.on(day) ?? 0);
  const watched = completeness.map((share, day) => (origin + day > dayAt(series, -1) ? share : 0));
  const week = Array<number>(7).fill(1 / 7);
  return {
    model: {
      observations,
      generation,
      delay,
      completeness,
      sensitivity: byDay((day) => reporting(truncation, asOf - day)[1]),
      imported: shiftedBack(arrivals, watched, delay),
      guess: shiftedBack(counts, exposure, convolve(delay, week), 3).map((count) => count + 0.1),
      hasWeekdays:
        series.dated && observations.filter(({ from, to }) => from === to).length >= LEAST.daysForWeekdays,
    },
    origin,
    shown: Math.max(firstShown, used[0].from) - origin,
    warnings,
  };
}

/**
 * What each week, and the weeks before it, say about those to come. All is on the scale of log(1 + count).
 * docs/forecasting.md describes the method.
 */
import { quantile, sum } from '../../math/statistics.ts';
import type { Week } from './weeks.ts';

export const HORIZONS: readonly number[] = [1, 2, 3, 4];

export interface Signals {
  /** NaN in a missing week. */
  readonly reported: number;
  /** The week has no value, and its signals lean on a later one. */
  readonly isInterpolated: boolean;
  /** The reported value without dumps and lapses in reporting. Forecasts start from it. */
  readonly level: number;
  /** How much weekly growth has lately jumped about. */
  readonly noise: number;
  /** The relative error of counting alone. */
  readonly countingError: number;
  /** The relative error of a nowcast that stands in for the week, or 0. */
  readonly nowcastError: number;
  /** From 0, how unusual this week's reporting was. */
  readonly doubt: number;
  /** The terms whose weights are the same for every series. */
  readonly common: Record<CommonTerm, number>;
  /** For each horizon, the terms whose weights each series learns from its own past. */
  readonly own: readonly (readonly number[])[];
}

export type CommonTerm = keyof ReturnType<typeof commonTerms>;

export const WEEKS_IN_YEAR = 365.25 / 7;
const MOST_YEARS = 5;
/** Weekly growth that jumps about by this much is trusted by half. */
const HALF_TRUSTED_NOISE = 0.4;
const HALF_TRUSTED_SCATTER = 0.25;
const LAPSE = { leastCount: 50, mostWeeks: 2 };
const ODD_WEEK = { leastCount: 50, leastJump: Math.log(3), timesNoise: 5 };

/** Near `value` while that is small, and never beyond `limit`, so that no wild week is extrapolated. */
function capped(value: number, limit = 1): number {
  return limit * Math.tanh(value / limit);
}

function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return quantile(0.5, sorted.length, (rank) => sorted[rank]);
}

/** `unit` is the value that counts as one person. The first and the last week must have values. */
export function signalsOf(weeks: readonly Week[], unit: number): Signals[] {
  const reported = weeks.map(({ value }) => Math.log1p(value / unit));
  const filled = interpolated(reported);
  const days: (readonly number[] | undefined)[] = [];
  const levels: number[] = [];
  // Both sums start from one made-up week of middling noise, which never fades.
  let [jumps, jumpWeight] = [0, 0];
  const noise = (): number => (jumps + 0.25) / (jumpWeight + 1);
  let setAside: number | undefined;
  return weeks.map((week, t) => {
    const counts = week.days?.map((count) => count / unit);
    const today = counts && withoutDumps(counts, days[t - 1], days[t - 2], weeks[t - 1]?.days, unit);
    days.push(today);
    const seen = today ? Math.log1p(sum(today)) : filled[t];
    // A jump that lasts a second week was real.
    const isConfirmed = setAside !== undefined && Math.abs(seen - setAside) < Math.abs(seen - levels[t - 1]);
    if (setAside !== undefined && isConfirmed) levels[t - 1] = setAside;
    const isLapse =
      seen === 0 &&
      levels[t - 1] >= Math.log1p(LAPSE.leastCount) &&
      filled.slice(Math.max(0, t - LAPSE.mostWeeks), t).some((value) => value > 0);
    const isOdd =
      !isLapse && !isConfirmed && seen + filled[t - 1] > 0 && isOddWeek(seen, levels, noise(), today);
    setAside = isOdd ? seen : undefined;
    const level = isLapse ? levels[t - 1] : isOdd ? (3 * levels[t - 1] + seen) / 4 : seen;
    levels.push(level);

    const growth = (back: number): number => (t > back ? levels[t - back] - levels[t - back - 1] : 0);
    if (t >= 2) {
      jumps = 0.85 * jumps + Math.min(1.5, Math.abs(growth(0) - growth(1)));
      jumpWeight = 0.85 * jumpWeight + 1;
    }
    const countingError = 1 / Math.sqrt(mean(levels.slice(-3).map(Math.exp)));
    const within = withinWeek(isOdd || isLapse ? undefined : today, days[t - 1], days[t - 2], growth(0));
    // A mean of a few weeks is no level for an outbreak to return to.
    const gapToYear = Math.min(1, t / 52) * (mean(levels.slice(-52)) - level);
    const common = commonTerms(growth, noise(), countingError, within, gapToYear);
    // Growth that has held for four weeks lets a series learn to keep it undamped.
    const lately = [0, 1, 2, 3].map(growth);
    const steadyGrowth = capped(growth(0)) / (1 + ((Math.max(...lately) - Math.min(...lately)) / 0.1) ** 2);
    const recentGap = mean(levels.slice(-8)) - level;
    return {
      reported: Number.isNaN(week.observed) ? reported[t] : Math.log1p(week.observed / unit),
      isInterpolated: Number.isNaN(week.value),
      level,
      noise: noise(),
      countingError,
      nowcastError: week.nowcastError ?? 0,
      doubt: capped(Math.abs(filled[t] - level)) + within.unreported,
      common,
      own: HORIZONS.map((horizon) => [
        horizon * steadyGrowth,
        recentGap,
        common.gapToYear,
        ...seasonalTerms(levels, horizon),
      ]),
    };
  });
}

function commonTerms(
  growth: (back: number) => number,
  noise: number,
  countingError: number,
  within: WithinWeek,
  gapToYear: number,
): Record<
  | 'growth'
  | 'rise'
  | 'noisyGrowth'
  | 'smallCountGrowth'
  | 'previousGrowth'
  | 'olderGrowth'
  | 'acceleration'
  | 'agreedGrowth'
  | 'medianDay'
  | 'turn'
  | 'unreported'
  | 'gapToYear',
  number
> {
  const trust = 1 / (1 + (noise / HALF_TRUSTED_NOISE) ** 2);
  const latest = capped(growth(0));
  return {
    growth: trust * latest,
    rise: trust * Math.max(0, latest),
    noisyGrowth: (1 - trust) * latest,
    smallCountGrowth: countingError * growth(0),
    previousGrowth: trust * capped(growth(1)),
    olderGrowth: trust * capped(growth(3) + growth(4) + growth(5)),
    acceleration: trust * capped(growth(0) - growth(1), 0.2),
    agreedGrowth: within.agreement * latest,
    medianDay: within.agreement * capped(within.medianDay, 0.5),
    turn: within.agreement * capped(within.turn, 0.5),
    unreported: within.unreported,
    gapToYear: capped(gapToYear, 2),
  };
}

function interpolated(values: readonly number[]): number[] {
  const filled = [...values];
  let previous = 0;
  values.forEach((value, i) => {
    if (Number.isNaN(value)) return;
    for (let j = previous + 1; j < i; j++)
      filled[j] = values[previous] + ((value - values[previous]) * (j - previous)) / (i - previous);
    previous = i;
  });
  return filled;
}

type Days = readonly number[] | undefined;

function reportsIn(days: Days): number {
  return days?.filter((count) => count > 0).length ?? 0;
}

/** Cuts down a day of more than twice any other in three weeks, allowing for growth, unless last week had one too. */
function withoutDumps(
  days: readonly number[],
  last: Days,
  earlier: Days,
  lastAsReported: Days,
  unit: number,
): readonly number[] {
  if (!last || !earlier || !lastAsReported || reportsIn(days) < 2) return days;
  const [total, lastTotal, lastPeak] = [sum(days), sum(last), Math.max(...last)];
  const peak = Math.max(...days);
  const day = days.indexOf(peak);
  const growth = Math.max(1, (total - peak + 5) / (lastTotal - last[day] + 5));
  const usual = Math.max(...days.toSpliced(day, 1), growth * lastPeak, ...earlier);
  const isDump = peak > 2 * usual + 10 && peak > (2 * Math.max(...lastAsReported)) / unit;
  return isDump ? days.with(day, usual) : days;
}

/** A week far outside the last three and their trend, with too few daily reports to bear it out. */
function isOddWeek(seen: number, levels: readonly number[], noise: number, days: Days): boolean {
  if (levels.length < 3 || reportsIn(days) >= 3) return false;
  const recent = levels.slice(-3);
  const expected = [...recent, 2 * recent[2] - recent[1]];
  const jump = Math.max(seen - Math.max(...expected), Math.min(...expected) - seen);
  return (
    jump > Math.max(ODD_WEEK.leastJump, ODD_WEEK.timesNoise * noise) &&
    Math.max(seen, recent[2]) >= Math.log1p(ODD_WEEK.leastCount)
  );
}

interface WithinWeek {
  /** From 0 to 1, how well the days agree on the growth since the same day of last week. */
  readonly agreement: number;
  /** The growth of the median day, less that of the week. A holiday moves the week alone. */
  readonly medianDay: number;
  /** How much faster growth was at the end of the week than at its start, by Theil and Sen's slope. */
  readonly turn: number;
  /** The usual share of the days that had no report this week. */
  readonly unreported: number;
}

function withinWeek(days: Days, last: Days, earlier: Days, growth: number): WithinWeek {
  const nothing = { agreement: 0, medianDay: 0, turn: 0, unreported: 0 };
  if (!days || !last || !earlier) return nothing;
  const skipped = days.map((count, i) =>
    count === 0 && last[i] > 0 && earlier[i] > 0 ? last[i] + earlier[i] : 0,
  );
  const unreported = sum(skipped) / (sum(last) + sum(earlier) + 20);
  const paired = [...days.keys()].filter((i) => days[i] > 0 && last[i] > 0);
  if (paired.length < 3) return { ...nothing, unreported };
  const ratios = paired.map((i) => Math.log((days[i] + 1) / (last[i] + 1)));
  const middle = median(ratios);
  const scatter = mean(ratios.map((ratio) => Math.abs(ratio - middle)));
  const slopes: number[] = [];
  for (let j = 1; j < paired.length; j++)
    for (let i = 0; i < j; i++) slopes.push((ratios[j] - ratios[i]) / (paired[j] - paired[i]));
  return {
    agreement: 1 / (1 + (scatter / HALF_TRUSTED_SCATTER) ** 2),
    medianDay: middle - growth,
    turn: 7 * median(slopes),
    unreported,
  };
}

/** How the same weeks changed in earlier years, and how far their level is from today's. More years count for more. */
function seasonalTerms(levels: readonly number[], horizon: number): [change: number, gap: number] {
  const now = levels.length - 1;
  const smooth = (t: number): number => (levels[t - 1] + 2 * levels[t] + levels[t + 1]) / 4;
  const changes: number[] = [];
  const targets: number[] = [];
  for (let years = 1; years <= MOST_YEARS; years++) {
    const then = now - Math.round(years * WEEKS_IN_YEAR);
    if (then < 1) break;
    changes.push(capped(smooth(then + horizon) - smooth(then)));
    targets.push(smooth(then + horizon));
  }
  if (changes.length === 0) return [0, 0];
  const credit = changes.length / (changes.length + 1);
  return [credit * mean(changes), credit * capped(median(targets) - levels[now])];
}

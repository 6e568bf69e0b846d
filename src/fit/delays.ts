/** The distribution of the delay from a case's date to its report, allowing for long delays that cannot show yet. */
import { formatDate } from '../base/dates.ts';
import type { Report } from '../data/series/variables.ts';
import { gammaLagCdf } from '../math/lags.ts';
import { nelderMead } from '../math/nelder-mead.ts';
import { type Interval, NORMAL_975, sum } from '../math/statistics.ts';

/** The delay in days from the date of a case to its report. */
export interface ReportingDelay {
  /** The last day whose reports are in. */
  as_of: string;
  /** The cases that have both dates, in order. */
  cases: number;
  /** The mean of their delays, which is too short while recent cases are still being reported. */
  observed_mean: number;
  /**
   * For each delay up to the longest seen, its cases, and its probability among such delays once truncation is
   * allowed for. Null if the cases do not determine it.
   */
  days: { delay: number; cases: number; probability: number | null }[];
  /** The gamma distribution of greatest likelihood, with 95% confidence intervals. Null if the cases do not determine it. */
  gamma: { mean: number; mean_ci95: Interval; sd: number; sd_ci95: Interval } | null;
}

const LEAST_CASES = 10;
/** An interval may reach this factor to either side of its estimate. */
const WIDEST_FACTOR = 3;
const rounded = (value: number): number => Number(value.toPrecision(4));

/** Lynden-Bell's estimate. Each delay's share among those no longer comes from the cases old enough to show it. */
function productLimit(byDelay: readonly number[], byAge: ReadonlyMap<number, number>): (number | null)[] {
  const probabilities = byDelay.map((): number | null => null);
  const shortest = byDelay.findIndex((cases) => cases > 0);
  let younger = sum([...byAge].map(([age, cases]) => (age < byDelay.length ? cases : 0)));
  let [within, left] = [sum(byDelay), 1];
  for (let delay = byDelay.length - 1; delay >= 0; within -= byDelay[delay--]) {
    younger -= byAge.get(delay) ?? 0;
    const share = byDelay[delay] > 0 ? byDelay[delay] / (within - younger) : 0;
    if (share > 1 - 1e-9 && delay > shortest) return byDelay.map(() => null);
    probabilities[delay] = rounded(left * share);
    left *= 1 - share;
  }
  return probabilities;
}

function gammaFit(
  byDelay: readonly number[],
  byAge: ReadonlyMap<number, number>,
  guess: number,
): ReportingDelay['gamma'] {
  const cost = ([logMean, logSd]: readonly number[]): number => {
    if (Math.abs(logMean - logSd) > 4 || Math.abs(logMean) > 8) return Infinity;
    const cdf = gammaLagCdf(Math.exp(logMean), Math.exp(logSd));
    // The floor bounds what a mistyped date can do.
    const logOf = (probability: number): number => Math.log(Math.max(1e-12, probability));
    let total = 0;
    for (const [age, cases] of byAge) total += cases * Math.log(cdf(age));
    byDelay.forEach((cases, delay) => (total -= cases && cases * logOf(cdf(delay) - cdf(delay - 1))));
    return Number.isFinite(total) ? total : Infinity;
  };
  const { point, value } = nelderMead(cost, [Math.log(guess), Math.log(guess) - 0.3], {
    step: 0.3,
    tolerance: 1e-6,
  });
  const step = 0.02;
  const bend = (a: number, b: number): number =>
    sum([step, -step].map((by) => cost([point[0] + a * by, point[1] + b * by]) - value)) / step ** 2;
  const [mm, ss] = [bend(1, 0), bend(0, 1)];
  const determinant = mm * ss - ((bend(1, 1) - bend(1, -1)) / 4) ** 2;
  const factors = [ss, mm].map((other) => Math.exp(NORMAL_975 * Math.sqrt(other / determinant)));
  if (!(Number.isFinite(determinant) && determinant > 0 && factors.every((factor) => factor < WIDEST_FACTOR)))
    return null;
  const [mean, sd] = point.map(Math.exp);
  const around = (estimate: number, factor: number): Interval => [
    rounded(estimate / factor),
    rounded(estimate * factor),
  ];
  return {
    mean: rounded(mean),
    mean_ci95: around(mean, factors[0]),
    sd: rounded(sd),
    sd_ci95: around(sd, factors[1]),
  };
}

/** Reports that take cases back are left out. Undefined if no case has both dates. */
export function reportingDelay(reports: readonly Report[], asOf: number): ReportingDelay | undefined {
  const usable = reports.filter(({ day, reported, count }) => count > 0 && reported >= day);
  if (usable.length === 0) return undefined;
  const longest = usable.reduce((most, { day, reported }) => Math.max(most, reported - day), 0);
  const byDelay = Array<number>(longest + 1).fill(0);
  const byAge = new Map<number, number>();
  for (const { day, reported, count } of usable) {
    byDelay[reported - day] += count;
    byAge.set(asOf - day, (byAge.get(asOf - day) ?? 0) + count);
  }
  const cases = sum(byDelay);
  const mean = sum(byDelay.map((count, delay) => count * delay)) / cases;
  const probabilities = productLimit(byDelay, byAge);
  return {
    as_of: formatDate(asOf),
    cases,
    observed_mean: rounded(mean),
    days: byDelay.map((count, delay) => ({ delay, cases: count, probability: probabilities[delay] })),
    gamma: cases >= LEAST_CASES && mean > 0 ? gammaFit(byDelay, byAge, mean) : null,
  };
}

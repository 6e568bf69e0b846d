/**
 * The joint density of infections, R and reported counts under the renewal equation. The unknowns are the logs of
 * each day's infections and R, in turn, so that their curvature is a band. The weekday effects and the error of the
 * truncation follow them.
 */
import type { AddTerm, Objective } from '../../math/laplace.ts';
import { negativeBinomialLogDensity } from '../../math/negative-binomial.ts';
import { sum } from '../../math/statistics.ts';

/** The cases of the days `from` to `to`, inclusive. */
export interface Observation {
  readonly from: number;
  readonly to: number;
  readonly count: number;
}

/** Days count from the first that is modelled, which is early enough to explain the first observation. */
export interface Renewal {
  readonly observations: readonly Observation[];
  /** By lag from 0. The days before its longest lag have no infectors, and grow at a steady rate. */
  readonly generation: readonly number[];
  /** By lag from 0, from infection to the date in the file. */
  readonly delay: readonly number[];
  /** By day, the share of its cases that has been reported. */
  readonly completeness: Float64Array;
  /** By day, how the log of that share moves with the log of the truncation's time scale. */
  readonly sensitivity: Float64Array;
  /** By day of infection, those who were infected elsewhere. */
  readonly imported: Float64Array;
  /** By day, a first guess at the infections, which sets how far chance can move them. */
  readonly guess: Float64Array;
  readonly hasWeekdays: boolean;
}

export interface Hyperparameters {
  /** The SD of the change in log R over `DRIFT_DAYS`. */
  readonly drift: number;
  /** The correlation of one day's change in log R with the next. */
  readonly persistence: number;
  /** The size of the negative binomial. */
  readonly size: number;
}

const DRIFT_DAYS = 14;
const PRIOR_SDS = { logR: 1, earlyGrowth: 0.3, earlyBend: 0.01, weekday: 1, truncation: 0.1 };

export const infectionsAt = (day: number): number => 2 * day;
export const rAt = (day: number): number => 2 * day + 1;

export function startOf({ guess }: Renewal): Float64Array {
  const x = new Float64Array(2 * guess.length + 8);
  guess.forEach((count, day) => (x[infectionsAt(day)] = Math.log(count)));
  return x;
}

/** The factor of each day's count, by its number modulo 7. Their mean is 1. */
export function weekdayFactors(x: Float64Array): number[] {
  const raw = Array.from(x.subarray(-8, -1), Math.exp);
  const total = sum(raw);
  return raw.map((factor) => (7 * factor) / total);
}

/** The log of the factor by which reports take longer than the truncation says. */
export const truncationError = (x: Float64Array): number => x[x.length - 1];

export function renewalObjective(model: Renewal, hyperparameters: Hyperparameters): Objective {
  return (x, add) => {
    const infections = model.guess.map((_, day) => Math.exp(x[infectionsAt(day)]));
    return (
      priorTerms(model, hyperparameters, x, add) +
      renewalTerms(model, infections, x, add) +
      countTerms(model, hyperparameters.size, infections, x, add)
    );
  };
}

function priorTerms(
  { guess, generation }: Renewal,
  { drift, persistence }: Hyperparameters,
  x: Float64Array,
  add: AddTerm,
): number {
  let total = 0;
  const normal = (positions: number[], slopes: number[], sd: number): void => {
    let value = 0;
    for (let i = 0; i < positions.length; i++) value += slopes[i] * x[positions[i]];
    add(positions, slopes, value / (sd * sd), 1 / (sd * sd));
    total += (value * value) / (2 * sd * sd) + Math.log(sd);
  };
  let variance = DRIFT_DAYS;
  for (let lag = 1; lag < DRIFT_DAYS; lag++) variance += 2 * (DRIFT_DAYS - lag) * persistence ** lag;
  const daily = drift / Math.sqrt(variance);
  const change = [persistence, -1 - persistence, 1];
  const innovation = daily * Math.sqrt(1 - persistence ** 2);
  normal([rAt(generation.length)], [1], PRIOR_SDS.logR);
  normal([rAt(0), rAt(1)], [-1, 1], daily);
  for (let day = 2; day < guess.length; day++)
    normal([rAt(day - 2), rAt(day - 1), rAt(day)], change, innovation);
  normal([infectionsAt(0), infectionsAt(1)], [-1, 1], PRIOR_SDS.earlyGrowth);
  for (let day = 2; day <= generation.length; day++)
    normal([day - 2, day - 1, day].map(infectionsAt), [1, -2, 1], PRIOR_SDS.earlyBend);
  for (let at = x.length - 8; at < x.length - 1; at++) normal([at], [1], PRIOR_SDS.weekday);
  normal([x.length - 1], [1], PRIOR_SDS.truncation);
  return total;
}

/** A day's infections are lognormal around R times the infectiousness, with about the variance of a Poisson count. */
function renewalTerms(
  { generation, imported, guess }: Renewal,
  infections: Float64Array,
  x: Float64Array,
  add: AddTerm,
): number {
  const lags = generation.length - 1;
  const positions = Array<number>(lags + 2).fill(0);
  const slopes = [...Array<number>(lags).fill(0.5), 1, -1];
  let total = 0;
  for (let day = lags; day < guess.length; day++) {
    let infectiousness = 0;
    for (let lag = 1; lag <= lags; lag++)
      infectiousness += generation[lag] * (infections[day - lag] + imported[day - lag]);
    for (let lag = 1; lag <= lags; lag++) {
      positions[lags - lag] = infectionsAt(day - lag);
      slopes[lags - lag] = (-generation[lag] * infections[day - lag]) / infectiousness;
    }
    positions[lags] = infectionsAt(day);
    positions[lags + 1] = rAt(day);
    const residual = x[infectionsAt(day)] - x[rAt(day)] - Math.log(infectiousness);
    const precision = guess[day] + 0.5;
    add(positions, slopes, precision * residual, precision);
    total += (precision * residual * residual) / 2;
  }
  return total;
}

function countTerms(
  { observations, delay, completeness, sensitivity, hasWeekdays }: Renewal,
  size: number,
  infections: Float64Array,
  x: Float64Array,
  add: AddTerm,
): number {
  const factors = weekdayFactors(x);
  let total = 0;
  for (const { from, to, count } of observations) {
    const earliest = from - delay.length + 1;
    const border = to - earliest + 1;
    const [positions, slopes]: number[][] = [[], []];
    for (let i = 0; i < border + 8; i++) {
      positions.push(i < border ? infectionsAt(earliest + i) : x.length - 8 + i - border);
      slopes.push(0);
    }
    let mean = 0;
    for (let day = from; day <= to; day++) {
      const share = factors[day % 7] * completeness[day] * Math.exp(sensitivity[day] * truncationError(x));
      let own = 0;
      for (let lag = 0; lag < delay.length; lag++) {
        const part = share * delay[lag] * infections[day - lag];
        slopes[day - lag - earliest] += part;
        own += part;
      }
      mean += own;
      if (hasWeekdays) slopes[border + (day % 7)] += own;
      slopes[border + 7] += own * sensitivity[day];
    }
    for (let i = 0; i < slopes.length; i++) slopes[i] /= mean;
    if (hasWeekdays) for (let i = 0; i < 7; i++) slopes[border + i] -= factors[i] / 7;
    const damping = size / (size + mean);
    add(positions, slopes, damping * (mean - count), (damping * mean * (size + count)) / (size + mean));
    total -= negativeBinomialLogDensity(count, mean, size);
  }
  return total;
}

/** The mean of an observation. */
export function expectedCount(model: Renewal, { from, to }: Observation, x: Float64Array): number {
  const factors = weekdayFactors(x);
  let mean = 0;
  for (let day = from; day <= to; day++)
    mean +=
      factors[day % 7] *
      model.completeness[day] *
      Math.exp(model.sensitivity[day] * truncationError(x)) *
      sum(model.delay.map((probability, lag) => probability * Math.exp(x[infectionsAt(day - lag)])));
  return mean;
}

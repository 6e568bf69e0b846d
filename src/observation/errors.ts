/** How a report departs from its expected value, under each distribution of errors. */
import { logCountProbability, logRising } from '../math/densities.ts';
import { digamma, logBeta, normalCdf } from '../math/gamma-beta.ts';
import type { Random } from '../math/random.ts';
import { HALF_LOG_TWO_PI, logGamma } from '../math/special.ts';
import { beta, countAtDeviate, gamma, poisson } from '../math/variates.ts';
import type { ObservationSpec } from '../scenario/schema/calibrate.ts';
import type { Report } from './reports.ts';

/** The likelihood of one report. `spread` is the `k` or `sd`. A setting out of its range gives NaN. */
export interface Likelihood {
  readonly log: (expected: number, spread: number) => number;
  /** The derivatives of `log` by the two. */
  readonly slopes: (expected: number, spread: number) => [number, number];
}

/** Rounding in a solver can leave a flow or a share this far out of its range. */
const ROUNDING = 1e-6;
/** Beyond this, the dispersion makes no difference that a derivative could show. */
const FLAT_DISPERSION = 1e8;

const asMean = (expected: number): number => (expected >= 0 ? expected : expected > -ROUNDING ? 0 : NaN);
const asShare = (expected: number): number =>
  expected <= 1 ? asMean(expected) : expected < 1 + ROUNDING ? 1 : NaN;
/** count x value, which is 0 for a count of 0 whatever the value. */
const times = (count: number, value: number): number => (count > 0 ? count * value : 0);
const normalDensity = (z: number): number => Math.exp(-0.5 * z * z - HALF_LOG_TWO_PI);

export function likelihoodOf(spec: ObservationSpec, report: Report): Likelihood {
  const { log, slopes } = plainLikelihood(spec, report);
  const { floor } = spec;
  if (!floor) return { log, slopes };
  return {
    log: (expected, spread) => Math.log(Math.exp(log(expected, spread)) + floor),
    slopes: (expected, spread) => {
      const share = 1 / (1 + floor * Math.exp(-log(expected, spread)));
      const [first, second] = slopes(expected, spread);
      return [times(share, first), times(share, second)];
    },
  };
}

function plainLikelihood(spec: ObservationSpec, { value, tested = 0 }: Report): Likelihood {
  const rest = tested - value;
  const ways = 'tested' in spec ? logGamma(tested + 1) - logGamma(value + 1) - logGamma(rest + 1) : 0;
  switch (spec.distribution) {
    case 'poisson':
      return countLikelihood(value, false);
    case 'negative_binomial':
      return countLikelihood(value, true);
    case 'normal':
      return spec.rounded ? roundedLikelihood(value) : normalLikelihood(value);
    case 'lognormal': {
      const { log, slopes } = normalLikelihood(Math.log(value));
      return {
        log: (median, sd) => log(Math.log(asMean(median)), sd) - Math.log(value),
        slopes: (median, sd) => {
          const [first, second] = slopes(Math.log(median), sd);
          return [first / median, second];
        },
      };
    }
    case 'binomial':
      return {
        log: (expected) => {
          const p = asShare(expected);
          return ways + times(value, Math.log(p)) + times(rest, Math.log1p(-p)) + 0 * p;
        },
        slopes: (p) => [times(value, 1 / p) - times(rest, 1 / (1 - p)), 0],
      };
    case 'beta_binomial':
      return {
        log: (expected, k) => {
          const p = k > 0 ? asShare(expected) : NaN;
          if (p === 0 || p === 1) return value === p * tested ? 0 : -Infinity;
          return p > 0
            ? ways + logBeta(value + p * k, rest + (1 - p) * k) - logBeta(p * k, (1 - p) * k)
            : NaN;
        },
        slopes: (p, k) => {
          const rise = (count: number, from: number): number =>
            times(count, (digamma(from + count) - digamma(from)) / count);
          const [byA, byB] = [rise(value, p * k), rise(rest, (1 - p) * k)];
          return [k * (byA - byB), p * byA + (1 - p) * byB - rise(tested, k)];
        },
      };
  }
}

/** A function that remembers its last answer. The reports of a stream, and the particles of a filter, mostly share a k. */
function remembering(f: (k: number) => number): (k: number) => number {
  const last = Float64Array.of(NaN, NaN);
  return (k) => {
    if (k !== last[0]) last[1] = f((last[0] = k));
    return last[1];
  };
}

const digammaOfK = remembering(digamma);

function countLikelihood(count: number, isDispersed: boolean): Likelihood {
  const logFactorial = logGamma(count + 1);
  const constant = remembering((k) => logRising(count, k) - logFactorial);
  return {
    log: (expected, spread) => {
      const k = isDispersed ? spread : Infinity;
      return k > 0 ? logCountProbability(count, asMean(expected), k, constant(k)) : NaN;
    },
    slopes: (expected, k) => {
      const mean = asMean(expected);
      if (!isDispersed || k > FLAT_DISPERSION) return [times(count, 1 / mean) - 1, 0];
      const rising = count > 0 ? digamma(count + k) - digammaOfK(k) : 0;
      return [
        times(count, 1 / mean) - (count + k) / (mean + k),
        rising - Math.log1p(mean / k) + (mean - count) / (mean + k),
      ];
    },
  };
}

function normalLikelihood(value: number): Likelihood {
  return {
    log: (mean, sd) =>
      sd === 0 ? -Infinity : -0.5 * ((value - mean) / sd) ** 2 - Math.log(sd) - HALF_LOG_TWO_PI,
    slopes: (mean, sd) => [(value - mean) / sd ** 2, (((value - mean) / sd) ** 2 - 1) / sd],
  };
}

function roundedLikelihood(count: number): Likelihood {
  const [low, high] = [count > 0 ? count - 0.5 : -Infinity, count + 0.5];
  const probability = (mean: number, sd: number): number => {
    const [from, to] = [(low - mean) / sd, (high - mean) / sd];
    return from > 0 ? normalCdf(-from) - normalCdf(-to) : normalCdf(to) - normalCdf(from);
  };
  return {
    log: (mean, sd) =>
      sd >= 0 && Number.isFinite(mean) ? Math.log(probability(mean, sd || Number.MIN_VALUE)) : NaN,
    slopes: (mean, sd) => {
      const [from, to, scale] = [(low - mean) / sd, (high - mean) / sd, sd * probability(mean, sd)];
      const [atFrom, atTo] = [normalDensity(from), normalDensity(to)];
      return sd > 0 ? [(atFrom - atTo) / scale, (times(atFrom, from) - times(atTo, to)) / scale] : [0, 0];
    },
  };
}

/** A report as it might be made. */
export function simulatedReport(
  spec: ObservationSpec,
  random: Random,
  expected: number,
  spread: number,
  tested = 0,
): number {
  const mean = Math.max(0, expected);
  if (!Number.isFinite(expected) || !(spread >= 0)) return NaN;
  switch (spec.distribution) {
    case 'poisson':
      return poisson(random, mean);
    case 'negative_binomial':
      return spread > 0
        ? poisson(random, spread > FLAT_DISPERSION ? mean : (mean * gamma(random, spread)) / spread)
        : NaN;
    case 'normal': {
      const value = expected + spread * random.normal();
      return spec.rounded ? Math.max(0, Math.round(value)) : value;
    }
    case 'lognormal':
      return mean * Math.exp(spread * random.normal());
    default: {
      const isFixed = spec.distribution === 'binomial' || mean === 0 || mean >= 1;
      const p = isFixed ? Math.min(1, mean) : beta(random, mean * spread, (1 - mean) * spread);
      if (!(p > 1e-12 && p < 1 - 1e-12)) return Math.round(p) * tested;
      return countAtDeviate(random.normal(), p * tested, tested, Math.round(p * tested));
    }
  }
}

/** A report on a scale where its errors are of about one size throughout. */
export function stabilised(spec: ObservationSpec, value: number): number {
  if (spec.distribution === 'normal') return value;
  return spec.distribution === 'lognormal' ? Math.log(value) : Math.sqrt(value);
}

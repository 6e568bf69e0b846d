/** The density, the distribution function and the partial moments of each family of `distribution.ts`, untruncated. */
import { betaCdf, gammaCdf, logBeta, normalCdf } from './gamma-beta.ts';
import { bisect, HALF_LOG_TWO_PI, logGamma, stirlingError } from './special.ts';

/** A family of distributions, with its settings named as scenario files name them. */
export type Family<Value = number> =
  | { distribution: 'uniform'; min: Value; max: Value }
  | { distribution: 'normal' | 'lognormal' | 'gamma' | 'weibull'; mean: Value; sd: Value }
  | { distribution: 'exponential' | 'poisson'; mean: Value }
  | { distribution: 'beta'; a: Value; b: Value }
  | { distribution: 'negative_binomial'; mean: Value; k: Value }
  | { distribution: 'zeta'; exponent: Value; cutoff?: Value };

export interface Density {
  readonly support: readonly [least: number, greatest: number];
  /** For a distribution of whole numbers, this is the log probability. */
  readonly logDensity: (x: number) => number;
  /** The derivative of `logDensity`. A distribution of whole numbers has none. */
  readonly slope?: (x: number) => number;
  /** The mean of X to this power where X is at most x, and of 0 elsewhere. Power 0 gives the distribution function. */
  readonly below: (x: number, power: 0 | 1 | 2) => number;
}

const POSITIVE = [0, Infinity] as const;

export function densityOf(family: Family): Density {
  switch (family.distribution) {
    case 'uniform': {
      const { min, max } = family;
      return {
        support: [min, max],
        logDensity: () => -Math.log(max - min),
        slope: () => 0,
        below: (x, p) =>
          (Math.max(min, Math.min(max, x)) ** (p + 1) - min ** (p + 1)) / (p + 1) / (max - min),
      };
    }
    case 'normal': {
      const { mean, sd } = family;
      const logDensity = (x: number): number =>
        -0.5 * ((x - mean) / sd) ** 2 - Math.log(sd) - HALF_LOG_TWO_PI;
      return {
        support: [-Infinity, Infinity],
        logDensity,
        slope: (x) => (mean - x) / sd ** 2,
        below: (x, p) => {
          const edge =
            p > 0 && Number.isFinite(x) ? sd ** 2 * Math.exp(logDensity(x)) * (p > 1 ? x + mean : 1) : 0;
          return [1, mean, mean ** 2 + sd ** 2][p] * normalCdf((x - mean) / sd) - edge;
        },
      };
    }
    case 'lognormal': {
      const variance = Math.log1p((family.sd / family.mean) ** 2);
      const [centre, sd] = [Math.log(family.mean) - variance / 2, Math.sqrt(variance)];
      return {
        support: POSITIVE,
        logDensity: (x) => -0.5 * ((Math.log(x) - centre) / sd) ** 2 - Math.log(sd * x) - HALF_LOG_TWO_PI,
        slope: (x) => ((centre - Math.log(x)) / variance - 1) / x,
        below: (x, p) =>
          x > 0
            ? Math.exp(p * centre + (p * p * variance) / 2) * normalCdf((Math.log(x) - centre) / sd - p * sd)
            : 0,
      };
    }
    case 'exponential':
      return gammaDensity(1, family.mean);
    case 'gamma':
      return gammaDensity((family.mean / family.sd) ** 2, family.sd ** 2 / family.mean);
    case 'weibull': {
      const { power, scale } = weibullShape(family.mean, family.sd);
      const hazard = (x: number): number => (Math.max(0, x) / scale) ** (1 / power);
      return {
        support: POSITIVE,
        logDensity: (x) => Math.log(hazard(x) / (power * x)) - hazard(x),
        slope: (x) => ((1 - hazard(x)) / power - 1) / x,
        below: (x, p) => scale ** p * Math.exp(logGamma(1 + p * power)) * gammaCdf(hazard(x), 1 + p * power),
      };
    }
    case 'beta': {
      const { a, b } = family;
      const scale = logBeta(a, b);
      return {
        support: [0, 1],
        logDensity: (x) => (a - 1) * Math.log(x) + (b - 1) * Math.log1p(-x) - scale,
        slope: (x) => (a - 1) / x - (b - 1) / (1 - x),
        below: (x, p) => Math.exp(logBeta(a + p, b) - scale) * betaCdf(x, a + p, b),
      };
    }
    case 'poisson':
      return countDensity(family.mean, Infinity);
    case 'negative_binomial':
      return countDensity(family.mean, family.k);
    case 'zeta': {
      const { exponent, cutoff = Infinity } = family;
      const total = polylog(exponent, cutoff);
      return {
        support: [1, Infinity],
        logDensity: (k) => -exponent * Math.log(k) - k / cutoff - Math.log(total),
        below: (x, p) => polylog(exponent - p, cutoff, Math.floor(x)) / total,
      };
    }
  }
}

/** A Weibull variate is `scale` times an exponential one to this `power`. */
export function weibullShape(mean: number, sd: number): { power: number; scale: number } {
  const spread = Math.log1p((sd / mean) ** 2);
  const power = bisect(0, 100, (p) => logGamma(1 + 2 * p) - 2 * logGamma(1 + p) >= spread);
  return { power, scale: mean / Math.exp(logGamma(1 + power)) };
}

function gammaDensity(shape: number, scale: number): Density {
  const constant = logGamma(shape) + shape * Math.log(scale);
  return {
    support: POSITIVE,
    logDensity: (x) => (shape - 1) * Math.log(x) - x / scale - constant,
    slope: (x) => (shape - 1) / x - 1 / scale,
    below: (x, p) => [1, shape, shape * (shape + 1)][p] * scale ** p * gammaCdf(x / scale, shape + p),
  };
}

/** ln Γ(k + count) / (Γ(k) k^count), which is 0 for an infinite k. */
export function logRising(count: number, k: number): number {
  if (k === Infinity || count === 0) return 0;
  if (k < 10) return logGamma(count + k) - logGamma(k) - count * Math.log(k);
  // The difference of two large logarithms would lose its digits.
  return (count + k - 0.5) * Math.log1p(count / k) - count + stirlingError(count + k) - stirlingError(k);
}

/** Under the negative binomial with variance mean + mean²/k, which is Poisson for an infinite k. */
export function logCountProbability(
  count: number,
  mean: number,
  k: number,
  constant = logRising(count, k) - logGamma(count + 1),
): number {
  const own = count > 0 ? count * Math.log(mean) : 0;
  return constant + own - (k === Infinity ? mean : (count + k) * Math.log1p(mean / k));
}

function countDensity(mean: number, k: number): Density {
  /** The factorial moment of this order, up to x. */
  const falling = (x: number, order: number): number => {
    const last = Math.floor(x) - order;
    if (last < 0) return 0;
    const share =
      last === Infinity
        ? 1
        : k === Infinity
          ? 1 - gammaCdf(mean, last + 1)
          : betaCdf(k / (k + mean), k + order, last + 1);
    return share * mean ** order * (order > 1 ? 1 + 1 / k : 1);
  };
  return {
    support: POSITIVE,
    logDensity: (count) => logCountProbability(count, mean, k),
    below: (x, p) => falling(x, p) + (p > 1 ? falling(x, 1) : 0),
  };
}

/** The sum of k^-exponent exp(-k / cutoff) up to `last`: a thousand terms, then the rest as an integral over ln k. */
export function polylog(exponent: number, cutoff = Infinity, last = Infinity): number {
  const term = (k: number): number => k ** -exponent * Math.exp(-k / cutoff);
  const terms = 1000;
  let total = 0;
  for (let k = 1; k <= Math.min(terms, last); k++) total += term(k);
  const [start, end] = [terms + 0.5, Math.min(50 * cutoff, last + 0.5)];
  if (end === Infinity) return exponent > 1 ? total + start ** (1 - exponent) / (exponent - 1) : Infinity;
  const span = Math.log(end / start);
  const step = last < 50 * cutoff ? span / Math.ceil(span / 0.002) : 0.002;
  if (span > 0)
    for (let k = start * Math.exp(step / 2); k < end; k *= Math.exp(step)) total += step * k * term(k);
  return total;
}

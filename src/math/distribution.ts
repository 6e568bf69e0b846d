import type { Scratch } from '../base/scratch.ts';
import type { Random } from './random.ts';
import { bisect, logGamma } from './special.ts';
import { beta, gamma, poisson, zeta } from './variates.ts';
import { StripSampler } from './strip-sampler.ts';

/** A distribution, with its settings named as scenario files name them. */
export type Distribution<Value = number> =
  | { distribution: 'uniform'; min: Value; max: Value }
  | { distribution: 'normal' | 'lognormal' | 'gamma' | 'weibull'; mean: Value; sd: Value }
  | { distribution: 'exponential' | 'poisson'; mean: Value }
  | { distribution: 'beta'; a: Value; b: Value }
  | { distribution: 'negative_binomial'; mean: Value; k: Value }
  | { distribution: 'zeta'; exponent: Value; cutoff?: Value };

export type Sampler = (random: Random) => number;

/** Fills an array with draws. `in` gives a sampler for arrays in that scratch, which may be faster. */
export interface BulkSampler {
  (random: Random, values: Float64Array): void;
  readonly in?: (scratch: Scratch, name: string) => BulkSampler;
}

export function samplerOf(law: Distribution): Sampler {
  switch (law.distribution) {
    case 'uniform':
      return (random) => law.min + (law.max - law.min) * random.uniform();
    case 'normal':
      return (random) => law.mean + law.sd * random.normal();
    case 'lognormal': {
      const variance = Math.log1p((law.sd / law.mean) ** 2);
      const spread = Math.sqrt(variance);
      return (random) => law.mean * Math.exp(spread * random.normal() - variance / 2);
    }
    case 'gamma': {
      const shape = (law.mean / law.sd) ** 2;
      return shape === Infinity ? () => law.mean : (random) => (gamma(random, shape) * law.mean) / shape;
    }
    case 'weibull': {
      const spread = Math.log1p((law.sd / law.mean) ** 2);
      const power = bisect(0, 100, (p) => logGamma(1 + 2 * p) - 2 * logGamma(1 + p) >= spread);
      const scale = law.mean / Math.exp(logGamma(1 + power));
      return spread === 0 ? () => law.mean : (random) => scale * random.exponential() ** power;
    }
    case 'exponential':
      return (random) => law.mean * random.exponential();
    case 'beta':
      return (random) => beta(random, law.a, law.b);
    case 'poisson':
      return (random) => poisson(random, law.mean);
    case 'negative_binomial':
      return (random) => poisson(random, (gamma(random, law.k) * law.mean) / law.k);
    case 'zeta':
      return law.cutoff === undefined
        ? (random) => zeta(random, law.exponent)
        : cutOffZeta(law.exponent, law.cutoff);
  }
}

/** For very many draws, where a table that takes time to set up pays. */
export function bulkSamplerOf(law: Distribution): BulkSampler {
  if (law.distribution !== 'beta' || !(law.a > 1.001 && law.b > 1.001 && law.a + law.b < 1e9)) {
    const sample = samplerOf(law);
    return (random, values) => values.forEach((_, i) => (values[i] = sample(random)));
  }
  const { a, b } = law;
  const mode = (a - 1) / (a + b - 2);
  const density = (x: number): number =>
    Math.exp((a - 1) * Math.log(x / mode) + (b - 1) * (Math.log1p(-x) - Math.log1p(-mode)));
  // With a peak of 1, the area under the density is about 2.5 standard deviations, which makes some 4,000 strips.
  let strips: StripSampler | undefined;
  const fillerIn = (scratch?: Scratch, name?: string): BulkSampler =>
    (strips ??= new StripSampler(density, mode, Math.sqrt(momentsOf(law).variance) / 1600)).fillerIn(
      scratch,
      name,
    );
  return Object.assign((random: Random, values: Float64Array) => fillerIn()(random, values), {
    in: fillerIn,
  });
}

/**
 * Probability proportional to k^-exponent exp(-k / cutoff). Picks a block [2^j, 2^(j+1)) by the probability at its start,
 * then a value in it by rejection, which works for exponents of 1 and below too.
 */
function cutOffZeta(exponent: number, cutoff: number): Sampler {
  const logProbability = (k: number): number => -exponent * Math.log(k) - (k - 1) / cutoff;
  const ends: number[] = [];
  let total = 0;
  for (let block = 0; block < 53; block++)
    ends.push((total += 2 ** block * Math.exp(logProbability(2 ** block))));
  return (random) => {
    for (;;) {
      const u = random.uniform() * total;
      let block = 0;
      while (ends[block] < u) block++;
      const start = 2 ** block;
      const k = start + Math.floor(random.uniform() * start);
      if (random.exponential() >= logProbability(start) - logProbability(k)) return k;
    }
  };
}

/** The mean and variance, either of which may be infinite. */
export function momentsOf(law: Distribution): { mean: number; variance: number } {
  switch (law.distribution) {
    case 'uniform':
      return { mean: (law.min + law.max) / 2, variance: (law.max - law.min) ** 2 / 12 };
    case 'exponential':
      return { mean: law.mean, variance: law.mean ** 2 };
    case 'poisson':
      return { mean: law.mean, variance: law.mean };
    case 'negative_binomial':
      return { mean: law.mean, variance: law.mean + law.mean ** 2 / law.k };
    case 'beta': {
      const mean = law.a / (law.a + law.b);
      return { mean, variance: (mean * (1 - mean)) / (law.a + law.b + 1) };
    }
    case 'zeta': {
      const [total, first, second] = [0, 1, 2].map((power) => polylog(law.exponent - power, law.cutoff));
      const mean = first / total;
      return { mean, variance: second === Infinity ? Infinity : second / total - mean ** 2 };
    }
    default:
      return { mean: law.mean, variance: law.sd ** 2 };
  }
}

/** The sum over k of k^-exponent exp(-k / cutoff): a thousand terms, then the rest as an integral over ln k. */
function polylog(exponent: number, cutoff = Infinity): number {
  const term = (k: number): number => k ** -exponent * Math.exp(-k / cutoff);
  const [terms, step] = [1000, 0.002];
  let total = 0;
  for (let k = 1; k <= terms; k++) total += term(k);
  const start = terms + 0.5;
  if (cutoff === Infinity) return exponent > 1 ? total + start ** (1 - exponent) / (exponent - 1) : Infinity;
  for (let k = start * Math.exp(step / 2); k < 50 * cutoff; k *= Math.exp(step)) total += step * k * term(k);
  return total;
}

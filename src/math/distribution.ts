import type { Scratch } from '../base/scratch.ts';
import type { Random } from './random.ts';
import { densityOf, type Family, polylog, weibullShape } from './densities.ts';
import { bisect } from './special.ts';
import { beta, gamma, poisson, zeta } from './variates.ts';
import { StripSampler } from './strip-sampler.ts';

/** One of a family, perhaps truncated to the values from `min` to `max`. */
export type Distribution<Value = number> = Family<Value> & { min?: Value; max?: Value };

/** A truncated distribution that keeps less than this is sampled by inversion, and otherwise by drawing again. */
const LEAST_FOR_REDRAWING = 0.02;

export type Sampler = (random: Random) => number;

/** Fills an array with draws. `in` gives a sampler for arrays in that scratch, which may be faster. */
export interface BulkSampler {
  (random: Random, values: Float64Array): void;
  readonly in?: (scratch: Scratch, name: string) => BulkSampler;
}

function isTruncated({ distribution, min, max }: Distribution): boolean {
  return distribution !== 'uniform' && (min ?? max) !== undefined;
}

/** The least and the greatest value that can be drawn. */
export function boundsOf(law: Distribution): [least: number, greatest: number] {
  const { support, slope } = densityOf(law);
  const [least, greatest] = [
    Math.max(support[0], law.min ?? -Infinity),
    Math.min(support[1], law.max ?? Infinity),
  ];
  return slope ? [least, greatest] : [Math.ceil(least), Math.floor(greatest)];
}

/** As a density's `below`, from the distribution's `min` on, and not yet divided by the share that truncation keeps. */
function fromMin(law: Distribution): (x: number, power?: 0 | 1 | 2) => number {
  const { below, slope } = densityOf(law);
  const [least, greatest] = boundsOf(law);
  return (x, power = 0) =>
    x < least ? 0 : below(Math.min(x, greatest), power) - below(slope ? least : least - 1, power);
}

/** The share of its family that a truncated distribution keeps. */
export function shareKept(law: Distribution): number {
  return isTruncated(law) ? fromMin(law)(Infinity) : 1;
}

export function cdfOf(law: Distribution): (x: number) => number {
  const [below, kept] = [fromMin(law), shareKept(law)];
  return (x) => below(x) / kept;
}

export function quantileOf(law: Distribution): (level: number) => number {
  const [cdf, [least, greatest], { slope }] = [cdfOf(law), boundsOf(law), densityOf(law)];
  return (level) => {
    let [low, high] = [
      Math.max(least, Math.min(-1, greatest - 1)),
      Math.min(greatest, Math.max(1, least + 1)),
    ];
    while (low > least && cdf(low) >= level) low = Math.max(least, 4 * low);
    while (high < greatest && cdf(high) < level) high = Math.min(greatest, 4 * high);
    const x = bisect(low, high, (value) => cdf(value) >= level);
    return slope ? x : Math.round(x);
  };
}

export function samplerOf(law: Distribution): Sampler {
  const sample = familySampler(law);
  if (!isTruncated(law)) return sample;
  if (shareKept(law) < LEAST_FOR_REDRAWING) {
    const quantile = quantileOf(law);
    return (random) => quantile(random.uniform());
  }
  const { min = -Infinity, max = Infinity } = law;
  return (random) => {
    for (;;) {
      const value = sample(random);
      if (value >= min && value <= max) return value;
    }
  };
}

function familySampler(law: Family): Sampler {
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
      const { power, scale } = weibullShape(law.mean, law.sd);
      return law.sd === 0 ? () => law.mean : (random) => scale * random.exponential() ** power;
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

/** For a gamma distribution with one peak, a sampler by strips that fills arrays in a scratch. Its table is made once. */
export function tabledGammaOf(law: Distribution): BulkSampler['in'] {
  if (law.distribution !== 'gamma' || isTruncated(law)) return undefined;
  const { mean, sd } = law;
  const shape = (mean / sd) ** 2;
  if (!(shape > 1.001 && shape < 1e6)) return undefined;
  // Beyond this, the density is below the smallest double. The strips lie over shares of it.
  const reach = mean + 40 * sd + (800 * mean) / shape;
  const mode = (mean - mean / shape) / reach;
  const density = (x: number): number => Math.exp((shape - 1) * (Math.log(x / mode) + 1 - x / mode));
  let strips: StripSampler | undefined;
  return (scratch, name) => {
    const fill = (strips ??= new StripSampler(density, mode, sd / reach / 400)).fillerIn(scratch, name);
    return (random, values) => {
      fill(random, values);
      for (let i = 0; i < values.length; i++) values[i] *= reach;
    };
  };
}

/** For very many draws, where a table that takes time to set up pays. */
export function bulkSamplerOf(law: Distribution): BulkSampler {
  if (
    law.distribution !== 'beta' ||
    isTruncated(law) ||
    !(law.a > 1.001 && law.b > 1.001 && law.a + law.b < 1e9)
  ) {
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
  if (isTruncated(law)) {
    const below = fromMin(law);
    const [mean, square] = ([1, 2] as const).map((power) => below(Infinity, power) / below(Infinity));
    return { mean, variance: square === Infinity ? square : Math.max(0, square - mean ** 2) };
  }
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

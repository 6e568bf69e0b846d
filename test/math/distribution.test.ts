import { expect, test } from 'vitest';
import { type Distribution, momentsOf, samplerOf } from '../../src/math/distribution.ts';
import { Random } from '../../src/math/random.ts';
import { erlang } from '../../src/math/variates.ts';
import {
  expectFrequencies,
  expectMean,
  expectQuantiles,
  expectVariance,
  total,
} from '../support/statistics.ts';

const LEVELS = [0.001, 0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 0.999];

function sampleOf(law: Distribution): Float64Array {
  const [sample, random] = [samplerOf(law), new Random().restart(1, 0, JSON.stringify(law))];
  return new Float64Array(100_000).map(() => sample(random));
}

function expectMoments(values: Float64Array, law: Distribution): void {
  const { mean, variance } = momentsOf(law);
  expectMean(values, mean, variance);
  expectVariance(values, mean, variance);
}

/** Chances from `first` on, given the ratio of each to the one before. */
function chancesBy(ratio: (k: number) => number, first = 0): Map<number, number> {
  const weights = [1];
  for (let k = first + 1; k < 5000; k++) weights.push(weights[weights.length - 1] * ratio(k));
  const sum = total(weights);
  return new Map(weights.map((weight, i) => [first + i, weight / sum]));
}

// Quantiles from scipy.stats.
// prettier-ignore
test.for<[Distribution, number[]]>([
  [{ distribution: 'uniform', min: 2, max: 5 }, LEVELS.map((level) => 2 + 3 * level)],
  [{ distribution: 'exponential', mean: 3 }, LEVELS.map((level) => -3 * Math.log(1 - level))],
  [{ distribution: 'normal', mean: 3, sd: 2 }, [-3.180465, -1.652696, 0.4368969, 1.951199, 3, 4.048801, 5.563103, 7.652696, 9.180465]],
  [{ distribution: 'lognormal', mean: 4, sd: 2 }, [0.8310681, 1.1922, 1.952952, 2.792692, 3.577709, 4.583392, 6.554179, 10.73645, 15.40187]],
  [{ distribution: 'gamma', mean: 5, sd: 2 }, [0.9652113, 1.53459, 2.668512, 3.791758, 4.736011, 5.82619, 7.672806, 10.78201, 13.48878]],
  [{ distribution: 'gamma', mean: 1, sd: 2 }, [2.699879e-12, 2.699879e-8, 0.0002700025, 0.02196521, 0.1746952, 0.7493929, 3.001571, 9.735542, 17.50578]],
  [{ distribution: 'weibull', mean: 5, sd: 2 }, [0.4336293, 1.020514, 2.440028, 3.835833, 4.908002, 6.023661, 7.661713, 9.90831, 11.51661]],
  [{ distribution: 'beta', a: 2, b: 117 }, [0.0003863291, 0.001263509, 0.004515877, 0.009295782, 0.01418247, 0.02054563, 0.03256273, 0.05493187, 0.07557665]],
  [{ distribution: 'beta', a: 0.3, b: 0.6 }, [2.107725e-10, 4.540956e-7, 0.000978025, 0.03765182, 0.1959678, 0.5237643, 0.9049012, 0.9978626, 0.9999539]],
])('draws of %j have the right quantiles and moments', ([law, cuts]) => {
  const values = sampleOf(law);
  expectQuantiles(values, cuts, LEVELS);
  expectMoments(values, law);
});

test.for<[Distribution, Map<number, number>]>([
  ...[0.2, 9.9, 10, 300].map((mean): [Distribution, Map<number, number>] => [
    { distribution: 'poisson', mean },
    chancesBy((k) => mean / k),
  ]),
  [{ distribution: 'negative_binomial', mean: 10, k: 0.4 }, chancesBy((k) => ((k - 0.6) / k) * (10 / 10.4))],
  [
    { distribution: 'zeta', exponent: 2, cutoff: 20 },
    chancesBy((k) => (1 - 1 / k) ** 2 * Math.exp(-1 / 20), 1),
  ],
  [
    { distribution: 'zeta', exponent: 0.5, cutoff: 200 },
    chancesBy((k) => (1 - 1 / k) ** 0.5 * Math.exp(-1 / 200), 1),
  ],
])('draws of %j have the right frequencies and moments', ([law, chances]) => {
  const values = sampleOf(law);
  expectFrequencies(values, chances);
  expectMoments(values, law);
  expect(momentsOf(law).mean / total([...chances].map(([k, chance]) => k * chance))).toBeCloseTo(1, 5);
});

test('a pure power law has the right frequencies, and no variance at exponent 2.5', () => {
  const law = { distribution: 'zeta', exponent: 2.5 } as const;
  expectFrequencies(
    sampleOf(law),
    new Map(Array.from({ length: 200 }, (_, i) => [i + 1, (i + 1) ** -2.5 / 1.3414872572509173])),
  );
  expect(momentsOf(law).variance).toBe(Infinity);
});

test('Poisson draws keep their spread at a mean of a million million', () => {
  const law = { distribution: 'poisson', mean: 1e12 } as const;
  const scores = sampleOf(law).map((value) => (value - 1e12) / 1e6);
  expectMean(scores, 0, 1);
  expectVariance(scores, 0, 1);
});

test.for(['normal', 'lognormal', 'gamma', 'weibull'] as const)(
  '%s with no spread gives its mean',
  (distribution) => {
    expect(new Set(sampleOf({ distribution, mean: 3, sd: 0 }))).toEqual(new Set([3]));
  },
);

test.for([1, 4, 5, 40])('a sum of %i exponentials has the Erlang distribution', (count) => {
  const random = new Random().restart(1, count, 'erlang');
  const cuts = [0.6, 0.8, 1, 1.2, 1.5].map((share) => share * count);
  const levels = cuts.map((x) => 1 - total([...chancesBy((k) => x / k).values()].slice(0, count)));
  expectQuantiles(
    new Float64Array(100_000).map(() => erlang(random, count)),
    cuts,
    levels,
  );
});

import { expect, test } from 'vitest';
import { Random } from '../../src/math/random.ts';
import { expectFrequencies, expectMean, expectQuantiles } from '../support/statistics.ts';

const stream = (purpose: string) => new Random().restart(1, 0, purpose);
const evenly = (count: number) => new Map(Array.from({ length: count }, (_, i) => [i, 1 / count]));

function draws(count: number, draw: (i: number) => number): Float64Array {
  return new Float64Array(count).map((_, i) => draw(i));
}

test('a restarted stream repeats itself, whatever was drawn before', () => {
  const random = stream('a');
  const first = draws(300, () => random.uniform());
  random.restart(1, 0, 'a');
  expect(draws(300, () => random.uniform())).toEqual(first);
});

test.for<[string, (i: number) => [number, number, string]]>([
  ['seeds', (i) => [i, 0, 'graph']],
  ['seeds beyond 32 bits', (i) => [i * 2 ** 32, 0, 'graph']],
  ['replicates', (i) => [1, i, 'graph']],
  ['purposes', (i) => [1, 0, `parameter ${i}`]],
])('neighbouring %s give independent first draws', ([, keyOf]) => {
  const random = new Random();
  const first = (i: number) => random.restart(...keyOf(i)).below(8);
  expectFrequencies(
    draws(10_000, (i) => 8 * first(2 * i) + first(2 * i + 1)),
    evenly(64),
  );
});

test('successive uniform draws are independent, down to their last bits', () => {
  const random = stream('uniform');
  expectFrequencies(
    draws(100_000, () => 16 * random.below(16) + random.below(16)),
    evenly(256),
  );
  expectFrequencies(
    draws(100_000, () => (random.uniform() * 2 ** 53) % 256),
    evenly(256),
  );
});

test('a shuffle gives every order equally often', () => {
  const random = stream('shuffle');
  const orders = draws(12_000, () => {
    const items = Int32Array.of(1, 2, 3);
    random.shuffle(items);
    return Number(items.join(''));
  });
  expectFrequencies(orders, new Map([123, 132, 213, 231, 312, 321].map((order) => [order, 1 / 6])));
});

test('exponential draws are right in every layer of the ziggurat, and in its tail', () => {
  const random = stream('exponential');
  const values = draws(4e6, () => random.exponential());
  expectFrequencies(
    values.map((x) => Math.floor(1000 * Math.exp(-x))),
    evenly(1000),
  );
  const excess = values.filter((x) => x > 7).map((x) => x - 7);
  const cuts = [0.3, 0.7, 1, 1.5, 2, 3, 4];
  expectQuantiles(
    excess,
    cuts,
    cuts.map((x) => 1 - Math.exp(-x)),
  );
  expect(Math.abs(excess.length - 4e6 * Math.exp(-7))).toBeLessThan(4 * Math.sqrt(4e6 * Math.exp(-7)));
});

test('normal draws are right in the body and in both tails', () => {
  const random = stream('normal');
  const values = draws(4e6, () => random.normal());
  // From scipy.stats.norm.cdf. The ziggurat's tail starts at 3.654.
  const cuts = [-4.2, -3.9, -3.654, -3, -2, -1, -0.3];
  const levels = [
    1.334574902e-5, 4.809634402e-5, 1.290931332e-4, 0.001349898032, 0.02275013195, 0.1586552539, 0.3820885778,
  ];
  expectQuantiles(
    values,
    [...cuts, ...cuts.toReversed().map((cut) => -cut)],
    [...levels, ...levels.toReversed().map((level) => 1 - level)],
  );
  expectMean(
    values.map((x) => x * x),
    1,
    2,
  );
});

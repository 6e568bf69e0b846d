import { expect, test } from 'vitest';
import { Random } from '../../src/math/random.ts';
import { RoundedNormal } from '../../src/math/rounded-normal.ts';
import { expectFrequencies, expectMean, expectVariance } from '../support/statistics.ts';

function draws(sd: number, reach: number): Float64Array {
  const random = new Random().restart(1, 0, 'test');
  const words = new Int32Array(200_000);
  random.fillWords(words, words.length);
  const law = new RoundedNormal(sd, reach);
  return Float64Array.from(words, (word) => law.from(word, random));
}

test('values have the chances of the normal table, and those beyond the reach come out at it', () => {
  // The normal distribution function at 0.5 and 1.5.
  const [half, further] = [0.691462461, 0.933192799];
  const chances = [1 - further, further - half, 2 * half - 1, further - half, 1 - further];
  expectFrequencies(draws(1, 2), new Map(chances.map((chance, i) => [i - 2, chance])));
});

test.for([10, 5000])("an SD of %d gives that variance plus Sheppard's twelfth", (sd) => {
  const values = draws(sd, 1e6);
  expectMean(values, 0, sd * sd);
  expectVariance(values, 0, sd * sd + 1 / 12);
});

test('an SD of 0 gives 0', () => {
  expect(new Set(draws(0, 10))).toEqual(new Set([0]));
});

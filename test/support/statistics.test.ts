import { expect, test } from 'vitest';
import { Random } from '../../src/math/random.ts';
import { expectVariance } from './statistics.ts';

/** Of 4,000 samples of 100 normal values with this variance, how many are rejected as not having variance 1. */
function rejections(variance: number): number {
  const random = new Random().restart(1, 0, 'variance');
  let count = 0;
  for (let sample = 0; sample < 4000; sample++) {
    const values = new Float64Array(100).map(() => Math.sqrt(variance) * random.normal());
    try {
      expectVariance(values, 0, 1);
    } catch {
      count++;
    }
  }
  return count;
}

test('the right variance is seldom rejected, even in a small sample', () => {
  expect(rejections(1)).toBeLessThanOrEqual(3);
});

test.for([0.3, 2.5])('a variance of %d is nearly always told from 1', (variance) => {
  expect(rejections(variance)).toBeGreaterThan(3900);
});

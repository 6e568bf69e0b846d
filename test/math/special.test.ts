import { expect, test } from 'vitest';
import { rootOfRising } from '../../src/math/special.ts';

test.for<[string, (x: number) => number, number, number]>([
  ['straight', (x) => 3 * (x - 7), 7, 4],
  ['gently bent', (x) => Math.log1p(Math.exp(x)) + x - Math.log(2), 0, 10],
  ['flat on both sides', (x) => Math.tanh(40 * (x + 20)), -20, 80],
  ['infinite on both sides', (x) => (Math.abs(x - 9) < 0.1 ? x - 9.05 : (x - 9) * Infinity), 9.05, 80],
])('the root of a function that is %s is found in few steps', ([, f, root, mostSteps]) => {
  let steps = 0;
  expect(rootOfRising((x) => (steps++, f(x)), -100, 30, -3)).toBeCloseTo(root, 12);
  expect(steps).toBeLessThanOrEqual(mostSteps);
});

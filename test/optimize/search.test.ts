import { expect, test } from 'vitest';
import { Random } from '../../src/math/random.ts';
import { LatticeSearch, type Point, type Score, THOROUGHNESS } from '../../src/optimize/settings/search.ts';

async function bestOf(lasts: Point, score: (point: Point) => Score): Promise<Score & { point: Point }> {
  const search = new LatticeSearch(lasts, async (points) => points.map(score), THOROUGHNESS.certain);
  return (await search.run(new Random().restart(1, 0, 'optimize')))[0];
}

test('several values follow a curved constraint to its best point', async () => {
  const { point, cost, violation } = await bestOf([2e5, 2e5], (positions) => {
    const [x, y] = positions.map((position) => position / 1e5);
    return { cost: -3 * x - 4 * y, violation: Math.max(0, x ** 2 + y ** 2 - 1) };
  });
  expect(point[0] / 1e5).toBeCloseTo(0.6, 2);
  expect(cost).toBeCloseTo(-5, 3);
  expect(violation).toBe(0);
});

test('whole numbers under a budget come within 1% of the best of all', async () => {
  const random = new Random().restart(1, 0, 'knapsacks');
  for (let problem = 0; problem < 10; problem++) {
    const [a, b, c, d] = Array.from({ length: 4 }, () => 3 + random.below(12));
    const score = ([x, y]: Point): Score => ({
      cost: -a * x - b * y,
      violation: Math.max(0, c * x + d * y - 200),
    });
    const all = Array.from({ length: 41 * 41 }, (_, i) => score([i % 41, Math.floor(i / 41)]));
    const least = Math.min(...all.filter(({ violation }) => violation === 0).map(({ cost }) => cost));
    const { cost, violation } = await bestOf([40, 40], score);
    expect(violation).toBe(0);
    expect(cost / least).toBeGreaterThan(0.99);
  }
});

import { expect, test } from 'vitest';
import { sampleAbc } from '../../src/infer/abc.ts';
import { curve, fitBend, straightened, straightenedDensity } from '../../src/infer/bend.ts';
import { pooledCovariance, rootsOf } from '../../src/infer/covariance.ts';
import type { SmoothDensity } from '../../src/infer/density.ts';
import { diagnose } from '../../src/infer/diagnostics.ts';
import { sampleMetropolis } from '../../src/infer/metropolis.ts';
import { sampleNuts } from '../../src/infer/nuts.ts';
import { Random } from '../../src/math/random.ts';
import { moments, MOST_ERRORS } from '../support/statistics.ts';

const IDENTITY = [
  [1, 0],
  [0, 1],
];
const random = (): Random => new Random().restart(1, 0, 'samplers');

function densityOf(at: (x: number, y: number) => [height: number, byX: number, byY: number]): SmoothDensity {
  return {
    size: 2,
    logDensity: ([x, y]) => at(x, y)[0],
    gradient: ([x, y], gradient) => {
      const [height, ...slopes] = at(x, y);
      gradient.set(slopes);
      return height;
    },
  };
}

/** The values are standard normal, to within the error that their effective size leaves. */
function expectStandard(values: number[]): void {
  for (const own of [values, values.map((value) => (value ** 2 - 1) / Math.SQRT2)])
    expect(Math.abs(moments(own).mean)).toBeLessThan(
      MOST_ERRORS / Math.sqrt(diagnose([Float64Array.from(own)]).bulk),
    );
}

test("NUTS reaches the neck of Neal's funnel, by splitting its steps", () => {
  const funnel = densityOf((x, y) => [
    -(x ** 2) / 8 - x / 2 - (y ** 2 * Math.exp(-x)) / 2,
    -x / 4 - 0.5 + (y ** 2 * Math.exp(-x)) / 2,
    -y * Math.exp(-x),
  ]);
  const { points, divergences } = sampleNuts(
    funnel,
    { point: [0, 0], factor: IDENTITY, step: 0.7, count: 40_000 },
    random(),
  );
  expect(divergences).toBeLessThan(5);
  expectStandard(points.map(([x]) => x / 2));
  expectStandard(points.map(([x, y]) => y * Math.exp(-x / 2)));
});

test('a curved ridge is straightened, and NUTS along it keeps the density', () => {
  const offRidge = (x: number, y: number) => (y - x - 0.2 * x ** 2) / 0.02;
  const ridge = densityOf((x, y) => [
    -(x ** 2 + offRidge(x, y) ** 2) / 2,
    -x + (offRidge(x, y) * (1 + 0.4 * x)) / 0.02,
    -offRidge(x, y) / 0.02,
  ]);
  const own = random();
  const cloud = (bow: number) =>
    Array.from({ length: 300 }, () => own.normal()).map((x) => [x, x + bow * x ** 2 + 0.02 * own.normal()]);
  expect(fitBend(cloud(0))).toBeUndefined();
  const bend = fitBend(cloud(0.2))!;
  expect(curve(bend, [...straightened(bend, [1.5, -2])])).toEqual([
    expect.closeTo(1.5, 9),
    expect.closeTo(-2, 9),
  ]);
  const request = {
    point: straightened(bend, [0, 0]),
    factor: rootsOf(pooledCovariance([cloud(0.2).map((point) => straightened(bend, point))])).factor,
    step: 0.4,
    count: 6000,
  };
  const points = sampleNuts(straightenedDensity(ridge, bend), request, own).points.map((point) =>
    curve(bend, point),
  );
  expectStandard(points.map(([x]) => x));
  expectStandard(points.map(([x, y]) => offRidge(x, y)));
});

test('Metropolis is exact with a noisy but unbiased density, and proposals that are off centre', () => {
  const own = random();
  const logDensity = ([x, y]: Float64Array) => -(x ** 2 + y ** 2) / 2 + (x > 0 ? own.normal() - 0.5 : 0);
  const request = {
    point: [0, 0],
    factor: IDENTITY,
    scale: 1.5,
    global: { centre: [0.7, -0.5], inverse: IDENTITY },
    count: 20_000,
    thinning: 4,
  };
  const { points } = sampleMetropolis({ size: 2, logDensity }, request, own);
  for (const i of [0, 1]) expectStandard(points.map((point) => point[i]));
});

test('ABC gives a normal posterior, and no early point outweighs the rest', async () => {
  // A prior of SD 1 and one observation of 1.5 with an SD of 0.1 in each of two coordinates.
  const [mean, variance] = [1.5 / 1.01, 0.01 / 1.01];
  for (let seed = 1; seed <= 3; seed++) {
    const random = new Random().restart(seed, 0, 'test');
    const { draws, effective, tolerance } = await sampleAbc(
      {
        drawFromPrior: () => [random.normal(), random.normal()],
        logPrior: ([x, y]) => -(x * x + y * y) / 2 - Math.log(2 * Math.PI),
        simulate: async (points) =>
          points.map((point) => ({
            distance: Math.hypot(...point.map((x) => x + 0.1 * random.normal() - 1.5)),
          })),
      },
      200,
      random,
    );
    expect(effective).toBeGreaterThan(100);
    // A disc of that radius adds a quarter of its square to each variance.
    const wider = variance + tolerance ** 2 / 4;
    const found = moments(draws.map(({ point }) => point[0]));
    expect(Math.abs(found.mean - mean)).toBeLessThan(MOST_ERRORS * Math.sqrt(wider / effective));
    expect(Math.abs(found.variance / wider - 1)).toBeLessThan(MOST_ERRORS * Math.sqrt(2 / effective));
  }
});

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { type Estimate, run, type Scenario, sensitivity } from '../../src/index.ts';
import { epiloom, epiloomHere, ROOT, temporaryFolder } from '../support/cli.ts';
import { HOSTILE } from '../report/scenarios.ts';

const uniform = (min: number, max: number) => ({ distribution: 'uniform' as const, min, max });

/** Its metrics can be any function of the parameters. */
const IDLE: Scenario = {
  model: { compartments: ['I', 'R'], transitions: { recovery: { from: 'I', to: 'R', rate: 0 } } },
  population: { type: 'mixed', size: 10 },
  run: { days: 1, engine: 'euler' },
};

function expectNear({ estimate, ci95 }: Estimate, value: number, within: number, label = '') {
  expect(Math.abs(estimate! - value), label).toBeLessThan(within);
  expect(ci95![0], label).toBeLessThanOrEqual(value);
  expect(ci95![1], label).toBeGreaterThanOrEqual(value);
}

test("epirecipes' SIR problem has the indices that quadrature gives", async () => {
  const { cases } = await sensitivity(
    {
      parameters: { b: uniform(0.01, 0.1), c: uniform(5, 20), gamma: uniform(0.1, 1), beta: 'b * c' },
      model: 'sir',
      population: { type: 'mixed', size: 1000 },
      initial: { I: 10 },
      run: { days: 300 },
      metrics: { size: 'final(R)', peak: 'peak(I)' },
    },
    { replicates: 2048 },
  );
  const expected = {
    size: { first: [0.3078, 0.1515, 0.3798], total: [0.4553, 0.2584, 0.5182], prcc: [0.912, 0.827, -0.912] },
    peak: { first: [0.1932, 0.1071, 0.492], total: [0.3567, 0.2025, 0.6667], prcc: [0.796, 0.679, -0.824] },
  };
  for (const [metric, indices] of Object.entries(expected))
    for (const index of ['first', 'total', 'prcc'] as const)
      ['b', 'c', 'gamma'].forEach((name, j) =>
        expectNear(
          cases[0].metrics[metric][name][index],
          indices[index][j],
          0.02,
          `${metric} ${name} ${index}`,
        ),
      );
  expect(cases[0]).toMatchObject({ runs: 5 * 2048, not_monotonic: {}, withheld: {} });
  expect(cases[0].chance).toBeUndefined();
});

test("Ishigami's function has its known indices, and its turning is noticed", async () => {
  const circle = uniform(-Math.PI, Math.PI);
  const metrics = {
    f: 'sin(x) + 7 * sin(y)^2 + 0.1 * z^4 * sin(x)',
    flat: 'x - x + 1',
    partial: { value: 'x', when: 'y > 0' },
  };
  const [own] = (
    await sensitivity(
      { ...IDLE, parameters: { x: circle, y: circle, z: circle }, metrics },
      { replicates: 2048 },
    )
  ).cases;
  const parts = [(1 + Math.PI ** 4 / 50) ** 2 / 2, 49 / 8, (0.08 * Math.PI ** 8) / 225];
  const [x, y, xz] = parts.map((part) => part / (parts[0] + parts[1] + parts[2]));
  for (const [name, first, total] of [
    ['x', x, x + xz],
    ['y', y, y],
    ['z', 0, xz],
  ] as const) {
    expectNear(own.metrics.f[name].first, first, 0.02);
    expectNear(own.metrics.f[name].total, total, 0.02);
  }
  expect(own.not_monotonic.f).toContain('y');
  expect(own.withheld).toEqual({ flat: 'constant', partial: 'undefined' });
  expect([own.metrics.flat.x.prcc.estimate, own.metrics.partial.x.first.estimate]).toEqual([null, null]);
  expect(own.metrics.partial.x.prcc.estimate).toBeCloseTo(1, 6);
});

test('a sum shares its variance among its terms, and a difference among those that differ, for any weights', async () => {
  const weight = fc.integer({ min: 1, max: 4 });
  const property = fc.asyncProperty(weight, weight, fc.nat(1000), async (u, v, seed) => {
    const scenario: Scenario = {
      ...IDLE,
      parameters: {
        x: { distribution: 'normal', mean: 5, sd: u },
        y: { distribution: 'gamma', mean: 4 * v, sd: v },
        z: 0,
      },
      metrics: { sum: 'x - y + z' },
      variants: { plain: {}, more: { z: uniform(0, 1) } },
    };
    const { cases } = await sensitivity(scenario, { replicates: 512, seed });
    expect(Math.abs(cases[0].metrics.sum.x.first.estimate! - u ** 2 / (u ** 2 + v ** 2))).toBeLessThan(0.04);
    expect(Math.abs(cases[0].metrics.sum.y.total.estimate! - v ** 2 / (u ** 2 + v ** 2))).toBeLessThan(0.04);
    expect(cases[0].metrics.sum.y.prcc.estimate).toBeLessThan(-0.5);
    const { x, z } = cases[1].differences!.metrics.sum;
    expect([x.total.estimate, z.first.estimate]).toEqual([expect.closeTo(0, 9), expect.closeTo(1, 1)]);
  });
  await fc.assert(property, { seed: 1, numRuns: 3 });
});

test.for<[string, Partial<Scenario>, Scenario['run']['engine'], number]>([
  ['exact', {}, 'exact', 1024],
  ['binomial', {}, 'binomial', 1024],
  [
    'a network',
    { population: { type: 'network', size: 10, graph: { type: 'regular', degree: 2 } } },
    'exact',
    64,
  ],
])('on %s, chance is set apart from the parameters', async ([, change, engine, replicates]) => {
  // Each of 10 people recovers with probability p. The speed of those who do changes their random numbers, and no more.
  const scenario: Scenario = {
    ...IDLE,
    parameters: { p: uniform(0.2, 0.8), speed: uniform(1, 2) },
    model: {
      compartments: ['I', 'R', 'D'],
      dead: [],
      transitions: {
        recovery: { from: 'I', to: 'R', rate: '40 * speed * p' },
        death: { from: 'I', to: 'D', rate: '40 * speed * (1 - p)' },
      },
    },
    metrics: { recovered: 'final(R)' },
    run: { days: 1, engine },
    ...change,
  };
  const [{ metrics, chance }] = (await sensitivity(scenario, { replicates })).cases;
  const [explained, left] = [100 * 0.03, 10 * (0.25 - 0.03)];
  const share = explained / (explained + left);
  // Four standard errors, by the interval itself, which must be no wider than the samples warrant.
  const figures = [
    [metrics.recovered.p.first, share],
    [metrics.recovered.p.total, share],
    [metrics.recovered.speed.total, 0],
    [chance!.recovered, 1 - share],
  ] as const;
  for (const [{ estimate, ci95 }, value] of figures) {
    const half = Math.max(ci95![1] - estimate!, estimate! - ci95![0]);
    expect(Math.abs(estimate! - value)).toBeLessThanOrEqual((4 / 2.13) * half);
    expect(half).toBeLessThan(3 / Math.sqrt(replicates));
  }
});

/** The partial correlation of the ranks of x and y, given those of z, by the textbook's formula. */
function partialSpearman(...columns: Float64Array[]): number {
  const [x, y, z] = columns.map((column) =>
    column.map((value) => column.filter((other) => other < value).length - (column.length - 1) / 2),
  );
  const r = (a: Float64Array, b: Float64Array) =>
    a.reduce((total, value, i) => total + value * b[i], 0) / Math.hypot(...a) / Math.hypot(...b);
  return (r(x, y) - r(x, z) * r(y, z)) / Math.sqrt((1 - r(x, z) ** 2) * (1 - r(y, z) ** 2));
}

const DRAWS = `x,y\n${Array.from({ length: 120 }, (_, i) => `${Math.sin(i)},${Math.sin(i) + Math.cos(7 * i)}`).join('\n')}`;

test.for<[string, Partial<Scenario>]>([
  ['a table of draws', { parameters: { x: 0, y: 0 }, draws: 'draws.csv' }],
  [
    'the distribution of y depends on x',
    { parameters: { x: uniform(0, 1), y: { distribution: 'normal', mean: 'x', sd: 0.5 } } },
  ],
])('with %s there is the PRCC of a plain run, and the reason for no more', async ([reason, change]) => {
  const scenario = { ...IDLE, metrics: { f: 'exp(x) - y^3' }, ...change };
  const options = { replicates: 120, files: { 'draws.csv': DRAWS } };
  const { method, cases, warnings } = await sensitivity(scenario, options);
  const [{ values }] = (await run(scenario, options)).cases;
  const { first, total, prcc } = cases[0].metrics.f.x;
  expect([method, first.estimate, total.ci95]).toEqual(['prcc', null, null]);
  expect(prcc.estimate).toBeCloseTo(
    partialSpearman(values['parameters.x'], values.f, values['parameters.y']),
    9,
  );
  expect(warnings.map(({ cause }) => cause)).toEqual([expect.stringContaining(reason)]);
});

test('bad input is refused with its place, and a run can be stopped', async () => {
  await expect(sensitivity(IDLE)).rejects.toThrow(/nothing to vary.*Give each uncertain one a distribution/s);
  const model = { compartments: ['I', 'R'], transitions: { recovery: { from: 'I', to: 'R', rate: 'x' } } };
  const negative = { ...IDLE, model, parameters: { x: uniform(-1, 2) } };
  await expect(sensitivity(negative)).rejects.toThrow(/\(with x = -0\.\d+\)/);
  await expect(sensitivity(negative, { replicates: 3 })).rejects.toThrow(/options.replicates is 3.*from 16/s);
  const stop = new AbortController();
  const options = {
    set: { x: uniform(0, 1) },
    signal: stop.signal,
    onProgress: () => stop.abort(new Error('enough')),
  };
  await expect(sensitivity(negative, options)).rejects.toThrow('enough');
});

test('the command gives the same on any number of threads, and what version 1 gave', async () => {
  const saved = join(ROOT, 'test', 'saved', 'sensitivity-1');
  const words = ['sensitivity', `${saved}.yaml`, '--replicates', '16', '--json', '--threads'];
  const { stdout } = await epiloomHere([...words, '1']);
  expect(epiloom([...words, '2']).stdout).toBe(stdout);
  const layout = (text: string) => JSON.parse(text, (_, value) => (typeof value === 'number' ? 0 : value));
  expect(layout(stdout)).toMatchObject(layout(readFileSync(`${saved}.json`, 'utf8')));
});

test('the command says what it found, and names stay text in its files', async () => {
  const scenario = {
    ...IDLE,
    parameters: { x: uniform(0, 3), y: uniform(0, 1) },
    labels: { y: HOSTILE },
    metrics: { load: 'x + y', [HOSTILE]: 'x * y' },
  };
  const folder = temporaryFolder({ 'a.json': JSON.stringify(scenario) });
  const { stdout } = await epiloomHere(
    ['sensitivity', 'a.json', '--replicates', '256', '--threads', '1', '--out', 'out'],
    folder,
  );
  expect(stdout).toMatch(/Of the uncertainty in load, (89|9[01])% comes from x/);
  const page = readFileSync(join(folder, 'out', 'report.html'), 'utf8');
  expect([page.match(/<script>/g)?.length, /<img|NaN|undefined/.test(page)]).toEqual([1, false]);
  expect(readFileSync(join(folder, 'out', 'sensitivity.csv'), 'utf8')).toMatch(
    /^default,,load,x,first,0\.(89|9)/m,
  );
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { check, report, run, type Scenario } from '../../../src/index.ts';
import { percentOf, rounded } from '../../../src/report/outcomes.ts';
import { findingsOf } from '../../../src/report/run/findings/findings.ts';
import { overlaysOf } from '../../../src/report/run/sections/comparison.ts';
import { curveSetsOf } from '../../../src/report/run/sections/curves.ts';
import {
  differencesTable,
  meansTable,
  metricsTable,
  outbreaksTable,
} from '../../../src/report/run/tables.ts';
import { textTable } from '../../../src/report/text-table.ts';
import { MOST_ERRORS } from '../../support/statistics.ts';
import { HOSTILE } from '../scenarios.ts';

const FLU: Scenario = {
  parameters: { r0: 2, gamma: 0.198, mu: 0.002 },
  model: 'sird',
  population: { type: 'mixed', size: 1e6 },
  initial: { I: 100 },
  run: { days: 120, tolerance: 1e-5 },
};
const drawn = (min: number, max: number) => ({
  ...FLU.parameters,
  r0: { distribution: 'uniform' as const, min, max },
});

test('a difference leads with its median and range, and its mean is named as a mean', async () => {
  const parameters = { ...drawn(1, 3), cut: 0 };
  const metrics = {
    load: { value: '1000 * (r0 - cut * (r0 - 1.5))', better: 'lower' as const },
    other: 'load',
  };
  const { cases } = await run({
    ...FLU,
    parameters,
    metrics,
    variants: { none: {}, masks: { cut: 1 } },
    run: { days: 1, replicates: 4000 },
  });
  // The change is uniform from -1,500 to 500.
  const { lower, higher } = cases[1].differences!.shares.metrics.load;
  expect(Math.abs(lower - 0.75)).toBeLessThan(MOST_ERRORS * Math.sqrt((0.75 * 0.25) / 4000));
  expect(lower + higher).toBeCloseTo(1, 12);
  const text = textTable(differencesTable(cases)!, 200);
  expect(text).toMatch(/change in load +-[45]\d0 \(-1,[45]00 to 4[3-7]0, better in 7\d%\)/);
  expect(text).toMatch(/change in other .*lower in 7\d%/);
  expect(findingsOf({ cases }).join(' ')).toMatch(
    /lowers load in 7\d% of runs, typically by [45]\d0 \(from 1,[45]00 lower to 4[3-7]0 higher\)/,
  );
  expect(textTable(meansTable(cases)!, 200)).toMatch(
    /95% interval of the mean.*change in load +-[45]\d\d \(-[45]\d\d to -[45]\d\d\)/s,
  );
});

test('equations do not die out by chance, and the parameter that keeps them small is named', async () => {
  const { cases } = await run(
    { ...FLU, parameters: drawn(0.5, 3), labels: { r0: 'R0' } },
    { replicates: 300 },
  );
  for (const text of [outbreaksTable(cases)!.note, findingsOf({ cases }).join(' ')]) {
    expect(text).toContain('because of the values drawn, above all a low R0');
    expect(text).not.toContain('chance');
  }
  const small = { ...FLU, population: { type: 'mixed' as const, size: 500 }, initial: { I: 1 } };
  const chancy = await run({ ...small, run: { days: 200, engine: 'exact' } });
  expect(findingsOf(chancy)[0]).toMatch(/stays small in \d\d% of runs, by chance\./);
});

test('people are whole, and a run with nothing random claims no range', async () => {
  const result = await run({ ...FLU, population: { type: 'mixed', size: 40 }, initial: { I: 1 } });
  expect(result.cases[0].metrics.deaths.mean).toBeCloseTo(0.32, 1);
  expect(textTable(metricsTable(result.cases), 200)).toMatch(/^deaths +<1$/m);
  expect(findingsOf(result).at(-1)).toContain('no range');
  expect(meansTable(result.cases)).toBeUndefined();
});

test('any plain count is in whole people, and nothing else is', async () => {
  const metrics = {
    a: 'final(D + I)',
    b: 'at(D, 60)',
    c: 'total(death)',
    d: 'final(D) / 2',
    e: 'final(D / 2)',
  };
  const { cases } = await run({
    ...FLU,
    population: { type: 'mixed', size: 40 },
    initial: { I: 1 },
    metrics,
  });
  const texts = metricsTable(cases)
    .rows.slice(1)
    .map(([, { text }]) => text);
  expect(texts).toEqual([
    '<1',
    '<1',
    '<1',
    expect.stringMatching(/^0\.1\d+$/),
    expect.stringMatching(/^0\.1\d+$/),
  ]);
});

test('a variant whose outbreak outlasts the run is said to', async () => {
  const result = await run({ ...FLU, variants: { none: {}, slower: { r0: 1.3 }, faster: { r0: 3 } } });
  expect(
    findingsOf(result)
      .slice(1, 3)
      .map((text) => text.includes('may be only a delay')),
  ).toEqual([true, false]);
});

test('variants that coincide are said to, in the findings and on the charts', async () => {
  const result = await run({ ...FLU, variants: { a: {}, b: { r0: 3 }, c: { r0: 2 } } });
  expect(findingsOf(result)).toContain('"a" and "c" give the same results.');
  expect(overlaysOf(result.cases)[0].note).toBe('"a" and "c" coincide.');
  expect((await report(result)).replace(/<(style|pre|script)>.*?<\/\1>|<[^>]*>/gs, ' ')).not.toMatch(
    /\bcases?\b/i,
  );
});

test('a small compartment, and one that does not hold people, get axes of their own', async () => {
  const { cases } = await run({ ...FLU, labels: { D: 'Dead', R: { unit: 'litres' } } });
  const { everyone, apart } = curveSetsOf(cases[0]);
  expect(everyone.curves.map(({ label }) => label)).toEqual(['S', 'I', 'Dead']);
  expect(apart.map(({ curves, yLabel }) => [curves[0].label, yLabel])).toEqual([
    ['R', 'litres'],
    ['Dead', undefined],
  ]);
});

test('a label of nothing is a warning, and labels and units stay text', async () => {
  const { warnings } = await check({ ...FLU, labels: { Q: 'Quarantined' } });
  expect(warnings.map(({ cause }) => cause)).toEqual(['there is no compartment, quantity or parameter "Q"']);
  const words = { label: HOSTILE, unit: HOSTILE };
  const page = await report(
    await run({
      ...FLU,
      parameters: drawn(1, 3),
      labels: { r0: words, I: words },
      metrics: { cost: { value: 'integral(I)', ...words }, loss: { value: 'final(D)', ...words } },
      economics: { cost: 'cost', loss: 'loss', threshold: 5 },
      variants: { plain: {}, [HOSTILE]: { gamma: 0.3 } },
      run: { days: 5, replicates: 4 },
    }),
  );
  expect([page.match(/<script>/g)?.length, page.includes('<img')]).toEqual([1, false]);
});

test('rounding moves a value by at most a twentieth of its size, and of its spread', () => {
  const size = fc.integer({ min: -4000, max: 12000 }).map((power) => 10 ** (power / 1000));
  const property = fc.property(
    size,
    fc.constantFrom(1, -1),
    fc.integer({ min: -5000, max: 2000 }),
    (value, sign, power) => {
      const spread = value * 10 ** (power / 1000);
      const shown = Number(rounded(sign * value, '£', spread).replace(/[£,]/g, ''));
      expect(Math.abs(shown - sign * value)).toBeLessThanOrEqual(0.0501 * Math.min(value, spread));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 500 });
  expect([0, 0.001, 0.5, 0.999, 1].map(percentOf)).toEqual(['0%', '<1%', '50%', '>99%', '100%']);
});

test('a run on priors says first that it is not calibrated, and one on draws does not', async () => {
  const data = [
    { day: 1, ill: 120 },
    { day: 2, ill: 150 },
    { day: 3, ill: 180 },
  ];
  const scenario: Scenario = {
    ...FLU,
    parameters: drawn(1.5, 3),
    run: { days: 5, replicates: 3 },
    calibrate: { data, observe: { ill: { value: 'I', distribution: 'poisson' } } },
  };
  const files = { 'draws.csv': 'r0\n2\n2.1\n1.9\n' };
  expect(findingsOf(await run(scenario))[0]).toContain('not calibrated');
  expect(findingsOf(await run({ ...scenario, draws: 'draws.csv' }, { files })).join()).not.toContain(
    'calibrated',
  );
});

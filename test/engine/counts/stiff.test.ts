/** The references are from SciPy 1.10's solve_ivp, whose Radau and BDF agree to 1e-9 at a relative tolerance of 1e-12. */
import { expect, test } from 'vitest';
import { run } from '../../../src/index.ts';
import { expectRelative, means, SIR } from './support.ts';

async function expectSolution(scenario, reference: Record<number, number[]>) {
  const { cases, warnings } = await run(scenario);
  for (const [day, counts] of Object.entries(reference))
    counts.forEach((count, c) =>
      expectRelative(cases[0].daily[scenario.model.compartments[c]].mean[day], count, 1e-7),
    );
  expect(warnings.map(({ cause }) => cause).join()).not.toContain('stiff');
  return cases[0];
}

test("Robertson's problem has SciPy's solution", async () => {
  const transitions = {
    slow: { from: 'A', to: 'B', rate: 0.04 },
    back: { from: 'B', to: 'A', rate: '1e4 * C' },
    fast: { from: 'B', to: 'C', rate: '3e7 * B' },
  };
  await expectSolution(
    {
      model: { compartments: ['A', 'B', 'C'], transitions },
      population: { type: 'mixed', size: 1 },
      run: { days: 1e5 },
    },
    {
      1: [9.6645973733e-1, 3.0746265786e-5, 3.3509516401e-2],
      40: [7.1582706872e-1, 9.1855347646e-6, 2.8416374575e-1],
      1000: [3.3687453066e-1, 2.0137023183e-6, 6.6312345564e-1],
      100000: [1.7865921142e-2, 7.2747514684e-8, 9.8213400611e-1],
    },
  );
});

test.each([
  ['one town', { type: 'mixed', size: 1e6 }],
  [
    'five like groups',
    { type: 'groups', sizes: new Array(5).fill(2e5), contacts: new Array(5).fill(new Array(5).fill(0.2)) },
  ],
  ['a grid', { type: 'grid', rows: 2, columns: 2, size: 1e6 }],
])("an SEIR with a rate of a million a day has SciPy's solution, in %s", async (_, population) => {
  const transitions = {
    infection: { from: 'S', to: 'E', by: 'I', rate: '0.5 * (1 + 0.2 * sin(t / 7))' },
    onset: { from: 'E', to: 'I', rate: 1e6 },
    recovery: { from: 'I', to: 'R', rate: 0.2 },
  };
  const { values } = await expectSolution(
    {
      model: { compartments: ['S', 'E', 'I', 'R'], transitions },
      population,
      initial: { I: 10 },
      run: { days: 200, tolerance: 1e-10 },
      metrics: { peak: 'peak(I)', day: 'peak_day(I)' },
    },
    {
      10: [9.9944872468e5, 2.1909233003e-4, 3.6597130561e2, 1.8530379653e2],
      40: [3.8067688832e5, 2.7740731052e-2, 1.6334296874e5, 4.5598011519e5],
      100: [1.2591462281e5, 1.0040420541e-5, 1.331442146e2, 8.7395223296e5],
    },
  );
  expectRelative(values.peak[0], 1.72128203e5, 1e-7);
  expectRelative(values.day[0], 36.70392212, 1e-6);
});

test('a trigger fires at its crossing during implicit steps, and the run goes on when the stiffness ends', async () => {
  const { peak, days } = await means({
    ...SIR,
    model: 'seir',
    parameters: { beta: 0.5, sigma: { steps: { 0: 1e7, 30: 1 } }, gamma: 0.25 },
    interventions: {
      shut: {
        type: 'scale',
        transition: 'infection',
        factor: 0,
        when: 'E + I > 50',
        once: true,
        duration: 100,
      },
    },
    metrics: { peak: 'peak(E + I)', days: 'total(shut)' },
  });
  expectRelative(peak, 50, 1e-8);
  expect(days).toBeGreaterThan(30);
});

test('a wave regrows on time from a trough far below one person', async () => {
  const { trough, back } = await means({
    parameters: { beta: { steps: { 0: 0, 30: 4 } }, gamma: 2 },
    model: 'sir',
    population: { type: 'mixed', size: 1e9 },
    initial: { I: 10 },
    run: { days: 100 },
    metrics: { trough: 'at(I, 30)', back: 'first_day(I > 100)' },
  });
  expectRelative(trough, 10 * Math.exp(-60), 1e-7);
  expectRelative(back, 60 + Math.LN10 / 2, 1e-7);
});

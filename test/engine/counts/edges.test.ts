/** Cases in which a quicker method could go wrong: deep troughs, narrow windows, and values that follow a draw. */
import { expect, test } from 'vitest';
import { run } from '../../../src/index.ts';
import { expectRelative, failure, means, runOne, SIR, warningsOf } from './support.ts';

function sir(transitions = {}, compartments = ['S', 'I', 'R']) {
  return {
    compartments,
    transitions: {
      infection: { from: 'S', to: 'I', by: 'I', rate: 0.4 },
      recovery: { from: 'I', to: 'R', rate: 0.2 },
      ...transitions,
    },
  };
}

test('on a map, infection that a lockdown brings down to 1e-16 people regrows on the day that SciPy finds', async () => {
  const { half } = await means({
    model: sir(),
    population: { type: 'grid', rows: 25, columns: 25, size: 1e6 },
    initial: { I: 100 },
    interventions: {
      lockdown: { type: 'scale', transition: 'infection', factor: 0.05, start: 10, end: 250 },
    },
    run: { days: 600 },
    metrics: { half: 'first_day(S < 500000)' },
  });
  expectRelative(half, 502.1207, 1e-5);
});

test('waves return after troughs of 1e-215 people, on the days that SciPy finds for the logarithm', async () => {
  const { daily } = await runOne({
    model: sir({
      infection: { from: 'S', to: 'I', by: 'I', rate: 1 },
      birth: { to: 'S', rate: 'N / 25000' },
      death: { from: 'S', rate: 1 / 25000 },
      later: { from: 'R', rate: 1 / 25000 },
    }),
    population: { type: 'mixed', size: 10000 },
    initial: { I: 10 },
    run: { days: 20000 },
  });
  const { mean } = daily.I;
  const peaks = [...mean.keys()].filter((d) => mean[d] > 1 && mean[d] > mean[d - 1] && mean[d] > mean[d + 1]);
  expect(peaks).toEqual([11, 11253, 17647]);
});

test.each([
  ['V > 4000 && V < 4300 ? 1 : 0', 30],
  ['max(0, 1 - abs(V - 4150) / 150)', 15],
  ['exp(-((V - 4150) / 50)^2)', 5 * Math.sqrt(Math.PI)],
])('the ode engine does not step over the rate %s', async (rate, area) => {
  const { arrived } = await means({
    model: {
      compartments: ['S', 'V', 'X'],
      transitions: { dose: { to: 'V', rate: 10 }, come: { to: 'X', rate } },
    },
    population: { type: 'mixed', size: 1e4 },
    run: { days: 730 },
    metrics: { arrived: 'total(come)' },
  });
  expectRelative(arrived, area, 1e-6);
});

test('of peaks that a trigger cuts off at one level, the first gives the day', async () => {
  const { peak, crossing } = await means({
    model: sir(),
    population: { type: 'mixed', size: 10000 },
    initial: { I: 10 },
    interventions: {
      pause: { type: 'scale', transition: 'infection', factor: 0.3, when: 'I > 100', duration: 7 },
    },
    run: { days: 100 },
    metrics: { peak: 'peak_day(I)', crossing: 'first_day(I >= 100)' },
  });
  expectRelative(peak, crossing, 1e-6);
});

test('a draw whose mean is drawn follows it in every replicate', async () => {
  const { values } = await runOne({
    parameters: {
      m: { distribution: 'uniform', min: 2, max: 10 },
      d: { distribution: 'normal', mean: 'm', sd: 0.01 },
    },
    model: { compartments: ['A', 'B'], transitions: { leave: { from: 'A', to: 'B', rate: '1 / d' } } },
    population: { type: 'mixed', size: 1 },
    run: { days: 5, replicates: 20 },
    metrics: { left: 'final(A)', mean: 'm' },
  });
  values.mean.forEach((m, i) => expect(Math.abs(-5 / Math.log(values.left[i]) - m)).toBeLessThan(0.05));
});

test('a draw that makes a parameter undefined is refused, even if only a trigger reads it', async () => {
  const parameters = { ...SIR.parameters, g: { distribution: 'normal', mean: 2, sd: 2 }, h: 'sqrt(g) * 100' };
  const interventions = { pause: { type: 'scale', transition: 'infection', factor: 0.5, when: 'I > h' } };
  expect(await failure({ ...SIR, parameters, interventions })).toContain('not a number');
});

test('on the exact engine, history is the same until a factor that follows t starts', async () => {
  const factor = '1 - 0.5 * (1 - exp(-(t - 30) / 10))';
  const { cases } = await run({
    model: sir({ recovery: { from: 'I', to: { R: 0.9, D: 0.1 }, rate: 0.2 } }, ['S', 'I', 'R', 'D']),
    population: { type: 'mixed', size: 2000 },
    initial: { I: 10 },
    run: { engine: 'exact', days: 30, replicates: 5 },
    variants: {
      none: {},
      slower: { interventions: { x: { type: 'scale', transition: 'recovery', start: 30, factor } } },
    },
  });
  expect(cases[1].daily.D.mean).toEqual(cases[0].daily.D.mean);
});

test('a share that is 0 / 0 while nobody can take its transition does not stop the exact engine', async () => {
  const { infections } = await means({
    model: sir(
      {
        onset: { from: 'E', to: 'I', rate: 0.3 },
        recovery: { from: 'I', to: { R: 'min(I, 20) / I', D: '1 - min(I, 20) / I' }, rate: 0.2 },
      },
      ['S', 'E', 'I', 'R', 'D'],
    ),
    population: { type: 'mixed', size: 500 },
    initial: { E: 10 },
    run: { engine: 'exact', days: 100, replicates: 100 },
  });
  // The final-size equation gives 385.
  expectRelative(infections, 385, 0.03);
});

test('Euler steps name the transition that is too fast, and not the first out of its compartment', async () => {
  const scenario = { ...SIR, model: sir({ relapse: { from: 'I', to: 'S', rate: 2 } }), parameters: {} };
  expect(await warningsOf({ ...scenario, run: { engine: 'euler', days: 20 } })).toContain(
    'in some steps relapse',
  );
});

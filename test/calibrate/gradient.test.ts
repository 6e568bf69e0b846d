import fc from 'fast-check';
import { expect, test } from 'vitest';
import { questionOf } from '../../src/calibrate/question.ts';
import { Solution } from '../../src/calibrate/solution.ts';
import { memoryHost } from '../../src/ensemble/planning/host.ts';
import { planScenario } from '../../src/ensemble/planning/plan.ts';
import { planRequest } from '../../src/ensemble/planning/request.ts';
import { InputError, type Scenario } from '../../src/index.ts';
import { Random } from '../../src/math/random.ts';
import { IN_BED, REPEATS, SCHOOL, tableOf } from '../support/calibration.ts';
import { randomScenarios } from '../support/random-scenarios.ts';
import { allowWebAssembly } from '../support/webassembly.ts';

const files = {
  'school.csv': tableOf({ in_bed: IN_BED, new_cases: IN_BED, positive: IN_BED.map((_, i) => i) }),
  'week.csv': tableOf({ level: [3, 8, 6, 7, 2, 9, 4], new_moves: [1, 0, 4, 2, 6, 3, 1] }),
};

/** The gradient from the tape at a draw from the prior, beside central differences of the density. */
async function gradientsOf(scenario: object, isCentred = false) {
  const plan = await planScenario(planRequest(scenario as Scenario, {}), memoryHost(files));
  const { target } = questionOf(plan, { method: 'nuts' });
  target.priors.isCentred = isCentred;
  const solution = new Solution(target);
  const point = Float64Array.from(target.priors.draw(new Random().restart(1, 0, 'test')));
  const taped = new Float64Array(point.length);
  // The tape must do the work: a fallback on differences would solve the model without it.
  const { logLikelihood } = solution;
  let isTaped = true;
  solution.logLikelihood = (values) => ((isTaped = false), logLikelihood.call(solution, values));
  const height = solution.gradient(point, taped);
  solution.logLikelihood = logLikelihood;
  const at = (i: number, shift: number) => solution.logDensity(point.with(i, point[i] + shift));
  expect(height).toBe(solution.logDensity(point));
  return {
    names: target.priors.names,
    isTaped,
    height,
    taped,
    measured: point.map((_, i) => (at(i, 1e-5) - at(i, -1e-5)) / 2e-5),
  };
}

function expectAlike({ names, taped, measured, isTaped }: Awaited<ReturnType<typeof gradientsOf>>): void {
  expect(isTaped).toBe(true);
  taped.forEach((slope, i) =>
    expect(Math.abs(slope - measured[i]), `${names[i]}: ${slope} against ${measured[i]}`).toBeLessThan(
      1e-4 * (1 + Math.abs(measured[i])),
    ),
  );
}

test.for(['ode', 'euler'])('on random models, gradients on %s match finite differences', async (engine) => {
  let compared = 0;
  for (const drawn of fc.sample(randomScenarios(engine), { seed: 19, numRuns: 12 * REPEATS })) {
    // On euler, a grid's spread is the host's work, and is left to differences.
    if (engine === 'euler' && drawn.population.type === 'grid') continue;
    // The moment at which a trigger fires has no derivative on the tape, which another test covers.
    // A grid's threshold is such a trigger.
    if (JSON.stringify(drawn.population).includes('threshold')) continue;
    const dated = Object.entries(drawn.interventions).filter(
      ([, spec]) => !('when' in spec || 'until' in spec),
    );
    const scenario = {
      ...drawn,
      parameters: {
        ...drawn.parameters,
        daily: { distribution: 'beta', a: 2, b: 5 },
        sd: { distribution: 'gamma', mean: 9, sd: 2 },
      },
      interventions: Object.fromEntries(dated),
      run: { ...drawn.run, ...(engine === 'ode' && { tolerance: 1e-11 }) },
      metrics: {},
      calibrate: {
        data: 'week.csv',
        observe: {
          level: { value: 'B + C / 2', distribution: 'normal', sd: 'sd + value' },
          new_moves: {
            value: '1 + drawn * x0',
            distribution: 'negative_binomial',
            k: 'sd',
            delay: '3 * daily',
          },
        },
      },
    };
    const found = await gradientsOf(scenario).catch((error) => {
      if (!(error instanceof InputError)) throw error;
    });
    // A stiff model is left to differences.
    if (!found?.isTaped || found.height === -Infinity) continue;
    expectAlike(found);
    compared++;
  }
  expect(compared).toBeGreaterThan(6 * REPEATS);
});

const EVERYTHING = {
  parameters: {
    level: { distribution: 'lognormal', mean: 2.5, sd: 0.3 },
    first: { distribution: 'gamma', mean: 'level', sd: 0.2, min: 'level / 2' },
    wobble: { distribution: 'weibull', mean: 0.1, sd: 0.03 },
    reproduction: { random_walk: 'first', sd: 'wobble', every: 3 },
    days: { distribution: 'uniform', min: 2, max: 3 },
    seeds: { distribution: 'normal', mean: 3, sd: 1, min: 0, max: 9 },
    effect: { distribution: 'beta', a: 5, b: 5 },
    when: { distribution: 'normal', mean: 6, sd: 1 },
    lag: { distribution: 'normal', mean: 2, sd: 0.3, max: 4 },
    k: { distribution: 'exponential', mean: 10, min: 1 },
  },
  model: {
    compartments: ['S', 'I', 'R'],
    transitions: {
      infection: { from: 'S', to: 'I', by: 'I', r0: 'reproduction' },
      recovery: { from: 'I', to: 'R', after: 'days', stages: 2 },
    },
  },
  population: {
    type: 'groups',
    sizes: { a: 300, b: 463 },
    contacts: [
      [3, 1.5],
      [1, 2],
    ],
  },
  initial: { I: 'seeds' },
  interventions: { close: { type: 'scale', transition: 'infection', factor: 'effect', start: 'when' } },
  run: { days: 14, start: '2030-01-01', tolerance: 1e-11 },
  calibrate: {
    data: 'school.csv',
    observe: {
      in_bed: { value: 'I["a"]', distribution: 'lognormal', sd: '3 / k' },
      new_cases: {
        value: 'infection',
        distribution: 'poisson',
        weekdays: 'estimate',
        delay: { distribution: 'gamma', mean: 'lag', sd: 1 },
      },
      positive: { value: 'R / N', distribution: 'beta_binomial', tested: 20, k: 'k', floor: 1e-3 },
    },
  },
};

test.for([false, true])(
  'gradients pass through every kind of prior and of observation, with a walk centred: %s',
  async (isCentred) => {
    expectAlike(await gradientsOf(EVERYTHING, isCentred));
  },
);

test('without WebAssembly, the gradient has the same bits', async () => {
  const compiled = await gradientsOf(SCHOOL);
  allowWebAssembly(false);
  expect((await gradientsOf(SCHOOL)).taped).toEqual(compiled.taped);
});

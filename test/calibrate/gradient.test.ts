import fc from 'fast-check';
import { Matrix } from 'ml-matrix';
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
async function gradientsOf(scenario: object, { hasAxes = false, forcesTape = true } = {}) {
  const plan = await planScenario(planRequest(scenario as Scenario, {}), memoryHost(files));
  const { target } = questionOf(plan, { method: 'nuts' });
  const { priors } = target;
  const coupled = Matrix.ones(priors.names.length, priors.names.length).add(
    Matrix.diag(priors.names.map((_, i) => i)),
  );
  if (hasAxes) priors.axes = priors.axesAt(priors.pointOf(priors.means()), coupled);
  const solution = new Solution(target);
  solution.prefersTape ||= forcesTape;
  const point = Float64Array.from(target.priors.draw(new Random().restart(1, 0, 'test')));
  const taped = new Float64Array(point.length);
  // The tape must do the work: a fallback on differences would solve the model without it.
  const { logLikelihood } = solution;
  let isTaped = true;
  solution.logLikelihood = (...given) => ((isTaped = false), logLikelihood.apply(solution, given));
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
  'gradients pass through every kind of prior and of observation, with axes for a walk: %s',
  async (hasAxes) => {
    expectAlike(await gradientsOf(EVERYTHING, { hasAxes }));
  },
);

test('the tape follows a delay of a plain number of days, wherever in its prior that lies', async () => {
  const parameters = { ...SCHOOL.parameters, lag: { distribution: 'uniform', min: 0, max: 13 } };
  const observe = { in_bed: { ...SCHOOL.calibrate.observe.in_bed, delay: 'lag' } };
  const run = { days: 14, tolerance: 1e-11 };
  const scenario = { ...SCHOOL, parameters, run, calibrate: { data: 'school.csv', observe } };
  const { target } = questionOf(await planScenario(planRequest(scenario, {}), memoryHost(files)), {});
  const solution = new Solution(target);
  const { names } = target.priors;
  for (let lag = 0.5; lag < 13; lag++) {
    const values = target.priors.means().with(names.indexOf('lag'), lag);
    const [taped, measured] = solution.compare(target.priors.pointOf(values))[names.indexOf('lag')];
    expect(taped / measured).toBeCloseTo(1, 3);
  }
});

test('with more strata than values, one solution for each value gives the gradient', async () => {
  const sizes = { a: 100, b: 200, c: 163, d: 300 };
  const contacts = [0, 1, 2, 3].map((i) => [0, 1, 2, 3].map((j) => (i === j ? 0.7 : 0.1)));
  const population = { type: 'groups', sizes, contacts };
  const { isTaped, taped, measured } = await gradientsOf({ ...SCHOOL, population }, { forcesTape: false });
  expect(isTaped).toBe(false);
  taped.forEach((slope, i) => expect(slope / measured[i]).toBeCloseTo(1, 2));
});

test('without WebAssembly, the gradient has the same bits', async () => {
  const compiled = await gradientsOf(SCHOOL);
  allowWebAssembly(false);
  expect((await gradientsOf(SCHOOL)).taped).toEqual(compiled.taped);
});

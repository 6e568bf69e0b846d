import { describe, expect, test } from 'vitest';
import {
  calibrate,
  type Calibration,
  calibrationReport,
  report,
  run,
  type Scenario,
} from '../../src/index.ts';
import { IN_BED, NETWORK, OUTBREAK, SCHOOL, SCHOOL_FILES, tableOf } from '../support/calibration.ts';
import { MOST_ERRORS } from '../support/statistics.ts';

function expectPosterior(
  { parameters, derived }: Calibration,
  references: Record<string, [mean: number, sd: number]>,
): void {
  for (const [name, [mean, sd]] of Object.entries(references)) {
    const found = { ...parameters, ...derived }[name];
    expect(Math.abs(found.mean - mean), `${name} has a mean of ${found.mean}`).toBeLessThan(
      (MOST_ERRORS * sd) / Math.sqrt(found.ess_bulk!),
    );
    expect(Math.abs(found.sd / sd - 1), `${name} has an SD of ${found.sd}`).toBeLessThan(
      MOST_ERRORS / Math.sqrt(found.ess_tail!),
    );
  }
}

const messagesOf = ({ warnings }: Pick<Calibration, 'warnings'>): string =>
  warnings.map(({ cause, fix }) => `${cause}. ${fix}`).join('\n');

describe('the boarding school', async () => {
  const scenario = {
    ...SCHOOL,
    parameters: { ...SCHOOL.parameters, r: 'beta / gamma' },
    metrics: { r: 'r' },
  };
  const references = {
    beta: [1.7349, 0.0529],
    gamma: [0.542, 0.0454],
    spread: [0.1375, 0.0748],
    r: [3.2224, 0.2759],
  } as const;
  const stages = new Set<string>();
  const school = await calibrate(scenario, { ...SCHOOL_FILES, onProgress: ({ stage }) => stages.add(stage) });

  test('has the posterior that quadrature gives, by NUTS', () => {
    expect(school).toMatchObject({ method: 'nuts', converged: true, chains: 4, draws: 1000, warnings: [] });
    expectPosterior(school, references as never);
    expect([...stages]).toEqual(['searching for peaks', 'warming up', 'sampling', 'summarising']);
  });

  test('has it without gradients too', async () => {
    expectPosterior(await calibrate(scenario, { ...SCHOOL_FILES, method: 'particle' }), references as never);
  });

  test('has R0 as its R on day 0, and less than 1 at the end', () => {
    const medians = school.figures.reproduction!.quantiles[0.5];
    expect(Math.abs(medians[0] - (school.derived.r.quantiles[0.5] * 762) / 763)).toBeLessThan(0.14);
    expect(medians.at(-1)).toBeLessThan(0.3);
  });

  test('is projected from its draws, with the data drawn on the projection', async () => {
    const result = await run(school.scenario, {
      files: { ...SCHOOL_FILES.files, ...school.files },
      replicates: 300,
    });
    const [{ values, daily }] = result.cases;
    expect(values.r).toEqual(
      school.values.beta.slice(0, 300).map((beta, i) => beta / school.values.gamma[i]),
    );
    const { quantiles } = daily['reported.in_bed'];
    expect(
      IN_BED.filter((count, i) => count >= quantiles[0.025][i + 1] && count <= quantiles[0.975][i + 1])
        .length,
    ).toBeGreaterThan(11);
    expect(await report(result)).toContain('in_bed: data and projection');
  });

  test("has a report in which a user's text stays text", async () => {
    const page = await calibrationReport({ ...school, title: '<b>flu</b>' });
    for (const part of [
      'Prior against posterior',
      'Pairs of parameters',
      'Traces',
      'R over time',
      'Converged',
    ])
      expect(page).toContain(part);
    expect(page).not.toContain('<b>');
  });
});

/** Nothing happens in it: the data measure an expression in the parameters, with normal errors. */
function measuring(value: string, parameters: Scenario['parameters'], data: number[], sd = 0.1) {
  const scenario: Scenario = {
    parameters,
    model: { compartments: ['A', 'B'], transitions: { move: { from: 'A', to: 'B', rate: 0.01 } } },
    population: { type: 'mixed', size: 100 },
    run: { days: 3 },
    calibrate: { data: 'data.csv', observe: { level: { value, distribution: 'normal', sd } } },
  };
  return [scenario, { files: { 'data.csv': tableOf({ level: data }) }, draws: 500 }] as const;
}

test('a random walk has the posterior of a Kalman filter', async () => {
  // Steps of SD 0.3 from 0, each seen once with an error of 0.2. The last value's posterior is the filter's.
  const data = [0.25, 0.7, 0.4];
  let [mean, variance] = [0, 0];
  for (const value of data) {
    const gain = (variance + 0.09) / (variance + 0.13);
    [mean, variance] = [mean + gain * (value - mean), 0.04 * gain];
  }
  const [scenario, options] = measuring(
    'log(walk) + 0 * idle',
    { walk: { random_walk: 1, sd: 0.3, every: 1, start: 0.5 }, idle: { distribution: 'beta', a: 2, b: 2 } },
    data,
    0.2,
  );
  const expected = Math.exp(mean + variance / 2);
  for (const method of ['nuts', 'particle'] as const)
    expectPosterior(await calibrate(scenario, { ...options, method }), {
      'walk[3]': [expected, expected * Math.sqrt(Math.expm1(variance))],
    });
});

test("a walk's SD has the posterior of a Kalman filter and quadrature, though it reaches down to 0", async () => {
  const data = [0.02, -0.05, 0.08, 0.03, 0.12, 0.05, 0.16, 0.09];
  const moments = [0, 0, 0];
  for (let sd = 0.0005; sd < 1; sd += 0.001) {
    let [mean, variance, weight] = [0, 0, Math.exp(-sd / 0.2)];
    for (const value of data) {
      const total = variance + sd ** 2 + 0.01;
      const gain = 1 - 0.01 / total;
      weight *= Math.exp(-((value - mean) ** 2) / total / 2) / Math.sqrt(total);
      [mean, variance] = [mean + gain * (value - mean), 0.01 * gain];
    }
    moments.forEach((_, power) => (moments[power] += weight * sd ** power));
  }
  const parameters = {
    wobble: { distribution: 'exponential', mean: 0.2 },
    walk: { random_walk: 1, sd: 'wobble', every: 1, start: 0.5 },
  };
  const found = await calibrate(...measuring('log(walk)', parameters, data, 0.1));
  const mean = moments[1] / moments[0];
  expect(found.converged).toBe(true);
  expectPosterior(found, { wobble: [mean, Math.sqrt(moments[2] / moments[0] - mean ** 2)] });
});

test('a prior that the first variant sets gives way to the draws in the projection', async () => {
  const [scenario, options] = measuring('x', { x: 1 }, [3.1, 2.9, 3]);
  const variants = { fitted: { x: { distribution: 'normal', mean: 0, sd: 5 } }, other: { x: 7 } };
  const found = await calibrate({ ...scenario, variants, metrics: { x: 'x' } }, options);
  const { cases } = await run(found.scenario, { files: { ...options.files, ...found.files }, replicates: 2 });
  expect(cases.map(({ values }) => values.x[1])).toEqual([found.values.x[1], 7]);
});

test('a prior on whole numbers is sampled, without gradients', async () => {
  const weights = [2, 3, 4, 5, 6, 7].map((n) => [
    n,
    (4 ** n / [2, 6, 24, 120, 720, 5040][n - 2]) * Math.exp(-((n - 5.2) ** 2) / 2),
  ]);
  const moment = (power: number) => weights.reduce((total, [n, weight]) => total + n ** power * weight, 0);
  const found = await calibrate(
    ...measuring('n', { n: { distribution: 'poisson', mean: 4, min: 2, max: 7 } }, [5.2], 1),
  );
  expect(found.method).toBe('particle');
  expectPosterior(found, {
    n: [moment(1) / moment(0), Math.sqrt(moment(2) / moment(0) - (moment(1) / moment(0)) ** 2)],
  });
});

test('the day on which a rate jumps is found, by differences', async () => {
  // 100 exp(-0.1 (3 - day)) people are left on day 3, and the data say 90.48 within 0.5, which is day 2 within 0.055.
  const [scenario, options] = measuring(
    'A',
    { day: { distribution: 'uniform', min: 1.2, max: 2.8 } },
    [100, NaN, 90.48],
    0.5,
  );
  const set = { 'model.transitions.move.rate': 't < day ? 0 : 0.1' };
  const found = await calibrate(scenario, {
    ...options,
    set,
    files: { 'data.csv': 'day,level\n1,100\n3,90.48' },
  });
  expect(messagesOf(found)).toMatch(/derivatives by day come from differences/);
  expectPosterior(found, { day: [2, 0.0553] });
});

describe('a message that a modeller can act on comes of', () => {
  const wide = { distribution: 'lognormal', mean: 2, sd: 2 } as const;

  test('a likelihood of zero', async () => {
    for (const engine of ['ode', 'binomial'])
      await expect(
        calibrate(SCHOOL, { ...SCHOOL_FILES, set: { 'initial.I': 0, 'run.engine': engine } }),
      ).rejects.toThrow(
        /likelihood is zero at every draw.*"in_bed" is 3 on day 1, where the model expects 0.*more people infected/s,
      );
  });

  test('a prior that excludes the data', async () => {
    const bounded = await calibrate(
      ...measuring('x', { x: { distribution: 'uniform', min: 1, max: 2 } }, [3.1, 2.9, 3]),
    );
    expect(messagesOf(bounded)).toMatch(
      /press x against the bound of its prior, 2.*Widen the prior.*only 0% of "level"/s,
    );
    const narrow = await calibrate(
      ...measuring('x', { x: { distribution: 'normal', mean: 1, sd: 0.2 } }, [3.1, 2.9, 3]),
    );
    expect(messagesOf(narrow)).toMatch(/the data put x near 2.8\d, which is above 99.8% of its prior/);
  });

  test('a prior that excludes the data, where estimated errors can hide that', async () => {
    const set = { beta: { distribution: 'lognormal', mean: 20, sd: 1 } };
    const found = await calibrate(SCHOOL, { ...SCHOOL_FILES, set, draws: 200 });
    expect(messagesOf(found)).toMatch(/misses the course of "in_bed".*Widen a prior/);
  });

  test('errors that ABC is asked to estimate', async () => {
    const found = await calibrate(SCHOOL, { ...SCHOOL_FILES, method: 'abc', draws: 30 });
    expect(messagesOf(found)).toMatch(/"spread" sets the errors of the data/);
    expect(messagesOf(found)).not.toMatch(/"beta" sets/);
  });

  test('parameters that cannot be told apart', async () => {
    const found = await calibrate(...measuring('x * y', { x: wide, y: wide }, [3.1, 2.9, 3]));
    expect(found.converged).toBe(true);
    expect(messagesOf(found)).toMatch(/cannot tell x and y apart.*Fix one/);
  });

  test('three that cannot, although no two are closely tied, but not of two that the data pin down', async () => {
    const three = await calibrate(...measuring('x * y * z', { x: wide, y: wide, z: wide }, [3.1, 2.9, 3]));
    expect(messagesOf(three)).toMatch(/cannot tell x, y and z apart/);
    const line = await calibrate(...measuring('x + y * (t + 10)', { x: wide, y: wide }, [13, 14, 15], 0.01));
    expect(line.warnings).toEqual([]);
  });

  test('two modes, which mark every output', async () => {
    const [scenario, options] = measuring(
      'x^2',
      { x: { distribution: 'normal', mean: 0, sd: 3 } },
      [4.1, 3.9, 4],
    );
    const found = await calibrate(scenario, options);
    expect(found.converged).toBe(false);
    expect(found.warnings[0].cause).toMatch(/two modes: the draws of x split between about -2 and 2/);
    expect(found.warnings[0].fix).toMatch(/"min: -?0\.\d+" or "max: -?0\.\d+" in the prior of x/);
    for (const text of [found.scenario, await calibrationReport(found)])
      expect(text).toContain('NOT CONVERGED');
    const { warnings } = await run(found.scenario, {
      files: { ...options.files, ...found.files },
      replicates: 2,
    });
    expect(messagesOf({ warnings })).toMatch(/did not converge/);
  });

  test('a filter that collapses', async () => {
    const files = { 'school.csv': tableOf({ in_bed: [3, 8, 26, 5, 225] }) };
    const set = { 'run.engine': 'binomial', spread: 1e-6, gamma: 0.5 };
    const found = await calibrate(SCHOOL, { files, set, particles: 20, draws: 20 });
    expect(found.converged).toBe(false);
    expect(messagesOf(found)).toMatch(
      /the filter collapses: hardly any particle matches "in_bed" on day [45]/,
    );
  });
});

test('a stochastic projection follows the data, and only a counterfactual leaves them', async () => {
  const seen = [6, 9, 15, 19, 17, 12];
  const files = { 'data.csv': tableOf({ seen }) };
  const calibrateSpec = {
    data: 'data.csv',
    observe: { seen: { value: 'I', distribution: 'normal', sd: 1.5 } },
  } as const;
  const closing = (start: number) => ({
    interventions: { close: { type: 'scale', transition: 'infection', factor: 0, start } },
  });
  for (const engine of ['binomial', 'exact'] as const) {
    const scenario = {
      ...OUTBREAK,
      parameters: { beta: OUTBREAK.parameters.beta, gamma: 0.4 },
      calibrate: calibrateSpec,
      run: { days: 12, engine },
      variants: { nothing: {}, later: closing(6), earlier: closing(2) },
    };
    const found = await calibrate(scenario, { files, draws: 150, particles: 60 });
    const project = (cases: string[]) =>
      run(found.scenario, {
        files: { ...files, ...found.files },
        cases,
        set: { 'metrics.after': 'at(I, 7)' },
      });
    const { cases, warnings } = await project(['nothing', 'later']);
    expect(messagesOf({ warnings })).not.toMatch(/differs from the calibrated/);
    const [nothing, later] = cases.map(({ daily }) => daily.I);
    // Without the data, replicates on day 4 would range from 1 to 30.
    expect(nothing.quantiles[0.975][4] - nothing.quantiles[0.025][4]).toBeLessThan(7);
    expect(Math.abs(nothing.mean[4] - 19)).toBeLessThan(1.5);
    expect(later.mean.slice(0, 7)).toEqual(nothing.mean.slice(0, 7));
    expect(later.mean[9]).toBeLessThan(nothing.mean[9]);
    const counterfactual = await project(['earlier']);
    expect(counterfactual.cases[0].daily.I.mean.slice(0, 3)).toEqual(nothing.mean.slice(0, 3));
    expect(messagesOf(counterfactual)).toMatch(/differs from the calibrated model by day 6/);
  }
});

test('on a network, ABC narrows the prior, and its projection repeats its simulations', async () => {
  const files = { 'data.csv': tableOf({ seen: [11, 17, 24, 33, 41, 47, 50, 47, 44, 38] }) };
  const found = await calibrate(NETWORK, { files, draws: 40 });
  expect(found.method).toBe('abc');
  // The prior's SD is 0.11.
  expect(found.parameters.beta.sd).toBeLessThan(0.04);
  expect(messagesOf(await run(found.scenario, { files: { ...files, ...found.files } }))).not.toMatch(
    /differs from the calibrated/,
  );
});

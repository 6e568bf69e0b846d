import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fitModel, type FitModelOptions, readDataset } from '../../src/fit/index.ts';
import { estimate } from '../../src/fit/model/estimate.ts';
import { run, type Scenario } from '../../src/index.ts';
import { ROOT } from '../support/cli.ts';
import { SMALL } from '../support/scenarios.ts';
import { total } from '../support/statistics.ts';
import { csvOf, epidemic, negativeBinomial, refusalOf, stream } from './series.ts';

const example = (extension: string) =>
  readFileSync(join(ROOT, 'examples', `boarding-school.${extension}`), 'utf8');

async function fitSchool(options: FitModelOptions = {}, scenario: Scenario | string = example('yaml')) {
  const dataset = await readDataset([{ name: 'school.csv', content: example('csv') }]);
  return fitModel(scenario, dataset, { observe: [{ observes: 'I', column: 'in_bed' }], ...options });
}

const { incidence } = epidemic({ r0s: [3], breaks: [], days: 112, population: 1e5, initial: 50 });
const TOWN: Scenario = {
  parameters: { r0: 2, gamma: '1/14', share: 0.6 },
  model: 'sir',
  population: { type: 'mixed', size: 1e5 },
  initial: { I: 50 },
  run: { days: 50, start: '2021-01-01', engine: 'exact' },
};

async function fitTown(content: string, options: FitModelOptions = {}) {
  const observe = [{ observes: 'share * infection', column: 'cases' }];
  return fitModel(TOWN, await readDataset([{ name: 'town.csv', content }]), {
    observe,
    free: { r0: undefined, share: [0, 1] },
    ...options,
  });
}

test("the boarding school gives SciPy's least squares and intervals, also from a poor guess", async () => {
  for (const set of [{}, { beta: 0.2, gamma: 1 }]) {
    const { parameters, sum_of_squares } = await fitSchool({ set });
    expect(parameters.beta).toMatchObject({
      estimate: expect.closeTo(1.66923, 5),
      ci95: [expect.closeTo(1.61414, 4), expect.closeTo(1.72619, 4)],
    });
    expect(parameters.gamma).toMatchObject({
      estimate: expect.closeTo(0.44345, 5),
      ci95: [expect.closeTo(0.41079, 4), expect.closeTo(0.4787, 4)],
    });
    expect(sum_of_squares).toBeCloseTo(4121.94, 2);
  }
});

test("Poisson and negative-binomial likelihoods have SciPy's maxima", async () => {
  const poisson = await fitSchool({ likelihood: 'poisson' });
  expect([
    poisson.parameters.beta.estimate,
    poisson.parameters.gamma.estimate,
    poisson.log_likelihood,
  ]).toEqual([1.689435, 0.476116, -76.289077].map((value) => expect.closeTo(value, 5)));
  expect(poisson.warnings[0].fix).toContain('negative-binomial');
  const { parameters, log_likelihood, dispersion } = await fitSchool({ likelihood: 'negative-binomial' });
  expect([parameters.beta.estimate, parameters.gamma.estimate, log_likelihood]).toEqual(
    [1.726641, 0.541046, -60.835014].map((value) => expect.closeTo(value, 4)),
  );
  expect(dispersion).toBeCloseTo(11.974, 2);
});

test('the scenario that a fit writes gives its curve under run, and runs on the exact engine', async () => {
  const { scenario, curves } = await fitSchool();
  const [{ daily }] = (await run(scenario)).cases;
  curves[0].points.forEach(({ fitted }, i) => expect(daily.I.mean[i + 1]).toBeCloseTo(fitted, 4));
  const [{ outbreakSizes }] = (await run(scenario, { set: { 'run.engine': 'exact' }, replicates: 400 }))
    .cases;
  // One case fails to start an outbreak with the chance 1 / R0.
  expect(outbreakSizes.filter((size) => size < 50).length / 400).toBeCloseTo(0.44345 / 1.66923, 1);
});

test('a share of a flow is fitted to daily, weekly and cumulative counts alike', async () => {
  const daily = incidence.map((count) => 0.3 * count);
  const weekly = Array.from({ length: 17 }, (_, week) =>
    total(daily.slice(Math.max(0, 7 * week - 6), 7 * week + 1)),
  );
  const cumulative = daily.map((_, day) => (day % 10 === 3 ? '' : total(daily.slice(0, day + 1))));
  for (const content of [
    csvOf({ cases: daily }),
    csvOf({ cases: weekly }, 7),
    csvOf({ cases: cumulative }),
  ]) {
    const { parameters, warnings } = await fitTown(content);
    expect([parameters.r0.estimate, parameters.share.estimate]).toEqual([
      expect.closeTo(3, 4),
      expect.closeTo(0.3, 4),
    ]);
    expect(warnings[0].cause).toContain("1 value from before the scenario's day 0");
  }
});

test('a transition is its flow since the last report, whatever the expression around it', async () => {
  const cases = incidence.slice(0, 60).map((count, day) => (day < 30 ? 0.3 : 0.6) * count + 40);
  const { parameters } = await fitModel(
    { ...TOWN, parameters: { r0: 2.5, gamma: '1/14', imported: 20, share: { steps: { 0: 0.3, 30: 0.6 } } } },
    await readDataset([{ name: 'town.csv', content: csvOf({ new_cases: cases }) }]),
    {
      observe: [{ observes: 'share * infection + imported', column: 'new_cases' }],
      free: { r0: undefined, imported: undefined },
    },
  );
  expect([parameters.r0.estimate, parameters.imported.estimate]).toEqual([
    expect.closeTo(3, 4),
    expect.closeTo(40, 2),
  ]);
});

test('new counts that are compared with a compartment get a warning', async () => {
  const { warnings } = await fitTown(csvOf({ new_cases: incidence.slice(0, 8) }), {
    observe: [{ observes: 'I', column: 'new_cases' }],
    free: { r0: undefined },
  });
  expect(warnings[0]).toMatchObject({ fix: expect.stringContaining('infection or recovery') });
});

test('negative-binomial intervals cover the truth', () => {
  // A wave with a height, a day of its peak and a width, whose logarithms are searched. The truth is at 0.
  const wave = ([height, peak, width]: Float64Array) =>
    Float64Array.from({ length: 90 }, (_, day) => {
      const apart = (day - 50 * Math.exp(peak)) / (15 * Math.exp(width));
      return (600 * Math.exp(height)) / Math.cosh(apart) ** 2;
    });
  const trials = 150;
  let covered = 0;
  for (let trial = 0; trial < trials; trial++) {
    const random = stream(trial);
    const observed = wave(new Float64Array(3)).map((mean) => negativeBinomial(random, mean, 8));
    const { point, covariance, factor } = estimate(
      { observed, predict: wave, limits: Array(3).fill([-3, 3]), restarts: 0 },
      'negative-binomial',
    );
    covered += point.filter((error, i) => Math.abs(error) < factor * Math.sqrt(covariance[i][i])).length;
  }
  expect(Math.abs(covered / (3 * trials) - 0.95)).toBeLessThan(4 * Math.sqrt((0.95 * 0.05) / (3 * trials)));
});

test('parameters that only act as a product, or not at all, get a warning and no interval', async () => {
  const { parameters, warnings } = await fitSchool(
    {},
    example('yaml').replace(
      '  beta: 1',
      '  contacts: 10\n  chance: 0.1\n  idle: 3\n  beta: contacts * chance',
    ),
  );
  expect(warnings.map(({ cause }) => cause)).toEqual([
    expect.stringContaining('cannot tell contacts and chance apart'),
    'the data do not determine idle',
  ]);
  expect([parameters.contacts.ci95, parameters.idle.ci95]).toEqual([null, null]);
  expect(parameters.contacts.estimate * parameters.chance.estimate).toBeCloseTo(1.66923, 4);
});

test('an estimate at the edge of its range is flagged', async () => {
  const { parameters, warnings } = await fitSchool({ free: { beta: [0.5, 1.5], gamma: undefined } });
  expect(parameters.beta).toMatchObject({ estimate: expect.closeTo(1.5, 12), at_bound: true });
  expect(warnings[0].cause).toContain('edge of the range');
});

test.for<[FitModelOptions, RegExp]>([
  [{ free: { betta: undefined } }, /Did you mean "beta"/],
  [{ free: { beta: [2, 3] } }, /starts at 1, outside its range/],
  [{ observe: undefined, set: { 'model.transitions.infection.by': ['I', 'R'] } }, /--observe WHAT=COLUMN/],
  [{ observe: [{ observes: 'infecton', column: 'in_bed' }] }, /--observe infecton: .*[^]*"infection"/],
  [{ observe: [{ observes: 'I + infection', column: 'in_bed' }] }, /mixes/],
  [{ observe: [{ observes: 'I', column: 'in bedd' }] }, /Did you mean "in_bed"/],
  [{ set: { population: SMALL.population } }, /a network/],
  [{ set: { sweep: { beta: [1, 2] } } }, /--case/],
])('the options %j are refused', async ([options, message]) => {
  expect(await refusalOf(() => fitSchool(options))).toMatch(message);
});

test('without "observe", the one column about cases is fitted, and a warning says as what', async () => {
  const school = await fitSchool({ observe: undefined });
  expect(school.parameters.beta.estimate).toBeCloseTo(1.66923, 5);
  expect(school.warnings[0].cause).toBe('"in_bed" is taken to count all the people in I');
  const cases = (name: string) => csvOf({ [name]: incidence.slice(0, 30) });
  const options = { observe: undefined, free: { r0: undefined } };
  const town = await fitTown(cases('new_infected'), options);
  expect(town.curves).toMatchObject([{ observes: 'infection', column: 'new_infected' }]);
  await expect(fitTown(cases('deaths'), options)).rejects.toThrow('nothing says what the data measure');
});

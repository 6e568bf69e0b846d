import { expect, test } from 'vitest';
import { parseDate } from '../../src/base/dates.ts';
import { associate } from '../../src/fit/epochs/association.ts';
import { fitEpochs } from '../../src/fit/epochs/epochs.ts';
import type { EpochsOptions } from '../../src/fit/options.ts';
import { run } from '../../src/index.ts';
import type { Random } from '../../src/math/random.ts';
import { total } from '../support/statistics.ts';
import {
  csvOf,
  epidemic,
  FIRST_DAY,
  negativeBinomial,
  publicData,
  refusalOf,
  seriesOf,
  stream,
  TRUTH,
  withNoise,
} from './series.ts';

const { population } = TRUTH;
const { active, incidence } = epidemic();
const TRUE_STARTS = ['2021-01-01', '2021-02-20', '2021-04-11', '2021-06-10'];
const TRIALS = Number(process.env.EPILOOM_TEST_TRIALS ?? 50);

async function fitLevels(levels: readonly number[], options: EpochsOptions = {}) {
  return fitEpochs(await seriesOf(csvOf({ active: levels }), { counts: 'level' }), {
    population,
    ...options,
  });
}

async function fitCases(cases: readonly number[], options: EpochsOptions = {}, stepDays = 1) {
  return fitEpochs(await seriesOf(csvOf({ new_cases: cases }, stepDays)), { population, ...options });
}

test('without noise, the number of epochs, their dates and their values come back exactly', async () => {
  const { epochs } = await fitLevels(active);
  expect(epochs.map(({ start }) => start)).toEqual(TRUE_STARTS);
  epochs.forEach(({ r0 }, i) => expect(r0).toBeCloseTo(TRUTH.r0s[i], 4));
  const susceptible = incidence.map(
    (_, day) => population - TRUTH.initial - total(incidence.slice(1, day + 1)),
  );
  expect(epochs[2].effective_r).toBeCloseTo((1.5 * total(susceptible.slice(100, 160))) / 60 / population, 4);
});

test.for<[string, (random: Random, options: EpochsOptions) => ReturnType<typeof fitLevels>]>([
  ['independent errors of 10%', (random, options) => fitLevels(withNoise(random, active, 0.1, 0), options)],
  [
    'errors of 5% with autocorrelation 0.8',
    (random, options) => fitLevels(withNoise(random, active, 0.05, 0.8), options),
  ],
  [
    'negative-binomial daily cases',
    (random, options) =>
      fitCases(
        incidence.map((mean) => negativeBinomial(random, mean, 50)),
        { ...options, active: 'decay' },
      ),
  ],
])(
  'with %s, changes are found within 3 days and R0 within 5%, and intervals cover 88% to 99%',
  async ([name, fit]) => {
    const [near, close, covered]: number[][] = [[], [], []];
    let rightNumber = 0;
    for (let trial = 0; trial < TRIALS; trial++) {
      (await fit(stream(trial), { epochs: 4 })).epochs.forEach(({ start, r0, ci95 }, i) => {
        if (i > 0)
          near.push(Number(Math.abs(parseDate(String(start))! - FIRST_DAY - TRUTH.breaks[i - 1]) <= 3));
        close.push(Number(Math.abs(r0 / TRUTH.r0s[i] - 1) <= 0.05));
        covered.push(Number(ci95![0] <= TRUTH.r0s[i] && TRUTH.r0s[i] <= ci95![1]));
      });
      if (trial % 5 === 0) rightNumber += Number((await fit(stream(trial), {})).epochs.length === 4);
    }
    const [dates, values, coverage] = [near, close, covered].map((hits) => total(hits) / hits.length);
    const chosen = rightNumber / Math.ceil(TRIALS / 5);
    if (process.env.EPILOOM_TEST_TRIALS) console.log(name, { dates, values, coverage, chosen });
    expect(Math.min(dates, values)).toBeGreaterThan(0.95);
    expect(coverage).toBeGreaterThan(0.88);
    expect(coverage).toBeLessThan(0.99);
    expect(chosen).toBeGreaterThan(0.5);
  },
);

test('active cases are the rise of the total over the infectious days, for daily and weekly counts', async () => {
  const cases = incidence.map(Math.round);
  const { curve } = await fitCases(cases, { epochs: 2, infectiousDays: 10 });
  expect(curve[0]).toMatchObject({ date: '2021-01-10', observed: total(cases.slice(0, 10)) });
  const weeks = Array.from({ length: 31 }, (_, week) => total(cases.slice(7 * week, 7 * week + 7)));
  const weekly = await fitCases(weeks, { epochs: 4 }, 7);
  expect(weekly.curve.slice(0, 8).map(({ observed }) => observed && Math.round(observed))).toEqual([
    weeks[0] + weeks[1],
    ...Array(6).fill(null),
    weeks[1] + weeks[2],
  ]);
  (await fitCases(weeks, { epochs: 4, active: 'decay' }, 7)).epochs.forEach(({ r0 }, i) =>
    expect(Math.abs(r0 / TRUTH.r0s[i] - 1)).toBeLessThan(0.05),
  );
});

test('the scenario that a fit writes gives its curve under run, and on average on a stochastic engine', async () => {
  const { scenario, curve } = await fitLevels(withNoise(stream(0), active, 0.05, 0.5), { epochs: 4 });
  const [exact] = (await run(scenario)).cases;
  curve.forEach(({ fitted }, day) => expect(exact.daily.I.mean[day] / fitted).toBeCloseTo(1, 6));
  const [random] = (
    await run(scenario, { set: { 'run.engine': 'binomial', 'run.step': 0.1 }, replicates: 50 })
  ).cases;
  for (const day of [50, 160])
    expect(Math.abs(random.daily.I.mean[day] / curve[day].fitted - 1)).toBeLessThan(0.1);
});

test('breaks and values that are set by hand are kept', async () => {
  const { epochs } = await fitLevels(active, {
    breaks: TRUE_STARTS.slice(1),
    r0: [undefined, 0.7, undefined, 1.1],
  });
  expect(epochs.map(({ start }) => start)).toEqual(TRUE_STARTS);
  expect([epochs[1], epochs[3]]).toMatchObject([
    { r0: 0.7, ci95: null },
    { r0: 1.1, ci95: null },
  ]);
  expect(epochs[0].r0).toBeCloseTo(2.2, 0);
});

test('a fall that is faster than recovery is flagged as an estimate at its bound', async () => {
  const { epochs, warnings } = await fitLevels(
    Array.from({ length: 60 }, (_, day) => 1e5 * Math.exp(-0.15 * Math.abs(day - 30))),
    { epochs: 2 },
  );
  expect(epochs.map(({ at_bound }) => at_bound)).toEqual([false, true]);
  expect(warnings[0].cause).toContain('bound of 0');
});

test.for<[EpochsOptions, RegExp]>([
  [{ epochs: 50 }, /between 1 and 20/],
  [{ breaks: ['2022-01-01'] }, /not inside the fitted days/],
  [{ breaks: ['2021-03-01', '2021-02-01'] }, /rising order/],
  [{ breaks: ['2021-03-01'], r0: [2] }, /2 epochs, and --r0 has 1 value/],
  [{ population: undefined }, /--population/],
  [{ from: '2021-08-07' }, /known on 3 dates/],
  [{ from: '1/3/21' }, /not a date/],
  [{ active: 'decay' }, /read as the active cases themselves/],
])('the options %j are refused', async ([options, message]) => {
  expect(await refusalOf(() => fitLevels(active, options))).toMatch(message);
});

test('an average of new cases is not taken for the active cases', async () => {
  const series = await seriesOf(csvOf({ new_cases_smoothed: incidence }));
  expect(await refusalOf(() => fitEpochs(series, { population }))).toContain('--counts new');
});

test('a covariate that leads R0 by two weeks is most correlated at that lag', async () => {
  const fit = await fitLevels(active, { epochs: 4 });
  const points = new Map(fit.curve.map(({ r0 }, day) => [FIRST_DAY + day - 14, 100 - 30 * r0]));
  const [strongest] = associate(fit, 'masks', points).lags.sort((a, b) => a.r - b.r);
  expect(strongest).toMatchObject({ lag_days: 14, r: expect.closeTo(-1, 9) });
});

test('five states with 20 epochs are followed as closely as by the reference, but for R² in Washington', async (context) => {
  const dataset = await publicData(context, ['cases/nyt-us-states.csv']);
  // The reference gives R² to three decimals. In Washington it has 0.985, and a larger median error than this fit.
  for (const [place, people, peak, rSquared, error] of [
    ['California', 39_512_223, 1_623_278, 0.996, 0.048],
    ['Texas', 28_995_881, 940_570, 0.994, 0.061],
    ['Washington', 7_614_893, 289_366, 0.982, 0.038],
    ['Maine', 1_344_212, 39_480, 0.948, 0.065],
    ['Nebraska', 1_934_408, 57_782, 0.962, 0.074],
  ] as const) {
    const fit = fitEpochs(dataset.series(place), {
      population: people,
      from: '2020-03-15',
      to: '2022-04-15',
      epochs: 20,
    });
    expect(Math.max(...fit.curve.map(({ observed }) => observed!)), place).toBe(peak);
    expect(Number(fit.r_squared.toFixed(3)), place).toBeGreaterThanOrEqual(rSquared);
    expect(fit.median_error, place).toBeLessThan(error);
  }
});

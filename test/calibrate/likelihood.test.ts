import { describe, expect, test } from 'vitest';
import { InputError, logLikelihood, type Scenario } from '../../src/index.ts';
import { likelihoodOf, simulatedReport } from '../../src/observation/errors.ts';
import { Random } from '../../src/math/random.ts';
import type { ObservationSpec } from '../../src/scenario/schema/calibrate.ts';
import { expectLogLikelihood, REPEATS, SCHOOL, SCHOOL_FILES, tableOf } from '../support/calibration.ts';
import { expectFrequencies } from '../support/statistics.ts';

// The last column is SciPy's, for a report of 7.
describe.each<[object, number, number, number]>([
  [{ distribution: 'poisson' }, 12.5, 0, -3.3450608509076254],
  [{ distribution: 'negative_binomial' }, 12.5, 3.5, -2.8329204276348534],
  [{ distribution: 'negative_binomial' }, 12.5, 400, -3.3169080283822794],
  [{ distribution: 'normal' }, 12.5, 3.5, -3.406395379251061],
  [{ distribution: 'normal', rounded: true }, 12.5, 3.5, -3.401429625738665],
  [{ distribution: 'lognormal' }, 12.5, 0.4, -2.9991500986276622],
  [{ distribution: 'binomial', tested: 30 }, 0.125, 0, -3.1009134021225035],
  [{ distribution: 'beta_binomial', tested: 30 }, 0.125, 3.5, -3.413040565873609],
])('errors that are %o', (given, expected, spread, reference) => {
  const spec = given as ObservationSpec;
  const of = (value: number) => likelihoodOf(spec, { day: 1, since: 0, value, tested: 30 });

  test("have SciPy's density, and its derivatives", () => {
    const { log, slopes } = of(7);
    expect(log(expected, spread)).toBeCloseTo(reference, 10);
    const differences = [
      log(expected + 1e-6, spread) - log(expected - 1e-6, spread),
      log(expected, spread + 1e-6) - log(expected, spread - 1e-6),
    ];
    expect(slopes(expected, spread)).toEqual(
      differences.map((difference) => expect.closeTo(difference / 2e-6, 5)),
    );
  });

  test('are simulated as often as that says', () => {
    const random = new Random().restart(1, 0, 'reports');
    const isWhole = !/normal/.test(spec.distribution) || 'rounded' in spec;
    const unit = isWhole ? 1 : 0.25;
    const values = Array.from({ length: 20_000 }, () =>
      Math.round(simulatedReport(spec, random, expected, spread, 30) / unit),
    );
    const bins = Array.from({ length: 30 / unit }, (_, i) => i + Number(!isWhole));
    expectFrequencies(
      values,
      new Map(bins.map((i) => [i, unit * Math.exp(of(i * unit).log(expected, spread))])),
    );
  });
});

/** People arrive at 10 + 2 t a day, so that 10 d + d² have come by day d: a quarter of them young, and the rest old. */
const ARRIVALS = {
  parameters: { seen: { per_group: { young: 0.5, old: 1 } } },
  model: { compartments: ['A'], transitions: { arrival: { to: 'A', rate: '10 + 2 * t' } } },
  population: {
    type: 'groups',
    sizes: { young: 1, old: 3 },
    contacts: [
      [1, 3],
      [1, 3],
    ],
  },
  // A Monday.
  run: { days: 5, start: '2024-01-01' },
};
const by = (day: number) => (day > 0 ? 10 * day + day ** 2 : 0);
const on = (day: number) => by(day) - by(day - 1);

/** Data that equal what the model expects have the highest density that errors of this SD allow. */
async function expectExact(entry: object, data: string, reports: number): Promise<void> {
  const calibrate = {
    data: 'data.csv',
    observe: { seen: { value: 'arrival', distribution: 'normal', sd: 0.01, ...entry } },
  };
  const { log_likelihood } = await logLikelihood({ ...ARRIVALS, calibrate } as Scenario, {
    files: { 'data.csv': data },
  });
  expect(log_likelihood.mean).toBeCloseTo(-reports * Math.log(0.01 * Math.sqrt(2 * Math.PI)), 4);
}

const DAYS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
const daily = (value: (day: number) => number) => tableOf({ seen: DAYS.map(value) });

// prettier-ignore
test.for<[string, object, string, number]>([
  ['daily counts', { counts: 'new' }, daily(on), 10],
  ['a state', { value: 'A - 4' }, daily(by), 10],
  ['counts with a gap', { counts: 'new' }, `day,seen\n1,${on(1)}\n2,${on(2)}\n3,\n5,${on(5)}\n6,${on(6)}`, 4],
  ['totals with a gap', { counts: 'cumulative' }, `day,seen\n1,${by(1)}\n2,${by(2)}\n5,${by(5)}\n6,${by(6)}`, 4],
  ['weeks', { counts: 'new' }, `week_ending,seen\n2024-01-08,${by(7)}\n2024-01-15,${by(14) - by(7)}\n2024-01-22,${by(21) - by(14)}`, 3],
  ['months', { counts: 'new' }, `month,seen\n2024-02,${by(59) - by(30)}\n2024-03,${by(90) - by(59)}\n2024-04,${by(120) - by(90)}`, 3],
  ['a window', { counts: 'new', from: 3, to: 6 }, daily((day) => (day < 3 || day > 6 ? 99 : on(day))), 4],
  ['a delay of whole days', { counts: 'new', delay: 2 }, daily((day) => on(day - 2)), 10],
  ['a delay in between', { counts: 'new', delay: 1.25 }, daily((day) => 0.75 * on(day - 1) + 0.25 * on(day - 2)), 10],
  ['a delay by shares', { counts: 'new', delay: [1, 0, 3] }, daily((day) => (on(day) + 3 * on(day - 2)) / 4), 10],
  ['a delay by a distribution', { counts: 'new', delay: { distribution: 'uniform', min: 0, max: 2 } }, daily((day) => (on(day) + 2 * on(day - 1) + on(day - 2)) / 4), 10],
  ['a delayed state', { value: 'A', delay: 3 }, daily((day) => 4 + by(day - 3)), 10],
  ['delayed weeks', { counts: 'new', delay: 2 }, `week_ending,seen\n2024-01-08,${by(5)}\n2024-01-15,${by(12) - by(5)}\n2024-01-22,${by(19) - by(12)}`, 3],
  ['no reports at weekends', { counts: 'new', weekdays: [1, 1, 1, 1, 1, 0, 0] }, daily((day) => (day % 7 < 5 ? 1.4 * on(day) : 0)), 10],
  ['rows by label', { data: { file: 'data.csv', decimal: 'point' }, counts: 'new', by: 'age', value: 'seen * arrival' }, `day,age,seen\n${DAYS.map((day) => `${day},young,${on(day) / 8}\n${day},old,${on(day) * 0.75}\n${day},all,1`).join('\n')}`, 20],
  ['surveys on odd dates', { value: 'A' }, `date,seen\n2024-01-04,${4 + by(3)}\n2024-02-13,${4 + by(43)}\n2024-02-24,${4 + by(54)}`, 3],
  ['two surveys', { value: 'A' }, `date,seen\n2024-01-04,${4 + by(3)}\n2024-04-13,${4 + by(103)}`, 2],
  ['one survey', { value: 'A' }, `date,seen\n2024-02-13,${4 + by(43)}`, 1],
])('the model is lined up with %s', ([, entry, data, reports]) => expectExact(entry, data, reports));

// prettier-ignore
test.for<[RegExp, object, string?]>([
  [/calibrate.observe.in_bed: in school.csv, there is no column of numbers called "inbed2".*Did you mean "in_bed"/s, { column: 'inbed2' }],
  [/likelihood is zero: "in_bed" is 3 on day 1, where the model expects 0.*Start the run earlier/s, { value: '0 * I' }],
  [/"in_bed" is 3 of 500 on day 1, where the model expects 4.*a share from 0 to 1/s, { value: 'I', distribution: 'binomial', tested: 500, k: undefined }],
  [/"in_bed" is 26 on day 3, out of 10 tested/, { value: 'I / N', distribution: 'binomial', tested: 10, k: undefined }],
  [/"in_bed" is 2.5 on day 2, and negative_binomial is for whole numbers/, {}, 'day,in_bed\n1,1\n2,2.5'],
  [/calibrate.observe.in_bed.value: unknown name "J"/, { value: 'J' }],
  [/mixes people in a compartment with a flow/, { value: 'I + infection', counts: 'new' }],
  [/weekday pattern needs daily data with dates/, { weekdays: 'estimate' }],
  [/a delay cannot be negative/, { delay: { distribution: 'normal', mean: 1, sd: 1 } }],
])('bad input is refused with %s', async ([message, entry, data = SCHOOL_FILES.files['school.csv']]) => {
  const calibrate = { ...SCHOOL.calibrate, observe: { in_bed: { ...SCHOOL.calibrate.observe.in_bed, ...entry } } };
  const attempt = logLikelihood({ ...SCHOOL, calibrate }, { files: { 'school.csv': data } });
  await expect(attempt).rejects.toThrow(InputError);
  await expect(attempt).rejects.toThrow(message);
});

test("the filter gives the boarding school's likelihood, as an exact recursion has it", async () => {
  const set = { beta: 1.8, gamma: 0.5, spread: 0.1, 'run.engine': 'binomial', 'run.step': '1/8' };
  expectLogLikelihood(
    await logLikelihood(SCHOOL, { ...SCHOOL_FILES, set, particles: 2000, replicates: 20 * REPEATS }),
    -61.7385,
  );
});

test.for(['exact', 'binomial'])(
  'on %s, the filter gives the likelihood of deaths that are observed in part',
  async (engine) => {
    // Each of 12 people dies on day d with probability (1 - p) p^(d - 1), and is then noted half of the time.
    const [noted, p] = [[2, 0, 1, 1], Math.exp(-0.4)];
    const chances = noted.map((_, d) => 0.5 * (1 - p) * p ** d);
    const reference =
      Math.log((12 * 11 * 10 * 9) / 2) +
      noted.reduce((total, n, d) => total + n * Math.log(chances[d]), 0) +
      8 * Math.log(1 - chances.reduce((a, b) => a + b));
    const scenario: Scenario = {
      model: {
        compartments: ['A', 'B', 'C'],
        transitions: { noted: { from: 'A', to: 'B', rate: 0.2 }, missed: { from: 'A', to: 'C', rate: 0.2 } },
      },
      population: {
        type: 'groups',
        sizes: [5, 7],
        contacts: [
          [1, 1],
          [1, 1],
        ],
      },
      run: { days: 4, engine: engine as 'exact' },
      calibrate: {
        data: 'data.csv',
        observe: { new_deaths: { value: 'noted', distribution: 'normal', sd: 0, rounded: true } },
      },
    };
    expectLogLikelihood(
      await logLikelihood(scenario, {
        files: { 'data.csv': tableOf({ new_deaths: noted }) },
        replicates: 40,
      }),
      reference,
    );
  },
);

test('the filter follows a random walk, and parameters that are drawn every day', async () => {
  // The logarithm of the walk plus the daily noise is normal, with covariance 0.09 min(i, j), and 0.04 + 0.01 more on the diagonal.
  const [first, second, covariance] = [0.14, 0.23, 0.09];
  const [a, b] = [0.3, -0.1];
  const determinant = first * second - covariance ** 2;
  const reference =
    -Math.log(2 * Math.PI * Math.sqrt(determinant)) -
    (second * a * a - 2 * covariance * a * b + first * b * b) / determinant / 2;
  const scenario: Scenario = {
    ...SCHOOL,
    parameters: {
      beta: 1,
      gamma: 1,
      walk: { random_walk: 1, sd: 0.3, every: 2, start: 1 },
      noise: { distribution: 'normal', mean: 0, sd: 0.2, every: 'day' },
    },
    calibrate: {
      data: 'data.csv',
      observe: { level: { value: '5 + log(walk) + noise', distribution: 'normal', sd: 0.1 } },
    },
  };
  expectLogLikelihood(
    await logLikelihood(scenario, {
      files: { 'data.csv': `day,level\n2,${5 + a}\n4,${5 + b}` },
      replicates: 40,
    }),
    reference,
  );
});

describe('weekly rows of a growing outbreak', () => {
  const rows = [15, 31, 58, 120, 260, 490].map((cases, i) => ({
    date: `2025-${['03-03', '03-10', '03-17', '03-24', '03-31', '04-07'][i]}`,
    cases,
  }));
  const evaluated = (observed: object, data: unknown = { rows, date_marks: 'start' }) =>
    logLikelihood({
      parameters: { r0: 1.4, gamma: 0.25 },
      model: 'sir',
      population: { type: 'mixed', size: 1e6 },
      initial: { I: 5 },
      run: { days: 50 },
      calibrate: { data, observe: { cases: { value: 'infection', distribution: 'poisson', ...observed } } },
    });

  test('are read without a warning once their kind and their dates are settled', async () => {
    expect((await evaluated({ counts: 'new' })).warnings).toEqual([]);
  });

  test.for([
    ['as totals by their shape', {}, undefined, 'Say which with "counts: cumulative" or "counts: new"'],
    ["against one day's infections", { value: 'new_infections' }, undefined, 'Name the transition'],
    ['with a key of the table beside the stream', { date_marks: 'start' }, rows, 'It belongs in "data"'],
    ['as columns', {}, { week: [1, 2], cases: [3, 4] }, 'Give a list of rows'],
  ] as const)('are not read %s', ([, observed, data, fix]) =>
    expect(evaluated(observed, data)).rejects.toThrow(fix),
  );
});

// Published figures and long replays on public data.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { againstChainLadder } from '../bench/chain-ladder.js';
import { formatDate } from '../src/base/dates.ts';
import { trackRecordOf } from '../src/fit/forecast/backtest.ts';
import { forecast, nowcast, readDataset } from '../src/fit/index.ts';
import { logLikelihood, type Scenario } from '../src/index.ts';
import { plainRows, publicData } from './fit/series.ts';
import { expectLogLikelihood, REPEATS } from './support/calibration.ts';
import { epiloomHere, temporaryFolder } from './support/cli.ts';
import { dataFile } from './support/data.ts';
import { MOST_ERRORS } from './support/statistics.ts';

test("measles in Consett has pomp's likelihood", async (context) => {
  const weeks = readFileSync(dataFile(context, 'cases/measles-consett-1948.csv'), 'utf8')
    .trim()
    .split('\n')
    .slice(1, 43);
  const scenario: Scenario = {
    parameters: { beta: '3.788053 / 7', gamma: '2 / 7' },
    model: 'sir',
    population: { type: 'mixed', size: 38_000 },
    initial: { I: 1, R: 38_000 - Math.round(0.5884615 * 38_000) - 1 },
    run: { days: 294, engine: 'binomial' },
    calibrate: {
      data: 'data.csv',
      observe: {
        cases: { value: '0.0578516 * recovery', counts: 'new', distribution: 'negative_binomial', k: 10 },
      },
    },
  };
  const files = {
    'data.csv': `day,cases\n${weeks.map((line, i) => `${7 * (i + 1)},${line.split(',')[2]}`).join('\n')}`,
  };
  const estimate = await logLikelihood(scenario, { files, particles: 2000, replicates: 10 * REPEATS });
  expectLogLikelihood(estimate, -104.451, 0.024);
});

test('measles in London has the likelihood of He, Ionides and King', async (context) => {
  const rowsOf = (name: string) =>
    readFileSync(dataFile(context, name), 'utf8')
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => line.split(','));
  const cases = rowsOf('cases/measles-london-1950-1963.csv');
  const known = rowsOf('covariates/measles-london-covariates.csv').map((row) => row.map(Number));
  const start = Number(cases[0][1]) - 7 / 365.25;
  const size = (([before, after]) =>
    before[1] + ((after[1] - before[1]) * (start - before[0])) / (after[0] - before[0]))(
    known.slice(known.findIndex(([time]) => time > start) - 1),
  );
  const term = [
    [7, 100],
    [115, 199],
    [252, 300],
    [308, 356],
  ]
    .map(([from, to]) => `(date >= ${from} && date <= ${to})`)
    .join(' || ');
  const shares = 0.0297 + 5.17e-5 + 5.14e-5 + 0.97;
  const leaving = Object.fromEntries(
    ['S', 'E', 'I'].map((from) => [`death_${from}`, { from, rate: '0.02 / year' }]),
  );
  const scenario: Scenario = {
    parameters: {
      year: 365.25,
      date: `mod(${start} + t / year, 1) * year`,
      P: { file: 'covariates.csv', column: 'pop', interpolate: true },
      B: { file: 'covariates.csv', column: 'births', interpolate: true },
      season: `${term} ? 1 + 0.554 * 0.2411 / 0.7589 : 1 - 0.554`,
      noise: { distribution: 'gamma', mean: 1, sd: '0.0878 * sqrt(year)', every: 'day' },
    },
    model: {
      compartments: ['R', 'S', 'E', 'I'],
      transitions: {
        birth: {
          to: 'S',
          rate: `(1 - 0.557) * B / year + (abs(date / year - 251 / 365) < 0.5 / year ? 0.557 * B : 0)`,
        },
        infection: {
          from: 'S',
          to: 'E',
          rate: '56.8 * (30.4 + 0.02) / year * season * (I + 2.9)^0.976 / P * noise',
        },
        onset: { from: 'E', to: 'I', rate: '28.9 / year' },
        recovery: { from: 'I', to: 'R', rate: '30.4 / year' },
        ...leaving,
      },
    },
    population: { type: 'mixed', size: Math.round(size) },
    initial: Object.fromEntries(
      Object.entries({ S: 0.0297, E: 5.17e-5, I: 5.14e-5 }).map(([name, share]) => [
        name,
        Math.round((size * share) / shares),
      ]),
    ),
    run: { days: 7 * cases.length, engine: 'binomial' },
    calibrate: {
      data: 'data.csv',
      observe: {
        cases: {
          value: '0.488 * recovery',
          counts: 'new',
          distribution: 'normal',
          sd: 'sqrt(value * (1 - 0.488 + 0.116^2 * value))',
          rounded: true,
          floor: 1e-18,
        },
      },
    },
  };
  const files = {
    'data.csv': `day,cases\n${cases.map((row, i) => `${7 * (i + 1)},${row[2]}`).join('\n')}`,
    'covariates.csv': `day,pop,births\n${known.map(([time, ...rest]) => [(time - start) * 365.25, ...rest].join()).join('\n')}`,
  };
  // One run has an SD of 1.4, and the reference an error of up to 3.
  const { log_likelihood } = await logLikelihood(scenario, { files, particles: 2000, replicates: REPEATS });
  expect(Math.abs(log_likelihood.mean! + 3803)).toBeLessThan(3 + (REPEATS < 10 ? MOST_ERRORS * 1.4 : 0));
});

test('on five US states, the score is at most 0.9 of the baseline and 95% intervals cover 88%', async (context) => {
  const name = 'cases/nyt-us-states.csv';
  const dataset = await publicData(context, [name]);
  const totals = new Map(plainRows(context, name).map((row) => [row.state + row.date, Number(row.cases)]));
  const all = ['California', 'Texas', 'Washington', 'Maine', 'Nebraska'].flatMap((place) => {
    const { replayed } = forecast(dataset, { place, backtest: true, from: '2020-08-01', to: '2022-04-23' });
    const totalOn = (date: string, back: number) =>
      Number(totals.get(place + formatDate(Date.parse(date) / 86_400_000 - back)));
    expect(replayed.map(({ observed }) => observed)).toEqual(
      replayed.map(({ target_end_date: end }) => totalOn(end, 0) - totalOn(end, 7)),
    );
    return replayed.filter(({ reference_date }) => reference_date < '2022-04-01');
  });
  const { from, to, overall } = trackRecordOf(all);
  expect([from, to]).toEqual(['2020-08-01', '2022-03-26']);
  expect(overall.forecasts).toBeGreaterThan(0.99 * 5 * 87 * 4);
  expect(overall.relative_score).toBeLessThanOrEqual(0.9);
  expect(overall.coverage_95).toBeGreaterThanOrEqual(0.88);
});

test('a round from the snapshots of FluSight satisfies its tasks', async (context) => {
  const [snapshots, tasks] = ['admissions-as-of.csv.gz', 'tasks.json'].map((name) =>
    dataFile(context, `forecasts/flusight-${name}`),
  );
  const folder = temporaryFolder();
  const { status, stderr } = await epiloomHere(
    ['forecast', snapshots, '--as-of', '2023-12-07', '--hub', tasks, '--from', '2023-09-01', '--out', 'out'],
    folder,
  );
  expect(status, stderr).toBe(0);
  const [header, ...rows] = readFileSync(`${folder}/out/forecast.csv`, 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  const { task_ids, output_type } = JSON.parse(readFileSync(tasks, 'utf8')).rounds[0].model_tasks[1];
  expect(header).toEqual([...Object.keys(task_ids), 'output_type', 'output_type_id', 'value']);
  expect(new Set(rows.map((row) => row.slice(0, -1).join())).size).toBe(53 * 4 * 23);
  const isValid = (row: string[], i: number) =>
    header.slice(0, 5).every((name, at) => task_ids[name].optional.map(String).includes(row[at])) &&
    row[0] === '2023-12-09' &&
    Date.parse(row[4]) - Date.parse(row[0]) === 7 * 86_400_000 * +row[2] &&
    +row[6] === output_type.quantile.output_type_id.required[i % 23] &&
    +row[7] >= (i % 23 ? +rows[i - 1][7] : 0);
  expect(rows.filter((row, i) => !isValid(row, i))).toEqual([]);
});

test('on German admissions, it beats a chain ladder with its own past errors', async (context) => {
  const text = readFileSync(dataFile(context, 'cases/germany-covid-hosp-triangle-all-ages.csv'), 'utf8');
  const { replayed, track_record } = nowcast(await readDataset([{ name: 'triangle.csv', content: text }]), {
    backtest: true,
  });
  const { own, ladder } = againstChainLadder(text, replayed);
  expect(own.score).toBeLessThan(ladder.score);
  expect(own.logScore).toBeLessThan(ladder.logScore);
  expect(track_record!.coverage_95).toBeGreaterThan(0.88);
});

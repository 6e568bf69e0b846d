import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { formatDate, parseDate } from '../../src/base/dates.ts';
import { forecastScenario } from '../../src/fit/index.ts';
import type { Scenario } from '../../src/index.ts';
import { REPORTED } from '../support/calibration.ts';
import { epiloomHere, temporaryFolder } from '../support/cli.ts';
import { hubOf, saturday } from './hub.ts';

const START = saturday(0);
const dateOf = (day: number): string => formatDate(parseDate(START)! + day);

/** A row for each day from 1, or for each `step` days. */
function tableOf(columns: Record<string, ArrayLike<number>>, step = 1): string {
  const all = Object.values(columns);
  const rows = Array.from(all[0], (_, i) =>
    [dateOf((i + 1) * step), ...all.map((column) => column[i])].join(),
  );
  return `date,${Object.keys(columns).join()}\n${rows.join('\n')}\n`;
}

/** 10 people arrive each day, and stay. Reports have an SD of 1. */
const STEADY = {
  parameters: { rate: 1 },
  draws: 'draws.csv',
  model: { compartments: ['A'], transitions: { arrival: { to: 'A', rate: 'rate' } } },
  population: { type: 'mixed', size: 1 },
  run: { start: START, days: 5 },
  calibrate: {
    data: 'data.csv',
    observe: {
      arrivals: { value: 'arrival', counts: 'new', distribution: 'normal', sd: 1 },
      present: { value: 'A - 1', distribution: 'normal', sd: 1 },
    },
  },
} satisfies Scenario;
const RUNS = 2000;
const ARRIVALS = [10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 30, 20, 25];
const FILES = {
  'draws.csv': `rate\n${'10\n'.repeat(RUNS)}`,
  'data.csv': tableOf({ arrivals: ARRIVALS, present: ARRIVALS.map((_, i) => 10 * (i + 1)) }),
};

test('a week adds the days that are reported to those that are not, each with its own error', async () => {
  const { places } = await forecastScenario(STEADY, { files: FILES });
  expect(places.map(({ place, measure, reference_date }) => [place, measure, reference_date])).toEqual([
    ['arrivals', 'sum', saturday(2)],
    ['present', 'mean', saturday(2)],
  ]);
  const expected = [
    [115, 70, 70, 70].map((mean, h) => [mean, Math.sqrt(h === 0 ? 4 : 7)]),
    [180, 250, 320, 390].map((mean, h) => [mean, Math.sqrt(h === 0 ? 4 : 7) / 7]),
  ];
  places.forEach(({ forecasts }, s) =>
    forecasts.forEach(({ median, ci95, target_end_date }, h) => {
      const [mean, sd] = expected[s][h];
      expect(target_end_date).toBe(saturday(3 + h));
      // Four standard errors of these quantiles are 0.11 and 0.24 SD.
      expect(Math.abs(median - mean) / sd).toBeLessThan(0.11);
      expect(Math.abs(ci95[1] - mean - 1.96 * sd) / sd).toBeLessThan(0.24);
    }),
  );
});

test('weekly data, labels, a delay and a variant each bear on the forecast', async () => {
  const scenario: Scenario = {
    ...STEADY,
    parameters: { ...STEADY.parameters, own: { per_group: { '06': 'rate', '39': '2 * rate' } } },
    model: { compartments: ['A'], transitions: { arrival: { to: 'A', in: ['06', '39'], rate: 'own' } } },
    population: { type: 'patches', sizes: { '06': 1, '39': 1 } },
    calibrate: {
      data: { file: 'data.csv', date_marks: 'end' },
      observe: { arrivals: { ...STEADY.calibrate.observe.arrivals, by: 'area', delay: 3, sd: 0.001 } },
    },
    variants: {
      open: {},
      closed: { 'interventions.close': { type: 'scale', transition: 'arrival', factor: 0, start: 21 } },
    },
  };
  const rows = [1, 2, 3].flatMap((week) => [`${saturday(week)},06,70`, `${saturday(week)},39,140`]);
  const files = { 'draws.csv': 'rate\n10\n10\n', 'data.csv': `date,area,arrivals\n${rows.join('\n')}` };
  const { hub, warnings } = await forecastScenario(scenario, { files, cases: ['closed'], hub: hubOf() });
  expect(hub!.reference_date).toBe(saturday(4));
  const medians = hub!.rows
    .filter((row) => row.at(-2) === '0.5')
    .map((row) => [row[3], row[2], row.at(-1)].join());
  expect(medians).toEqual(['06,0,30', '06,1,0', '06,2,0', '06,3,0', '39,0,60', '39,1,0', '39,2,0', '39,3,0']);
  expect(warnings.map(({ cause }) => cause).join()).toContain('only 2 runs');
});

test('the command writes the files of any forecast, from the data that were calibrated', async () => {
  const cases = [3, 2, 4, 3, 5, 2, 1, 3, 6, 7, 6, 9, 8, 4];
  const folder = temporaryFolder({
    'flu.yaml': stringify(REPORTED),
    'data.csv': tableOf({ cases }),
    'tasks.json': hubOf(),
  });
  await epiloomHere(['calibrate', 'flu.yaml', '--draws', '200', '--threads', '1', '--out', 'fit'], folder);
  writeFileSync(join(folder, 'data.csv'), tableOf({ cases: [...cases, ...cases] }));
  const forecast = (...flags: string[]) => epiloomHere(['forecast', 'fit/scenario.yaml', ...flags], folder);
  const { stdout } = await forecast('--json', '--out', 'next');
  const { reference_date, forecasts } = JSON.parse(stdout);
  expect(reference_date).toBe(saturday(2));
  const text = (name: string) => readFileSync(join(folder, 'next', name), 'utf8');
  expect(text('forecast.csv')).toContain(
    `${saturday(2)},wk inc cases,1,${saturday(3)},total,quantile,0.5,${forecasts[0].median}\n`,
  );
  expect(text('report.html')).toContain('of the calibrated scenario');
  expect(
    (await forecast('--hub', 'tasks.json', '--location', 'California', '--table', 'forecast')).stdout,
  ).toContain(`${saturday(3)},admissions,0,06,all,${saturday(3)},quantile,0.5,${forecasts[0].median}\n`);
});

const INCIDENCE_HUB = hubOf().replace(
  '"target_id":"admissions"',
  '"target_id":"wk inc hosp","target_units":"count"',
);

test.for([
  [['--set', 'draws=null'], 'has not been calibrated'],
  [['--backtest'], '--backtest has no effect on a scenario'],
  [['--column', 'arivals'], 'Did you mean "arrivals"'],
  [['--target', 'x'], 'Choose one with --column'],
  [['--hub', 'tasks.json'], 'Choose with --column: arrivals or present'],
  [['--hub', 'tasks.json', '--column', 'present'], '"present" is a state'],
  [['--hub', 'tasks.json', '--column', 'arrivals'], 'Give one with --location'],
  [['--set', 'calibrate.to=' + dateOf(4)], 'no whole week'],
  [
    ['--set', 'calibrate.observe={present: {value: A / 1000, distribution: binomial, tested: 1000}}'],
    'will be tested',
  ],
  [['--set', 'run.start=null', '--set', 'calibrate.data=days.csv'], 'a forecast needs dates'],
])('%s is refused', async ([flags, message]) => {
  const days = 'day,arrivals,present\n1,2,2\n2,1,3\n';
  const folder = temporaryFolder({
    ...FILES,
    'days.csv': days,
    'tasks.json': INCIDENCE_HUB,
    's.yaml': stringify(STEADY),
  });
  const { status, stderr } = await epiloomHere(['forecast', 's.yaml', '--json', ...flags], folder);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message as string)]);
});

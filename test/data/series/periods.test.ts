/** Days, weeks, fortnights and months, and the options that say which. */
import { expect, test } from 'vitest';
import { formatDate, parseDate } from '../../../src/base/dates.ts';
import type { ReadOptions } from '../../../src/data/series/options.ts';
import {
  describeSeries,
  fitEpochs,
  fitModel,
  fitRates,
  fitRt,
  forecast,
  readDataset,
} from '../../../src/fit/index.ts';
import { epidemic, FIRST_DAY, refusalOf, TRUTH } from '../../fit/series.ts';
import { total } from '../../support/statistics.ts';
import { sample, shown } from './support.ts';

const COUNTS = [5, 14, 9, 22];
const table = (header: string, ...times: string[]) =>
  [`${header},cases`, ...times.map((time, i) => `${time},${COUNTS[i]}`)].join('\n');
const every = (days: number, first: string) => COUNTS.map((_, i) => formatDate(parseDate(first)! + days * i));

test.for<[string, ReadOptions, string, number, string, number]>([
  ['monthly.csv', {}, 'month', 8, '2023-08-31', 90],
  ['week-of-year.csv', {}, 'week', 14, '2021-06-13', 905],
  ['week-of-year.csv', { dateColumn: 'weekofyear', weeks: 'iso' }, 'week', 14, '2021-06-13', 905],
  ['week-of-year.csv', { weeks: 'mmwr' }, 'week', 14, '2021-06-12', 905],
  ['week-start-in-portuguese.csv', {}, 'week', 8, '2024-03-02', 90],
  ['r-row-names.txt', {}, 'day', 8, '2025-03-10', 90],
  ['dates-1904.xlsx', {}, 'day', 12, '2024-03-12', 175],
])(
  '%s with %j has its period, its last date and its total',
  async ([name, options, period, length, last, sum]) => {
    const { dates, ...found } = await shown(sample(name), options);
    expect(found).toMatchObject({ period, total: sum, warnings: '' });
    expect([dates.length, dates.at(-1)]).toEqual([length, last]);
  },
);

test.for<[string, ...string[]]>([
  ['date', '2023-11', '2023-12', '2024-01', '2024-02'],
  ['period', '2023M11', '2023M12', '2024M01', '2024M02'],
  ['month', '202311', '202312', '202401', '202402'],
  ['when', '11/2023', '12/2023', '1/2024', '2/2024'],
  ['Month', 'Nov-23', 'Dec-23', 'Jan-24', 'Feb-24'],
  ['mes', 'noviembre de 2023', 'diciembre de 2023', 'enero de 2024', 'febrero de 2024'],
  ['year,month', '2023,11', '2023,12', '2024,1', '2024,2'],
  ['Year,Month', '2023,November', '2023,December', '2024,January', '2024,February'],
  ['date', '2023-11-01', '2023-12-01', '2024-01-01', '2024-02-01'],
  ['date', '2023-11-15', '2023-12-15', '2024-01-15', '2024-02-15'],
  ['date', '2023-11-30', '2023-12-31', '2024-01-31', '2024-02-29'],
])('months are read from %s such as %s', async ([header, ...times]) => {
  const dates = ['2023-11-30', '2023-12-31', '2024-01-31', '2024-02-29'];
  expect(await shown(table(header, ...times))).toMatchObject({
    period: 'month',
    dates,
    total: 50,
    warnings: '',
  });
});

test.for<[string, string, string, string | number, ReadOptions?]>([
  ['months along a header', 'region,2023-11,2023-12,2024-01,2024-02\nN,5,14,9,22', 'month', '2023-11-30'],
  [
    'months that end on their dates',
    table('date', '2023-11-01', '2023-12-01', '2024-01-01', '2024-02-01'),
    'month',
    '2023-11-01',
    { dateMarks: 'end' },
  ],
  ['fortnights by their ends', table('period_end', ...every(14, '2024-01-14')), 'fortnight', '2024-01-14'],
  ['fortnights by their starts', table('from', ...every(14, '2024-01-01')), 'fortnight', '2024-01-14'],
  [
    'fortnights of the year',
    table('year,biweek', '1950,25', '1950,26', '1951,1', '1951,2'),
    'fortnight',
    '1950-12-16',
  ],
  ['numbered fortnights', table('fortnight', '1', '2', '3', '4'), 'fortnight', 14],
  [
    'half-months',
    table('date', '2024-01-01', '2024-01-16', '2024-02-01', '2024-02-16'),
    'half-month',
    '2024-01-15',
  ],
  ['four-week periods', table('ending', ...every(28, '2024-01-28')), 'four-week period', '2024-01-28'],
  [
    'weeks whose numbers show that they start',
    table('tarehe,wiki', ...every(7, '2024-01-07').map((date, i) => `${date},${i + 2}`)),
    'week',
    '2024-01-13',
  ],
  [
    'weeks whose numbers show that they end',
    table('tarehe,wiki', ...every(7, '2024-01-07').map((date, i) => `${date},${i + 1}`)),
    'week',
    '2024-01-07',
  ],
  [
    'weeks that a system begins on Monday',
    table('date', ...every(7, '2024-01-01')),
    'week',
    '2024-01-07',
    { weeks: 'iso' },
  ],
  [
    'weeks that are said to start',
    table('date', ...every(7, '2024-01-03')),
    'week',
    '2024-01-09',
    { dateMarks: 'start' },
  ],
  [
    'weeks in a column of any name',
    table('vit,wiki', '2021,10', '2021,11', '2021,12', '2021,13'),
    'week',
    '2021-03-14',
    { dateColumn: 'wiki', weeks: 'iso' },
  ],
  ['days of the year', table('year,doy', '2023,364', '2023,365', '2024,1', '2024,2'), 'day', '2023-12-30'],
  [
    'days beside their month',
    table('month,date', ...every(1, '2024-01-30').map((date) => `${date.slice(0, 7)},${date}`)),
    'day',
    '2024-01-30',
  ],
])('%s are read', async ([, text, period, first, options]) => {
  const found = await shown(text, options);
  expect(found).toMatchObject({ period, total: 50, missing: 0, warnings: '' });
  expect(found.dates[0]).toBe(first);
});

test.for<[string, ReadOptions, RegExp]>([
  [table('date', ...every(7, '2024-01-01')), {}, /first or the last day of its week[^]*--date-marks start/],
  [table('wiki', '1', '2', '3', '4'), {}, /nothing says what "wiki" counts/],
  [table('date', ...every(1, '2024-01-01')), { weeks: 'iso' }, /--weeks has no effect/],
  [table('date', ...every(1, '2024-01-01')), { dateOrder: 'dmy' }, /--date-order has no effect/],
  [table('date', '2023-11-01', '2023-12-01', '2024-01-01'), { counts: 'cumulative' }, /--date-marks end/],
])('a guess, or an option without effect, gets a warning: %#', async ([text, options, warning]) => {
  expect((await shown(text, options)).warnings).toMatch(warning);
});

test.for<[string, ReadOptions, RegExp]>([
  [table('date', ...every(1, '2024-01-01')), { dateMarks: 'start' }, /--date-marks has no effect/],
  [table('year,wiki', '2021,10', '2021,11'), { dateColumn: 'wiki' }, /nothing says what they are/],
  [table('month', '1', '2', '3'), {}, /no column gives their year/],
  [table('year,month', '2023,12', '2023,13'), {}, /cases.csv:3: 2023 has no month "13"/],
  [table('date', 'Jan-23', 'Jan-24', 'Jan-25'), {}, /a day without its year/],
  [table('date', '2023-01', '2023-04', '2023-07'), {}, /usually 89 days apart/],
  [table('date', '2023-11', '2023-12', '2023-13'), {}, /--weeks iso/],
])('what cannot be dated is refused: %#', async ([text, options, message]) => {
  expect(await refusalOf(() => shown(text, options))).toMatch(message);
});

test('spacing belongs to the file, so a place with few rows keeps its cases', async () => {
  expect((await shown(sample('rows-only-on-days-with-cases.csv'))).places).toEqual({
    Birch: 180,
    Alder: 24,
    Cedar: 7,
  });
  const sparse = table('date', '2025-03-05', '2025-03-22', '2025-04-12');
  expect(await refusalOf(() => shown(sparse))).toContain('--missing zero');
  expect(await shown(sparse, { missing: 'zero' })).toMatchObject({ period: 'day', total: 28 });
});

const { incidence } = epidemic({ ...TRUTH, r0s: [2.2], breaks: [], days: 365 });
/** Day 0 is 2020-12-31. */
const countsUpTo = (ends: number[]) =>
  readDataset([
    {
      name: 'cases.csv',
      content: [
        'period_end,new_cases',
        ...ends.map(
          (end, i) =>
            `${formatDate(FIRST_DAY - 1 + end)},${Math.round(total(incidence.slice((ends[i - 1] ?? 0) + 1, end + 1)))}`,
        ),
      ].join('\n'),
    },
  ]);
const MONTH_ENDS = [31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];
const FORTNIGHT_ENDS = Array.from({ length: 26 }, (_, i) => 14 * (i + 1));

test.for([MONTH_ENDS, FORTNIGHT_ENDS])('a model is fitted to the flow over each period: %#', async (ends) => {
  const scenario = `{parameters: {r0: 1.8, gamma: 1/14}, model: sir, population: {type: mixed, size: 5000000}, initial: {I: 500}, run: {days: 365}}`;
  const options = { observe: [{ observes: 'infection', column: 'new_cases' }], free: { r0: undefined } };
  const { parameters, curves, alignment } = await fitModel(scenario, await countsUpTo(ends), options);
  expect(alignment).toContain('Day 0 is 2020-12-31');
  expect(parameters.r0.estimate).toBeCloseTo(2.2, 4);
  for (const { observed, fitted } of curves[0].points)
    expect(Math.abs(fitted - observed)).toBeLessThan(1 + 1e-5 * observed);
});

test('a window holds the months that end within it', async () => {
  const { series } = describeSeries(await countsUpTo(MONTH_ENDS), { from: '2021-02-10', to: '2021-05-30' });
  expect(series.map(({ date }) => date)).toEqual(['2021-02-28', '2021-03-31', '2021-04-30']);
});

test('a method that needs finer counts says so, and epochs take periods no longer than an illness', async () => {
  const [months, population] = [await countsUpTo(MONTH_ENDS), TRUTH.population];
  for (const attempt of [
    () => fitEpochs(months, { population }),
    () => fitRates(months, { population }),
    () => fitRt(months, { serialInterval: { mean: 4, sd: 2 } }),
    () => forecast(months),
  ])
    expect(await refusalOf(attempt)).toMatch(
      /each count covers a month, and .* daily.* counts\n.*parameters of a scenario/,
    );
  const { epochs } = fitEpochs(await countsUpTo(FORTNIGHT_ENDS), { population, epochs: 1, active: 'decay' });
  expect(Math.abs(epochs[0].r0 / 2.2 - 1)).toBeLessThan(0.05);
});

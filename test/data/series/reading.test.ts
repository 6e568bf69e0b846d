import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatDate } from '../../../src/base/dates.ts';
import { InputError } from '../../../src/base/problem.ts';
import type { ReadOptions } from '../../../src/data/series/options.ts';
import { readDataset } from '../../../src/data/series/dataset.ts';
import { describeSeries } from '../../../src/fit/describe.ts';
import { describeSeries as describeIn } from '../../../src/fit/index.ts';
import { csvOf, refusalOf, seriesOf } from '../../fit/series.ts';

const COUNTS = [1200, 950, 13_400, 870, 2100, 1999];
const DATES = ['2021-03-10', '2021-03-11', '2021-03-12', '2021-03-13', '2021-03-14', '2021-03-15'];
const EXPECTED = DATES.map((date, i) => [date, COUNTS[i]]);

function table(header: string, row: (day: number, count: number) => string): string {
  return [header, ...COUNTS.map((count, i) => row(10 + i, count))].join('\n');
}

const PLAIN = table('date,cases', (day, count) => `2021-03-${day},${count}`);
const listed = (cell: (i: number) => number) => Array.from({ length: 20 }, (_, i) => cell(i));
const grouped = (count: number, mark: string) => String(count).replace(/\B(?=(\d{3})+$)/g, mark);

async function read(content: string | Uint8Array, options?: ReadOptions, place?: string) {
  return describeSeries(await seriesOf(content, options, place)).series.map(({ date, new_cases }) => [
    date,
    new_cases,
  ]);
}

const values = async (...input: Parameters<typeof read>) => (await read(...input)).map(([, value]) => value);

describe('the same counts are read from', () => {
  test.for<[string, string | Uint8Array, ReadOptions?]>([
    ['plain CSV', PLAIN],
    ['gzip', gzipSync(PLAIN)],
    ['UTF-16 with tabs', Buffer.from(`\uFEFF${PLAIN.replaceAll(',', '\t')}`, 'utf16le')],
    [
      'a German spreadsheet in Windows-1252',
      Buffer.from(
        table('Datum;Fälle', (day, count) => `${day}.03.2021;${grouped(count, '.')}`),
        'latin1',
      ),
    ],
    [
      'French with spaces in the numbers',
      table('jour;cas', (day, count) => `${day} mars 2021;${grouped(count, '\u202F')},0`),
    ],
    ['Spanish month names', table('fecha,casos', (day, count) => `mar. ${day} de marzo de 2021,${count}`)],
    ['Japanese', table('日付,新規陽性者数', (day, count) => `2021年3月${day}日,${count}`)],
    ['a language that has no word list', table('tarehe,wagonjwa', (day, count) => `${day}/3/21,${count}`)],
    [
      'American dates and thousands',
      table('Day,Count', (day, count) => `3/${day}/2021 11:30 PM,"${grouped(count, ',')}"`),
    ],
    [
      'timestamps late in the day',
      table('date,cases', (day, count) => `2021-03-${day}T23:30:00-08:00,${count}`),
    ],
    ['compact dates', table('when,cases', (day, count) => `202103${day},${count}`)],
    ['serial numbers of a spreadsheet', table('date,cases', (day, count) => `${44_255 + day},${count}`)],
    ['year, month and day columns', table('year,month,day,cases', (day, count) => `2021,3,${day},${count}`)],
    ['rows without a header', PLAIN.split('\n').slice(1).join('\n')],
    ['rows that are newest first', ['date,cases', ...PLAIN.split('\n').slice(1).reverse()].join('\n')],
    [
      'titles, units, totals and notes',
      `Daily report\nExported,2021-04-01\n\n${PLAIN.replace('\n', '\nyyyy-mm-dd,people\n')}\n,\nTotal,20519\nSource: the ministry`,
    ],
    ['a wide table', `place,${DATES}\nNorth,${COUNTS}`],
    ['a single column with a first date', COUNTS.join('\n'), { start: '2021-03-10' }],
    [
      'a named code page',
      Buffer.concat([Buffer.from([0xe4, 0xe0, 0xf2, 0xe0]), Buffer.from(PLAIN.slice(4))]),
      { encoding: 'windows-1251', dateColumn: 'дата' },
    ],
  ])('%s', async ([, content, options]) => expect(await read(content, options)).toEqual(EXPECTED));
});

test('dates that could be either way round are refused until the order is given', async () => {
  const text = 'date,new\n01/02/2021,5\n02/02/2021,3\n03/02/2021,8';
  expect(await refusalOf(() => read(text))).toMatch(
    /cases.csv:2: .*2021-02-01 or 2021-01-02[^]*--date-order/,
  );
  expect((await read(text, { dateOrder: 'dmy' }))[2]).toEqual(['2021-02-03', 8]);
  expect(await refusalOf(() => read(text, { dateOrder: 'mdy' }))).toMatch(/days apart/);
});

test('week numbers need a system, which a 53rd week or a column name can settle', async () => {
  const weeks = (header: string, year: number, last: number) =>
    `${header},new\n${year},${last - 1},4\n${year},${last},7\n${year + 1},1,5`;
  const dates = async (text: string, options?: ReadOptions) =>
    (await read(text, options)).map(([date]) => date);
  expect(await refusalOf(() => read(weeks('year,week', 2020, 53)))).toContain('--weeks');
  expect(await dates(weeks('year,week', 2020, 53), { weeks: 'iso' })).toEqual([
    '2020-12-27',
    '2021-01-03',
    '2021-01-10',
  ]);
  expect(await dates(weeks('MMWR year,MMWR week', 2020, 53))).toEqual([
    '2020-12-26',
    '2021-01-02',
    '2021-01-09',
  ]);
  expect(await dates(weeks('year,week', 2014, 53))).toEqual(['2014-12-27', '2015-01-03', '2015-01-10']);
  expect(await dates('week,new\n2015-W53,1\n2016-W01,2')).toEqual(['2016-01-03', '2016-01-10']);
  for (const name of ['week_start', 'Week of'])
    expect(await dates(`${name},new\n2021-03-01,1\n2021-03-08,2`)).toEqual(['2021-03-07', '2021-03-14']);
  expect(await dates('town,week,new\nA,1,4\nA,2,4\nA,52,9\nB,1,7\nB,2,7\nB,52,3')).toHaveLength(52);
});

test.for([
  ['Cases per day', 'new'],
  ['cases_per_100k', 'level'],
  ['active_cases', 'level'],
  ['newActiveCases', 'new'],
])('a column called "%s" holds %s', async ([name, kind]) => {
  expect((await seriesOf(csvOf({ [name]: COUNTS }))).cases.kind).toBe(kind);
});

test('a few deaths are taken as the cases are, and "deaths" finds their column', async () => {
  const deaths = [0, 0, 1, 1, 2, 2];
  expect([...(await seriesOf(csvOf({ cases: COUNTS, deaths }))).deaths!.values]).toEqual(deaths);
  const totals = await seriesOf(csvOf({ cases: [1, 4, 9, 12, 20, 31], deaths: Array(6).fill(1) }));
  expect([...totals.deaths!.values]).toEqual([1, 0, 0, 0, 0, 0]);
  expect(await values(csvOf({ cases: COUNTS, new_deaths: deaths }), { column: 'deaths' })).toEqual(deaths);
});

test('a mistyped year and an option without effect are pointed out', async () => {
  const warningOf = async (content: string, options?: ReadOptions) =>
    (await readDataset([{ name: 'a', content }], options)).warnings[0];
  expect(await warningOf(PLAIN.replace('2021-03-12', '2012-03-12'))).toMatchObject({ place: { line: 4 } });
  expect((await warningOf(PLAIN, { sheet: 'cases' })).cause).toContain('no effect');
  expect(await refusalOf(() => read(PLAIN, { start: '2021-03-12' }))).toContain('use --from');
});

test('the end of a window hides later corrections, and not what the column holds', async () => {
  const upTo = async (cases: number[], options?: ReadOptions) =>
    describeIn(await readDataset([{ name: 'a', content: csvOf({ cases }) }], options), {
      to: '2021-01-03',
    }).series.map(({ new_cases }) => new_cases);
  expect(await upTo([5, 10, 14, 8, 9], { counts: 'cumulative' })).toEqual([5, 5, 4]);
  expect(await upTo([5, 10, 14, 8, 3])).toEqual([5, 10, 14]);
});

test('a missing count stays missing unless the user says that it is zero', async () => {
  const text = 'date,new\n2021-03-01,4\n2021-03-02,NA\n2021-03-04,<5\n2021-03-05,0';
  expect(await values(text)).toEqual([4, null, null, null, 0]);
  expect(await values(text, { missing: 'zero' })).toEqual([4, 0, 0, 0, 0]);
});

test.for<[string, string, RegExp]>([
  ['a word among the counts', PLAIN.replace('950', 'about 950'), /cases.csv:3: "about 950".*not a number/],
  ['a date that does not exist', PLAIN.replace('03-12', '02-30'), /cases.csv:4: "2021-02-30" is not a date/],
  ['a row without a date', PLAIN.replace('2021-03-12', ''), /cases.csv:4: this row has no date/],
  ['two counts for one date', PLAIN.replace('03-12', '03-11'), /cases.csv:4: .*both 950 and 13,400/],
  ['an unquoted thousands comma', PLAIN.replace('13400', '13,400'), /cases.csv:4: this row has 3 fields/],
  ['two decimal marks', 'date;new\n2021-03-01;1,5\n2021-03-02;2.5', /different decimal marks/],
  ['a rate with a doubtful mark', 'date;rate\n2021-03-01;1,500\n2021-03-02;2,250', /--decimal/],
  ['two columns of counts', csvOf({ men: [1, 2], women: [3, 4] }), /--column: "men" or "women"/],
  [
    'two columns of dates',
    'onset,report,new\n2021-03-01,2021-03-04,1\n2021-03-02,2021-03-09,1',
    /--date-column/,
  ],
  [
    'a list of cases with a measurement',
    csvOf({ id: listed((i) => i), weight: listed((i) => 20 + i) }, 0.25),
    /list of cases.*--rows people/s,
  ],
  ['a list of cases with a count of 1 each', csvOf({ cases: listed(() => 1) }, 0.25), /list of cases/],
  [
    'a season of weeks without years',
    'week,new\n51,4\n52,9\n1,7\n2,3',
    /cases.csv:4: week 1 follows week 52/,
  ],
  ['such a season, newest first', 'week,new\n2,4\n1,9\n52,7\n51,3', /cases.csv:4: week 52 follows week 1/],
  ['two dates that may be days or months apart', 'date,new\n01/02/2021,4\n01/11/2021,9', /--date-order/],
  ['a web page', '<!DOCTYPE html><html>', /web page/],
  ['a header alone', 'date,cases\n', /no rows of data/],
  ['a broken workbook', 'PK\u0003\u0004 cut short', /damaged workbook/],
])('%s is refused with its cause', async ([, content, message]) => {
  expect(await refusalOf(() => read(content))).toMatch(message);
});

describe('cumulative counts', () => {
  const cleaned = async (totals: (number | string)[]) =>
    describeSeries(await seriesOf(csvOf({ cumulative: totals }), { counts: 'cumulative' }));
  const fresh = async (totals: (number | string)[]) =>
    (await cleaned(totals)).series.map(({ new_cases }) => new_cases);

  test('are told from new ones by their shape, with a warning if the series is short', async () => {
    const dataset = await readDataset([{ name: 'a', content: csvOf({ cases: [1, 3, 6, 6, 10] }) }]);
    expect([...dataset.series().cases.values]).toEqual([1, 2, 3, 0, 4]);
    expect(dataset.warnings[0].fix).toContain('{ counts: "new" }');
    expect(await values(csvOf({ total: [1, 5, 9, 7, 4, 2] }))).toEqual([1, 5, 9, 7, 4, 2]);
  });

  test('give a correction back to the next report if that covers it, and otherwise to the days before', async () => {
    expect(await fresh([5, 10, 8, 20])).toEqual([5, 5, 0, 10]);
    expect(await fresh([5, 10, 14, 8, 9])).toEqual([5, 3, 0, 0, 1]);
    expect((await cleaned([5, 10, 14, 8, 9])).irregularities).toMatchObject([
      { date: '2021-01-04', kind: 'correction', size: -6 },
    ]);
  });

  test('end, resume or start again after a reset', async () => {
    expect(await fresh([20, 40, 0, 0])).toEqual([20, 20, null, null]);
    expect(await fresh([20, 40, 0, 55])).toEqual([20, 20, null, 15]);
    expect(await fresh([20, 40, 0, 3, 9])).toEqual([20, 20, null, 3, 6]);
    expect(await fresh([20, 40, 2, 5, 9])).toEqual([20, 20, 2, 3, 4]);
    expect(await fresh([20, 40, 2, 50])).toEqual([20, 20, null, 10]);
  });

  test('do not take an opening total for one day, and list gaps and dumps', async () => {
    const { series, counts, irregularities } = await cleaned([9000, 9010, '', 9030, 9040, 9640, 9650]);
    expect(series.map(({ new_cases }) => new_cases)).toEqual([null, 10, null, 20, 10, 600, 10]);
    expect(counts[0]).toMatchObject({ before: 9000, total: 650 });
    expect(irregularities.map(({ kind }) => kind)).toEqual(['opening', 'gap', 'dump']);
  });

  test('keep their last total and never give a negative count, whatever the corrections', async () => {
    const changes = fc.array(fc.integer({ min: -30, max: 80 }), { minLength: 2, maxLength: 30 });
    const property = fc.asyncProperty(changes, async (steps) => {
      let total = 5000;
      const { values: counts, opening } = (
        await seriesOf(csvOf({ x: steps.map((step) => (total += step)) }), { counts: 'cumulative' })
      ).cases;
      expect(counts.some((count) => count < 0)).toBe(false);
      expect(counts.reduce((sum, count) => sum + (count || 0), opening)).toBe(total);
    });
    await fc.assert(property, { seed: 1 });
  });
});

describe('places', () => {
  const long = (header: string, rows: Record<string, number[]>) =>
    [
      `date,${header},new_cases`,
      ...Object.entries(rows).flatMap(([labels, counts]) =>
        counts.map((count, i) => `${formatDate(18_700 + i)},${labels},${count}`),
      ),
    ].join('\n');

  test('are found by name, postal code or FIPS, and an unknown one gets the nearest name', async () => {
    const text = long('state', { TX: [1, 2], ME: [3, 4] });
    for (const name of ['Maine', 'me', '23']) expect(await values(text, {}, name)).toEqual([3, 4]);
    expect(await refusalOf(() => read(text, {}, 'Main'))).toContain('Did you mean "Maine"?');
  });

  test('are never added to their total, be it named so or only equal to their sum', async () => {
    expect(await values(long('region', { North: [1, 2], South: [3, 4] }))).toEqual([4, 6]);
    expect(await values(long('region', { North: [1, 2], South: [3, 4], Gesamt: [5, 6] }))).toEqual([5, 6]);
    expect(await values(long('region', { North: [1, 2], South: [3, 4], Ruritania: [4, 6] }))).toEqual([4, 6]);
    const ages = long('region,age', {
      'North,young': [1, 2],
      'North,old': [3, 4],
      'North,all': [5, 6],
      'South,young': [10, 20],
      'South,old': [30, 50],
    });
    expect(await values(ages, {}, 'North')).toEqual([5, 6]);
    expect(await values(ages, {}, 'old')).toEqual([33, 54]);
    expect(await values(ages)).toEqual([45, 76]);
  });

  test('have their population once, beside a hidden total or with a row for each age', async () => {
    const populationOf = async (header: string, rows: Record<string, number[]>) =>
      (await seriesOf(long(`${header},population`, rows))).population;
    expect(await populationOf('region', { 'A,100': [1, 2], 'B,200': [3, 4], 'C,300': [4, 6] })).toBe(300);
    expect(await populationOf('region,age', { 'A,young,100': [1, 2], 'A,old,100': [3, 5] })).toBe(100);
    expect(await populationOf('region,age', { 'A,young,70': [1, 2], 'A,old,30': [3, 5] })).toBe(100);
  });

  test("have one name in a forecast hub's file, whose states are not added to the nation", async () => {
    const text = long('location,location_name', {
      '06,California': [1, 2],
      '23,Maine': [3, 4],
      '48,Texas': [5, 6],
      'US,US': [20, 30],
    });
    expect((await seriesOf(text, {}, '06')).place.name).toBe('California');
    expect(await values(text)).toEqual([20, 30]);
  });

  test('stay one place when their name is typed differently, or changes under the same code', async () => {
    const text =
      'date,country,iso_code,total_cases\n2021-03-01,Swaziland,SWZ,5\n2021-03-02,Eswatini,SWZ,9\n2021-03-03,ESWATINI.,SWZ,12';
    expect(await values(text)).toEqual([5, 4, 3]);
  });

  test('that share a name must be given in full', async () => {
    const text = long('county,state', { 'Lake,Ohio': [1, 2], 'Lake,Oregon': [3, 4], 'Linn,Oregon': [5, 6] });
    expect(await refusalOf(() => read(text, {}, 'Lake'))).toContain('"Lake, Ohio" or "Lake, Oregon"');
    expect(await values(text, {}, 'Lake, Oregon')).toEqual([3, 4]);
    expect(await values(text, {}, 'OR')).toEqual([8, 10]);
  });

  test('may be columns, and rows that count deaths are not added to cases', async () => {
    expect(await values(csvOf({ Peru: [4, 2], Chile: [9, 7] }), { counts: 'new' }, 'Chile')).toEqual([9, 7]);
    const { cases, deaths } = await seriesOf(
      long('type', { confirmed: [9, 7, 8], deaths: [1, 0, 2] }).replace('new_cases', 'value'),
    );
    expect([[...cases.values], [...(deaths?.values ?? [])]]).toEqual([
      [9, 7, 8],
      [1, 0, 2],
    ]);
  });
});

test('files are joined end to end or by what they count, and refused where they disagree', async () => {
  const [first, second] = [
    'date,total\n2021-03-01,5\n2021-03-02,9',
    'date,total\n2021-03-02,9\n2021-03-03,12',
  ];
  const other = 'date,total\n2021-03-01,1\n2021-03-02,3';
  const joined = await readDataset([
    { name: 'a', content: first },
    { name: 'b', content: second },
    { name: 'c', content: other, role: 'deaths' },
  ]);
  expect([...joined.series().cases.values]).toEqual([5, 4, 3]);
  expect([...(joined.series().deaths?.values ?? [])]).toEqual([1, 2, NaN]);
  const clashing = await readDataset([
    { name: 'a', content: first },
    { name: 'c', content: other },
  ]);
  expect(await refusalOf(() => clashing.series())).toMatch(
    /is 1 on 2021-03-01, and an earlier file or sheet has 5/,
  );
});

test('any jumble of cells is read or refused, and never crashes', async () => {
  const cell = fc.constantFrom(
    '',
    'date',
    'cases',
    'state',
    'week',
    'year',
    'Total',
    'TX',
    'x y',
    '0',
    '7',
    '-3',
    '1,5',
    '2021',
    '44300',
    '2021-03-01',
    '2021-03-02',
    '3/1/21',
    '2021-W05',
    'NA',
  );
  const grids = fc
    .integer({ min: 1, max: 4 })
    .chain((width) => fc.array(fc.array(cell, { minLength: width, maxLength: width }), { maxLength: 5 }));
  const property = fc.asyncProperty(grids, async (rows) => {
    const outcome = await read(rows.map((row) => row.join(';')).join('\n')).catch((error: unknown) => error);
    if (!Array.isArray(outcome) && !(outcome instanceof InputError)) throw outcome;
  });
  await fc.assert(property, { seed: 1, numRuns: 3000 });
});

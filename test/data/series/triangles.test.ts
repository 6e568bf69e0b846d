import { expect, test } from 'vitest';
import { dateOf } from '../../../bench/outbreaks.js';
import { fitRt, forecast, nowcast, readDataset, type ReadOptions } from '../../../src/fit/index.ts';
import { long, shown } from './support.ts';

type Cell = string | number;
const DAYS = [...Array(21).keys()];
const DELAYS = [0, 1, 2, 3];
const countOf = (day: number, delay: number): number =>
  day + delay < DAYS.length ? ([9, 6, 3, 1][delay] ?? 0) * (1 + (day % 3)) : 0;
const isDue = (day: number, delay: number): boolean => day + delay < DAYS.length;
const read = (rows: readonly (string | Cell[])[], options?: ReadOptions) =>
  readDataset([{ name: 'cases.csv', content: rows.join('\n') }], options);
const cells = (of: (day: number, delay: number) => Cell[]): Cell[][] =>
  DAYS.flatMap((day) => DELAYS.map((delay) => of(day, delay))).filter(({ length }) => length > 0);
const byDelay = (of: (day: number, delay: number) => Cell): Cell[][] =>
  DAYS.map((day) => [dateOf(day), ...DELAYS.map((delay) => of(day, delay))]);
const matrix = (of: (side: number, top: number) => Cell): Cell[][] => [
  ['date', ...DAYS.map(dateOf)],
  ...DAYS.map((side) => [dateOf(side), ...DAYS.map((top) => of(side, top))]),
];
const known = (day: number, delay: number): number =>
  delay < 0 ? 0 : countOf(day, delay) + known(day, delay - 1);
const padded = (blank: Cell): Cell[][] =>
  cells((day, delay) => [dateOf(day), dateOf(day + delay), isDue(day, delay) ? countOf(day, delay) : blank]);
const PLAIN = ['date,report_date,cases', ...padded('').filter((row) => row[2] !== '')];

test.each<[string, (string | Cell[])[]]>([
  ['zeros for reports to come', ['date,report_date,cases', ...padded(0)]],
  ['blanks for reports to come', ['date,report_date,cases', ...padded('NA')]],
  [
    'a column of delays',
    ['date,delay,n', ...cells((day, delay) => [dateOf(day), delay, countOf(day, delay)])],
  ],
  ['a column for each delay', ['date,value_0d,value_1d,value_2d,value_>2d', ...byDelay(countOf)]],
  [
    'running totals under bare delays',
    ['date,0,1,2,3', ...byDelay((day, delay) => (isDue(day, delay) ? known(day, delay) : ''))],
  ],
  ['reports along the top', matrix((day, report) => countOf(day, report - day))],
  ['reports down the side', matrix((report, day) => countOf(day, report - day))],
])('a triangle with %s gives the nowcast of its plain form', async (_, rows) => {
  const [{ days, as_of }, plain] = [nowcast(await read(rows)), nowcast(await read(PLAIN))];
  expect(as_of).toBe(dateOf(20));
  expect(days).toEqual(plain.days);
  expect(days[20].median).toBeGreaterThan(days[20].reported);
});

test('numbered columns that are all full are not delays', async () => {
  await expect(shown(['date,1,2,3,4', ...byDelay((day) => day)].join('\n'))).rejects.toThrow(
    'clearly the cases',
  );
});

test('counts of unknown delay are not dropped, and the ones of a sparse triangle are new reports', async () => {
  const rows = byDelay(countOf).map((row) => [...row, 1]);
  await expect(shown(['date,d0,d1,d2,d3,unknown', ...rows].join('\n'))).rejects.toThrow('clearly the cases');
  const sparse = cells((day, delay) => (delay % 2 ? [dateOf(day), dateOf(day + delay), 1] : []));
  expect((await shown([PLAIN[0], ...sparse].join('\n'))).total).toBe(42);
});

test('imported cases may be a label of the rows', async () => {
  const counts = { local: DAYS.map((day) => 20 + (day % 3)), abroad: DAYS.map((day) => 20 - (day % 2)) };
  const columns = DAYS.map((day) => [dateOf(day), counts.local[day], counts.abroad[day]]);
  const options = { serialInterval: { mean: 3, sd: 1 }, imported: 'abroad' };
  const [byLabel, byColumn] = [
    fitRt(await read([long('origin,cases', counts)]), { ...options, place: 'local' }),
    fitRt(await read(['date,local,abroad', ...columns], { column: 'local' }), options),
  ].map(({ windows }) => windows.map(({ mean }) => mean));
  expect(byLabel).toEqual(byColumn);
});

test('the last days of a triangle may lack a row, unless every day has one by then', async () => {
  const late = cells((day, delay) =>
    delay > 1 && isDue(day, delay) ? [dateOf(day), dateOf(day + delay), 9 - delay] : [],
  );
  expect(nowcast(await read([PLAIN[0], ...late])).last_week.to).toBe(dateOf(20));
  expect(nowcast(await read(PLAIN.filter((row, i) => i === 0 || row[0] < dateOf(19)))).last_week.to).toBe(
    dateOf(18),
  );
});

test('dates of report may be weeks too', async () => {
  for (const [label, options] of [
    [(week: number) => dateOf(7 * week), { dateMarks: 'start' }],
    [(week: number) => `2024-W${String(week + 1).padStart(2, '0')}`, {}],
  ] as const) {
    const rows = cells((week, delay) =>
      isDue(week, delay) ? [label(week), label(week + delay), countOf(week, delay)] : [],
    );
    expect(nowcast(await read(['onset_week,report_week,cases', ...rows], options)).as_of).toBe(dateOf(146));
  }
});

test('a lone late report is pointed out, as it moves the day of the nowcast', async () => {
  const { warnings } = await read([...PLAIN, [dateOf(3), dateOf(31), 1]]);
  expect(warnings).toMatchObject([{ cause: /11 days from the nearest/, place: { line: PLAIN.length + 1 } }]);
});

test('a list is known by its ids and ages, or by numbered cases, whatever other numbers it has', async () => {
  const rows = DAYS.map((i) => [i + 1, dateOf(i >> 2), 20 + i, i % 4]);
  for (const header of ['id,onset,age,doses', 'case,onset,weight,doses'])
    expect((await shown([header, ...rows].join('\n'))).total).toBe(21);
});

test('a code for missing values takes no cases back, and a rolling sum is not added up', async () => {
  expect((await shown(long('place,new_cases', { A: [5, 7, -999, 4, -999, 6] }))).total).toBe(22);
  const counts = { A: [50, 47, 52, 49, 55, 51] };
  expect((await shown(long('place,cases_last_7_days', counts))).kind).toBe('level');
  expect((await shown(long('place,deaths_within_14_days', counts))).kind).toBe('new');
});

test('a part of another place is not added, and a late place is pointed out', async () => {
  const [a, b] = [
    [30, 20, 40, 25],
    [11, 15, 12, 14],
  ];
  await expect(shown(long('region,cases', { North: a, 'of which Town': b }))).rejects.toThrow('subtotal');
  expect((await shown(long('region,cases', { North: a.slice(0, 3), South: b }))).warnings).toContain(
    'lacks "North"',
  );
});

test('a forecast warns of counts that fall away at their end', async () => {
  const rows = Array.from({ length: 42 }, (_, day) => [
    dateOf(day - 1),
    Math.min(100 + (day % 3), 15 * (42 - day)),
  ]);
  const { warnings } = forecast(await read(['date,new_cases', ...rows]));
  expect(warnings.map(({ cause }) => cause).join()).toContain('the forecast may be far too low');
});

test('a week may come before its year', async () => {
  expect((await shown('Woche;Fälle\nKW 1/2024;5\nKW 2/2024;3')).dates).toEqual(['2024-01-07', '2024-01-14']);
});

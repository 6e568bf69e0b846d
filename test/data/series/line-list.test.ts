import fc from 'fast-check';
import { expect, test } from 'vitest';
import { dateOf, randomOf } from '../../../bench/outbreaks.js';
import { describeSeries, readDataset, type ReadOptions } from '../../../src/fit/index.ts';
import { plainRows, publicData, refusalOf } from '../../fit/series.ts';
import { total } from '../../support/statistics.ts';

const read = (lines: readonly string[], options?: ReadOptions) =>
  readDataset([{ name: 'list.csv', content: lines.join('\n') }], options);
const countsOf = (dataset: Awaited<ReturnType<typeof read>>, place?: string) =>
  describeSeries(dataset, { place }).series.map(({ new_cases }) => new_cases);

test('mixed and missing dates are read or accounted for, and days without a row are zeros', async () => {
  const dataset = await read([
    'case_id,age,onset',
    'a,30,2024-03-13',
    'b,41,13/03/2024',
    'c,5,15 Mar 2024',
    'd,7,',
    'e,9,early March',
    'f,2,31/02/2024',
    'g,3,45366',
    'g,3,NA',
    'h,1,2024-03-16',
    'h,1,2024-03-16',
  ]);
  expect(countsOf(dataset)).toEqual([2, 0, 2, 2]);
  expect(dataset.files()[0].notes).toContain('4 rows without a date skipped');
  expect(dataset.warnings.map(({ cause, place }) => [place?.line, cause])).toEqual([
    [5, expect.stringContaining('4 of 10 rows')],
    [6, expect.stringMatching(/not a date.*2 such rows/)],
    [11, expect.stringContaining('repeats the "case_id"')],
  ]);
});

test('a header of two rows with merged cells is joined', async () => {
  const lines = [
    'Outbreak at the fair,,,,',
    'ID,Illness,,Test,',
    ',Date,Place,Date,Result',
    '1,2024-03-01,A,2024-03-04,pos',
    '2,2024-03-01,B,2024-03-04,pos',
    '3,2024-03-02,A,2024-03-06,pos',
  ];
  expect(await refusalOf(() => read(lines))).toContain('--date-column: "Illness Date" or "Test Date"');
  expect(countsOf(await read(lines, { dateColumn: 'Test Date' }))).toEqual([2, 0, 1]);
});

test('every row is counted once or said to be skipped, under any labels', async () => {
  const person = fc.tuple(fc.option(fc.nat(20)), fc.constantFrom('North', 'All', 'North total', 'World', ''));
  await fc.assert(
    fc.asyncProperty(fc.array(person, { maxLength: 40 }), async (others) => {
      const people = [[0, 'North'], [1, 'All'], ...others];
      const rows = people.map(([day, ward], i) => `${i},${day === null ? '' : dateOf(day)},${ward}`);
      const dataset = await read(['patient_id,onset,ward', ...rows], { placeColumn: 'ward' });
      const dated = people.filter(([day]) => day !== null);
      expect(total(countsOf(dataset, 'total'))).toBe(dated.length);
      expect(total(countsOf(dataset, 'All'))).toBe(dated.filter(([, ward]) => ward === 'All').length);
      expect(Number(/(\d+) rows? without a date/.exec(dataset.files()[0].notes.join())?.[1] ?? 0)).toBe(
        people.length - dated.length,
      );
    }),
    { seed: 1, numRuns: 60 },
  );
});

test('tables of counts are not taken for lists, and options without a use are refused', async () => {
  const table = [
    'case_number,date,week_start',
    '5,2024-03-04,2024-03-04',
    '2,2024-03-05,2024-03-04',
    '7,2024-03-06,2024-03-04',
  ];
  expect(countsOf(await read(table, { counts: 'new' }))).toEqual([5, 2, 7]);
  // These counts could be a spreadsheet's dates, and those could number people.
  expect(
    countsOf(await read(['date,reported', '2024-03-04,45000', '2024-03-05,44000'], { counts: 'new' })),
  ).toEqual([45000, 44000]);
  const places = [
    'date,state,case_number,tests',
    '2024-03-04,Ohio,1,9',
    '2024-03-04,Utah,2,9',
    '2024-03-05,Ohio,4,9',
    '2024-03-05,Utah,3,9',
  ];
  expect((await read(places)).places()).toEqual(['Ohio', 'Utah']);
  expect(await refusalOf(() => read(['date,state,cases', '2024-03-04,Ohio,', '2024-03-04,Utah,']))).toContain(
    'no column holds counts',
  );
  expect(await refusalOf(() => read(table, { asOf: '2024-03-05' }))).toContain('no dates of report');
  expect(await refusalOf(() => read(['id,onset', '1,01/02/2024', '2,03/02/2024']))).toContain('--date-order');
});

test('the delay of a growing outbreak is recovered, where the delays seen so far are too short', async () => {
  const random = randomOf(1);
  const rows = Array.from({ length: 20_000 }, () => 60 - random.gamma(1, 7))
    .map((onset) => [onset, onset + random.gamma(4, 6)])
    .filter(([onset, report]) => onset >= 0 && report < 60)
    .map((times) => times.map((time) => dateOf(Math.floor(time))).join());
  const { observed_mean, gamma, days } = describeSeries(await read(['onset,reported', ...rows])).delay!;
  expect(observed_mean).toBeLessThan(5.1);
  const within = (estimate: number, [low, high]: number[], truth: number) =>
    expect(Math.abs(estimate - truth)).toBeLessThan(high - low);
  within(gamma!.mean, gamma!.mean_ci95, 6);
  within(gamma!.sd, gamma!.sd_ci95, 3);
  expect(gamma!.mean_ci95[1] - gamma!.mean_ci95[0]).toBeLessThan(0.3);
  expect(Math.abs(total(days.map(({ delay, probability }) => delay * probability!)) - 6)).toBeLessThan(0.25);
});

test.for([
  ['ebola-sierra-leone-2014', 'date_of_onset', 'district'],
  ['measles-hagelloch-1861', 'date_of_prodrome', 'class'],
  ['measles-hagelloch-1861', 'date_of_death', 'gender'],
  ['mers-korea-2015', 'dt_onset', 'sex'],
  ['stec-hus-germany-2011', 'dHosp', undefined],
])('%s by %s has the counts of a plain tally', async ([name, dateColumn, placeColumn], context) => {
  const file = `line-lists/${name}-linelist.csv`;
  const rows = plainRows(context, file).filter((row) => row[dateColumn!]);
  const dataset = await publicData(context, [file], { dateColumn, placeColumn });
  for (const place of ['total', ...dataset.places()]) {
    const tally: Record<string, number> = {};
    for (const row of rows)
      if (place === 'total' || row[placeColumn!] === place)
        tally[row[dateColumn!]] = (tally[row[dateColumn!]] ?? 0) + 1;
    const { series } = describeSeries(dataset, { place });
    expect(
      Object.fromEntries(series.filter((row) => row.new_cases).map((row) => [row.date, row.new_cases])),
    ).toEqual(tally);
  }
});

test('a cut after the last report gets a warning, as the file may only be out of date', async () => {
  const lines = [
    'case_id,onset,reported',
    ...[1, 2, 3, 4].map((i) => `${i},2024-03-1${i},2024-03-1${i + 1}`),
  ];
  const causes = async (asOf: string) => (await read(lines, { asOf })).warnings.map(({ cause }) => cause);
  expect(await causes('2024-03-15')).toEqual([]);
  expect(await causes('2024-03-20')).toEqual([expect.stringMatching(/2024-03-15, .* the 5 days since/)]);
});

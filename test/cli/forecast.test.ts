import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import { formatDate } from '../../src/base/dates.ts';
import { FIRST_DAY } from '../fit/series.ts';
import { epiloomHere, ROOT, temporaryFolder } from '../support/cli.ts';

const EXAMPLE = join(ROOT, 'examples', 'simulated-cases.csv');
const HEADER = 'reference_date,target,horizon,target_end_date,location,output_type,output_type_id,value';
const LEVELS =
  '0.01 0.025 0.05 0.1 0.15 0.2 0.25 0.3 0.35 0.4 0.45 0.5 0.55 0.6 0.65 0.7 0.75 0.8 0.85 0.9 0.95 0.975 0.99'.split(
    ' ',
  );

const linesOf = (...path: string[]) =>
  readFileSync(join(...path), 'utf8')
    .trimEnd()
    .split('\n');
const documentOf = (folder: string) =>
  parseHTML(readFileSync(join(folder, 'out', 'report.html'), 'utf8')).document;

/** Twelve made-up weeks for each place. */
function placesCsv(...places: string[]): string {
  const rows = places.flatMap((place, p) =>
    Array.from(
      { length: 12 },
      (_, i) => `${formatDate(FIRST_DAY + 1 + 7 * i)},${place},${100 * (p + 1) + ((i * i) % 17)}\n`,
    ),
  );
  return `date,state,new_cases\n${rows.join('')}`;
}

/** The paths of all fields. */
function fieldsOf(value: unknown, path = ''): string[] {
  if (Array.isArray(value)) return fieldsOf(value[0], `${path}[]`);
  if (typeof value !== 'object' || value === null) return [`${path}: ${typeof value}`];
  return Object.entries(value).flatMap(([key, inner]) => fieldsOf(inner, `${path}.${key}`));
}

test('forecast writes a hubverse file, and a report with the fan and the track record', async () => {
  const folder = temporaryFolder();
  const { status, stdout, stderr } = await epiloomHere(
    ['forecast', EXAMPLE, '--to', '2021-05-15', '--population', '500000', '--out', 'out'],
    folder,
  );
  expect(status).toBe(0);
  // Up to this date, two sudden changes of R0 dominate the record.
  expect(stderr).toMatch(/did worse than repeating the last week[^]*95% intervals held only/);
  expect(readdirSync(join(folder, 'out')).sort()).toEqual([
    'forecast.csv',
    'forecast.json',
    'report.html',
    'series.csv',
  ]);
  const json = JSON.parse(linesOf(folder, 'out', 'forecast.json').join('')) as {
    forecasts: { median: number; quantiles: number[] }[];
  };
  expect(linesOf(folder, 'out', 'forecast.csv')).toEqual([
    HEADER,
    ...['2021-05-22', '2021-05-29', '2021-06-05', '2021-06-12'].flatMap((end, h) =>
      LEVELS.map(
        (level, i) =>
          `2021-05-15,wk inc cases,${h + 1},${end},total,quantile,${level},${json.forecasts[h].quantiles[i]}`,
      ),
    ),
  ]);
  expect(stdout).toMatch(
    new RegExp(
      `2021-05-22 .* ${Math.round(json.forecasts[0].median / 5).toLocaleString('en')}\n[^]*Track record`,
    ),
  );
  const document = documentOf(folder);
  expect(
    Array.from(document.querySelectorAll('figure > svg'), (svg) => svg.getAttribute('aria-label')),
  ).toEqual(['The next four weeks', 'Past forecasts, 1 week ahead', 'Past forecasts, 4 weeks ahead']);
  expect(document.body.textContent).toContain('Relative score');
  const saved = JSON.parse(linesOf(ROOT, 'test', 'saved', 'forecast-v1.json').join('')) as unknown;
  expect(fieldsOf(json)).toEqual(expect.arrayContaining(fieldsOf(saved)));
});

test('a backtest of several places writes every past forecast, and keeps their names as text', async () => {
  const folder = temporaryFolder({ 'a.csv': placesCsv('=<b>x</b>', 'Ohio') });
  const args = [
    'forecast',
    'a.csv',
    '--place',
    'all',
    '--backtest',
    '--target',
    'wk inc, flu',
    '--json',
    '--out',
    'out',
  ];
  const { track_record } = JSON.parse((await epiloomHere(args, folder)).stdout) as {
    track_record: { overall: { forecasts: number; score: number } };
  };
  // Weeks 6 to 11 are replayed, and the last three of them run out of outcomes.
  expect(track_record.overall.forecasts).toBe(2 * (3 * 4 + 3 + 2 + 1));
  const [header, ...rows] = linesOf(folder, 'out', 'backtest.csv');
  expect([header, rows.length]).toEqual([HEADER, 23 * 36]);
  expect(rows[0]).toMatch(/^2021-02-06,"wk inc, flu",1,2021-02-13,'=<b>x<\/b>,quantile,0.01,\d+$/);
  const scores = linesOf(folder, 'out', 'scores.csv')
    .slice(1)
    .map((line) => Number(line.split(',').at(-2)));
  expect(scores.reduce((a, b) => a + b) / 36).toBeCloseTo(track_record.overall.score, 12);
  expect(documentOf(folder).querySelector('b')).toBeNull();
});

test('--location and --week-ends relabel a forecast, and refuse what they cannot', async () => {
  const folder = temporaryFolder({ 'a.csv': placesCsv('California', 'Atlantis', '007') });
  const run = (...args: string[]) => epiloomHere(['forecast', 'a.csv', '--json', ...args], folder);
  expect(
    JSON.parse((await run('--place', 'California,Atlantis', '--location', 'fips')).stdout),
  ).toMatchObject({
    places: [{ place: 'California', location: '06' }],
    failed: [{ name: 'Atlantis', cause: expect.stringContaining('no FIPS code') as string }],
  });
  expect(JSON.parse((await run('--place', '007', '--week-ends', 'Sunday')).stdout)).toMatchObject({
    location: '007',
    reference_date: '2021-03-21',
  });
  expect(JSON.parse((await run('--place', 'total', '--location', 'US')).stdout)).toMatchObject({
    location: 'US',
  });
  expect(await run('--place', 'all', '--location', 'US')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('there are 3 places') as string,
  });
});

test.for([
  [
    '2121-03-02',
    /^warning: list.csv:32: 2121-03-02 is .* from the nearest other date[^]*error: there are too few/,
  ],
  ['9021-03-02', /^error: list.csv: the dates span/],
])('a report dated %s is pointed out, though the nowcast then fails', async ([date, message]) => {
  const day = (number: number) => `2021-03-${String(number).padStart(2, '0')}`;
  const rows = Array.from({ length: 30 }, (_, i) =>
    [i, day(1 + (i >> 1)), day(1 + (i >> 1) + (i % 3))].join(),
  );
  const folder = temporaryFolder({
    'list.csv': ['case_id,onset,reported', ...rows, `99,2021-03-01,${date}`].join('\n'),
  });
  expect((await epiloomHere(['nowcast', 'list.csv', '--json'], folder)).stderr).toMatch(message);
});

import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { parseHTML } from 'linkedom';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { csvOf, epidemic } from '../fit/series.ts';
import { epiloomHere, type Outcome, ROOT, temporaryFolder } from '../support/cli.ts';

const SHORT = csvOf({ new_cases: [4, 9, '', 2] });
const example = (name: string) => join(ROOT, 'examples', name);
const chartsIn = (path: string) =>
  Array.from(parseHTML(readFileSync(path, 'utf8')).document.querySelectorAll('figure > svg'), (svg) =>
    svg.getAttribute('aria-label'),
  );

/** Leaves this process free to answer requests. */
function epiloomAsync(args: string[], input = ''): Promise<Outcome> {
  return new Promise((resolve) => {
    const child = execFile(process.execPath, [join(ROOT, 'dist', 'cli.js'), ...args], (_, stdout, stderr) =>
      resolve({ status: child.exitCode, stdout, stderr }),
    );
    child.stdin?.end(input);
  });
}

test('data reads standard input and a URL, and says what a server refused', async () => {
  const server = createServer(({ url }, response) =>
    url?.startsWith('/cases') ? response.end(gzipSync(SHORT)) : response.writeHead(404).end(),
  );
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  const address = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  for (const { stdout } of [
    await epiloomAsync(['data', '-', '--json'], SHORT),
    await epiloomAsync(['data', `${address}/cases.gz?key=secret`, '--json']),
  ]) {
    expect(JSON.parse(stdout).series).toMatchObject([
      { date: '2021-01-01', new_cases: 4 },
      { new_cases: 9 },
      { new_cases: null },
      { new_cases: 2 },
    ]);
    expect(stdout).not.toContain('secret');
  }
  expect(await epiloomAsync(['data', `${address}/gone.csv`, '--json'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('answered 404'),
  });
});

test('several places get one report, their names stay text, and one that cannot be fitted is explained', async () => {
  const hostile = '=<script>alert(1)</script>: #x';
  const cases = epidemic().incidence.map(Math.round);
  const rows = (place: string, counts: number[]) =>
    csvOf({
      place: counts.map(() => place),
      new_cases: counts,
      mobility: counts.map((_, day) => Math.sin(day / 20)),
    });
  const body = (text: string) => text.slice(text.indexOf('\n') + 1);
  const folder = temporaryFolder({
    'cases.csv':
      rows(hostile, cases) +
      body(
        rows(
          'North',
          cases.map((count) => 2 * count),
        ),
      ) +
      body(
        rows(
          'Islet',
          cases.map(() => 0),
        ),
      ),
    'people.csv': `place,population\n${hostile},5000000\nNorth,10000000\nIslet,50`,
  });
  const args = [
    'fit',
    'epochs',
    'cases.csv',
    '--population',
    'people.csv',
    '--epochs',
    '4',
    '--covariates',
    'cases.csv#mobility',
    '--out',
    'out',
  ];
  expect(await epiloomHere(args, folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('hold 3 places'),
  });
  const { status, stderr } = await epiloomHere([...args, '--place', 'all'], folder);
  expect([status, stderr]).toEqual([
    0,
    expect.stringContaining('Islet is left out: there are never 10 active cases'),
  ]);
  const read = (name: string) => readFileSync(join(folder, 'out', name), 'utf8');
  expect(chartsIn(join(folder, 'out', 'report.html'))).toEqual(
    expect.arrayContaining([
      `Active cases: ${hostile}`,
      'R0 and mobility: North',
      'New cases per 100,000, mean of 7 days',
    ]),
  );
  expect(read('report.html')).not.toContain('<script>alert');
  expect(read('epochs.csv').split('\n')[1]).toMatch(/^'=<script>/);
  expect(parse(read('scenario-script-alert-1-script-x.yaml')).title).toBe(`R0 by epoch for ${hostile}`);

  expect(await epiloomHere([...args, '--place', 'North'], folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--force'),
  });
  await epiloomHere([...args, '--place', 'North', '--force'], folder);
  expect(readdirSync(join(folder, 'out')).filter((name) => name.endsWith('.yaml'))).toEqual([
    'scenario.yaml',
  ]);
});

test('the simulated example gives back the epochs of its scenario', async () => {
  const { epochs, curve } = JSON.parse(
    (await epiloomHere(['fit', 'epochs', example('simulated-cases.csv'), '--active', 'decay', '--json']))
      .stdout,
  );
  const truth = Object.entries<number>(
    parse(readFileSync(example('simulated-cases.yaml'), 'utf8')).parameters.r0.steps,
  );
  expect(epochs).toMatchObject(
    truth.map(([start, r0], i) => ({ ...(i > 0 && { start }), r0: expect.closeTo(r0, 1) })),
  );
  expect(curve.at(-1)).toMatchObject({
    date: '2021-08-09',
    observed: expect.any(Number),
    fitted: expect.any(Number),
  });
});

test.for<[string, string[], string]>([
  ['data', ['data', example('simulated-cases.csv')], 'New deaths'],
  [
    'fit rates',
    ['fit', 'rates', example('simulated-cases.csv'), '--to', '2021-02-19', '--replicates', '200'],
    'Q-Q plot of gamma',
  ],
  ['fit rt', ['fit', 'rt', example('simulated-cases.csv'), '--serial-interval', '14,13'], 'Serial interval'],
])('%s writes a report without NaN', async ([, args, chart]) => {
  const folder = temporaryFolder();
  expect((await epiloomHere([...args, '--out', 'out'], folder)).status).toBe(0);
  expect(chartsIn(join(folder, 'out', 'report.html'))).toContain(chart);
  expect(readFileSync(join(folder, 'out', 'report.html'), 'utf8')).not.toMatch(/NaN|undefined|Infinity/);
});

test('one number is the population of the total, and not of each place', async () => {
  const rows = ['2021-03-01,A,4', '2021-03-02,A,2', '2021-03-01,B,9', '2021-03-02,B,3'];
  const folder = temporaryFolder({ 'a.csv': ['date,place,new_cases', ...rows].join('\n') });
  const { stdout } = await epiloomHere(
    ['data', 'a.csv', '--population', '900', '--json', '--out', 'out'],
    folder,
  );
  expect(JSON.parse(stdout).population).toBe(900);
  expect(chartsIn(join(folder, 'out', 'report.html'))).toContain('All cases so far');
});

test('--where chooses rows by any column, and labels of one column are added up', async () => {
  const file = join(ROOT, 'test', 'data', 'series', 'files', 'subtypes-beside-totals.csv');
  const where = ['--where', 'pathogen=Flu', '--where', 'pathogen=RSV', '--where', 'countryname=Northland'];
  const { stdout } = await epiloomHere(['data', file, ...where, '--json']);
  expect(JSON.parse(stdout).counts[0].total).toBe(104);
});

test('fit rt takes a population, and sees no correction after --to', async () => {
  const cases = Array.from({ length: 20 }, (_, day) => 10 * day + (day < 15 ? 10 : -40));
  const { stdout } = await epiloomHere(
    ['fit', 'rt', 'a.csv', '--serial-interval', '3,1', '--to', '2021-01-15', '--population', '900', '--json'],
    temporaryFolder({ 'a.csv': csvOf({ total_cases: cases }) }),
  );
  const { windows, data } = JSON.parse(stdout);
  expect([windows.at(-1).cases, data.population]).toEqual([70, 900]);
});

test('fit model writes a scenario that finds its files from the folder of results', async () => {
  const folder = temporaryFolder({
    'in/sizes.csv': 'group,size\nboys,763',
    'in/school.yaml':
      'parameters: {beta: 1, gamma: 0.5}\nmodel: sir\npopulation: {type: groups, sizes: {file: sizes.csv}, contacts: [[1]]}\ninitial: {I: 1}\nrun: {days: 5}',
  });
  const { stdout } = await epiloomHere(
    [
      'fit',
      'model',
      'in/school.yaml',
      example('boarding-school.csv'),
      '--observe',
      'I["boys"]=in_bed',
      '--json',
      '--out',
      'out',
    ],
    folder,
  );
  expect(JSON.parse(stdout).parameters.beta.estimate).toBeCloseTo(1.66923, 5);
  const [{ r0 }] = JSON.parse(
    (await epiloomHere(['run', 'out/scenario.yaml', '--json'], folder)).stdout,
  ).cases;
  expect(r0).toBeCloseTo(1.66923 / 0.44345, 3);
});

test.for<[string[], string]>([
  [['fit', 'rates', 'a.csv', '--seed', '1.5'], '--seed is 1.5'],
  [['fit', 'epochs', 'a.csv', '--population', '5m'], '"5m" is not a number'],
  [['fit', 'rt', 'a.csv', '--serial-interval', '4,7,2,9'], 'not a mean and an SD'],
  [['fit', 'epochs', 'a.csv', '--infectious-days', '0'], '--infectious-days is 0\n  Give between 1 and 365.'],
  [['fit', 'rt', 'a.csv', '--serial-interval', '4,2', '--prior', '0,5'], '--prior.mean is 0'],
  [['fit', 'rt', 'a.csv', '--serial-interval', '4,2'], 'widen --from and --to, or lower --window.'],
  [['forecast', 'a.csv', '--week-ends', 'sat'], '--week-ends is "sat"\n  Give "sunday", '],
  [['data', 'a.cvs'], 'Did you mean "a.csv"?'],
])('%j exits with 2 and a message', async ([args, message]) => {
  expect(await epiloomHere(args, temporaryFolder({ 'a.csv': SHORT }))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});

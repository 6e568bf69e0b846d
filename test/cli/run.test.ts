import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { epiloom, epiloomHere, temporaryFolder } from '../support/cli.ts';
import { SMALL_TEXT } from '../support/scenarios.ts';

const TABLES = ['summary.json', 'trajectories.csv', 'replicates.csv'];

const folderWith = (scenario = SMALL_TEXT) => temporaryFolder({ 'flu.yaml': scenario });
const textOf = (...path: string[]) => readFileSync(join(...path), 'utf8');

test('a run prints its table, names its report and writes five files', async () => {
  const folder = folderWith();
  const { status, stdout, stderr } = await epiloomHere(['run', 'flu.yaml'], folder);
  expect([status, stderr]).toEqual([0, '']);
  expect(stdout).toMatch(/peak_infected +[\d.]+ \([\d.]+ to [\d.]+\)/);
  expect(stdout).toContain(join('results', 'flu', 'report.html'));
  const out = join(folder, 'results', 'flu');
  expect(readdirSync(out)).toEqual(expect.arrayContaining([...TABLES, 'report.html', 'run.json']));
  expect(textOf(out, 'trajectories.csv').split('\n').slice(0, 2)).toEqual([
    'case,day,variable,mean,ci95_low,ci95_high,q0.025,q0.25,q0.5,q0.75,q0.975',
    `default,0,S${',195'.repeat(8)}`,
  ]);
  expect(textOf(out, 'replicates.csv').trimEnd().split('\n')).toHaveLength(21);
  expect(JSON.parse(textOf(out, 'run.json'))).toMatchObject({ version: 1, scenario: SMALL_TEXT });
});

test('--json prints the summary alone and writes nothing, and the other flags reach it', async () => {
  const folder = folderWith(`${SMALL_TEXT}variants: {a: {}, b: {gamma: 1}}\n`);
  const flags = [
    '--json',
    '--case',
    'b',
    '--replicates',
    '3',
    '--set',
    'beta=1/4',
    '--set',
    'metrics={top: peak(I)}',
  ];
  const { stdout } = await epiloomHere(['run', 'flu.yaml', ...flags], folder);
  expect(JSON.parse(stdout)).toMatchObject({
    version: 1,
    cases: [{ name: 'b', replicates: 3, parameters: { beta: 0.25, gamma: 1 }, metrics: { top: { n: 3 } } }],
  });
  expect((await epiloomHere(['run', 'flu.yaml', ...flags, '--seed', '2'], folder)).stdout).not.toBe(stdout);
  expect(readdirSync(folder)).toEqual(['flu.yaml']);
});

test('results are the same bytes on 1, 2 and 7 threads', () => {
  const folder = temporaryFolder({
    'edges.csv': Array.from(
      { length: 100 },
      (_, i) => `p${i % 20},p${(i * 7 + Math.floor(i / 20)) % 20},${1 + (i % 3) / 2}`,
    ).join('\n'),
    'flu.yaml': `${SMALL_TEXT.replace('size: 200', 'size: 30').replace('days: 30', 'days: 8')}
variants:
  generated: {gamma: {distribution: gamma, mean: 0.2, sd: 0.05}}
  seasonal: {beta: 0.1 * (1 + sin(t))}
  file: {population: {type: network, graph: {file: edges.csv, weight: 3}}}
`,
  });
  const [one, ...others] = ['1', '2', '7'].map((threads) => {
    expect(
      epiloom(['run', 'flu.yaml', '--replicates', '530', '--threads', threads, '--out', threads], folder)
        .status,
    ).toBe(0);
    expect(JSON.parse(textOf(folder, threads, 'run.json')).threads).toBe(Number(threads));
    return TABLES.map((name) => textOf(folder, threads, name));
  });
  expect(others).toEqual([one, one]);
});

describe('earlier results', () => {
  const earlier = () =>
    temporaryFolder({
      'flu.yaml': SMALL_TEXT,
      'results/flu/summary.json': 'old',
      'results/flu/notes.txt': 'mine',
    });
  const out = join('results', 'flu');

  test('make a run go to a new folder', async () => {
    const folder = earlier();
    expect(await epiloomHere(['run', 'flu.yaml', '--force'], folder)).toMatchObject({
      stdout: expect.stringContaining(join('results', 'flu-2', 'report.html')),
      stderr: 'warning: --force has no effect without --out\n',
    });
    expect(textOf(folder, out, 'summary.json')).toBe('old');
  });

  test('in --out are replaced only with --force, which spares other files', async () => {
    const folder = earlier();
    expect(await epiloomHere(['run', 'flu.yaml', '--out', out], folder)).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining('--force'),
    });
    expect(textOf(folder, out, 'summary.json')).toBe('old');
    expect((await epiloomHere(['run', 'flu.yaml', '--out', out, '--force'], folder)).status).toBe(0);
    expect(textOf(folder, out, 'summary.json')).toContain('"cases"');
    expect(textOf(folder, out, 'notes.txt')).toBe('mine');
  });
});

test('a run that fails on a worker thread exits 2 with the place, and leaves nothing behind', () => {
  const folder = folderWith(SMALL_TEXT.replace('rate: gamma', 'rate: gamma - t / 50'));
  const { status, stderr } = epiloom(['run', 'flu.yaml', '--threads', '2'], folder);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/flu\.yaml:8:\d+: .*rate of recovery is -/)]);
  expect(existsSync(join(folder, 'results'))).toBe(false);
});

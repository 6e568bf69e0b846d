import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { run, type Scenario } from '../../src/index.ts';
import { writeResults } from '../../src/node/index.ts';
import { epiloom, epiloomHere, temporaryFolder } from '../support/cli.ts';
import { SMALL } from '../support/scenarios.ts';

type Row = Record<string, string>;

const RUN = { days: 10, replicates: 6, start: '2024-02-25' };
const COUNTED = { parameters: { r0: 2, gamma: 0.2 }, model: 'sir', initial: { I: 20 } } as const;
const GROUPS: Scenario = {
  ...COUNTED,
  population: {
    type: 'groups',
    sizes: { young: 600, old: 400 },
    contacts: [
      [5, 1],
      [1.5, 2],
    ],
  },
  run: { ...RUN, engine: 'binomial', snapshot_every: 4 },
};
const GRID: Scenario = {
  ...COUNTED,
  population: { type: 'grid', rows: 3, columns: 4, size: 1200 },
  run: { ...RUN, engine: 'binomial', snapshot_every: 4, record: ['cells'] },
};
const NETWORK: Scenario = { ...SMALL, run: { ...RUN, record: ['tree'] } };
const USUAL = ['replicates.csv', 'report.html', 'run.json', 'summary.json', 'trajectories.csv'];

/** Runs the command on one thread and on three, expects the same files, and gives a reader of their tables. */
async function outputsOf(scenario: Scenario, further: string[]): Promise<(name: string) => Row[]> {
  const folder = temporaryFolder({ 'scenario.json': JSON.stringify(scenario) });
  for (const threads of ['1', '3']) {
    const { status, stderr } = await (threads === '1' ? epiloomHere : epiloom)(
      ['run', 'scenario.json', '--threads', threads, '--out', threads],
      folder,
    );
    expect(status, stderr).toBe(0);
  }
  const names = readdirSync(join(folder, '1')).sort();
  expect(names).toEqual([...USUAL, ...further].sort());
  const bytesOf = (threads: string, name: string) => readFileSync(join(folder, threads, name));
  const differing = names.filter((name) => !bytesOf('1', name).equals(bytesOf('3', name)));
  expect(differing.filter((name) => name !== 'run.json' && name !== 'report.html')).toEqual([]);
  return (name) => parse<Row>(bytesOf('1', name), { columns: true });
}

test.for<[string, Scenario, string[], (row: Row) => string, number]>([
  ['groups', GROUPS, ['strata.csv'], (row) => row.stratum, 2],
  ['cells', GRID, ['strata.csv', 'map.gif'], (row) => `${row.row} ${row.column}`, 12],
])(
  '%s add up to the totals, with dates, on any number of threads',
  async ([, scenario, files, placeOf, places]) => {
    const table = await outputsOf(scenario, files);
    const strata = table('strata.csv');
    expect(new Set(strata.map(placeOf)).size).toBe(places);
    expect([...new Set(strata.map(({ day, date }) => `${day} ${date}`))]).toEqual([
      '0 2024-02-25',
      '4 2024-02-29',
      '8 2024-03-04',
      '10 2024-03-06',
    ]);
    const totals = table('trajectories.csv').filter(
      ({ day, variable }) => ['0', '4', '8', '10'].includes(day) && ['S', 'I', 'R'].includes(variable),
    );
    expect(totals).toHaveLength(12);
    for (const { day, variable, mean } of totals) {
      const parts = strata.filter((row) => row.day === day && row.variable === variable);
      expect(parts.reduce((sum, row) => sum + Number(row.mean), 0)).toBeCloseTo(Number(mean), 4);
    }
  },
);

test('a tree holds every infection once, after its infector and with its date, on any number of threads', async () => {
  const table = await outputsOf(NETWORK, ['tree.csv']);
  const rows = table('tree.csv');
  expect(rows.length).toBeGreaterThan(100);
  for (const { replicate, infections } of table('replicates.csv')) {
    const tree = rows.filter((row) => row.replicate === replicate);
    const byPerson = new Map(tree.map((row) => [row.person, row]));
    expect([tree.length, byPerson.size]).toEqual([Number(infections) + 5, tree.length]);
    for (const { person, infector, day, date, generation, offspring } of tree) {
      const parent = byPerson.get(infector);
      expect(Number(generation)).toBe(parent ? Number(parent.generation) + 1 : 0);
      expect(Number(day)).toBeGreaterThanOrEqual(Number(parent?.day ?? 0));
      expect(tree.filter((row) => row.infector === person)).toHaveLength(Number(offspring));
      expect(date).toBe(new Date(Date.parse(RUN.start) + Number(day) * 864e5).toISOString().slice(0, 10));
    }
  }
});

test('--force leaves no file of the earlier run, and keeps files that are not results', async () => {
  const folder = temporaryFolder({ 'scenario.json': JSON.stringify(SMALL), 'out/notes.txt': 'mine' });
  const out = join(folder, 'out');
  await writeResults(
    await run({
      ...GRID,
      variants: {
        grid: {},
        faster: { r0: 3 },
        network: { population: NETWORK.population, run: NETWORK.run },
      },
    }),
    out,
  );
  expect(readdirSync(out)).toEqual(
    expect.arrayContaining(['map.gif', 'map-2.gif', 'strata.csv', 'tree.csv']),
  );
  expect((await epiloomHere(['run', 'scenario.json', '--out', 'out', '--force'], folder)).status).toBe(0);
  expect(readdirSync(out).sort()).toEqual(['notes.txt', ...USUAL]);
});

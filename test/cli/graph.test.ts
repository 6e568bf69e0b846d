import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../../src/index.ts';
import { epiloomHere, temporaryFolder } from '../support/cli.ts';
import { SMALL_TEXT } from '../support/scenarios.ts';

const FILES = {
  'contacts.csv': 'from,to,hours\nann,bo,2\nbo,<i>cy,1\n<i>cy,ann,4\n<i>cy,dee,8\n',
  'people.csv': 'id,team\nann,<b>red\nbo,<b>red\n<i>cy,blue\ndee,blue\neve,blue\n',
  'flu.yaml': `${SMALL_TEXT}variants:\n  base: {}\n  mild: {beta: 0.01}\n  grid: {population.graph: {type: lattice}}\n`,
};

test('a graph file is measured, drawn and exported, and the export reads back the same', async () => {
  const folder = temporaryFolder(FILES);
  const read = (name: string) => readFileSync(join(folder, name), 'utf8');
  const flags = ['--weight', 'hours', '--attributes', 'people.csv', '--groups', 'team'];
  const outcome = await epiloomHere(
    ['graph', 'contacts.csv', ...flags, '--out', 'out', '--export', 'g.graphml'],
    folder,
  );
  expect(outcome).toMatchObject({ status: 0, stderr: '' });
  expect(outcome.stdout).toMatch(/Clustering +0\.6\n[^]*Spanning-tree weight +11\n[^]*blue +3 +1 +2\n/);
  expect(readdirSync(join(folder, 'out')).sort().join(' ')).toBe(
    'components.csv degrees.csv graph.json nodes.csv path-lengths.csv report.html',
  );
  expect(read('out/components.csv')).toBe('graph,size,components\ncontacts.csv,4,1\ncontacts.csv,1,1\n');
  const report = read('out/report.html');
  expect([...report.matchAll(/data-name="([^"]*)"/g)].map(([, name]) => name).join('; ')).toBe(
    'The graph; Degrees; Degrees, log-log; Path lengths; Components',
  );
  expect(report).not.toMatch(/<[bi]>|NaN/);

  const again = await epiloomHere(
    ['graph', 'g.graphml', '--weight', 'weight', '--groups', 'team', '--json'],
    folder,
  );
  const [{ measures, groups }] = JSON.parse(read('out/graph.json')).graphs;
  expect(JSON.parse(again.stdout).graphs[0]).toMatchObject({ nodes: 5, measures, groups });
});

test("a scenario gives each distinct graph once, as it is in a run's first replicate", async () => {
  const outcome = await epiloomHere(
    ['graph', 'flu.yaml', '--json', '--seed', '5', '--set', 'population.size=100'],
    temporaryFolder(FILES),
  );
  const { graphs } = JSON.parse(outcome.stdout);
  expect(graphs).toMatchObject([{ name: 'base' }, { name: 'grid', edges: 180 }]);
  const { cases } = await run(SMALL_TEXT, { seed: 5, replicates: 1, set: { 'population.size': 100 } });
  expect(graphs[0].degrees).toEqual(cases[0].specimen.graph!.degrees);
});

test('an export says what its format loses, and replaces a file only when forced', async () => {
  const folder = temporaryFolder({ ...FILES, 'g.mtx': 'precious' });
  const args = ['graph', 'flu.yaml', '--case', 'grid', '--export', 'g.mtx'];
  expect(await epiloomHere(args, folder)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining('already exists'),
  });
  expect(readFileSync(join(folder, 'g.mtx'), 'utf8')).toBe('precious');
  expect((await epiloomHere([...args, '--force'], folder)).stderr).toContain('leaves out the labels');
  expect(readFileSync(join(folder, 'g.mtx'), 'utf8')).toContain('\n200 200 ');
});

test.each([
  ['contacts.csv --out old', 'old already holds results'],
  [
    'contacts.csv --time-unit hours',
    '--time-unit: times are not used\n  Add --timed replay or --timed duration',
  ],
  ['contacts.csv --export g.png', 'End it in .csv, .graphml'],
  ['flu.yaml --directed', 'Use --set population.graph.directed=true.'],
  ['flu.yaml --export g.csv', 'the scenario has 2 different graphs'],
])('"graph %s" exits 2 and says what to do', async (args, message) => {
  const outcome = await epiloomHere(
    ['graph', ...args.split(' ')],
    temporaryFolder({ ...FILES, 'old/report.html': '' }),
  );
  expect(outcome).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
});

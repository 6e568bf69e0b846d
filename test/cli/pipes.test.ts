/** Scenarios from standard input, and tables to standard output. */
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createProgram } from '../../src/cli/program.ts';
import { logLikelihood } from '../../src/index.ts';
import { epiloom, epiloomHere, ROOT, temporaryFolder } from '../support/cli.ts';

const TOWN = `title: Town
parameters: {r0: {distribution: uniform, min: 1.5, max: 3}, gamma: 0.3, early: 0}
model: sir
population: {type: groups, sizes: groups.csv, contacts: [[2, 1], [1, 2]]}
initial: {I: 5}
interventions: {jab: {type: move, from: S, to: R, count: early}}
run: {days: 8, replicates: 4}
calibrate:
  data: ill.csv
  observe: {ill: {value: I, distribution: poisson}}
`;
const NETWORK = `parameters: {beta: 0.2, gamma: 0.3}
model: sir
population: {type: network, size: 40, graph: {type: erdos_renyi, mean_degree: 4}}
initial: {I: 2}
run: {days: 8, replicates: 3, start: 2024-01-01, record: [tree, line_list]}
`;
const FILES = {
  'town.yaml': TOWN,
  'network.yaml': NETWORK,
  'groups.csv': 'group,people\nyoung,400\nold,600\n',
  'ill.csv': 'day,ill\n1,7\n2,9\n3,14\n4,17\n5,24\n6,33\n',
};
const words = (line: string): string[] => line.split(' ');

test.for([
  ['run town.yaml --threads 1', ['trajectories', 'replicates', 'strata', 'daily']],
  ['run network.yaml --threads 1', ['tree', 'line-list']],
  ['graph network.yaml', ['degrees', 'nodes']],
  ['sensitivity town.yaml --replicates 16 --threads 1', ['sensitivity']],
  ['calibrate town.yaml --draws 100 --threads 1', ['draws']],
  ['optimize town.yaml --vary early=0..9 --minimize peak(I) --threads 1', ['tried']],
  ['fit model town.yaml ill.csv --observe I=ill --free gamma', ['curve']],
] as const)('%s prints the tables that it writes, from a file or a pipe', async ([line, tables]) => {
  const folder = temporaryFolder(FILES);
  const name = /\w+\.yaml/.exec(line)[0];
  const piped = epiloom(words(`${line.replace(name, '-')} --table ${tables.at(-1)}`), folder, FILES[name]);
  expect([piped.status, readdirSync(folder).length], piped.stderr).toEqual([0, 4]);
  for (const table of tables) {
    const { stdout } = await epiloomHere(words(`${line} --table ${table}.csv --out ${table}`), folder);
    expect(stdout.split('\n').length).toBeGreaterThan(2);
    expect(stdout).toBe(readFileSync(join(folder, table, `${table}.csv`), 'utf8'));
    if (table === tables.at(-1)) expect(piped.stdout).toBe(stdout);
  }
});

test('every command that writes tables can print them', () => {
  const all = (command) => [command, ...command.commands.flatMap(all)];
  const has = (command, flag) => command.options.some(({ long }) => long === flag);
  const without = all(createProgram()).filter((each) => has(each, '--force') && !has(each, '--table'));
  expect(without.map((each) => each.name())).toEqual([]);
});

test('shards are merged into a table', async () => {
  const folder = temporaryFolder(FILES);
  await epiloomHere(words('run town.yaml --threads 1 --shard 1/1 --out shard'), folder);
  const [merged, whole] = [
    await epiloomHere(words('merge shard --table replicates'), folder),
    await epiloomHere(words('run town.yaml --threads 1 --table replicates'), folder),
  ];
  expect([merged.status, merged.stdout]).toEqual([0, whole.stdout]);
});

test('the batch script of a piped scenario holds it as text, and finds its files', () => {
  const folder = temporaryFolder(FILES);
  const title = 'SCENARIO $(touch made) `touch made` $HOME \\';
  const text = `${TOWN.replace('Town', `'${title}'`)}# no line break\nversion: 1`.replaceAll('\n', '\r\n');
  const { scripts } = JSON.parse(
    epiloom(words('submit - --shards 1 --out out --dry-run --json'), folder, text).stdout,
  );
  for (const script of scripts) {
    const env = { ...process.env, SLURM_ARRAY_TASK_ID: '1' };
    expect(spawnSync('sh', ['-c', script], { cwd: ROOT, env }).status).toBe(0);
  }
  expect(JSON.parse(readFileSync(join(folder, 'out', 'summary.json'), 'utf8')).title).toBe(title);
  expect(readdirSync(folder)).not.toContain('made');
});

test('a fault in a piped scenario is located, and a pipe is read once', () => {
  const folder = temporaryFolder(FILES);
  expect(epiloom(words('check -'), folder, TOWN.replace('count: early', 'count: erly')).stderr).toContain(
    'error: stdin:6:',
  );
  expect(epiloom(words('fit model - - --observe I=ill --free gamma'), folder, TOWN).stderr).toContain(
    'it can be read only once',
  );
});

test.for([
  ['run network.yaml --table strata', 'this population has no strata'],
  ['run town.yaml --table tree', 'add tree to run.record'],
  ['run town.yaml --table draws', 'Choose from trajectories, replicates'],
  ['run town.yaml --table strata --table replicates', 'takes it once'],
  ['run town.yaml --table strata --json', 'cannot be used with'],
  ['run town.yaml --table strata --shard 1/2 --out shard', 'Give --table to "epiloom merge"'],
  ['submit town.yaml --table strata', 'Add --wait'],
  ['data ill.csv --table delays', 'has no table "delays"\n  It has series'],
])('%s is refused', async ([line, message]) => {
  expect(await epiloomHere(words(line), temporaryFolder(FILES))).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

test('rows in a scenario are read as the same table in a file, with gaps and decimals', async () => {
  const scenario = (data) => ({
    parameters: { r0: 2, gamma: 0.3 },
    model: 'sir',
    population: { type: 'mixed', size: 1000 },
    initial: { I: 5 },
    run: { days: 8 },
    calibrate: { data, observe: { 'ill, "seen"': { value: 'I', distribution: 'normal', sd: 2 } } },
  });
  const values = [7.125, null, 14.375, undefined, 21.125];
  const rows = values.map((value, i) => ({
    date: `2024-03-0${i + 1}T00:00:00.000`,
    ...(value !== undefined && { 'ill, "seen"': value }),
  }));
  const file = [
    'date,"ill, ""seen"""',
    ...values.map((value, i) => `2024-03-0${i + 1},${value?.toFixed(4) ?? ''}`),
  ].join('\n');
  const [ofRows, ofFile] = [
    await logLikelihood(scenario(rows)),
    await logLikelihood(scenario('ill.csv'), { files: { 'ill.csv': file } }),
  ];
  expect(ofRows.log_likelihood.mean).toBeLessThan(-4);
  expect(ofRows).toEqual(ofFile);
});

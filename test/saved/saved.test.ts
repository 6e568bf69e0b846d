/** The files here were written for the first release. Add to them, and never change one to make a test pass. */
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { VERSION } from '../../src/base/version.ts';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { check, run, scenarioJsonSchema } from '../../src/index.ts';
import { runFile } from '../../src/node/index.ts';
import { epiloomHere, temporaryFolder } from '../support/cli.ts';
import { pretendSlurm } from '../support/pretend-slurm.ts';

const HERE = import.meta.dirname;
const SCENARIOS = readdirSync(join(HERE, 'scenarios-1')).filter((name) => /\.(yaml|json)$/.test(name));
const read = (...parts: string[]): string => readFileSync(join(HERE, ...parts), 'utf8');
const json = (...parts: string[]) => JSON.parse(read(...parts));

test.for(SCENARIOS)('the version 1 scenario %s runs, with the R0 that it had', async (name) => {
  const { cases, warnings } = await runFile(join(HERE, 'scenarios-1', name), { threads: 1 });
  expect(warnings).toEqual([]);
  // Null where R0 depends on the graph that is drawn.
  const saved: Record<string, number | null> = json('scenarios-1-r0.json')[name];
  expect(cases.map((each) => each.name)).toEqual(Object.keys(saved));
  for (const each of cases)
    if (saved[each.name] !== null) expect(each.r0, each.name).toBeCloseTo(saved[each.name]!, 5);
});

test('the saved scenarios use every key and every choice of the schema', () => {
  // A key is known by its section and its name, as in "population type=grid". Distributions are one section.
  const wanted = new Set<string>();
  const want = (schema, section = '', key = ''): void => {
    if (key) wanted.add(`${section} ${key}`);
    for (const choice of schema.enum ?? ('const' in schema ? [schema.const] : []))
      wanted.add(`${section} ${key}=${choice}`);
    for (const [name, each] of Object.entries(schema.properties ?? {}))
      want(each, schema.properties.distribution ? 'distribution' : section || name, name);
    for (const each of [schema.anyOf, schema.oneOf, schema.items, schema.additionalProperties].flat())
      if (each) want(each, section, key);
  };
  want(scenarioJsonSchema());
  expect(wanted.size).toBeGreaterThan(100);

  const use = (value: unknown, section: string, key: string): void => {
    wanted.delete(`${section} ${key}`);
    if (typeof value !== 'object' || value === null) wanted.delete(`${section} ${key}=${value}`);
    else
      for (const [name, item] of Object.entries(value))
        use(item, 'distribution' in value ? 'distribution' : section, Array.isArray(value) ? key : name);
  };
  for (const name of SCENARIOS) {
    const scenario = parse(read('scenarios-1', name));
    for (const values of [scenario, ...Object.values(scenario.variants ?? {})]) {
      for (const [path, value] of Object.entries(values ?? {})) {
        const keys = path in scenario.parameters ? ['parameters', path] : path.split('.');
        use(value, keys[0], keys.at(-1)!);
      }
    }
  }
  // A key that is added to the schema needs a new file here.
  expect([...wanted]).toEqual([]);
});

test('version 1 results are recognised, and their run.json gives the same numbers again', async () => {
  const { status, stdout } = await epiloomHere(['status', join(HERE, 'run-1'), '--json']);
  expect([status, JSON.parse(stdout)]).toMatchObject([0, { state: 'finished', total: 2 }]);
  const record = json('run-1', 'run.json');
  const saved = json('run-1', 'summary.json').cases;
  const fromText = (await run(record.scenario)).cases;
  for (const [i, { scenario }] of record.cases.entries()) {
    const [resolved] = (await run(scenario)).cases;
    for (const [name, { mean }] of Object.entries<{ mean: number }>(saved[i].metrics))
      for (const { metrics } of [fromText[i], resolved]) expect(metrics[name].mean! / mean).toBeCloseTo(1, 4);
  }
});

test('a version 1 calibration is taken up from its checkpoint, and gives the keys that it gave', async () => {
  const folder = temporaryFolder();
  cpSync(join(HERE, 'calibration-1'), folder, { recursive: true });
  const flags = [
    '--draws',
    '20',
    '--chains',
    '2',
    '--threads',
    '1',
    '--resume',
    '--json',
    '--out',
    'stopped',
  ];
  const { stdout } = await epiloomHere(['calibrate', 'school.yaml', ...flags], folder);
  const [found, saved] = [JSON.parse(stdout), json('calibration-1', 'calibration.json')];
  expect(Object.keys(found)).toEqual(expect.arrayContaining(Object.keys(saved)));
  // Both have an error of about 0.01.
  expect(found.parameters.beta.mean).toBeCloseTo(saved.parameters.beta.mean, 1);
});

test('a version 1 checkpoint is resumed with its replicates, and the result names both versions', async () => {
  const folder = temporaryFolder();
  const [shard, scenario] = [join(folder, 'shard'), join(HERE, 'shard-1', 'scenario.yaml')];
  cpSync(join(HERE, 'shard-1'), shard, { recursive: true });
  const merged = async (out: string) => {
    expect((await epiloomHere(['merge', shard, '--out', join(folder, out)])).status).toBe(0);
    const text = (name: string) => readFileSync(join(folder, out, name), 'utf8');
    return { rows: text('replicates.csv').trim().split('\n'), report: text('report.html') };
  };
  const before = await merged('before');
  const flags = ['--shard', '1/1', '--replicates', '700', '--resume', '--out', shard];
  expect((await epiloomHere(['run', scenario, ...flags])).status).toBe(0);
  const after = await merged('after');
  expect([after.rows.length, after.rows.slice(0, 601)]).toEqual([701, before.rows]);
  expect(after.report).toContain(`run by Epiloom 0.1.0 and ${VERSION}`);
});

test('a version 1 submission is followed in the queue', async () => {
  pretendSlurm();
  const { stdout } = await epiloomHere(['status', join(HERE, 'submission-1'), '--json']);
  expect(JSON.parse(stdout)).toMatchObject({
    state: 'waiting',
    total: 1400,
    shards: [{ state: 'waiting', reason: 'Resources' }, { state: 'stopped' }, { state: 'stopped' }],
    merge: { state: 'waiting' },
  });
});

test('a scenario of a later version is refused', async () => {
  await expect(
    check(read('scenarios-1', 'networks.yaml').replace('version: 1', 'version: 2\nnovelty: 1')),
  ).rejects.toThrow(/up to version 1\n[^]*Upgrade Epiloom/);
});

test.for([
  ['run-1', 'run.json'],
  ['submission-1', 'submission.json'],
])('%s in a later format is refused', async ([name, file]) => {
  const folder = temporaryFolder();
  cpSync(join(HERE, name), folder, { recursive: true });
  writeFileSync(join(folder, file), JSON.stringify({ ...json(name, file), version: 2 }));
  expect(await epiloomHere(['status', folder])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`${file}: this file is in format 2, and this Epiloom reads format 1`),
  });
});

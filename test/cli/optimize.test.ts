import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { overridesOf } from '../../src/cli/optimize/flags.ts';
import type { Optimum } from '../../src/optimize/result.ts';
import { optimumFiles } from '../../src/report/optimize/files.ts';
import { epiloom, epiloomHere, ROOT, temporaryFolder } from '../support/cli.ts';

const FILES = {
  'in/contacts.csv': 'source,target\nfirst,<b>=1\nfirst,007\n<b>=1,c\n<b>=1,d\n007,e\n',
  'in/flu.yaml': `parameters: {beta: 1, gamma: 0.5}
model: sir
population: {type: network, graph: {file: contacts.csv}}
initial: {I: {nodes: [first]}}
run: {days: 60, replicates: 40}
optimize: {vary: {beta: [0.1, 1]}, minimize: beta, samples: 100}
`,
};

function keysOf(value: unknown, path = ''): string[] {
  if (typeof value !== 'object' || value === null) return [path];
  return [
    ...new Set(
      Object.entries(value).flatMap(([key, item]) =>
        keysOf(item, Array.isArray(value) ? path : `${path}.${key}`),
      ),
    ),
  ];
}

/** Every field of a saved version 1 file is still written, and the file still makes its tables. */
function expectFormat(found: Optimum): void {
  const saved = JSON.parse(
    readFileSync(join(ROOT, 'test', 'saved', `optimize-${found.kind}-1.json`), 'utf8'),
  ) as Optimum;
  const kept = keysOf(saved).filter((key) => !key.startsWith('.warnings'));
  expect(keysOf(found)).toEqual(expect.arrayContaining(kept));
  expect(Object.values(optimumFiles(saved)).map(([header]) => header)).toEqual(
    Object.values(optimumFiles(found)).map(([header]) => header),
  );
}

test('a choice of people is written as a scenario that runs from where it is', async () => {
  const folder = temporaryFolder(FILES);
  const read = (name: string): string => readFileSync(join(folder, 'out', name), 'utf8');
  const { status, stdout } = await epiloomHere(
    ['optimize', 'in/flu.yaml', '--vaccinate', '2', '--out', 'out'],
    folder,
  );
  expect([status, stdout]).toEqual([0, expect.stringContaining('<b>=1, 007')]);
  expect(readdirSync(join(folder, 'out'))).toEqual([
    'budgets.csv',
    'optimize.json',
    'people.csv',
    'report.html',
    'scenario.yaml',
  ]);
  expect(read('report.html')).not.toContain('<b>');
  expect(read('report.html')).toContain('Infections against the budget');
  const found = JSON.parse(read('optimize.json')) as Optimum;
  expectFormat(found);
  const rerun = JSON.parse((await epiloomHere(['run', 'out/scenario.yaml', '--json'], folder)).stdout);
  expect(rerun.cases[1].differences.infections_averted).toEqual(found.gain);
  const again = await epiloomHere(
    ['optimize', 'out/scenario.yaml', '--case', 'best', '--isolate', '1', '--out', 'out', '--force'],
    folder,
  );
  expect([again.status, again.stderr]).toEqual([2, expect.stringContaining('would replace')]);
});

test('threads do not change a search, and constraints that nothing meets give exit code 1', async () => {
  const folder = temporaryFolder(FILES);
  const args = ['optimize', 'in/flu.yaml', '--subject-to', 'infections >= 6', '--json', '--threads'];
  const one = await epiloomHere([...args, '1'], folder);
  const two = epiloom([...args, '2'], folder);
  expect([two.status, two.stdout]).toEqual([1, one.stdout]);
  expectFormat(JSON.parse(one.stdout) as Optimum);
  expect(readdirSync(folder)).toEqual(['in']);
});

test('flags replace their keys, and remove those that they contradict', () => {
  const changes = (...given: Parameters<typeof overridesOf>): object =>
    Object.fromEntries(overridesOf(...given).map(({ key, data }) => [key.replace('optimize.', ''), data]));
  const people = { optimize: { vaccinate: 5, to: 'V', among: ['a'], minimize: 'deaths' } };
  expect(changes({ vaccinate: '9', to: 'R' }, people)).toEqual({ vaccinate: '9', to: 'R' });
  expect(changes({ isolate: '9', maximize: 'x' }, people)).toEqual({
    isolate: '9',
    maximize: 'x',
    vaccinate: null,
    to: null,
    minimize: null,
  });
  expect(changes({ vary: ['a=0.5..1.5', 'b=1..9:2'], samples: '50' }, {})).toEqual({
    vary: { a: { min: '0.5', max: '1.5' }, b: { min: '1', max: '9', step: '2' } },
    samples: '50',
  });
  expect(() => changes({ vary: ['a=1-2'] }, {})).toThrow('"a=1-2" is not a name and a range');
});

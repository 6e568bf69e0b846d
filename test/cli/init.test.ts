import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { epiloom, epiloomHere, ROOT, temporaryFolder } from '../support/cli.ts';

test('init writes a starter that check explains', async () => {
  const folder = temporaryFolder();
  expect(epiloom(['init'], folder).status).toBe(0);
  expect(await epiloomHere(['check', 'scenario.yaml'], folder)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/R0 +2\n/),
    stderr: '',
  });
});

test('an example comes with its data, which is found relative to the scenario', async () => {
  const folder = temporaryFolder();
  const target = join('my study', 'cold.yaml');
  expect(epiloom(['init', 'office', '--out', target], folder).status).toBe(0);
  expect(
    JSON.parse((await epiloomHere(['check', target, '--json'], folder)).stdout).cases[0].population.size,
  ).toBe(19);
});

test('init writes into a folder, and refuses what cannot be one', () => {
  const folder = temporaryFolder({ taken: '' });
  expect(epiloom(['init', 'office', '--out', 'study'], folder).status).toBe(0);
  expect(readdirSync(join(folder, 'study'))).toEqual(['office-contacts.csv', 'office.yaml']);
  expect(epiloom(['init', '--out', 'taken'], folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('cannot write to taken'),
  });
});

test('init suggests the command that the example is for', () => {
  const folder = temporaryFolder();
  const [yaml, csv] = ['flu.yaml', 'boarding-school.csv'].map((name) => join('my study', name));
  expect(epiloom(['init', 'boarding-school', '--out', yaml], folder).stdout).toContain(
    `Next: epiloom fit model "${yaml}" "${csv}" --observe I=in_bed\n`,
  );
});

test('init never overwrites a file', () => {
  const folder = temporaryFolder({ 'scenario.yaml': 'mine' });
  expect(epiloom(['init'], folder).status).toBe(2);
  expect(readFileSync(join(folder, 'scenario.yaml'), 'utf8')).toBe('mine');
});

test('init --list names every example with its title', () => {
  const names = readdirSync(join(ROOT, 'examples')).filter((name) => name.endsWith('.yaml'));
  const { stdout } = epiloom(['init', '--list']);
  expect(
    stdout
      .trimEnd()
      .split('\n')
      .map((line) => `${line.split(' ')[0]}.yaml`),
  ).toEqual(names);
  expect(stdout).not.toContain('undefined');
});

test("--version is the package's", () => {
  expect(epiloom(['--version']).stdout.trim()).toBe(
    JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).version,
  );
});

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { epiloom, ROOT, temporaryFolder } from '../support/cli.ts';

test('init writes a starter that check explains', () => {
  const folder = temporaryFolder();
  expect(epiloom(['init'], folder).status).toBe(0);
  expect(epiloom(['check', 'scenario.yaml'], folder)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/R0 +2\n/),
    stderr: '',
  });
});

test('an example comes with its data, which is found relative to the scenario', () => {
  const folder = temporaryFolder();
  const target = join('my study', 'cold.yaml');
  expect(epiloom(['init', 'office', '--out', target], folder).status).toBe(0);
  expect(JSON.parse(epiloom(['check', target, '--json'], folder).stdout).cases[0].population.size).toBe(19);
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

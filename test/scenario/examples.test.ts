import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { run, scenarioJsonSchema } from '../../src/index.ts';
import { checkFile, runFile } from '../../src/node/index.ts';
import { ROOT } from '../support/cli.ts';
import { SMALL } from '../support/scenarios.ts';

const FOLDER = join(ROOT, 'examples');
const conforms = new Ajv({ strict: false }).compile(scenarioJsonSchema());

const NAMES = readdirSync(FOLDER).filter((name) => name.endsWith('.yaml'));

test.for(NAMES)('%s is valid, and fits the JSON Schema', async (name) => {
  const path = join(FOLDER, name);
  const { warnings } = await checkFile(path);
  expect(warnings.filter(({ cause }) => cause.includes('never used'))).toEqual([]);
  conforms(parse(readFileSync(path, 'utf8')));
  expect(conforms.errors).toBeNull();
});

test.for(NAMES)('%s runs, and infects somebody', async (name) => {
  const { cases } = await runFile(join(FOLDER, name), { replicates: 2, threads: 1 });
  expect(Math.max(...cases.flatMap(({ outbreakSizes }) => [...outbreakSizes]))).toBeGreaterThan(0);
  for (const { daily } of cases)
    expect(Object.keys(daily).filter((variable) => !daily[variable].mean.every(Number.isFinite))).toEqual([]);
});

test('the scenario in the README runs, and its masks avert infections', async () => {
  const [, scenario] = /```yaml\n(.*?)```/s.exec(readFileSync(join(ROOT, 'README.md'), 'utf8'))!;
  const { cases } = await run(scenario, { replicates: 6 });
  expect(cases[1].differences?.infections_averted.mean).toBeGreaterThan(0);
});

test('the JSON Schema refuses a misspelt key', () => {
  expect(conforms(SMALL)).toBe(true);
  expect(conforms({ ...SMALL, run: { days: 1, replicate: 5 } })).toBe(false);
});

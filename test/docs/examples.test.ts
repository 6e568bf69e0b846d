import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { run, scenarioJsonSchema } from '../../src/index.ts';
import { runFile } from '../../src/node/index.ts';
import { ROOT } from '../support/cli.ts';
import { SMALL } from '../support/scenarios.ts';
import { readPage } from './markdown.ts';

const FOLDER = join(ROOT, 'examples');
const conforms = new Ajv({ strict: false }).compile(scenarioJsonSchema());

const NAMES = readdirSync(FOLDER).filter((name) => name.endsWith('.yaml'));

test.for(NAMES)('%s fits the JSON Schema', (name) => {
  conforms(parse(readPage(`examples/${name}`)));
  expect(conforms.errors).toBeNull();
});

// The test of the manual runs the studies.
const OTHERS = NAMES.filter((name) => !readPage('docs/studies.md').includes(`epiloom run examples/${name}`));

test.for(OTHERS)('%s runs, uses all its parameters and infects somebody', async (name) => {
  // One first case often infects nobody.
  const replicates = /^initial: \{\w+: 1\}$/m.test(readPage(`examples/${name}`)) ? 12 : 2;
  const { cases, warnings } = await runFile(join(FOLDER, name), { replicates, threads: 1 });
  expect(warnings.filter(({ cause }) => cause.includes('never used'))).toEqual([]);
  expect(Math.max(...cases.flatMap(({ outbreakSizes }) => [...outbreakSizes]))).toBeGreaterThan(0);
  for (const { daily } of cases)
    expect(Object.keys(daily).filter((variable) => !daily[variable].mean.every(Number.isFinite))).toEqual([]);
});

test('random-rates.yaml gives the share infected after one, two and three years', async () => {
  const { cases } = await runFile(join(FOLDER, 'random-rates.yaml'), { replicates: 8, threads: 1 });
  const [{ horizons = [], metrics }] = cases;
  expect(horizons.map(({ day }) => day)).toEqual([364, 728, 1092]);
  expect(
    ['a_year', 'two_years', 'three_years'].map((span) => metrics[`share_infected_in_${span}`].mean),
  ).toEqual(horizons.map(({ share_infected }) => expect.closeTo(share_infected.mean!, 9)));
});

test('the scenario in the README runs, and its masks avert infections', async () => {
  const [, scenario] = /```yaml\n(.*?)```/s.exec(readPage('README.md'))!;
  const { cases } = await run(scenario, { replicates: 6 });
  expect(cases[1].differences?.infections_averted.mean).toBeGreaterThan(0);
});

test('the JSON Schema refuses a misspelt key', () => {
  expect(conforms(SMALL)).toBe(true);
  expect(conforms({ ...SMALL, run: { days: 1, replicate: 5 } })).toBe(false);
});

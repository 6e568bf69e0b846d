import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { scenarioJsonSchema } from '../../src/index.ts';
import { checkFile } from '../../src/node/index.ts';
import { ROOT } from '../support/cli.ts';
import { SMALL } from '../support/scenarios.ts';

const FOLDER = join(ROOT, 'examples');
const conforms = new Ajv({ strict: false }).compile(scenarioJsonSchema());

test.for(readdirSync(FOLDER).filter((name) => name.endsWith('.yaml')))(
  '%s is valid, and fits the JSON Schema',
  async (name) => {
    const path = join(FOLDER, name);
    const { warnings } = await checkFile(path);
    expect(warnings.filter(({ cause }) => cause.includes('never used'))).toEqual([]);
    conforms(parse(readFileSync(path, 'utf8')));
    expect(conforms.errors).toBeNull();
  },
);

test('the JSON Schema refuses a misspelt key', () => {
  expect(conforms(SMALL)).toBe(true);
  expect(conforms({ ...SMALL, run: { days: 1, replicate: 5 } })).toBe(false);
});

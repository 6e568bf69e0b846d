/** The library as plain JavaScript calls it, with no compiler to catch mistakes. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as fit from '../../src/fit/index.ts';
import { check, InputError, report, run } from '../../src/index.ts';
import { checkFile, runFile, writeResults } from '../../src/node/index.ts';
import { ROOT, temporaryFolder } from '../support/cli.ts';
import { SMALL } from '../support/scenarios.ts';

const OFFICE = join(ROOT, 'examples', 'office.yaml');
const file = { name: 'cases.csv', content: readFileSync(join(ROOT, 'examples', 'simulated-cases.csv')) };
const dataset = await fit.readDataset([file]);
const result = await run(SMALL, { replicates: 2 });
const serialInterval = { mean: 4, sd: 2 };

// prettier-ignore
test.for<[string, () => unknown]>([
  ['the scenario is missing', () => run()],
  ['the scenario is "flu.yaml", which is the name of a file', () => run('flu.yaml')],
  ['the scenario is of type Uint8Array', () => check(readFileSync(OFFICE))],
  ['scenario.parameters.beta is of type Function', () => run({ ...SMALL, parameters: { beta: (t) => t } })],
  ['run.start is of type Date', () => run(SMALL, { set: { 'run.start': new Date() } })],
  ['scenario.sweep.beta[0] contains itself', () => { const beta = []; beta.push(beta); return run({ ...SMALL, sweep: { beta } }); }],
  ['options.cases is empty', () => run(SMALL, { cases: [] })],
  ['options.observe is empty', () => fit.fitModel(SMALL, dataset, { observe: [] })],
  ['options is 100', () => run(SMALL, 100)],
  ['options is null', () => check(SMALL, null)],
  ['options: unknown key "replicate"\n  Did you mean "replicates"?', () => run(SMALL, { replicate: 5 })],
  ['options: unknown key "threads"', () => run(SMALL, { threads: 2 })],
  ['options.cases is "a"\n  Give an array.', () => run(SMALL, { cases: 'a' })],
  ['options.set is of type Map', () => run(SMALL, { set: new Map([['gamma', 1]]) })],
  ['options.signal is of type AbortController', () => run(SMALL, { signal: new AbortController() })],
  ['options.files["a.csv"] is of type ArrayBuffer', () => run(SMALL, { files: { 'a.csv': new ArrayBuffer(1) } })],
  ['the result is of type Promise\n  Await it.', () => report(Promise.resolve(result))],
  ['not a copy made through JSON', () => report(JSON.parse(JSON.stringify(result)))],
  ['the path is an object', () => runFile(SMALL)],
  ['options: unknown key "files"', () => runFile(OFFICE, { files: {} })],
  ['cannot run on 0 threads', () => checkFile(OFFICE, { threads: 0 })],
  ['the folder is missing', () => writeResults(result)],
  ['options: unknown key "overwrite"', () => writeResults(result, temporaryFolder(), { overwrite: true })],
  ['files is an object', () => fit.readDataset(file)],
  ['files[0] is "cases.csv"', () => fit.readDataset(['cases.csv'])],
  ['files[0].content is missing', () => fit.readDataset([{ name: 'cases.csv' }])],
  ['options.dateOrder is "DMY"\n  Give "dmy", "mdy" or "ymd".', () => fit.readDataset([file], { dateOrder: 'DMY' })],
  ['the dataset is of type Promise', () => fit.describeSeries(Promise.resolve(dataset))],
  ['options.from is of type Date', () => fit.describeSeries(dataset, { from: new Date() })],
  ['Did you mean "infectiousDays"?', () => fit.fitEpochs(dataset, { infectious_days: 7 })],
  ['options.population is "5000000"', () => fit.fitRates(dataset, { population: '5000000' })],
  ['options.estimator is "percapita"', () => fit.fitRates(dataset, { estimator: 'percapita' })],
  ['options is missing', () => fit.fitRt(dataset)],
  ['options.serialInterval is 4', () => fit.fitRt(dataset, { serialInterval: 4 })],
  ['options.serialInterval.sd is missing', () => fit.fitRt(dataset, { serialInterval: { mean: 4 } })],
  ['Did you mean "windowDays"?', () => fit.fitRt(dataset, { serialInterval, window: 14 })],
  ['options.free is an array', () => fit.fitModel(SMALL, dataset, { free: ['beta'] })],
  ['options.observe[0].observes is missing', () => fit.fitModel(SMALL, dataset, { observe: [{ column: 'a' }] })],
  ['options.backtest is "no"', () => fit.forecast(dataset, { backtest: 'no' })],
])('a mistake is an InputError that says: %s', async ([message, call]) => {
  const attempt = (async () => call())();
  await expect(attempt).rejects.toThrow(InputError);
  await expect(attempt).rejects.toThrow(message);
});

test('a key or an option that is undefined is left out, and a check heeds the signal of its run', async () => {
  expect(
    (await check({ ...SMALL, initial: { I: 5, R: undefined } }, { seed: undefined, replicates: 3 })).cases,
  ).toMatchObject([{ seed: 1, replicates: 3 }]);
  const signal = AbortSignal.abort(new Error('enough'));
  await expect(check(SMALL, { signal })).rejects.toThrow('enough');
  await expect(checkFile(OFFICE, { signal })).rejects.toThrow('enough');
});

test('results are written over earlier ones only with force', async () => {
  const folder = temporaryFolder({ 'summary.json': 'old' });
  await expect(writeResults(result, folder)).rejects.toThrow('already holds results');
  expect(await writeResults(structuredClone(result), folder, { force: true })).toBe(folder);
  expect(readFileSync(join(folder, 'summary.json'), 'utf8')).toContain('"cases"');
});

/** Calibration and sensitivity give the library's numbers, and never stand for other inputs. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { calibrate, run, sensitivity } from '../../src/index.ts';
import { ROOT } from '../support/cli.ts';
import { type Visitor, visits } from './visitor.ts';

const visit = visits();
const example = (name: string): string => readFileSync(join(ROOT, 'examples', name), 'utf8');
const files = { 'boarding-school.csv': example('boarding-school.csv') };

async function filesOf(user: Visitor, ...names: string[]): Promise<string[]> {
  await user.press('Files');
  const contents = [];
  for (const hasText of names)
    contents.push(await user.saved(() => user.page.locator('dialog strong', { hasText }).click()));
  await user.page.keyboard.press('Escape');
  return contents;
}

async function openOptions(user: Visitor): Promise<void> {
  await user.page.locator('#view summary', { hasText: 'Options' }).click();
}

async function openSchool(user: Visitor): Promise<void> {
  await user.press('Gallery');
  await user.press('Calibrate a boarding school');
  await user.sees('[aria-label=Data]', 'boarding-school.csv');
}

test('the boarding school has the library’s posterior, which is marked after a change and projects', async (context) => {
  const user = await visit(context);
  await openSchool(user);
  await user.press('Calibrate');
  await user.sees('#view', 'Converged, by the no-U-turn sampler: 4 chains');
  const { parameters } = JSON.parse((await filesOf(user, 'calibration.json'))[0]);
  const expected = await calibrate(example('calibrate-school.yaml'), { files });
  // A last bit of difference in a logarithm gives other draws of the same posterior.
  for (const [name, { mean, sd, ess_bulk }] of Object.entries(expected.parameters))
    expect(Math.abs(parameters[name].mean - mean)).toBeLessThan(
      4 * sd * Math.sqrt(1 / ess_bulk! + 1 / parameters[name].ess_bulk),
    );
  await user.control('Read values from in_bed').press('End');
  await user.sees('.tooltip', /Median[\d.]+band [\d.]+ to [\d.]+Data4/);
  await user.expectAccessible();

  await user.enter('Size', '800');
  await user.sees('#view .outdated', 'From before your last change');
  expect(await user.count('button', 'Project from it')).toBe(0);
  await user.press('Undo');
  await user.gone('#view .outdated');
  const [scenario, draws] = await filesOf(user, 'scenario.yaml', 'draws.csv');
  await user.control('Project from it').dblclick();
  await user.sees('.drawing', 'The data end on 1978-02-04, day 14');
  await user.page.reload();
  await user.sees('.side-body', 'come from draws.csv');
  const { metrics } = (await run(scenario, { files: { ...files, 'draws.csv': draws } })).cases[0];
  expect(await user.tile('Infections')).toBe(Math.round(metrics.infections.quantiles[0.5]!));
  await user.press('Gallery');
  await user.sees('.kept li', 'boarding school');
  // The example, and one projection for the two clicks.
  expect(await user.count('.kept li')).toBe(2);
});

test.for(['nuts', 'particle', 'abc'])(
  'draws show while %s runs, and go with a change or Stop',
  async (method, context) => {
    const user = await visit(context);
    await openSchool(user);
    await openOptions(user);
    await user.control('Method').selectOption(method);
    await user.enter('Draws', '5');
    await user.press('Calibrate');
    await user.sees('[role=alert]', /“Draws.*from 20/);
    // These take minutes, so they cannot end before they are stopped.
    await user.enter('Draws', method === 'abc' ? '20000' : '100000');
    await user.gone('[role=alert]');
    if (method !== 'abc') await user.enter('Chains', '24');
    await user.press('Calibrate');
    const picture = (): Promise<string> =>
      user.page.locator('#view figure', { hasText: 'The draws so far' }).innerHTML();
    const first = await picture();
    await user.tab('Curves');
    await user.tab('Calibration');
    await expect.poll(picture, { timeout: 90_000 }).not.toBe(first);
    await (method === 'nuts' ? user.enter('Size', '800') : user.press('Stop'));
    await user.sees(
      '[data-analysis=idle]',
      method === 'nuts' ? 'Stopped, as its inputs changed' : 'Calibrate',
    );
    expect(await user.count('#view figure')).toBe(0);
  },
);

test('a model is calibrated to a file without YAML, and recovers what made the file', async (context) => {
  const user = await visit(context);
  await user.press('New');
  await user.finished();
  const [text] = await user.download('.yaml');
  const { daily } = (await run(text, { set: { r0: 1.9 } })).cases[0];
  const rows = Array.from({ length: 100 }, (_, i) =>
    [i + 1, daily.new_infections.mean[i + 1], daily.I.mean[i + 1]].map(Math.round).join(),
  );
  await user.drop('counts.csv', 'Counts to calibrate to', `day,new_cases,ill\n${rows.join('\n')}\n`);
  await user.holds('Measures', 'infection');
  await user.control('Add a column').selectOption('ill');
  await expect(
    user.page.getByRole('group', { name: 'ill' }).getByLabel('Measures').inputValue(),
  ).resolves.toBe('I');
  await user.control('Errors').selectOption('poisson');
  await user.press('Remove ill');
  await user.gone('label', 'dispersion');
  await user.press('Calibrate');
  await user.sees('#view [role=alert]', 'Nothing has a prior');
  await user.press('Estimate r0');
  await user.page.getByRole('group', { name: 'Data' }).getByLabel('To').fill('90');
  await user.page.keyboard.press('Enter');
  await user.press('Calibrate');
  await user.sees('#view', 'Converged');
  const { parameters } = JSON.parse((await filesOf(user, 'calibration.json'))[0]);
  expect(Object.keys(parameters)).toEqual(['r0']);
  expect(Math.abs(parameters.r0.mean - 1.9)).toBeLessThan(4 * parameters.r0.sd);
  expect(parameters.r0.sd).toBeLessThan(0.01);
  await user.press('Project from it');
  await user.sees('.drawing', 'The data end on day 90');
});

test('a network is calibrated by simulation, and projects from the runs that were accepted', async (context) => {
  const user = await visit(context);
  await user.finished();
  const ill = 'day,ill\n3,10\n6,16\n9,21\n12,22\n15,18\n';
  await user.dropAll({
    'small.yaml': `parameters: {beta: {distribution: lognormal, mean: 0.1, sd: 0.05}, gamma: 0.2}
model: sir
population: {type: network, size: 100, graph: {type: regular, degree: 6}}
initial: {I: 5}
run: {days: 30}
calibrate: {data: ill.csv, observe: {ill: {value: I, distribution: poisson}}}`,
    'ill.csv': ill,
  });
  await user.sees('.heading', '100 people');
  await user.tab('Calibration');
  await user.press('Calibrate');
  await user.sees('#view', 'by sequential ABC');
  const [scenario, draws, histories] = await filesOf(user, 'scenario.yaml', 'draws.csv', 'histories.json');
  const own = { 'ill.csv': ill, 'draws.csv': draws, 'histories.json': histories };
  const { cases, warnings } = await run(scenario, { files: own });
  expect(warnings).toEqual([]);
  await user.press('Project from it');
  await user.sees('.drawing', 'The data end on day 15');
  expect(await user.tile('Infections')).toBe(Math.round(cases[0].metrics.infections.quantiles[0.5]!));
});

test('sensitivity varies what is ticked, with the library’s indices', async (context) => {
  const user = await visit(context);
  await user.press('New');
  await user.tab('Sensitivity');
  expect(await user.control('Analyse').isEnabled()).toBe(false);
  for (const name of ['r0', 'gamma']) await user.press(`Vary ${name}`);
  await openOptions(user);
  await user.enter('Base samples', '64');
  await user.press('Analyse');
  await user.sees('#view', 'Simulated, from 64 base samples');
  await user.finished();
  const shown = JSON.parse((await filesOf(user, 'sensitivity.json'))[0]);
  const expected = await sensitivity((await user.download('.yaml'))[0], { replicates: 64 });
  const numbersIn = (value: unknown): number[] =>
    typeof value === 'number'
      ? [value]
      : Object.values(value instanceof Object ? value : {}).flatMap(numbersIn);
  const numbers = numbersIn(expected.cases);
  expect(numbers.length).toBeGreaterThan(20);
  expect(numbersIn(shown.cases)).toEqual(numbers.map((number) => expect.closeTo(number, 5)));
  await user.expectAccessible();
  await user.enter('Base samples', '128');
  await user.sees('#view .outdated', 'From before your last change');
  await user.press('Flatten the curve');
  await user.tab('Sensitivity');
  await user.holds('Base samples', '');
  expect(await user.count('#view .sections')).toBe(0);
});

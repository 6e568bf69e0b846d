/** Results are right or marked, a model can be built, and the controls and the editor stay out of the way. */
import { readFileSync } from 'node:fs';
import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { run } from '../../src/index.ts';
import { visits } from './visitor.ts';

const visit = visits();
const scenarioOf = (rest: string): string =>
  `parameters: {beta: 0.7, gamma: 1/5}\nmodel: sir\npopulation: {type: mixed, size: 6000}\ninitial: {I: 10}\n${rest}`;

test('a cancelled run stays cancelled, gives its part and goes on, and never stands for another scenario', async (context) => {
  const user = await visit(context);
  await user.finished();
  // These take hours, so they cannot end before they are cancelled.
  await user.drop(
    'a.yaml',
    undefined,
    scenarioOf('run: {engine: exact, days: 60, replicates: 1000000}').replace('6000', '300000'),
  );
  await user.sees('.status', /^[1-9][\d,]* of 1,000,000/);
  await user.control('Cancel').dblclick();
  await user.sees('.callout', 'these results cover only those');
  const doneNow = async (): Promise<number> =>
    Number(/([\d,]+) of/.exec(await user.page.locator('.status').innerText())![1].replaceAll(',', ''));
  const done = await doneNow();
  expect(await user.count('[data-status=stopped]')).toBe(1);
  expect(JSON.parse((await user.download('summary.json'))[0]).cases[0].replicates).toBe(done);
  await user.press('Continue');
  await user.sees('[data-status=running]', 'of 1,000,000');
  expect(await doneNow()).toBeGreaterThanOrEqual(done);
  await expect.poll(doneNow, { timeout: 90_000 }).toBeGreaterThan(done);

  await user.enter('Replicates', '2');
  await user.tab('Report');
  await user.sees('section pre', 'replicates: 2');
  await user.drop(
    'b.yaml',
    undefined,
    scenarioOf('run: {engine: exact, days: 2000, replicates: 1}').replace('sir', 'sis').replace('6000', '60'),
  );
  await user.tab('Report');
  await user.sees('section pre', 'size: 60');
  // One replicate of this takes many minutes.
  await user.enter('Size', '50000000');
  await user.press('Cancel');
  await user.sees('#view', 'There are no results to report');
  await user.tab('Curves');
  await user.sees('#view', 'Cancelled before any replicate was done');

  await user.enter('Size', '60');
  await user.finished();
  await user.enter('beta', 'nonsense');
  await user.sees('.outdated', 'From before your last change');
  await user.enter('beta', '[1');
  await user.sees('.notice.error', 'is not a list or a map');
  await user.enter('beta', '0.5');
  await user.finished();
  expect(await user.count('.outdated, .notice, [role=alert]')).toBe(0);
});

test('a model is built by switches, by its diagram and by variants, with what each averts', async (context) => {
  const user = await visit(context);
  await user.press('New');
  for (const feature of ['Incubation', 'Hospital', 'Death', 'Waning']) await user.press(feature);
  for (const name of ['incubation_days', 'p_hospital', 'hospital_days', 'p_death', 'immunity_days'])
    await user.control(`${name} slider`).press('ArrowRight');
  await user.press('Waning');
  await user.gone('label', 'immunity_days');
  await user.enter('New compartment', 'S');
  await user.sees('.notice.error', 'The name "S" is taken');
  await user.enter('New compartment', 'Q');
  for (const name of ['I', 'Q']) await user.page.getByLabel(`Compartment ${name}`, { exact: true }).click();
  await user.sees('.diagram', 'I_to_Q');
  const form = user.page.getByRole('group', { name: 'New transition' });
  await form.getByLabel('From').selectOption('Q');
  await form.getByLabel('To', { exact: true }).selectOption('R');
  await user.press('Add the transition');
  await user.sees('.diagram', 'Q_to_R');
  await user.control('Chart').selectOption('H (in hospital)');
  await user.sees('.drawing', 'People in H');
  await user.sees('.key', 'S: susceptible · E: infected, not yet infectious · I: infectious · R: recovered');
  await user.expectAccessible();

  await user.tab('Controls');
  await user.press('Add a variant');
  await user.enter('Name of variant 2', 'masks: all');
  const masks = user.page.getByRole('group', { name: 'masks: all' });
  await masks.getByLabel('Differs in').selectOption('r0');
  await masks.getByLabel('r0', { exact: true }).fill('2');
  await user.page.keyboard.press('Enter');
  await user.press('Add vaccination');
  await user.sees('.caption', 'masks: all and vaccination');
  await user.finished();
  const { cases } = await run((await user.download('.yaml'))[0]);
  expect(
    cases.map(({ name, r0, description }) => [name, r0!.toFixed(6), description.interventions.length]),
  ).toEqual([
    ['baseline', '2.500000', 0],
    ['masks: all', '2.000000', 0],
    ['masks: all and vaccination', '2.000000', 1],
  ]);
  const infections = cases.map(({ metrics }) => metrics.infections.mean!);
  expect(await user.tile('infections averted')).toBe(Math.round(infections[0] - infections[2]));

  // Against the pin, the tile names the variant, and a link keeps the one in view.
  await user.press('Pin this run');
  await user.press('Remove vaccination');
  await user.sees('.tiles > div', 'against pinned “masks: all”');
  await user.control('Variant').selectOption('baseline');
  await user.sees('.pinned', 'pinned “baseline”: 2.5');
  await user.enter('Name of variant 1', 'nothing');
  await user.sees('.pinned', 'pinned “masks: all and vaccination”: 2');
  await user.sees(
    '.tiles > div',
    `infections added${Math.round(infections[0] - infections[2]).toLocaleString('en')}`,
  );
  await user.press('Share');
  const colleague = await visit(context, { url: await user.control('Link').inputValue() });
  await colleague.sees('.caption', 'nothing');
  await colleague.sees('.drawing', 'People in H');
});

test('a new population keeps R0 and the size, a slider keeps to what runs, and a download holds its files', async (context) => {
  const user = await visit(context);
  await user.finished();
  await user.drop('a.yaml', undefined, scenarioOf('run: {days: 50}'));
  await user.sees('.heading', '6,000 people');
  await user.drop('contacts.csv', 'A contact matrix', ',young,old\nyoung,15,3\nold,3,6\n');
  await user.sees('.notice', 'R0 would have become 55.7. It stays 3.5');
  await user.sees('.heading', /6,000 people.*2 groups/);
  expect(await user.tile('R0')).toBeCloseTo(3.5, 2);
  await user.press('Download');
  const [download] = await Promise.all([
    user.page.waitForEvent('download'),
    user.page.locator('dialog strong', { hasText: '.zip' }).click(),
  ]);
  const { 'untitled-scenario.yaml': text, ...files } = unzipSync(readFileSync(await download.path()));
  expect((await run(new TextDecoder().decode(text), { files })).cases[0].r0).toBeCloseTo(3.5, 3);
  await user.page.keyboard.press('Escape');
  await user.control('Kind').selectOption('mixed');
  await user.sees('.heading', /6,000 people; well mixed/);
  expect(await user.tile('R0')).toBeCloseTo(3.5, 2);

  await user.enter('Size', '40');
  await user.enter('People in I (infectious)', '30');
  await user.finished();
  await user.control('People in I (infectious) slider').press('End');
  await user.sees('.notice', 'The slider stops at 40, as 100 cannot run');
  await user.finished();
  await user.press('Undo');
  await user.holds('People in I (infectious)', '30');

  // A formula that comes to several values shows them all, and cannot become one slider.
  await user.drop(
    'b.yaml',
    undefined,
    scenarioOf('run: {days: 9}\nvariants: {free: {}, home: {r0: 2}}').replace(
      'beta: 0.7',
      'r0: 4, beta: r0 * gamma',
    ),
  );
  await user.sees('.field', '= 0.8 in free and 0.4 in home');
  expect(await user.count('button', 'Use a slider')).toBe(0);
});

test('the editor starts a line after a finished word, indents, and explains a slip on its line', async (context) => {
  const user = await visit(context);
  const { page } = user;
  await user.tab('YAML');
  await page.locator('.cm-content').fill('');
  await page.keyboard.type('model: sir');
  await user.sees('.cm-tooltip-autocomplete', 'sirs');
  await page.keyboard.press('Enter');
  await page.keyboard.type('param');
  await user.sees('.cm-tooltip-autocomplete', 'parameters');
  await page.keyboard.press('ArrowDown');
  const help = page.locator('.cm-completionInfo');
  await expect
    .poll(
      () =>
        help.evaluate((element) => {
          const { left, right, top, bottom } = element.getBoundingClientRect();
          return [
            [left + 6, top + 6],
            [right - 6, bottom - 6],
          ].every(([x, y]) => element.contains(document.elementFromPoint(x, y)));
        }),
      { timeout: 60_000 },
    )
    .toBe(true);
  await page.keyboard.press('Tab');
  await page.keyboard.type('\nr0: 2\ngamma = 1/5\n');
  await page.keyboard.press('Shift+Tab');
  await page.keyboard.type('run: 5\n');
  await page.keyboard.press('Tab');
  expect(await page.locator('.cm-line').allTextContents()).toEqual([
    'model: sir',
    'parameters: ',
    '  r0: 2',
    '  gamma = 1/5',
    'run: 5',
    '  ',
  ]);
  await user.sees('[role=alert]', '"gamma" needs a colon, and not "=". Write gamma: 1/5At line 4');
  await user.sees('[data-problem]', 'gamma = 1/5');
});

test('the film of tracing has an outbreak left to trace, and dimensions each have a chart', async (context) => {
  const user = await visit(context);
  await user.press('Isolation and tracing');
  await user.enter('Replicates', '1');
  await user.tab('Network');
  await user.sees('.film', /tracing starts here on day \d+/);
  const day = Number(/starts here on day (\d+)/.exec(await user.page.locator('.film').innerText())![1]);
  const susceptible = async (position: string): Promise<number> => {
    await user.control('Day').fill(position);
    await user.sees('.film .drawing', `Day ${position}`);
    return Number(/S: (\d+)/.exec((await user.page.locator('.film .drawing').first().textContent())!)![1]);
  };
  expect(await susceptible(String(day))).toBeGreaterThan(
    await susceptible((await user.control('Day').getAttribute('max'))!),
  );

  await user.press('Gallery');
  await user.press('A second strain');
  for (const title of [
    'Infected in each age',
    'Infected in each region',
    'People by dose',
    'Infected by strain',
  ])
    await user.sees('.drawing', title);
});

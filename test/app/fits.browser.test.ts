/** Fits keep what was set by hand, and say what they are for. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { forecast, nowcast, readDataset } from '../../src/fit/index.ts';
import { ROOT } from '../support/cli.ts';
import { dataFile } from '../support/data.ts';
import { visits } from './visitor.ts';

const visit = visits();
const SIMULATED = readFileSync(join(ROOT, 'examples', 'simulated-cases.csv'), 'utf8');
const dateOf = (day: number): string => new Date(Date.UTC(2021, 0, 1 + day)).toISOString().slice(0, 10);
const rows = (count: number, row: (day: number) => string): string =>
  Array.from({ length: count }, (_, day) => `${row(day)}\n`).join('');
const wave = (day: number, height: number): number =>
  Math.round(20 + height * Math.exp(-(((day - 45) / 18) ** 2)));
/** A country that has rows for its provinces alone, and one that has its own. */
const CASES = `country,province,date,new_cases\n${rows(90, (day) =>
  [
    `Aland,North,${dateOf(day)},${wave(day, 300)}`,
    `Aland,South,${dateOf(day)},${wave(day, 100)}`,
    `Borea,,${dateOf(day)},${wave(day, 50)}`,
  ].join('\n'),
)}`;

test('a fit keeps its place, population and epochs, and no stray file gets in its way', async (context) => {
  const user = await visit(context);
  await user.finished();
  await user.dropAll({
    'cases.csv': CASES,
    'people.csv': 'place,population\nElsewhere,5000\n',
    'masks.csv': `date,masks\n${rows(90, (day) => `${dateOf(day)},${day}`)}`,
    'wide.csv': `date,a,b,c,d,e,f,g\n${rows(90, (day) => `${dateOf(day)},1,2,3,4,5,6,${day}`)}`,
    'notes.txt': 'Not data',
  });
  const uses = {
    'cases.csv': 'cases',
    'people.csv': 'populations',
    'masks.csv': 'covariates',
    'wide.csv': 'covariates',
    'notes.txt': 'none',
  };
  for (const [file, use] of Object.entries(uses)) await user.control(file).selectOption(use);
  await user.press('Use them');
  await user.sees('.removable', 'wide.csv');
  await user.control('Place').selectOption('Aland');
  await user.sees('.callout', 'The table of populations is not used');
  await user.enter('Population', '900000');
  await user.enter('Epochs', '2');
  await user.sees('.drawing', 'masks, from');
  await user.sees('.callout', '7 columns to choose covariates from');
  await user.finished();
  for (const selector of ['.callout.warning', 'label:text-is("Estimate")'])
    expect((await user.page.locator(selector).boundingBox())!.y).toBeLessThan(300);
  await user.enter('Start of epoch 2', dateOf(60));
  await user.enter('R0 of epoch 2', '0.4');

  const expectKept = async (): Promise<void> => {
    for (const [name, value] of Object.entries({
      Place: 'Aland',
      Population: '900000',
      'Start of epoch 2': dateOf(60),
      'R0 of epoch 2': '0.40',
    }))
      await user.holds(name, value);
  };
  await user.drop('cases.csv', 'Reported cases', CASES);
  await user.enter('To', dateOf(50));
  await user.sees('.group', 'Outside these dates, and kept: 1 break');
  await user.enter('To', '');
  await expectKept();
  await user.control('Place').selectOption('Borea');
  await user.holds('Population', '');
  await user.sees('[role=alert]', 'The population for Borea is not in the file');
  await user.control('Place').selectOption('Aland');
  await user.press('Simulated data');
  await user.sees('.heading', 'These data are simulated');
  await user.openDocument('a fit of cases.csv · Aland');
  await expectKept();

  // This file has no dates for the covariates, and a population of its own that the table lacks.
  await user.drop(
    'other.csv',
    'Reported cases',
    `day,new_cases,population\n${rows(90, (day) => `${day},${wave(day, 80)},70000`)}`,
  );
  await user.sees('.card', 'other.csv');
  await user.sees('.callout', 'The covariates are not used');
  await user.sees('.score', 'R²');
  await user.press('Undo this');
  await expectKept();
  await user.openMenu();
  await user.page.locator('dialog').getByLabel('Remove wide.csv').click();
  await user.page.keyboard.press('Escape');
  await user.gone('.callout', '7 columns');
});

test('a projection from Texas says that its last R0 is a batch dump, and where the data end', async (context) => {
  const [cases, world] = ['cases/nyt-us-states.csv', 'cases/jhu-confirmed-global.csv'].map((name) =>
    dataFile(context, name),
  );
  const user = await visit(context);
  await user.finished();
  await user.drop(cases, 'Reported cases');
  await user.control('Place').selectOption('Texas');
  await user.enter('Population', '29000000');
  await user.sees('.score', 'R²');
  await user.finished();
  await user.press('Continue as a scenario');
  await user.sees('.callout.warning', 'may describe a batch dump');
  const end = await user.control('Days').inputValue();
  await user.finished();
  await user.press('Add distancing');
  await user.holds('Start', end);
  await user.page.reload();
  await user.sees('.drawing', new RegExp(`The data end on [\\d-]+, day ${Number(end).toLocaleString('en')}`));
  await user.sees('.projected', 'Projected');
  expect((await user.download('.yaml'))[0]).toMatch(/^# The data end on .*\n# The last R0.*batch dump/);

  await user.drop(world, 'Reported cases');
  await user.sees('.card', 'Johns Hopkins');
  await user.control('Estimate').selectOption('forecast');
  await user.control('Place').selectOption('China');
  await user.sees('.drawing', 'China');
});

test('Rt, nowcasts and forecasts have live charts, and a fit of parameters names its scenario', async (context) => {
  const user = await visit(context);
  await user.press('R0 through a pandemic');
  await user.control('Estimate').selectOption('rt');
  await user.enter('Serial interval', '5');
  await user.enter('Its SD', '2');
  await user.control('Read values from Effective reproduction number').press('End');
  await user.sees('.tooltip', /Posterior mean and 95% interval[\d.]+band [\d.]+ to [\d.]+/);
  const scale = await user.page
    .locator('.drawing svg')
    .first()
    .evaluate((svg: SVGSVGElement) => svg.getScreenCTM()!.a);
  expect(12 * scale).toBeGreaterThan(11);
  await user.control('Estimate').selectOption('infections');
  await user.enter('Delay', '3,1; 2,1');
  await user.sees('.drawing', 'Mostly not yet observed');

  await user.control('Estimate').selectOption('forecast');
  await user.sees('h1', 'Forecast');
  await user.finished();
  const [table] = await user.download('forecast.csv');
  const [week] = forecast(await readDataset([{ name: 'a.csv', content: SIMULATED }])).forecasts;
  expect(
    table
      .split('\n')
      .slice(1, 1 + week.quantiles.length)
      .map((line) => Number(line.split(',').at(-1))),
  ).toEqual(week.quantiles);

  const reported = rows(60, (day) => rows(12, (i) => `${dateOf(day)},${dateOf(day + (i % 6))}`).trimEnd());
  const people = `onset,report\n${reported
    .split('\n')
    .filter((line) => line && line.slice(-10) <= dateOf(59))
    .join('\n')}`;
  await user.control('Estimate').selectOption('nowcast');
  await user.drop('people.csv', 'Reported cases', people);
  await user.sees('.card', 'people.csv');
  await user.page.locator('summary', { hasText: 'If the file is misread' }).click();
  await user.enter('Date column', 'onset');
  await user.enter('Report column', 'report');
  await user.sees('.drawing', `Reported by ${dateOf(59)}`);
  await user.finished();
  const last = nowcast(
    await readDataset([{ name: 'a.csv', content: people }], { dateColumn: 'onset', reportColumn: 'report' }),
  ).days.at(-1)!;
  await user.control('Read values from Nowcast').press('End');
  await user.sees(
    '.tooltip',
    `intervals${last.median}band ${last.ci95.join(' to ')}Reported by ${dateOf(59)}2`,
  );
  await user.expectAccessible();

  await user.press('Gallery');
  await user.press('Fit a boarding school');
  await user.sees('h1', 'Parameters of “Influenza in a boarding school, 1978”');
});

import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { expect, test } from 'vitest';
import { startApp } from '../support/chromium.js';
import { epiloom, ROOT, temporaryFolder } from '../support/cli.ts';
import { dataFile } from '../support/data.ts';
import { type Visitor, visits } from './visitor.ts';

const visit = visits();
const saved = (name: string): string => readFileSync(join(ROOT, 'test', 'saved', name), 'utf8').trim();
const NUMBER = /-?\d+(?:\.\d+)?(?:e[-+]?\d+)?/g;

/** The same text, with whole numbers equal and others within 1e-9 of their size. */
function expectSame(ours: string, theirs: string): void {
  expect(ours.replace(NUMBER, '#')).toBe(theirs.replace(NUMBER, '#'));
  const [a, b] = [ours, theirs].map((text) => text.match(NUMBER)!.map(Number));
  const tolerance = (i: number): number =>
    Number.isInteger(a[i]) && Number.isInteger(b[i]) ? 0 : 1e-9 * Math.abs(b[i]);
  expect(a.flatMap((value, i) => (Math.abs(value - b[i]) > tolerance(i) ? [[value, b[i]]] : []))).toEqual([]);
}

/** Runs what the page has run on the command line too, and gives the cases. */
async function summaryAsOnCommandLine(
  user: Visitor,
): Promise<{ metrics: Record<string, { mean: number }> }[]> {
  await user.finished();
  const [scenario, summary] = await user.download('.yaml', 'summary.json');
  expectSame(
    summary,
    epiloom(['run', 'a.yaml', '--json', '--threads', '1'], temporaryFolder({ 'a.yaml': scenario })).stdout,
  );
  return JSON.parse(summary).cases;
}

test('the four simulated studies stream in, can be cancelled, and give what the command line gives', async (context) => {
  const user = await visit(context);
  const { page } = user;
  await user.press('Distancing on a network');
  await user.sees('.status', /^[1-9]\d* of 120 replicates/);
  await user.sees('.drawing', 'contacts=5, p_transmit=0.1');
  await user.press('Cancel');
  await user.sees('.status', /Cancelled after \d+ of 120/);
  await user.enter('Replicates', '1');
  await user.enter('contacts', '5');
  // The published mean, from which one replicate strays by about 130.
  expect((await summaryAsOnCommandLine(user))[1].metrics.peak_infected.mean / 29_723).toBeCloseTo(1, 1.4);

  await user.press('Isolation and tracing');
  await user.enter('Replicates', '3');
  expect(await summaryAsOnCommandLine(user)).toHaveLength(7);
  await user.tab('Network');
  await user.sees('.drawing', 'S: 199');
  await user.press('Play');
  await user.sees('.player', /Day [1-9]/);
  await user.press('Pause');
  await user.control('Day').press('End');
  await user.sees('.drawing', /S: \d\d?E: 0I: 0/);
  await user.expectAccessible();

  await user.press('Random daily rates');
  await user.enter('Replicates', '40');
  // Four standard errors around the reference.
  expect(
    Math.abs((await summaryAsOnCommandLine(user))[0].metrics.share_infected_in_a_year.mean - 0.0886),
  ).toBeLessThan((4 * 0.015) / Math.sqrt(40));

  await user.press('A city on a grid');
  await user.enter('Replicates', '1');
  const [free] = await summaryAsOnCommandLine(user);
  await user.tab('Map');
  const first = await page.locator('.drawing image').first().getAttribute('href');
  await user.control('Day').press('End');
  await user.sees(
    '.drawing',
    `Day 40: ${Math.round(free.metrics.infected.mean).toLocaleString('en')} people infected`,
  );
  expect(await page.locator('.drawing image').first().getAttribute('href')).not.toBe(first);
});

test('controls and text keep each other current, through a broken edit, a reload and a share link', async (context) => {
  const user = await visit(context);
  const { page } = user;
  const peak = await user.tile('Peak number infected');
  await summaryAsOnCommandLine(user);
  await user.press('Pin this run');
  await user.control('r0 slider').press('ArrowRight');
  await user.sees('.tiles > div', 'R02.55pinned “distancing”: 2.5');
  expect(await user.tile('Peak number infected')).toBeGreaterThan(peak);
  await user.control('Read values from People in I').press('Home');
  await user.sees('.tooltip', 'Day 0unchecked20distancing20unchecked, pinned20');
  await page.getByLabel('Log scale').check();
  await user.sees('.drawing', '1101001,00010,000');
  expect(await user.saved(() => user.press('Download People in I as SVG'))).toMatch(
    /^<svg xmlns.*Pinned run/,
  );

  await user.tab('YAML');
  await page.locator('.cm-line', { hasText: 'r0: 2.55      # infected by one case' }).click();
  await page.keyboard.press('End');
  await page.keyboard.insertText('\n  half: gama / 2');
  expect(await page.locator('[data-problem]').getAttribute('data-problem')).toContain(
    'Unknown name "gama". Did you mean "gamma"?',
  );
  await user.sees('[role=alert]', 'line 7');
  expect(await page.locator('.cm-lintRange-error').textContent()).toBe('gama');
  await user.expectAccessible();
  for (let i = 0; i < 'ma / 2'.length; i++) await page.keyboard.press('Backspace');
  await page.keyboard.type('m');
  await page.locator('.cm-tooltip-autocomplete li', { hasText: 'gamma' }).click();
  await user.finished();
  expect(await page.locator('[data-problem], [role=alert]').count()).toBe(0);
  // After Escape, Tab leaves the editor. The arrow keys change tabs.
  for (const key of ['Escape', 'Shift+Tab', 'Shift+Tab', 'Home']) await page.keyboard.press(key);
  expect(await user.control('half').inputValue()).toBe('gamma');
  await user.control('Engine').selectOption('exact');
  await user.enter('Size', '500');
  await user.press('Add vaccination');
  await user.press('Undo');
  await user.sees('.heading', '500 people; well mixed · exact engine');
  await summaryAsOnCommandLine(user);

  await page.reload();
  await user.sees('.tiles > div', 'R02.55pinned “distancing”: 2.5');
  const [scenario] = await user.download('.yaml');
  expect(scenario).toContain('# For a while, people keep');
  expect(scenario).not.toContain('vaccination');
  await user.press('Share');
  const link = await user.control('Link').inputValue();
  await page.keyboard.press('Escape');
  // A link opens a new document, and the last one waits in the gallery.
  await page.goto(link.replace(/#.*/, saved('app-link-v1.txt')));
  await user.sees('h1', 'Masern in Köln');
  await user.press('Gallery');
  await user.sees('.kept', 'Flattening the curve');
  await user.expectAccessible();

  const colleague = await visit(context, { url: link });
  expect(await colleague.download('.yaml')).toEqual([scenario]);
});

test('rows are chosen with a control, which messages name in place of a flag', async (context) => {
  const user = await visit(context);
  await user.press('R0 through a pandemic');
  await user.finished();
  await user.drop(
    join(ROOT, 'test', 'data', 'series', 'files', 'subtypes-beside-totals.csv'),
    'Reported cases',
  );
  await user.sees('[role=alert]', 'Choose one under “Place”');
  await user.control('Place').selectOption('Northland');
  await user.sees('[role=alert]', 'Choose rows with “Only rows with”, by "pathogen"');
  await user.enter('Only rows with', 'pathogen=Flu,RSV');
  await user.sees('.sections', /value\s*104/);
  expect(await user.page.locator('body').innerText()).not.toMatch(/--[a-z]|the option "/);
});

test('the fit opens on simulated data, and takes the New York Times’ file through to a scenario', async (context) => {
  const [cases, populations, masks] = [
    'cases/nyt-us-states.csv',
    'populations/us-state-ids-populations-2019.csv',
    'covariates/delphi-mask-5d-us-states.csv',
  ].map((name) => dataFile(context, name));
  const user = await visit(context);
  const { page } = user;
  await user.press('R0 through a pandemic');
  await user.sees('.heading', 'These data are simulated');
  for (const [i, truth] of [2.2, 0.7, 1.5, 0.85].entries())
    expect(Number(await user.control(`R0 of epoch ${i + 1}`).inputValue())).toBeCloseTo(truth, 1);

  await user.drop(cases, 'Reported cases');
  await user.sees('[role=alert]', 'Choose one under “Place”');
  await user.sees('.card', 'dates in "date"');
  await user.control('Place').selectOption('California');
  await user.sees('[role=alert]', 'The population for California is not in the file');
  await user.sees('.sections', 'cases from "cases": cumulative counts');
  await user.enter('From', '2020-09-15');
  await user.enter('To', '2021-03-01');
  await user.enter('Epochs', '4');
  await user.drop(populations, 'Populations for a fit');
  await user.sees('.score', 'R²');
  await user.finished();
  const flags = '--place California --from 2020-09-15 --to 2021-03-01 --epochs 4 --json'.split(' ');
  const expected = JSON.parse(
    epiloom(['fit', 'epochs', cases, '--population', populations, ...flags]).stdout,
  );
  expectSame((await user.download('scenario.yaml'))[0], expected.scenario);

  await user.drop(masks, 'Covariates');
  await user.sees('.drawing', 'Covariates are weekly means');
  const score = await page.locator('.score').textContent();
  await user.control('Break 1').press('PageUp');
  const moved = new Date(Date.parse(expected.epochs[1].start) + 10 * 86_400_000).toISOString().slice(0, 10);
  await user.sees('.sections table', moved);
  await user.enter('R0 of epoch 2', '1.25');
  await user.finished();
  expect(await page.locator('.score').textContent()).not.toBe(score);

  await user.press('Continue as a scenario');
  await user.sees('.heading', /R0 by epoch for California.*39,512,223 people/);
  expect(await user.control(moved).inputValue()).toBe('1.25');

  // A large workbook is unpacked in a further worker, which the security policy has to allow.
  await page
    .locator('header input[type=file]')
    .setInputFiles(dataFile(context, 'cases/ecdc-worldwide-2020-06-11.xlsx'));
  await user.press('Reported cases');
  await user.sees('.card', 'a workbook');

  // A file with a total of its own still offers its places.
  await user.drop(dataFile(context, 'cases/owid-covid-data-2020.csv'), 'Reported cases');
  await user.sees('.card', 'Our World in Data');
  await user.control('Place').selectOption('Italy');
  await user.sees('h1', 'Italy');
});

test('a served scenario comes with its files, and a network, a matrix or a raster replaces its population', async (context) => {
  const folder = temporaryFolder({
    'flu.yaml':
      'parameters: {r0: 1.5, gamma: 1/4}\nmodel: sir\npopulation: {type: patches, sizes: data/towns.csv}\ninitial: {I: 1}\nrun: {days: 20}',
    'data/towns.csv': 'name,population\nA,300\nB,400\n',
  });
  const { url, stop } = await startApp(join(folder, 'flu.yaml'));
  context.onTestFinished(stop);
  const user = await visit(context, { url });
  await user.sees('.heading', '700 people');
  await user.control('Read values from Infected in each patch').press('Home');
  await user.sees('.tooltip', 'Day 0A0.14B0.14');
  await user.drop('contacts.csv', 'A contact matrix', ',young,old\nyoung,5,1\nold,1,2\n');
  await user.sees('.heading', /700 people.*2 groups/);
  await user.drop(
    'people.asc',
    'A population raster',
    'ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n10 20\n30 40\n',
  );
  await user.sees('.heading', '100 people');
  await user.sees('[role=tab]', 'Map');
  await user.drop(join(ROOT, 'examples', 'office-contacts.csv'), 'A contact network');
  await user.sees('.heading', '19 people');
  await user.page.reload();
  await user.sees('.heading', '19 people');
});

test('a static copy works from a sub-path, at phone width and in the dark, from version 1 work', async (context) => {
  const types: Record<string, string> = {
    '.js': 'text/javascript',
    '.css': 'text/css',
    '.svg': 'image/svg+xml',
  };
  const server = createServer(({ url = '' }, response) => {
    if (!url.startsWith('/course/week-2/')) return void response.writeHead(404).end();
    const name = url.slice('/course/week-2/'.length) || 'index.html';
    response
      .writeHead(200, { 'Content-Type': types[extname(name)] ?? 'text/html' })
      .end(readFileSync(join(ROOT, 'dist', 'app', name)));
  });
  await new Promise<void>((listening) => server.listen(0, '127.0.0.1', listening));
  context.onTestFinished(() => void server.close());
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/course/week-2/`;
  const user = await visit(context, {
    url,
    stored: saved('app-work-v1.json'),
    pinned: JSON.parse(saved('app-pinned-v1.json')),
    files: { 'towns.csv': 'name,population\nA,300\nB,400\n' },
    viewport: { width: 360, height: 740 },
  });
  await user.finished();
  expect(await user.control('R0 of epoch 3').inputValue()).toBe('1.25');
  expect(await user.page.evaluate('getComputedStyle(document.body).backgroundColor')).toBe('rgb(15, 21, 28)');
  await user.expectAccessible();
  await user.press('Simulate');
  expect(await user.tile('R0')).toBe(12);
  await user.sees('.tiles > div', 'pinned: 9');
  await user.control('Read values from Infected').press('Home');
  await user.sees('.tooltip', 'I, pinned2');
  await user.expectAccessible();

  // The earlier scenario is a document too, with the files, and a reload makes no second copy of either.
  await user.page.reload();
  await user.openDocument('Last week');
  await user.tab('YAML');
  await user.page
    .locator('.cm-content')
    .fill(
      'title: Last week\nparameters: {r0: 2, gamma: 1}\nmodel: sir\npopulation: {type: patches, sizes: towns.csv}\ninitial: {I: 1}\nrun: {days: 9}',
    );
  await user.sees('.heading', '700 people');
  await user.page.reload();
  await user.press('Gallery');
  await user.sees('.kept', 'Masern in Köln');
  expect(await user.count('.kept li')).toBe(2);
  expect(await user.page.evaluate(() => localStorage.getItem('epiloom.work'))).toBe(
    saved('app-work-v1.json'),
  );
});

test('hostile titles and labels stay text, an oversized scenario is refused, and a long one gives way', async (context) => {
  const hostile = '</text></svg></section><img src=x class=injected><a class=injected href=javascript:1>';
  const quoted = JSON.stringify(`a${hostile}`);
  const scenario = `title: ${quoted}
parameters:
  beta: 3 # ${hostile}
  gamma: 1
model: sir
population: {type: network, graph: {file: people.csv}}
initial: {I: 1}
interventions: {${quoted}: {type: scale, transition: infection, factor: 0.9}}
metrics: {${quoted}: peak(I)}
variants: {${quoted}: {}, b: {}}
run: {days: 5, replicates: 2}`;
  const user = await visit(context);
  const { page } = user;
  await user.finished();
  await user.drop('a.yaml', undefined, scenario);
  await user.sees('[role=alert]', 'There is no file "people.csv" here');
  await user.drop('people.csv', undefined, `from,to\n"${hostile}",b\nb,c\n`);
  for (const [view, selector] of [
    ['Curves', '.tiles'],
    ['Network', '.drawing:has(circle title)'],
    ['Report', 'section pre'],
  ]) {
    await user.tab(view);
    await user.sees(selector, hostile);
    expect(await page.locator('.injected').count()).toBe(0);
  }
  expect(await page.locator('h1').textContent()).toBe(`a${hostile}`);
  expect((await user.download('report.html'))[0]).toMatch(/^<!doctype html>(?!.*<img)/s);

  await user.drop(
    'b.yaml',
    undefined,
    scenario.replace('graph: {file: people.csv}', 'size: 40000000, graph: {type: regular, degree: 4}'),
  );
  await user.sees('[role=alert]', /needs about [\d.]+ GB of memory, and 1.5 GB is available/);
  await user.drop('c.yaml', undefined, '#'.repeat(1_000_001));
  await user.sees('.notice', '"c.yaml" is larger than the limit of 1 MB');

  // One replicate of this takes many minutes, and a change does not wait for it.
  await user.drop(
    'd.yaml',
    undefined,
    'parameters: {r0: 2, gamma: 1}\nmodel: sis\npopulation: {type: mixed, size: 1e7}\ninitial: {I: 50%}\nrun: {engine: exact, days: 2000, replicates: 1}',
  );
  await user.sees('.status', '0 of 1 replicate');
  await user.enter('Size', '10');
  expect(await user.tile('R0')).toBe(2);
});

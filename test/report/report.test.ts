import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parse } from 'csv-parse/sync';
import { expect, test, type TestContext } from 'vitest';
import { report, run, type Scenario } from '../../src/index.ts';
import { writeResults } from '../../src/node/index.ts';
import { csvLine } from '../../src/report/csv.ts';
import { browserPage } from '../support/browser.ts';
import { temporaryFolder } from '../support/cli.ts';
import { SMALL } from '../support/scenarios.ts';

const HOSTILE = `x</title></pre></svg><script>document.title='owned'</script><img src=x class=planted>",'&amp;`;

const hostile: Scenario = {
  ...SMALL,
  title: HOSTILE,
  model: {
    compartments: ['S', 'I', 'R'],
    transitions: {
      [HOSTILE]: { from: 'S', to: 'I', by: 'I', rate: 'beta' },
      recovery: { from: 'I', to: 'R', rate: 'gamma' },
    },
  },
  variants: { plain: {}, [HOSTILE]: { gamma: 0.3 } },
  metrics: { [HOSTILE]: 'peak(I)' },
};

async function open(context: TestContext, scenario: Scenario) {
  const page = await browserPage(context);
  const folder = temporaryFolder({ 'report.html': await report(await run(scenario)) });
  const troubles: string[] = [];
  page.on('console', (message) => troubles.push(message.text()));
  page.on('pageerror', (error) => troubles.push(error.message));
  page.on('request', (request) => /^(file|data|blob):/.test(request.url()) || troubles.push(request.url()));
  await page.goto(pathToFileURL(join(folder, 'report.html')).href);
  return { page, troubles };
}

test('the report opens offline without errors, and a chart downloads as an SVG that stands alone', async (context) => {
  const { page, troubles } = await open(context, { ...SMALL, sweep: { beta: [0.05, 0.1, 0.2] } });
  expect(await page.locator('h2').allTextContents()).toEqual(
    expect.arrayContaining(['Results', 'Network', 'Model', 'Scenario']),
  );
  expect(await page.locator('figure > svg').count()).toBeGreaterThan(6);
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.locator('figure button').first().click(),
  ]);
  expect(download.suggestedFilename()).toMatch(/^\w.*\.svg$/);
  const drawing = await page.evaluate(
    (text) => {
      const svg = new DOMParser().parseFromString(text, 'image/svg+xml');
      return [
        svg.documentElement.namespaceURI,
        svg.querySelector('parsererror'),
        svg.querySelectorAll('path').length > 0,
      ];
    },
    readFileSync(await download.path(), 'utf8'),
  );
  expect(drawing).toEqual(['http://www.w3.org/2000/svg', null, true]);
  expect(troubles).toEqual([]);
});

test('hostile names stay text in the page and its charts', async (context) => {
  const { page, troubles } = await open(context, hostile);
  expect([await page.title(), await page.locator('h1').textContent()]).toEqual([HOSTILE, HOSTILE]);
  expect([await page.locator('script').count(), await page.locator('.planted').count()]).toEqual([1, 0]);
  expect((await page.locator('svg').allTextContents()).join()).toContain('x</title>');
  expect(troubles).toEqual([]);
});

test('hostile names stay in their cells in CSV', async () => {
  const folder = await writeResults(await run(hostile, { replicates: 1 }), join(temporaryFolder(), 'out'));
  const rows = parse(readFileSync(join(folder, 'replicates.csv')));
  expect([rows[0], rows[2][0]]).toEqual([['case', 'replicate', HOSTILE], HOSTILE]);
  expect(parse(readFileSync(join(folder, 'trajectories.csv'))).at(-1)?.[0]).toBe(HOSTILE);
});

test('text that a spreadsheet would run as a formula is defused, and numbers are not', () => {
  expect(csvLine(['=1+1', '@x', '-2', -2, NaN])).toBe("'=1+1,'@x,-2,-2,\n");
});

test.for<[string, Partial<Scenario>]>([
  ['a single replicate', { run: { days: 1, replicates: 1 } }],
  ['nobody infected', { initial: {} }],
  ['a metric that is never defined', { metrics: { never: 'first_day(I < 0)' } }],
  ['no edges', { population: { type: 'network', size: 5, graph: { type: 'erdos_renyi', mean_degree: 0 } } }],
])('a report on %s shows no NaN', async ([, change]) => {
  const page = await report(await run({ ...SMALL, ...change }));
  expect(page).toContain('<svg');
  expect(page.match(/.{0,60}(NaN|Infinity|"undefined").{0,20}/)?.[0]).toBeUndefined();
});

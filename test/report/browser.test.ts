import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, test, type TestContext } from 'vitest';
import { report, run, type Scenario } from '../../src/index.ts';
import { writeResults } from '../../src/node/index.ts';
import { launchChromium, NO_CHROMIUM } from '../support/chromium.js';
import { temporaryFolder } from '../support/cli.ts';
import { HOSTILE, hostile, TINY } from './scenarios.ts';

let browser: Browser | undefined;
let page: Page | undefined;
const troubles: string[] = [];

// Starting a browser or a page costs more than any of these tests, so they share one.
beforeAll(async () => {
  browser = (await launchChromium()) || undefined;
  page = await browser?.newPage({ offline: true });
  page?.on('console', (message) => troubles.push(message.text()));
  page?.on('pageerror', (error) => troubles.push(error.message));
  page?.on('request', (request) => /^(file|data|blob):/.test(request.url()) || troubles.push(request.url()));
});
afterAll(() => browser?.close());

async function open(context: TestContext, folder: string): Promise<Page> {
  if (!page) return context.skip(NO_CHROMIUM);
  troubles.length = 0;
  await page.goto(pathToFileURL(join(folder, 'report.html')).href);
  return page;
}

async function reportOn(scenario: Scenario): Promise<string> {
  return temporaryFolder({ 'report.html': await report(await run(scenario)) });
}

test('the report opens offline without errors, and a chart downloads as an SVG that stands alone', async (context) => {
  const page = await open(context, await reportOn({ ...TINY, sweep: { beta: [0.05, 0.1, 0.2] } }));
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
  const page = await open(context, await reportOn(hostile));
  expect([await page.title(), await page.locator('h1').textContent()]).toEqual([HOSTILE, HOSTILE]);
  expect([await page.locator('script').count(), await page.locator('.planted').count()]).toEqual([1, 0]);
  expect((await page.locator('svg').allTextContents()).join()).toContain('x</title>');
  expect(troubles).toEqual([]);
});

/** Two rows of three cells, with infection in the north-east corner alone. */
const CORNER: Scenario = {
  parameters: { r0: 2, gamma: 0.2 },
  model: 'sir',
  population: { type: 'grid', rows: 2, columns: 3, size: 600 },
  initial: { I: { at: [[0, 2]], share: 0.5 } },
  run: { days: 10, snapshot_every: 4 },
};

test('the animation downloads from the report as map.gif, with a frame for each snapshot and north up', async (context) => {
  const folder = await writeResults(await run(CORNER), join(temporaryFolder(), 'out'));
  const page = await open(context, folder);
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.locator('figure button', { hasText: 'GIF' }).click(),
  ]);
  expect(download.suggestedFilename()).toMatch(/^\w.*\.gif$/);
  const gif = readFileSync(await download.path());
  expect(gif.equals(readFileSync(join(folder, 'map.gif')))).toBe(true);

  const { frames, size, brightness } = await page.evaluate(
    async (bytes) => {
      const decoder = new ImageDecoder({ data: new Uint8Array(bytes), type: 'image/gif' });
      await Promise.all([decoder.tracks.ready, decoder.completed]);
      const { image } = await decoder.decode({ frameIndex: 0 });
      const canvas = new OffscreenCanvas(image.displayWidth, image.displayHeight).getContext('2d')!;
      canvas.drawImage(image, 0, 0);
      return {
        frames: decoder.tracks.selectedTrack?.frameCount,
        size: [image.displayWidth, image.displayHeight],
        brightness: [80, 240].flatMap((y) =>
          [80, 240, 400].map((x) => canvas.getImageData(x, y, 1, 1).data[1]),
        ),
      };
    },
    [...gif],
  );
  // Days 0, 4, 8 and 10; cells of 160 pixels, above a footer of 26.
  expect([frames, size]).toEqual([4, [480, 346]]);
  expect(brightness.map((green) => green < 128)).toEqual([false, false, true, false, false, false]);
});

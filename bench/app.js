// Times the built app in Chromium, on the page's own clock. Usage: npm run bench -- app
/* global document, MutationObserver, PerformanceObserver, requestAnimationFrame, setTimeout, Event, fetch, window */
import { cpus } from 'node:os';
import { gzipSync } from 'node:zlib';
import { launchChromium, NO_CHROMIUM, startApp } from '../test/support/chromium.js';
import { median } from './measure.js';

const MOVES = 40;
const VISITS = 5;
const STUDY = 'Distancing on a network';
const TYPED = 'metrics that we may want later, with peak and final';

/** In the page: milliseconds from an action until the frame that shows a new chart has been painted. */
function untilRedrawn({ button, position }) {
  return new Promise((resolve) => {
    const drawing = () => document.querySelector('.drawing')?.innerHTML;
    const before = drawing();
    const startedAt = performance.now();
    const observer = new MutationObserver(() => {
      if (drawing() === undefined || drawing() === before) return;
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - startedAt)));
    });
    observer.observe(document.body, { childList: true, subtree: true });
    if (button)
      return [...document.querySelectorAll('button')].find((each) => each.textContent === button).click();
    const slider = document.querySelector('input[type=range]');
    slider.value = position;
    slider.dispatchEvent(new Event('input', { bubbles: true }));
  });
}

/** A first visit, up to the moment that the opening example has run. */
async function visit(browser, url) {
  const context = await browser.newContext({ viewport: { width: 1440, height: 900 } });
  const fetched = new Set();
  context.on('request', (request) => fetched.add(request.url()));
  const page = await context.newPage();
  await page.goto(url);
  await page.waitForSelector('[data-status=done]');
  return { page, fetched: [...fetched] };
}

async function gzippedKilobytes(urls) {
  if (!urls.some((url) => url.includes('run-worker')))
    throw new Error('The worker’s script was not counted.');
  const sizes = urls.map(async (url) => gzipSync(await (await fetch(url)).arrayBuffer()).length);
  return (await Promise.all(sizes)).reduce((a, b) => a + b) / 1000;
}

/** From each key press to the next paint, by the Event Timing API, which rounds to 8 ms and starts at 16. */
async function keyPresses(page) {
  await page.getByRole('tab', { name: 'YAML' }).click();
  await page.locator('.cm-line').first().click();
  await page.keyboard.press('Control+End');
  await page.evaluate(() => {
    const from = performance.now();
    window.slowPresses = [];
    new PerformanceObserver((list) =>
      window.slowPresses.push(
        ...list
          .getEntriesByName('keydown')
          .filter(({ startTime }) => startTime > from)
          .map(({ duration }) => duration),
      ),
    ).observe({ type: 'event', durationThreshold: 16 });
  });
  const words = `# ${TYPED}`.split(/(?<= )/);
  for (const word of words) {
    // Each pause is long enough for the run to start again and draw.
    await page.keyboard.type(word, { delay: 80 });
    await page.waitForTimeout(900);
  }
  const slow = await page.evaluate(() => window.slowPresses);
  return [...slow, ...Array(words.join('').length - slow.length).fill(16)];
}

/** From the click to the painted table of estimates, with the time to fetch the code and start the workers. */
async function calibration(page) {
  await page.getByRole('button', { name: 'Gallery' }).click();
  await page.getByRole('button', { name: 'Calibrate a boarding school' }).click();
  await page.waitForSelector('[data-status=done]');
  await page.waitForSelector('[data-analysis] button:enabled');
  return page.evaluate(
    () =>
      new Promise((resolve, reject) => {
        const [view, startedAt] = [document.querySelector('#view'), performance.now()];
        new MutationObserver(() => {
          if (!view.querySelector('table')) return;
          if (!view.textContent.includes('Converged')) reject(new Error('It did not converge.'));
          requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - startedAt)));
        }).observe(view, { childList: true, subtree: true });
        view.querySelector('[data-analysis] button').click();
      }),
  );
}

const browser = await launchChromium();
if (!browser) throw new Error(NO_CHROMIUM);
const app = await startApp();
try {
  const { page, fetched } = await visit(browser, app.url);
  const moves = [];
  for (let i = 0; i < MOVES; i++) {
    await page.waitForTimeout(100);
    moves.push(await page.evaluate(untilRedrawn, { position: 30 + ((7 * i) % 60) }));
  }
  await page.getByRole('button', { name: STUDY }).click();
  const presses = await keyPresses(page);
  await page.context().close();
  const firstCurves = [];
  for (let i = 0; i < VISITS; i++) {
    const fresh = (await visit(browser, app.url)).page;
    await fresh.waitForTimeout(1000);
    firstCurves.push(await fresh.evaluate(untilRedrawn, { button: STUDY }));
    await fresh.context().close();
  }
  const calibrations = [];
  for (let i = 0; i < VISITS; i++) {
    const fresh = (await visit(browser, app.url)).page;
    calibrations.push(await calibration(fresh));
    await fresh.context().close();
  }
  const rows = [
    ['From a slider move to the redrawn ODE, ms', moves, 50],
    ['From a click to the first curve on 50,000 nodes, ms', firstCurves, 1000],
    ['From a key press to its paint while that ensemble runs, ms', presses, 100],
    ['From a click to the boarding school’s posterior, ms', calibrations, 5000],
    ['First load, kB gzipped', [await gzippedKilobytes(fetched)], 400],
  ];
  console.log(`${cpus()[0].model}, ${cpus().length} cores, Chromium ${browser.version()}\n`);
  console.log(
    '| Measure | Times | Median | 90th percentile | Worst | Target |\n| --- | --- | --- | --- | --- | --- |',
  );
  for (const [name, values, target] of rows) {
    const sorted = values.toSorted((a, b) => a - b);
    const figures = [median(values), sorted[Math.floor(0.9 * sorted.length)], sorted.at(-1)].map(Math.round);
    const verdict = figures[0] > target ? ', missed' : figures[2] > target ? ', met by the median' : '';
    console.log(`| ${[name, values.length, ...figures, target + verdict].join(' | ')} |`);
  }
} finally {
  await browser.close();
  app.stop();
}

/** The main paths, in Firefox. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'puppeteer-core';
import { expect, test } from 'vitest';
import { run } from '../../src/index.ts';
import { startApp } from '../support/chromium.js';
import { ROOT } from '../support/cli.ts';
import { launchFirefox, NO_FIREFOX } from '../support/firefox.js';

const WAIT = Number(process.env.EPILOOM_TEST_WAIT ?? 90_000);

function userOf(page: Page) {
  page.setDefaultTimeout(WAIT);
  /** The first match whose label or text begins so, once there is one. */
  const find = async (selector: string, name: string) =>
    (await page.waitForFunction(
      (css, start) =>
        [...document.querySelectorAll<HTMLInputElement>(css)].find((each) =>
          [each.ariaLabel, each.labels?.[0]?.textContent, each.textContent].some((text) =>
            text?.trim().startsWith(start),
          ),
        ),
      { polling: 50 },
      selector,
      name,
    ))!.asElement()!;
  const sees = (selector: string, text: string) =>
    expect
      .poll(() => page.$$eval(selector, (found) => found.map((each) => each.textContent).join('\n')), {
        timeout: WAIT,
      })
      .toContain(text);
  const press = async (name: string) => (await find('button:enabled', name)).click();
  const enter = async (name: string, value: string) => {
    const box = await find('input[type=text]', name);
    await box.evaluate((input: HTMLInputElement) => (input.focus(), input.select()));
    await page.keyboard.type(`${value}\n`);
  };
  const stored = async (): Promise<string> =>
    page.evaluate(
      () => (dispatchEvent(new Event('blur')), JSON.parse(sessionStorage.getItem('epiloom.open')!).text),
    );
  return { find, sees, press, enter, stored };
}

test('Firefox builds, runs, keeps, shares, fits and calibrates, with the numbers of the library', async (context) => {
  const browser = await launchFirefox();
  if (!browser) return context.skip(NO_FIREFOX);
  const app = await startApp();
  context.onTestFinished(() => (app.stop(), browser.close()));
  const faults: string[] = [];
  const open = async (url: string) => {
    const page = await browser.newPage();
    page.on('pageerror', (error) => faults.push(String(error)));
    await page.setViewport({ width: 1280, height: 800 });
    await page.goto(url);
    return { page, ...userOf(page) };
  };
  const user = await open(app.url);
  await user.sees('.tiles', 'infections averted');
  await user.press('New');
  await user.press('Death');
  await user.sees('.diagram', 'D');
  await user.sees('.tiles', 'Deaths');
  await user.press('Pin this run');
  await user.sees('.pinned', '2.5');
  await user.enter('r0', '2');
  await user.sees('.tiles', 'R02pinned: 2.5');

  await user.press('Controls');
  await user.enter('Size', '500');
  await (await user.find('select', 'Engine')).select('exact');
  await user.sees('.status', '100 replicates in');
  const { metrics } = (await run(await user.stored())).cases[0];
  await user.sees('.tiles', `Infections${Math.round(metrics.infections.quantiles[0.5]!)}`);
  await user.press('Report');
  await user.sees('section pre', 'engine: exact');

  await user.press('YAML');
  await (await user.find('.cm-line', 'title')).click();
  await user.page.keyboard.press('End');
  await user.page.keyboard.type(' in Firefox\n');
  await user.sees('h1', 'My model in Firefox');
  await (await user.page.$('header input[type=file]'))!.uploadFile(
    join(ROOT, 'examples', 'office-contacts.csv'),
  );
  await user.press('A contact network');
  await user.sees('.heading', '19 people');
  await user.page.reload();
  await user.sees('.heading', '19 people');
  await user.press('Network');
  await user.sees('.film', 'All 19 people');
  await user.press('Undo');
  await user.sees('.heading', '500 people');
  await user.press('Share');
  const link = await (await user.find('input', 'Link')).evaluate((input: HTMLInputElement) => input.value);
  const text = await user.stored();

  const second = await open(app.url);
  await second.press('Controls');
  await second.enter('r0', '4');
  await second.sees('.notice', 'kept in a copy');
  await second.page.evaluate((address) => void (location.href = address), link);
  await expect.poll(second.stored, { timeout: 60_000 }).toBe(text);
  await second.page.evaluate(
    (hash) => void (location.hash = hash),
    readFileSync(join(ROOT, 'test', 'saved', 'app-link-v1.txt'), 'utf8').trim(),
  );
  await second.sees('h1', 'Masern in Köln');

  await second.press('R0 through a pandemic');
  await second.sees('.score', 'R²');
  const r0 = await (
    await second.find('input', 'R0 of epoch 1')
  ).evaluate((input: HTMLInputElement) => input.value);
  expect(Number(r0)).toBeCloseTo(2.2, 1);

  await second.press('Gallery');
  await second.press('Calibrate a boarding school');
  await second.sees('[aria-label=Data]', 'boarding-school.csv');
  await second.press('Calibrate');
  await second.sees('#view', 'Converged, by the no-U-turn sampler');
  await second.press('Project from it');
  await second.sees('.drawing', 'The data end on 1978-02-04');
  expect(faults).toEqual([]);
});

/** A user of the app in Chromium. Every visit fails on a console error, or on a request to anywhere else. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import type { Browser, BrowserContextOptions, Locator, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, type TestContext } from 'vitest';
import { launchChromium, NO_CHROMIUM, startApp } from '../support/chromium.js';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

export class Visitor {
  readonly page: Page;

  constructor(page: Page) {
    this.page = page;
  }

  /** By the label or the text of a control. Looking up roles costs far more on a page full of charts. */
  control(name: string): Locator {
    const { page } = this;
    const text = new RegExp(`^\\s*${name.replace(/[.+]/g, '\\$&')}`);
    return page
      .getByLabel(name, { exact: true })
      .and(page.locator('input, select, button, [role=slider]'))
      .or(page.locator('button', { hasText: text }))
      .first();
  }

  async press(name: string): Promise<void> {
    await this.control(name).click();
  }

  async tab(hasText: string): Promise<void> {
    await this.page.locator('[role=tab]', { hasText }).click();
  }

  async enter(name: string, value: string): Promise<void> {
    await this.control(name).fill(value);
    await this.control(name).press('Enter');
  }

  async sees(selector: string, text: string | RegExp): Promise<void> {
    await this.page.locator(selector, { hasText: text }).first().waitFor();
  }

  async finished(): Promise<void> {
    await this.page.waitForSelector('[data-status=done]');
  }

  async tile(label: string): Promise<number> {
    await this.finished();
    const text = await this.page.locator(`.tiles > div:has(dt:text-is("${label}")) b`).textContent();
    return Number(text!.replaceAll(',', ''));
  }

  async saved(click: () => Promise<void>): Promise<string> {
    const [download] = await Promise.all([this.page.waitForEvent('download'), click()]);
    return readFileSync(await download.path(), 'utf8');
  }

  async download(...endings: string[]): Promise<string[]> {
    await this.press('Download');
    const contents = [];
    for (const hasText of endings)
      contents.push(await this.saved(() => this.page.locator('dialog strong', { hasText }).click()));
    await this.page.keyboard.press('Escape');
    return contents;
  }

  /** Drops a file on the page, and if asked says what it holds. */
  async drop(path: string, use?: string, content = readFileSync(path, 'utf8')): Promise<void> {
    await this.page.evaluate(
      ([name, text]) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([text], name));
        document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
      },
      [basename(path), content],
    );
    if (use) await this.page.locator('dialog button', { hasText: use }).first().click();
  }

  async expectAccessible(): Promise<void> {
    if (await this.page.evaluate('!window.axe')) await this.page.evaluate(AXE);
    const findings = await this.page
      .evaluate(`axe.run({ exclude: 'svg[role=img] > *' }, { resultTypes: ['violations'] }).then(({ violations }) =>
      violations.filter(({ impact }) => impact === 'serious' || impact === 'critical').map(({ id, nodes }) => id + ': ' + nodes[0].html))`);
    expect(findings).toEqual([]);
    expect(
      await this.page.evaluate(
        `[document.documentElement, document.querySelector('main')].map((each) => each.scrollWidth - each.clientWidth)`,
      ),
    ).toEqual([0, 0]);
  }
}

/** Starts one browser and one server for the tests of a file. */
export function visits(): (
  context: TestContext,
  options?: BrowserContextOptions & { url?: string; stored?: string },
) => Promise<Visitor> {
  let browser: Browser | undefined;
  let app: { url: string; stop: () => void };
  beforeAll(async () => void ([browser, app] = await Promise.all([launchChromium(), startApp()])));
  afterAll(async () => {
    app.stop();
    await browser?.close();
  });
  return async (context, { url = '', stored, ...options } = {}) => {
    if (!browser) return context.skip(NO_CHROMIUM);
    const { href, origin } = new URL(url, app.url);
    const localStorage = stored === undefined ? [] : [{ name: 'epiloom.work', value: stored }];
    const session = await browser.newContext({
      reducedMotion: 'reduce',
      storageState: { cookies: [], origins: stored ? [{ origin, localStorage }] : [] },
      ...options,
    });
    session.setDefaultTimeout(25_000);
    const faults: string[] = [];
    session.on(
      'console',
      (message) => ['error', 'warning'].includes(message.type()) && faults.push(message.text()),
    );
    session.on('weberror', (error) => faults.push(String(error.error())));
    session.on('request', (request) => {
      if (request.method() !== 'GET' || new URL(request.url()).origin !== origin) faults.push(request.url());
    });
    context.onTestFinished(async () => {
      await session.close();
      expect(faults).toEqual([]);
    });
    const page = await session.newPage();
    await page.goto(href);
    return new Visitor(page);
  };
}

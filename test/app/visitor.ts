/** A user of the app in Chromium. Every visit fails on a console error, or on a request to anywhere else. */
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import axe from 'axe-core';
import type { Browser, Locator, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, expect, type TestContext } from 'vitest';
import { launchChromium, NO_CHROMIUM, startApp } from '../support/chromium.js';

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
    if (await this.page.evaluate('!window.axe')) await this.page.evaluate(axe.source);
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

interface Visit {
  url?: string;
  /** The work that the browser holds from an earlier visit. */
  stored?: string;
  pinned?: unknown;
  viewport?: { width: number; height: number };
}

/** One server and one tab serve the tests of a file, as a new window costs seconds. Each visit starts with no storage. */
export function visits(): (context: TestContext, visit?: Visit) => Promise<Visitor> {
  let browser: Browser | undefined;
  let page: Page | undefined;
  let app: { url: string; stop: () => void };
  let origin = '';
  const faults: string[] = [];
  beforeAll(async () => {
    [browser, app] = await Promise.all([launchChromium(), startApp()]);
    page = await browser?.newPage({ reducedMotion: 'reduce' });
    page?.setDefaultTimeout(90_000);
    page
      ?.context()
      .on('console', (message) => {
        // Shown by itself, the icon has no icon.
        const isFault =
          ['error', 'warning'].includes(message.type()) && !message.location().url.endsWith('favicon.ico');
        if (isFault) faults.push(message.text());
      })
      .on('weberror', (error) => faults.push(String(error.error())))
      .on('request', (request) => {
        if (request.method() !== 'GET' || new URL(request.url()).origin !== origin)
          faults.push(request.url());
      });
  });
  afterAll(async () => {
    app.stop();
    await browser?.close();
  });
  afterEach(async () => {
    await page?.goto('about:blank');
    expect(faults.splice(0)).toEqual([]);
  });
  return async (context, { url = '', stored, pinned, viewport = { width: 1280, height: 720 } } = {}) => {
    if (!page) return context.skip(NO_CHROMIUM);
    const address = new URL(url, app.url);
    ({ origin } = address);
    await page.setViewportSize(viewport);
    // A file of the site that runs no script.
    await page.goto(new URL('icon.svg', address).href);
    await page.evaluate(async (work) => {
      for (const storage of [localStorage, sessionStorage]) storage.clear();
      if (work) localStorage.setItem('epiloom.work', work);
      await new Promise((deleted) => (indexedDB.deleteDatabase('epiloom').onsuccess = deleted));
    }, stored);
    if (pinned)
      await page.evaluate(async (run) => {
        const request = indexedDB.open('epiloom', 1);
        request.onupgradeneeded = () => {
          request.result.createObjectStore('files');
          request.result.createObjectStore('pinned').put(run, 'the pinned run');
        };
        await new Promise((opened) => (request.onsuccess = opened));
        request.result.close();
      }, pinned);
    await page.goto(address.href);
    return new Visitor(page);
  };
}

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
      .or(page.locator('button:not([role=tab])', { hasText: text }))
      .first();
  }

  async press(name: string): Promise<void> {
    await this.control(name).click();
  }

  async openMenu(): Promise<void> {
    await this.page.getByLabel('This document: ').click();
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

  async count(selector: string, hasText?: string | RegExp): Promise<number> {
    return this.page.locator(selector, { hasText }).count();
  }

  async gone(selector: string, hasText?: string | RegExp): Promise<void> {
    await this.page.locator(selector, { hasText }).first().waitFor({ state: 'detached' });
  }

  /** Waits until a control has a value. */
  async holds(name: string, value: string): Promise<void> {
    await expect.poll(() => this.control(name).inputValue(), { timeout: 90_000 }).toBe(value);
  }

  /** Leaves this tab, as a user does before using another. */
  async leave(): Promise<void> {
    await this.page.evaluate(() => dispatchEvent(new Event('blur')));
  }

  async newTab(url = this.page.url()): Promise<Visitor> {
    await this.leave();
    const page = await this.page.context().newPage();
    await page.goto(url);
    return new Visitor(page);
  }

  async openDocument(hasText: string | RegExp): Promise<void> {
    await this.press('Gallery');
    await this.page.locator('.kept li > button:first-child', { hasText }).first().click();
  }

  async finished(): Promise<void> {
    await this.page.waitForSelector('[data-status=done]');
  }

  async tile(label: string): Promise<number> {
    await this.finished();
    const text = await this.page
      .locator(`.tiles > div:has(dt:text-matches("^${label}$", "i")) b`)
      .first()
      .textContent();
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
    await this.dropAll({ [basename(path)]: content });
    if (use) await this.page.locator('dialog button', { hasText: use }).first().click();
  }

  async dropAll(files: Record<string, string>): Promise<void> {
    await this.page.evaluate((texts) => {
      const dataTransfer = new DataTransfer();
      for (const [name, text] of Object.entries(texts)) dataTransfer.items.add(new File([text], name));
      document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
    }, files);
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
  /** Anything else in its local storage, by key. */
  local?: Record<string, string>;
  pinned?: unknown;
  /** The text of each file that version 1 kept. */
  files?: Record<string, string>;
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
    page = await (await browser?.newContext({ reducedMotion: 'reduce' }))?.newPage();
    page?.context().setDefaultTimeout(Number(process.env.EPILOOM_TEST_WAIT ?? 90_000));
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
    for (const other of page?.context().pages() ?? []) if (other !== page) await other.close();
    await page?.goto('about:blank');
    expect(faults.splice(0)).toEqual([]);
  });
  return async (
    context,
    { url = '', stored, local, pinned, files = {}, viewport = { width: 1280, height: 720 } } = {},
  ) => {
    if (!page) return context.skip(NO_CHROMIUM);
    const address = new URL(url, app.url);
    ({ origin } = address);
    await page.setViewportSize(viewport);
    // A file of the site that runs no script.
    await page.goto(new URL('icon.svg', address).href);
    await page.evaluate(
      async (items) => {
        for (const storage of [localStorage, sessionStorage]) storage.clear();
        for (const [key, json] of Object.entries(items)) localStorage.setItem(key, json);
        await new Promise((deleted) => (indexedDB.deleteDatabase('epiloom').onsuccess = deleted));
      },
      { ...local, ...(stored && { 'epiloom.work': stored }) },
    );
    if (pinned)
      await page.evaluate(
        async ([run, texts]) => {
          const request = indexedDB.open('epiloom', 1);
          request.onupgradeneeded = () => {
            const table = request.result.createObjectStore('files');
            for (const [name, text] of Object.entries(texts)) table.put(new File([text], name), name);
            request.result.createObjectStore('pinned').put(run, 'the pinned run');
          };
          await new Promise((opened) => (request.onsuccess = opened));
          request.result.close();
        },
        [pinned, files] as const,
      );
    await page.goto(address.href);
    return new Visitor(page);
  };
}

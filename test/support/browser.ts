import type { Page } from 'playwright-core';
import type { TestContext } from 'vitest';
import { launchChromium, NO_CHROMIUM } from './chromium.js';

/** A page in an offline Chromium that closes when the test ends. Skips the test if there is no Chromium. */
export async function browserPage(context: TestContext): Promise<Page> {
  const browser = await launchChromium();
  if (!browser) return context.skip(NO_CHROMIUM);
  context.onTestFinished(() => browser.close());
  return browser.newPage({ offline: true });
}

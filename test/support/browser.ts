import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type Page } from 'playwright-core';
import type { TestContext } from 'vitest';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];

/** A page in an offline Chromium that closes when the test ends. Skips the test if there is no Chromium. */
export async function browserPage(context: TestContext): Promise<Page> {
  const executablePath = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)))
    .find((path) => existsSync(path));
  if (!executablePath) return context.skip('Needs Chromium: put chromium or google-chrome on the PATH.');
  const browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  context.onTestFinished(() => browser.close());
  return browser.newPage({ offline: true });
}

import puppeteer from 'puppeteer-core';
import { onPath } from './chromium.js';

export const NO_FIREFOX = 'Needs Firefox: put firefox-esr or firefox on the PATH.';

/** The system's own Firefox, driven over WebDriver BiDi. Undefined if there is none. */
export async function launchFirefox() {
  const executablePath = onPath(['firefox-esr', 'firefox']);
  return executablePath && puppeteer.launch({ browser: 'firefox', executablePath, timeout: 120_000 });
}

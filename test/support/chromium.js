// Plain JavaScript, as the benchmark of the app uses it too.
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];

export const NO_CHROMIUM = 'Needs Chromium: put chromium or google-chrome on the PATH.';

export function onPath(names) {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => names.map((name) => join(folder, name)))
    .find((path) => existsSync(path));
}

/** Undefined if there is no Chromium. */
export async function launchChromium() {
  const executablePath = onPath(NAMES);
  return executablePath && chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
}

/** Starts the built `epiloom app` on a free port. */
export function startApp(...args) {
  const cli = join(import.meta.dirname, '..', '..', 'dist', 'cli.js');
  const child = spawn(process.execPath, [cli, 'app', '--port', '0', ...args]);
  let stderr = '';
  child.stderr.on('data', (text) => (stderr += text));
  return new Promise((resolve, reject) => {
    child.once('exit', () => reject(new Error(stderr)));
    child.stdout.once('data', (text) =>
      resolve({ url: /http\S+/.exec(text)[0], stderr: () => stderr, stop: () => void child.kill() }),
    );
  });
}

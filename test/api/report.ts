import { expect } from 'vitest';

const ADVICE = 'A line that is lost or changed breaks users. To accept additions, run "npm run api".';

/** Compares with the checked-in report of that name, in this folder. */
export async function expectReport(name: string, lines: readonly string[]): Promise<void> {
  await expect(`${lines.join('\n').trimEnd()}\n`).toMatchFileSnapshot(`./${name}.txt`, ADVICE);
}

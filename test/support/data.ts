import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { TestContext } from 'vitest';

/** The path of a public data file that the project may not redistribute. Skips the test if it is not there. */
export function dataFile(context: TestContext, name: string): string {
  const folder = process.env.EPILOOM_TEST_DATA;
  if (!folder)
    return context.skip('Needs public data files. With EPILOOM_TEST_DATA set to a folder, each is named.');
  const path = resolve(folder, name);
  if (!existsSync(path)) return context.skip(`Needs ${name}, which is not in ${folder}.`);
  return path;
}

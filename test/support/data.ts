import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { TestContext } from 'vitest';

/** The path of a public data file that the project may not redistribute. Skips the test if it is not there. */
export function dataFile(context: TestContext, name: string): string {
  const folder = process.env.EPILOOM_TEST_DATA;
  if (!folder) return context.skip(`Needs ${name}: set EPILOOM_TEST_DATA to a folder that holds it.`);
  const path = resolve(folder, name);
  if (!existsSync(path)) return context.skip(`Needs ${name}, which is not in ${folder}.`);
  return path;
}

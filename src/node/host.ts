import { readdirSync } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { totalmem } from 'node:os';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { formatBytes } from '../base/format.ts';
import { LIMITS } from '../base/limits.ts';
import { InputError, type Warn } from '../base/problem.ts';
import { suggest } from '../base/suggest.ts';
import { decode } from '../data/text.ts';
import type { Host } from '../ensemble/plan.ts';

/** Leaves a fifth of the machine, or of the container, to everything else. */
export const USABLE_SHARE = 0.8;

export function memoryBytes(): number {
  return USABLE_SHARE * Math.min(totalmem(), process.constrainedMemory() || Infinity);
}

/** Reads files relative to a scenario file. */
export function hostFor(scenarioPath: string, memory = memoryBytes()): Host {
  return {
    memoryBytes: memory,
    readFile: async (path) => {
      const name = isAbsolute(path) ? path : join(dirname(scenarioPath), path);
      return { name, bytes: await readBytes(name, LIMITS.fileBytes) };
    },
  };
}

export async function readScenarioText(path: string, warn: Warn): Promise<string> {
  return decode(await readBytes(path, LIMITS.scenarioBytes), path, warn).text;
}

export async function readBytes(path: string, mostBytes: number): Promise<Uint8Array> {
  try {
    if ((await stat(path)).size <= mostBytes) return await readFile(path);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT')
      throw new InputError({ cause: `there is no file ${path}`, fix: nearestFile(path) });
    if (code === 'EISDIR') throw new InputError({ cause: `${path} is a folder`, fix: 'Name a file.' });
    throw new InputError({
      cause: `cannot read ${path}: ${message}`,
      fix: 'Check the path and its permissions.',
    });
  }
  throw new InputError({
    cause: `${path} is larger than the limit of ${formatBytes(mostBytes)}`,
    fix: 'Check that it is the right file.',
  });
}

function nearestFile(path: string): string {
  const general = 'Check the path. One inside a scenario is relative to the scenario file.';
  try {
    const nearest = suggest(basename(path), readdirSync(dirname(path)));
    return nearest.startsWith('Did you mean') ? nearest : general;
  } catch {
    return general;
  }
}

/** Gives a plan the file system and the memory limit under Node. */
import { createReadStream, readdirSync, readFileSync } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { totalmem } from 'node:os';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { formatBytes } from '../base/format.ts';
import { LIMITS } from '../base/limits.ts';
import { refuse, type Warn } from '../base/problem.ts';
import { suggest } from '../base/suggest.ts';
import { decode } from '../data/text.ts';
import type { Host } from '../ensemble/planning/host.ts';
import { quietly } from './failure.ts';
import { noteInput } from './results/inputs.ts';
import { PIPED, readPiped } from './standard-input.ts';

/** Leaves a fifth of the machine, the container or the job to everything else. */
export const USABLE_SHARE = 0.8;
/** A lower cap is not a real one, as Node would not have started. Slurm reports 1 MB if it does not track memory. */
const LEAST_REAL_CAP = 5e7;

export function memoryBytes(): number {
  // Slurm sets its limit on a control group further up than Node looks, if it enforces the limit at all.
  const { SLURM_MEM_PER_NODE, SLURM_MEM_PER_CPU, SLURM_CPUS_ON_NODE } = process.env;
  const megabytes = Number(SLURM_MEM_PER_NODE) || Number(SLURM_MEM_PER_CPU) * Number(SLURM_CPUS_ON_NODE);
  const ulimit = quietly(() => /^Max data size +(\d+)/m.exec(readFileSync('/proc/self/limits', 'utf8'))?.[1]);
  const caps = [process.constrainedMemory(), megabytes * 2 ** 20, Number(ulimit)];
  return USABLE_SHARE * Math.min(totalmem(), ...caps.filter((cap) => cap >= LEAST_REAL_CAP));
}

/** Reads files relative to a scenario file, or to the working folder if the scenario is piped in. */
export function hostFor(scenarioPath: string, memory = memoryBytes()): Host {
  return {
    memoryBytes: memory,
    readFile: async (path) => {
      const name = isAbsolute(path) ? path : join(dirname(scenarioPath), path);
      return { name, bytes: await readBytes(name, LIMITS.fileBytes) };
    },
  };
}

/** What messages and default titles call a scenario's file. */
export function scenarioName(path: string): string {
  return path === PIPED ? 'stdin' : path;
}

/** A scenario that is piped in gets plain line ends, so that a batch script can hold it unchanged. */
export async function readScenarioText(path: string, warn: Warn): Promise<string> {
  const name = scenarioName(path);
  if (path !== PIPED) return decode(await readBytes(path, LIMITS.scenarioBytes), name, warn).text;
  const { text } = decode(await readPiped(name, LIMITS.scenarioBytes), name, warn);
  return text.replace(/\r\n?/g, '\n').replace(/(?<!\n)$/, '\n');
}

export async function readBytes(path: string, mostBytes: number): Promise<Uint8Array> {
  try {
    const found = await stat(path);
    noteInput(path);
    if (found.isFile() && found.size <= mostBytes) return await readFile(path);
    if (!found.isFile()) {
      // A pipe or a device does not say how much it holds.
      const chunks: Buffer[] = [];
      let length = 0;
      for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
        if ((length += chunk.length) > mostBytes) break;
        chunks.push(chunk);
      }
      if (length <= mostBytes) return Buffer.concat(chunks);
    }
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT') refuse(`there is no file ${path}`, nearestFile(path));
    if (code === 'EISDIR') refuse(`${path} is a folder`, 'Name a file.');
    refuse(`cannot read ${path}: ${message}`, 'Check the path and its permissions.');
  }
  refuse(`${path} is larger than the limit of ${formatBytes(mostBytes)}`, 'Check that it is the right file.');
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

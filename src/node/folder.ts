/** Writing a set of files so that earlier results are never overwritten silently, nor new ones left half written. */
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmdirSync, rmSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { InputError } from '../base/problem.ts';

/** File names with their content, which may come in pieces. */
export type Files = ReadonlyMap<string, Iterable<string> | Uint8Array>;

export interface Destination {
  readonly folder: string;
  /** Every name that a result of this kind may have. The first marks a complete one. */
  readonly names: readonly string[];
  readonly overwrite: boolean;
}

const CHUNK_CHARACTERS = 1 << 20;

/** `folder`, or if that exists, the first of folder-2, folder-3 and so on that does not. */
export function unusedFolder(folder: string): string {
  let candidate = folder;
  for (let number = 2; existsSync(candidate); number++) candidate = `${folder}-${number}`;
  return candidate;
}

/** Finds out before a long run whether its results could be written. Leaves nothing behind. */
export function checkDestination(destination: Destination): void {
  const { folder } = destination;
  if (folder === '')
    throw new InputError({
      cause: 'the folder for results has no name',
      fix: 'Give one, as in --out results.',
    });
  if (isTaken(destination)) {
    throw new InputError({
      cause: `${folder} already holds results`,
      fix: 'Choose another folder, or pass --force to replace them.',
    });
  }
  let existing = folder;
  while (!existsSync(existing) && dirname(existing) !== existing) existing = dirname(existing);
  try {
    rmdirSync(mkdtempSync(join(existing, '.epiloom-')));
  } catch (error) {
    throw new InputError({
      cause: `cannot write to ${folder} (${(error as NodeJS.ErrnoException).code})`,
      fix: 'Choose a folder that you can write to.',
    });
  }
}

/** Returns the folder written to, which is a new one beside it if another run got there first. */
export async function writeFolder(destination: Destination, files: Files): Promise<string> {
  const { folder, names } = destination;
  const isNew = !existsSync(folder);
  const parent = isNew ? dirname(folder) : folder;
  mkdirSync(parent, { recursive: true });
  const staging = mkdtempSync(join(parent, '.epiloom-'));
  try {
    const staged = join(staging, 'results');
    mkdirSync(staged);
    for (const [name, content] of files) await writeFile(join(staged, name), content);
    if (!existsSync(folder) || isTaken(destination)) {
      const target = unusedFolder(folder.replace(/[\\/]+$/, ''));
      renameSync(staged, target);
      return target;
    }
    // The marker goes first and comes back last, so a folder that has it is whole.
    for (const name of names) rmSync(join(folder, name), { force: true });
    const order = readdirSync(staged).sort((a, b) => Number(a === names[0]) - Number(b === names[0]));
    for (const name of order) renameSync(join(staged, name), join(folder, name));
    return folder;
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}

function isTaken({ folder, names, overwrite }: Destination): boolean {
  return !overwrite && names.some((name) => existsSync(join(folder, name)));
}

async function writeFile(path: string, content: Iterable<string> | Uint8Array): Promise<void> {
  const file = await open(path, 'wx');
  try {
    if (content instanceof Uint8Array) return await file.writeFile(content);
    let chunk = '';
    for (const piece of content) {
      chunk += piece;
      if (chunk.length < CHUNK_CHARACTERS) continue;
      await file.writeFile(chunk);
      chunk = '';
    }
    await file.writeFile(chunk);
  } finally {
    await file.close();
  }
}

/** Writing a set of files so that earlier results are never overwritten silently, nor new ones left half written. */
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmdirSync, rmSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { InputError } from '../../base/problem.ts';
import { refuseToReplaceInputs } from './inputs.ts';

/** File names with their content, which may come in pieces. */
export type Files = ReadonlyMap<string, Content>;
export type Content = Iterable<string | Uint8Array> | Uint8Array;

export interface Destination {
  readonly folder: string;
  /** Every name that a result of this kind may have. The first marks a complete one. */
  readonly names: readonly string[];
  readonly overwrite: boolean;
  /** Whether this process has locked the folder, so that what a killed one left half written can go. */
  readonly isLocked?: boolean;
  /** Aborting stops the writing, and leaves the folder as it was. */
  readonly signal?: AbortSignal;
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
  refuseIfUnnamed(folder);
  refuseIfTaken(destination);
  let existing = folder;
  while (!existsSync(existing) && dirname(existing) !== existing) existing = dirname(existing);
  try {
    rmdirSync(mkdtempSync(join(existing, '.epiloom-')));
  } catch (error) {
    refuseUnwritable(folder, error);
  }
}

export function refuseIfUnnamed(folder: string): void {
  if (folder === '')
    throw new InputError({
      cause: 'the folder for results has no name',
      fix: 'Give one, as in --out results.',
    });
}

export function refuseIfTaken(destination: Destination): void {
  refuseToReplaceInputs(destination);
  if (!isTaken(destination)) return;
  throw new InputError({
    cause: `${destination.folder} already holds results`,
    fix: 'Choose another folder, or pass --force to replace them.',
  });
}

export function refuseUnwritable(folder: string, error: unknown): never {
  const { code } = error as NodeJS.ErrnoException;
  throw new InputError({
    cause: `cannot write to ${folder} (${code === 'EEXIST' ? 'ENOTDIR' : code})`,
    fix: 'Choose a folder that you can write to.',
  });
}

/** Returns the folder written to, which is a new one beside it if another run got there first. */
export async function writeFolder(destination: Destination, files: Files): Promise<string> {
  const { folder, names, isLocked, signal } = destination;
  refuseToReplaceInputs(destination);
  const isNew = !existsSync(folder);
  const parent = isNew ? dirname(folder) : folder;
  mkdirSync(parent, { recursive: true });
  const staging = isLocked ? join(parent, '.epiloom-staging') : mkdtempSync(join(parent, '.epiloom-'));
  try {
    const staged = join(staging, 'results');
    rmSync(staged, { recursive: true, force: true });
    mkdirSync(staged, { recursive: true });
    for (const [name, content] of files) await writeFile(join(staged, name), content, signal);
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

async function writeFile(path: string, content: Content, signal: AbortSignal | undefined): Promise<void> {
  const file = await open(path, 'wx');
  try {
    if (content instanceof Uint8Array) return await file.writeFile(content);
    let chunk = '';
    for (const piece of content) {
      if (typeof piece === 'string' && (chunk += piece).length < CHUNK_CHARACTERS) continue;
      signal?.throwIfAborted();
      await file.writeFile(chunk);
      if (typeof piece !== 'string') await file.writeFile(piece);
      chunk = '';
    }
    await file.writeFile(chunk);
  } finally {
    await file.close();
  }
}

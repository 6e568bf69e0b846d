/** Writing a set of files so that earlier results are never overwritten silently, nor new ones left half written. */
import { existsSync, lstatSync, mkdirSync, mkdtempSync, renameSync, rmdirSync, rmSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { refuse } from '../../base/problem.ts';
import { Failure, isFullDisk, quietly, troubleOf, writeFailure } from '../failure.ts';
import { refuseToReplaceInputs } from './inputs.ts';
import { discardReplaced, setAside } from './replaced.ts';

/** File names with their content, which may come in pieces. */
export type Files = ReadonlyMap<string, Content>;
export type Content = Iterable<string | Uint8Array> | Uint8Array;

export interface Destination {
  readonly folder: string;
  /** Every name that a result of this kind may have. The first marks a complete one. */
  readonly names: readonly string[];
  readonly overwrite: boolean;
  /** Whether this process has locked the folder, so that what an earlier one left behind can go. */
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
  if (folder === '') refuse('the folder for results has no name', 'Give one, as in --out results.');
}

export function refuseIfTaken(destination: Destination): void {
  refuseToReplaceInputs(destination);
  if (!isTaken(destination)) return;
  refuse(
    `${destination.folder} already holds results`,
    'Choose another folder, or pass --force to replace them.',
  );
}

export function refuseUnwritable(folder: string, error: unknown): never {
  if (isFullDisk(error)) throw writeFailure(folder, error);
  const { code } = error as NodeJS.ErrnoException;
  refuse(
    `cannot write to ${folder} (${code === 'EEXIST' ? 'ENOTDIR' : code})`,
    'Choose a folder that you can write to.',
  );
}

/** Returns the folder written to, which is a new one beside it if another run got there first. */
export async function writeFolder(destination: Destination, files: Files): Promise<string> {
  const { folder, overwrite, isLocked, signal } = destination;
  refuseToReplaceInputs(destination);
  const parent = existsSync(folder) ? folder : dirname(folder);
  let staging: string | undefined;
  try {
    mkdirSync(parent, { recursive: true });
    staging = isLocked ? join(parent, '.epiloom-staging') : mkdtempSync(join(parent, '.epiloom-'));
    const staged = join(staging, 'results');
    rmSync(staged, { recursive: true, force: true });
    mkdirSync(staged, { recursive: true });
    const replaces = overwrite && presentIn(destination).length > 0;
    for (const [name, content] of files) await writeFile(join(staged, name), content, replaces, signal);
    if (!existsSync(folder) || isTaken(destination)) {
      const target = unusedFolder(folder.replace(/[\\/]+$/, ''));
      renameSync(staged, target);
      return target;
    }
    moveIn(destination, staged, [...files.keys()]);
    if (isLocked) discardReplaced(folder);
    return folder;
  } catch (error) {
    throw writeFailure(files.size === 1 ? join(folder, [...files.keys()][0]) : folder, error);
  } finally {
    if (staging !== undefined) rmSync(staging, { recursive: true, force: true });
  }
}

/** Swaps the staged files for the earlier results. If any cannot be swapped, none is, and both sets are kept. */
function moveIn(destination: Destination, staged: string, written: readonly string[]): void {
  const { folder, names } = destination;
  // The marker goes first and comes back last, so a folder that has it is whole.
  const order = written.toSorted((a, b) => Number(a === names[0]) - Number(b === names[0]));
  const present = presentIn(destination);
  const moved: string[] = [];
  let earlier: ReturnType<typeof setAside> | undefined;
  try {
    const inTheWay = present.find((name) => lstatSync(join(folder, name)).isDirectory());
    if (inTheWay) throw new Error(`${join(folder, inTheWay)} is a folder`);
    if (present.length > 0) earlier = setAside(folder, present);
    for (const name of order) {
      renameSync(join(staged, name), join(folder, name));
      moved.push(name);
    }
  } catch (error) {
    for (const name of moved) quietly(() => renameSync(join(folder, name), join(staged, name)));
    earlier?.restore();
    const kept = unusedFolder(join(folder, 'new-results'));
    renameSync(staged, kept);
    throw new Failure(
      `cannot replace the results in ${folder}: ${troubleOf(error)}`,
      `The earlier results are kept, and the new ones are in ${kept}.`,
    );
  }
  earlier?.discard();
}

function presentIn({ folder, names }: Destination): string[] {
  return names.filter((name) => existsSync(join(folder, name)));
}

function isTaken(destination: Destination): boolean {
  return !destination.overwrite && presentIn(destination).length > 0;
}

/** `durably` waits until the disk has it, as it must before an earlier file goes. */
async function writeFile(
  path: string,
  content: Content,
  durably: boolean,
  signal: AbortSignal | undefined,
): Promise<void> {
  const file = await open(path, 'wx');
  try {
    let chunk = '';
    for (const piece of content instanceof Uint8Array ? [content] : content) {
      if (typeof piece === 'string' && (chunk += piece).length < CHUNK_CHARACTERS) continue;
      signal?.throwIfAborted();
      await file.writeFile(chunk);
      if (typeof piece !== 'string') await file.writeFile(piece);
      chunk = '';
    }
    await file.writeFile(chunk);
    if (durably) await file.datasync();
  } finally {
    await file.close();
  }
}

/** What --force replaces waits in a folder of its own, until its replacement is whole. */
import { mkdirSync, mkdtempSync, readdirSync, renameSync, rmdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { quietly } from '../failure.ts';

const PREFIX = 'epiloom-replaced-';

export interface SetAside {
  readonly folder: string;
  /** Moves everything back, over any file of the same name. What cannot be moved stays in `folder`. */
  readonly restore: () => void;
  readonly discard: () => void;
}

/** Moves all of `names`, which are paths within `parent`, or else none of them. */
export function setAside(parent: string, names: readonly string[]): SetAside {
  const folder = mkdtempSync(join(parent, PREFIX));
  const moved: string[] = [];
  const move = (name: string, from: string, to: string): void => {
    mkdirSync(dirname(join(to, name)), { recursive: true });
    renameSync(join(from, name), join(to, name));
  };
  const restore = (): void => {
    for (const name of moved.toReversed()) quietly(() => move(name, folder, parent));
    for (const inner of new Set([...names.map(dirname), '.'])) quietly(() => rmdirSync(join(folder, inner)));
  };
  try {
    for (const name of names) {
      move(name, parent, folder);
      moved.push(name);
    }
  } catch (error) {
    restore();
    throw error;
  }
  return { folder, restore, discard: () => discard(folder) };
}

/** Removes what earlier attempts set aside. The caller holds the folder's lock, and has put whole results there. */
export function discardReplaced(parent: string): void {
  for (const name of readdirSync(parent)) if (name.startsWith(PREFIX)) discard(join(parent, name));
}

function discard(folder: string): void {
  quietly(() => rmSync(folder, { recursive: true, force: true }));
}

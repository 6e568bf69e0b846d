/** The documents in this browser's local storage, each under a key of its own, and the preferences. */
import { InputError } from '../../base/problem.ts';
import { titleOf } from '../editing/outline.ts';
import { releaseAttachments } from './attachments.ts';
import { sentence, warn } from './notice.ts';
import { documentJson, type Preferences, readDocument, readVersion, type SavedDocument } from './saved.ts';
import { Store } from './store.ts';

const PREFIX = 'epiloom.document.';
const PREFERENCES = 'epiloom.preferences';

/** Latest first. */
export const library = new Store<{ documents: readonly SavedDocument[] }>({ documents: [] });
export const preferences = new Store<Preferences>({ version: 2, migrated: [] });

/** Those that the browser refused to store. They last as long as the page. */
const unstored = new Map<string, SavedDocument>();
let isAllRead = true;
let hasWarned = false;

/** What `read` gives, or undefined if the storage is closed to this page or holds what cannot be read. */
export function tryReading<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError && !hasWarned)
      warn(`${sentence(error.problem.cause)} ${error.problem.fix}`);
    [isAllRead, hasWarned] = [false, true];
    return undefined;
  }
}

/** As it is stored now, which another tab may have changed. */
export function storedAs(id: string): SavedDocument | undefined {
  return tryReading(() => {
    const json = localStorage.getItem(PREFIX + id);
    return json === null ? undefined : readDocument(json);
  });
}

export function latestOf(id: string): SavedDocument | undefined {
  return unstored.get(id) ?? storedAs(id);
}

export function readLibrary(): void {
  const keys = tryReading(() => Object.keys(localStorage)) ?? [];
  const ids = keys.filter((key) => key.startsWith(PREFIX)).map((key) => key.slice(PREFIX.length));
  list([...new Set([...ids, ...unstored.keys()])].flatMap((id) => latestOf(id) ?? []));
  const json = keys.includes(PREFERENCES) && localStorage.getItem(PREFERENCES);
  if (json)
    tryReading(() => preferences.replace(readVersion(json, 2, (read) => Array.isArray(read.migrated))));
}

function list(documents: readonly SavedDocument[]): void {
  library.set({ documents: documents.toSorted((a, b) => b.changed - a.changed) });
}

function tryStoring(key: string, json: string): boolean {
  try {
    localStorage.setItem(key, json);
    return true;
  } catch {
    return false;
  }
}

/** Says whether the browser took it. Short of room, its history is left out. */
export function store(saved: SavedDocument): boolean {
  const key = PREFIX + saved.id;
  const isStored = tryStoring(key, documentJson(saved)) || tryStoring(key, documentJson(saved, 0));
  if (isStored) unstored.delete(saved.id);
  else {
    unstored.set(saved.id, saved);
    warn('This browser would not store your work. Download it to keep it, or make room in the gallery.');
  }
  list([saved, ...library.value.documents.filter(({ id }) => id !== saved.id)]);
  return isStored;
}

export function prefer(changes: Partial<Preferences>): void {
  preferences.set(changes);
  tryStoring(PREFERENCES, JSON.stringify(preferences.value));
}

/** Removes deleted documents for good, and any attachments that nothing holds. `open` may not be stored yet. */
export function erase(ids: readonly string[], open: SavedDocument): void {
  const erased = ids.flatMap((id) => latestOf(id) ?? []).filter(({ isDeleted }) => isDeleted);
  for (const { id } of erased) {
    unstored.delete(id);
    tryReading(() => localStorage.removeItem(PREFIX + id));
  }
  readLibrary();
  if (isAllRead) void releaseAttachments([open, ...library.value.documents], erased);
}

const titles = new WeakMap<SavedDocument, string>();

function plainNameOf(saved: SavedDocument): string {
  const name = saved.name ?? titles.get(saved) ?? titleOf(saved.text);
  titles.set(saved, name);
  return name;
}

/** Documents of one name are numbered in the order in which they were made. */
export function nameOf(saved: SavedDocument, documents: readonly SavedDocument[]): string {
  const name = plainNameOf(saved);
  const older = documents.filter(
    (other) =>
      other.id !== saved.id &&
      (other.created - saved.created || other.id.localeCompare(saved.id)) < 0 &&
      (saved.isDeleted || !other.isDeleted) &&
      plainNameOf(other) === name,
  );
  return older.length === 0 ? name : `${name} (${older.length + 1})`;
}

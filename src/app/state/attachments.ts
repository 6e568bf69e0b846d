/**
 * What is too large for local storage: files and pinned runs. Documents hold their keys. An attachment never changes, so
 * documents and their histories share them. They never leave the browser.
 */
import { formatBytes } from '../../base/format.ts';
import { LIMITS } from '../../base/limits.ts';
import { refuse } from '../../base/problem.ts';
import type { Files } from '../workers/requests.ts';
import { EXAMPLE_FILES } from './examples.ts';
import { randomKey } from './keys.ts';
import { warn } from './notice.ts';
import type { Content, Pinned, SavedDocument } from './saved.ts';

/** The database's own version is that of the format. Version 1 work used a file's name as its key. */
const DATABASE = ['epiloom', 1] as const;
const TABLES = ['files', 'pinned'] as const;
const KEY = /^#(\d+) \w+$/;
/** Another tab may be about to store a document that holds a new attachment. */
const GRACE_MILLISECONDS = 86_400_000;

const attachments = new Map<string, File | Pinned>();
const resolved = new WeakMap<Content['files'], Files>();
let served: Files = {};
let database: Promise<IDBDatabase> | undefined;

function promised<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error ?? new Error('the browser refused'));
  });
}

async function table(name: (typeof TABLES)[number], mode?: IDBTransactionMode): Promise<IDBObjectStore> {
  if (!database) {
    const request = indexedDB.open(...DATABASE);
    request.onupgradeneeded = () => TABLES.forEach((each) => request.result.createObjectStore(each));
    database = promised(request);
  }
  return (await database).transaction(name, mode).objectStore(name);
}

function tableFor(value: File | Pinned): Promise<IDBObjectStore> {
  return table(value instanceof File ? 'files' : 'pinned', 'readwrite');
}

/** Reads those that this tab does not have yet. */
export async function loadAttachments(): Promise<void> {
  try {
    for (const name of TABLES) {
      const store = await table(name);
      const keys = (await promised(store.getAllKeys())).map(String).filter((key) => !attachments.has(key));
      const values = await Promise.all(keys.map((key) => promised<unknown>(store.get(key))));
      keys.forEach((key, i) => attachments.set(key, values[i] as File | Pinned));
    }
  } catch {
    // Some private windows have no database. Storing something there says so.
  }
}

/** Gives the key, once the value is stored. */
export async function attach(value: File | Pinned): Promise<string> {
  const key = `#${Date.now()} ${randomKey()}`;
  attachments.set(key, value);
  try {
    const { transaction } = (await tableFor(value)).put(value, key);
    await new Promise((resolve, reject) =>
      Object.assign(transaction ?? {}, { oncomplete: resolve, onabort: reject }),
    );
  } catch {
    const name = value instanceof File ? value.name : 'the pinned run';
    warn(`This browser would not store ${name}, so it lasts only until the page is reloaded.`);
  }
  return key;
}

export function refuseIfLarger(file: File, mostBytes: number): void {
  if (file.size <= mostBytes) return;
  refuse(
    `"${file.name}" is larger than the limit of ${formatBytes(mostBytes)}`,
    'Check that it is the right file.',
  );
}

export async function attachFile(dropped: File, name = dropped.name): Promise<string> {
  refuseIfLarger(dropped, LIMITS.fileBytes);
  // A dropped file cannot be read once it has changed on disk, and a copy can.
  return attach(new File([await dropped.arrayBuffer()], name));
}

/** The files of `epiloom app FILE`, which are fetched at each visit and not stored. */
export function offerServed(files: Files): void {
  served = files;
}

/** Every file that a document may name. The same keys give the same object. */
export function filesOf(keys: Content['files']): Files {
  const own = Object.entries(keys).flatMap(([name, key]) => {
    const file = attachments.get(key);
    return file instanceof File ? [[name, file] as const] : [];
  });
  const files = resolved.get(keys) ?? { ...EXAMPLE_FILES, ...served, ...Object.fromEntries(own) };
  resolved.set(keys, files);
  return files;
}

export function pinnedAt(key: string | undefined): Pinned | undefined {
  const value = attachments.get(key ?? '');
  return value && !(value instanceof File) && value.version <= 2 ? value : undefined;
}

/** The files and the pin that version 1 work left. */
export function version1Attachments(): Pick<Content, 'files' | 'pin'> {
  const keys = [...attachments.keys()].filter((key) => !KEY.test(key));
  const isFile = (key: string): boolean => attachments.get(key) instanceof File;
  return {
    files: Object.fromEntries(keys.filter(isFile).map((key) => [key, key])),
    pin: keys.find((key) => !isFile(key)),
  };
}

function keysIn(saved: SavedDocument): string[] {
  return [saved, ...saved.undo, ...saved.redo].flatMap(({ files, pin = [] }) =>
    Object.values(files).concat(pin),
  );
}

/** Deletes those that no document holds: at once if an `erased` one did, and otherwise when they are old. */
export async function releaseAttachments(
  documents: readonly SavedDocument[],
  erased: readonly SavedDocument[] = [],
): Promise<void> {
  const [held, freed] = [documents, erased].map((list) => new Set(list.flatMap(keysIn)));
  for (const [key, value] of attachments) {
    const isOld = Date.now() - Number(KEY.exec(key)?.[1]) > GRACE_MILLISECONDS;
    if (held.has(key) || !(isOld || freed.has(key))) continue;
    attachments.delete(key);
    await tableFor(value).then(
      (store) => store.delete(key),
      () => undefined,
    );
  }
}

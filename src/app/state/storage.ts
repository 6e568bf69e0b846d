/** What is too large for local storage: the user's files and the pinned run. They never leave the browser. */
import { formatBytes } from '../../base/format.ts';
import { LIMITS } from '../../base/limits.ts';
import { refuse } from '../../base/problem.ts';
import type { Files } from '../workers/requests.ts';
import { EXAMPLE_FILES } from './examples.ts';
import { tell } from './notice.ts';
import type { Pinned } from './saved.ts';
import { Store } from './store.ts';

interface StoredFiles {
  /** The files that the user has dropped in. */
  readonly own: Files;
  /** Every file that a scenario or a fit may name. */
  readonly files: Files;
  readonly pinned?: Pinned;
}

/** The database's own version is that of the format. */
const DATABASE = ['epiloom', 1] as const;
const TABLES = ['files', 'pinned'] as const;

export const storage = new Store<StoredFiles>({ own: {}, files: EXAMPLE_FILES });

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

/** Stores a value, or with undefined removes it. */
async function put(name: (typeof TABLES)[number], key: string, value: unknown): Promise<void> {
  try {
    const store = await table(name, 'readwrite');
    if (value === undefined) store.delete(key);
    else store.put(value, key);
    await new Promise((resolve, reject) =>
      Object.assign(store.transaction, { oncomplete: resolve, onabort: reject }),
    );
  } catch {
    tell(`This browser would not store ${key}, so it lasts only until the page is reloaded.`);
  }
}

function setOwn(own: Files): void {
  storage.set({ own, files: { ...EXAMPLE_FILES, ...own, ...served } });
}

export async function loadStorage(fromServer: Files): Promise<void> {
  served = fromServer;
  try {
    const files = (await promised((await table('files')).getAll())) as File[];
    const [pinned] = (await promised((await table('pinned')).getAll())) as (Pinned | undefined)[];
    if (pinned?.version === 1) storage.set({ pinned });
    setOwn(Object.fromEntries(files.map((file) => [file.name, file])));
  } catch {
    // Some private windows have no database. Storing something there says so.
    setOwn({});
  }
}

export function refuseIfLarger(file: File, mostBytes: number): void {
  if (file.size <= mostBytes) return;
  refuse(
    `"${file.name}" is larger than the limit of ${formatBytes(mostBytes)}`,
    'Check that it is the right file.',
  );
}

export async function keepFile(dropped: File, name = dropped.name): Promise<void> {
  refuseIfLarger(dropped, LIMITS.fileBytes);
  // A dropped file cannot be read once it has changed on disk, and a copy can.
  const file = new File([await dropped.arrayBuffer()], name);
  await put('files', name, file);
  served = without(served, name);
  setOwn({ ...storage.value.own, [name]: file });
}

export function forgetFile(name: string): void {
  setOwn(without(storage.value.own, name));
  void put('files', name, undefined);
}

function without(files: Files, name: string): Files {
  return Object.fromEntries(Object.entries(files).filter(([other]) => other !== name));
}

export function pin(pinned: Pinned | undefined): void {
  storage.set({ pinned });
  void put('pinned', 'the pinned run', pinned);
}

/**
 * Opening, storing and deleting documents. A tab never writes over a revision that it has not seen, nor over what
 * another tab wrote and still has open. It stores its changes as a copy.
 */
import { type Example, FIRST_FIT, OPENER } from './examples.ts';
import { randomKey } from './keys.ts';
import { latestOf, library, nameOf, store, storedAs, tryReading } from './library.ts';
import { clearNotice, tell, warn } from './notice.ts';
import { contentOf, documentJson, readDocument, type SavedDocument } from './saved.ts';
import { newDocument, session, show, work } from './work.ts';

/** Keys of the tab's own storage, which a reload keeps. */
const OPEN = 'epiloom.open';
const TAB = 'epiloom.tab';
const SAVE_MILLISECONDS = 300;

const tab = tryReading(() => sessionStorage.getItem(TAB)) ?? randomKey();
/** The `changed` of the stored revision that the open document comes from. */
let base = 0;
let isWriterPresent = false;
let releaseLock = (): void => undefined;
let timer: ReturnType<typeof setTimeout> | undefined;

/** Each tab holds a lock on its open document, by which the others know that it is there. */
function announce(id: string): void {
  releaseLock();
  const released = new Promise<void>((release) => (releaseLock = release));
  if (isSecureContext)
    navigator.locks.request(`${tab} ${id}`, { mode: 'shared' }, () => released).catch(() => 0);
}

async function lookForWriter(): Promise<void> {
  const { id, writer = tab } = work.value;
  if (writer === tab) isWriterPresent = false;
  // Without locks there is no telling.
  else if (!isSecureContext) isWriterPresent = true;
  else {
    const { held = [] } = await navigator.locks.query();
    if (work.value.id === id && work.value.writer === writer)
      isWriterPresent = held.some(({ name }) => name === `${writer} ${id}`);
  }
}

function save(): void {
  const { id, changed } = work.value;
  const stored = storedAs(id);
  const isContested = stored !== undefined && (stored.changed !== base || isWriterPresent);
  if (changed !== base) {
    if (isContested) {
      work.set({ id: randomKey(), created: Date.now() });
      announce(work.value.id);
      const name = nameOf(work.value, library.value.documents);
      warn(`Another tab is working on this document, so your changes are kept in a copy, “${name}”.`, false);
    }
    work.set({ writer: tab, isDeleted: undefined });
    isWriterPresent = false;
    if (store(work.value)) base = changed;
  } else if (stored && !isContested && JSON.stringify(stored.view) !== JSON.stringify(work.value.view))
    store({ ...work.value, isDeleted: stored.isDeleted });
  clearTimeout(timer);
  timer = undefined;
  try {
    sessionStorage.setItem(TAB, tab);
    sessionStorage.setItem(OPEN, documentJson(work.value, base === changed ? 0 : undefined));
  } catch {
    // A reload then opens the latest document.
  }
}

export function keepSaving(): void {
  const flush = (): void => (timer === undefined ? undefined : save());
  work.subscribe(() => {
    if (timer !== undefined) return;
    timer = setTimeout(save, SAVE_MILLISECONDS);
    void lookForWriter();
  });
  addEventListener('pagehide', flush);
  addEventListener('blur', flush);
  document.addEventListener('visibilitychange', flush);
}

/** A later revision in the storage takes the place of the one that is given. */
export function open(given: SavedDocument): void {
  if (timer !== undefined) save();
  clearNotice();
  const stored = storedAs(given.id);
  const saved = stored && stored.changed >= given.changed ? { ...stored, view: given.view } : given;
  base = stored?.changed ?? 0;
  isWriterPresent = false;
  announce(saved.id);
  work.replace(saved, () =>
    session.set({ openings: session.value.openings + 1, wasTyped: false, isInGallery: false }),
  );
  save();
  void lookForWriter();
}

export function openStored(id: string): void {
  const saved = id === work.value.id ? undefined : latestOf(id);
  if (saved) open(saved);
  else show({ page: work.value.view.page });
}

/** Opens a document that is the user's own from the start. */
export function create(from: Parameters<typeof newDocument>[0]): void {
  open(newDocument({ ...from, changed: Date.now() }));
}

export function duplicate(saved: SavedDocument): void {
  const name = `${nameOf(saved, library.value.documents)}, copy`;
  create({ ...contentOf(saved), name, view: saved.view });
  tell(`This is “${name}”. The original is in the gallery.`);
}

function latestFrom(origin: string | undefined): SavedDocument | undefined {
  return library.value.documents.find(
    (each) => !each.isDeleted && (origin === undefined || each.origin === origin),
  );
}

/** Goes back to the user's copy of an example or a served file, if there is one. */
export function openOrigin(from: Parameters<typeof newDocument>[0] & { origin: string }): void {
  if (work.value.origin !== from.origin) {
    if (timer !== undefined) save();
    open(latestFrom(from.origin) ?? newDocument(from));
  }
  show({ page: from.view?.page ?? 'simulate' });
  if (work.value.changed > 0)
    tell('This is your own copy, with your changes.', {
      label: 'Open a fresh one',
      act: () => open(newDocument(from)),
    });
}

export function originOf({ name }: Example): string {
  return `example ${name}`;
}

function startOf(example: Example): Parameters<typeof openOrigin>[0] {
  const { name, scenario, fit, view } = example;
  return {
    origin: originOf(example),
    name: scenario === undefined ? name : undefined,
    text: scenario ?? OPENER.scenario,
    fit: fit ?? FIRST_FIT,
    view: { page: fit ? 'fit' : 'simulate', ...view },
  };
}

export function openExample(example: Example): void {
  openOrigin(startOf(example));
}

export function openLatest(): void {
  open(latestFrom(undefined) ?? newDocument(startOf(OPENER)));
}

/** Opens what this tab had before a reload, and says whether it had anything. */
export function reopen(): boolean {
  const own = tryReading(() => {
    const json = sessionStorage.getItem(OPEN);
    return json === null ? undefined : readDocument(json);
  });
  if (own) open(own);
  return own !== undefined;
}

/** A deleted document waits in the gallery until it is erased. */
export function setDeleted(id: string, isDeleted: boolean): void {
  if (timer !== undefined) save();
  const saved = latestOf(id);
  if (!saved) return;
  const name = nameOf(saved, library.value.documents);
  store({ ...saved, isDeleted });
  if (!isDeleted) return clearNotice();
  if (id === work.value.id) {
    openLatest();
    session.set({ isInGallery: true });
  }
  tell(`“${name}” is now under Deleted.`, { label: 'Undo this', act: () => setDeleted(id, false) });
}

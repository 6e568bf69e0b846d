/** What the page opens on: the tab's own document or the latest, then a newly served scenario, then a share link. */
import { loadAttachments, offerServed, version1Attachments } from './attachments.ts';
import { create, keepSaving, open, openLatest, openOrigin, reopen } from './documents.ts';
import { FIRST_FIT, FIRST_SCENARIO } from './examples.ts';
import { servedOrigin } from './keys.ts';
import { erase, latestOf, library, prefer, preferences, readLibrary, store, tryReading } from './library.ts';
import { sharedIn } from './link.ts';
import { complain, warn } from './notice.ts';
import type { SavedDocument } from './saved.ts';
import { documentsOf, readWork1, VERSION_1_KEY, type Work1 } from './version-1.ts';
import { work } from './work.ts';

/** In the tab's own storage: the served scenario that it has seen. */
const SERVED = 'epiloom.served';

export async function start(): Promise<void> {
  const [{ scenario, files }] = await Promise.all([fromServer(), loadAttachments()]);
  offerServed(files);
  readLibrary();
  const migrated = migrate();
  const isReload = reopen();
  if (!isReload && migrated) open(migrated);
  else if (!isReload) openLatest();
  keepSaving();
  if (scenario !== undefined) openServed(scenario);
  await openLink();
  erase([], work.value);
  addEventListener('hashchange', () => void openLink());
  addEventListener('storage', () => void loadAttachments().then(readLibrary));
}

/** Makes documents of version 1 work, which is itself left as it is. Gives the one that was open, if that is new. */
function migrate(): SavedDocument | undefined {
  const attached = version1Attachments();
  const found = [() => sessionStorage, () => localStorage].flatMap((storage): Work1[] => {
    const json = tryReading(() => storage().getItem(VERSION_1_KEY));
    const read = json ? tryReading(() => readWork1(json)) : undefined;
    return read ? [read] : [];
  });
  const { migrated, theme } = preferences.value;
  // Pinning the opening example stored nothing but the pin.
  if (found.length === 0 && migrated.length === 0 && (attached.pin || Object.keys(attached.files).length > 0))
    found.push({
      view: 'simulate',
      text: FIRST_SCENARIO,
      pristine: '',
      earlier: [],
      fit: FIRST_FIT,
      isLog: false,
    });
  const fresh = found
    .flatMap((each, i) => documentsOf(each, attached, FIRST_FIT, Date.now() - 1000 * i))
    .filter(({ id }, i, all) => !migrated.includes(id) && all.findIndex((other) => other.id === id) === i);
  if (fresh.length === 0) return undefined;
  const stored = fresh.filter((each) => latestOf(each.id) !== undefined || store(each));
  prefer({
    theme: migrated.length === 0 ? found[0].theme : theme,
    migrated: [...migrated, ...stored.map(({ id }) => id)],
  });
  return latestOf(fresh[0].id);
}

/** `epiloom app FILE` answers with a scenario and its files. A static site's start.json names none. */
async function fromServer(): Promise<{ scenario?: string; files: Record<string, File> }> {
  try {
    const response = await fetch('start.json');
    const { scenario, files = [] } = (await response.json()) as { scenario?: string; files?: string[] };
    const found: [string, File][] = [];
    for (const [i, name] of files.entries()) {
      const file = await fetch(`files/${i}`);
      if (file.ok) found.push([name, new File([await file.blob()], name)]);
    }
    return { scenario, files: Object.fromEntries(found) };
  } catch {
    warn('The server did not say which scenario to open, so this is the last one you had.');
    return { files: {} };
  }
}

function openServed(text: string): void {
  const origin = servedOrigin(text);
  if (tryReading(() => sessionStorage.getItem(SERVED)) === origin) return;
  openOrigin({ origin, text });
  tryReading(() => sessionStorage.setItem(SERVED, origin));
}

async function openLink(): Promise<void> {
  try {
    const shared = await sharedIn(location.hash);
    if (shared === undefined) return;
    const same = library.value.documents.find(
      ({ origin, text, isDeleted }) => origin === 'link' && text === shared.text && !isDeleted,
    );
    if (same) open({ ...same, view: { ...same.view, page: 'simulate', ...shared.view } });
    else create({ ...shared, origin: 'link' });
  } catch (error) {
    complain(error);
  }
  // Left in the address, the link would open again at the next reload.
  history.replaceState(null, '', location.pathname + location.search);
}

/** What the page opens on: the stored work, then a newly served scenario, then a share link. */
import { scenarioIn } from './link.ts';
import { complain, tell } from './notice.ts';
import { mergeWork, readWork } from './saved.ts';
import { loadStorage } from './storage.ts';
import { openScenario, work } from './work.ts';

const KEY = 'epiloom.work';
const SAVE_MILLISECONDS = 300;

export async function start(): Promise<void> {
  try {
    // A tab goes back to its own work, and a new tab takes up the latest.
    const stored = sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY);
    if (stored !== null) work.set(readWork(stored));
    keepSaving();
  } catch (error) {
    complain(error);
  }
  const { scenario, files } = await fromServer();
  await loadStorage(files);
  if (scenario !== undefined && scenario !== work.value.served) {
    openScenario(scenario, true);
    work.set({ served: scenario });
  }
  await openLink();
  addEventListener('hashchange', () => void openLink());
}

function keepSaving(): void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  let last = work.value;
  const save = (): void => {
    if (timer === undefined) return;
    clearTimeout(timer);
    timer = undefined;
    try {
      const stored = readWork(localStorage.getItem(KEY) ?? JSON.stringify(last));
      const json = JSON.stringify(mergeWork(work.value, last, stored));
      for (const storage of [sessionStorage, localStorage]) storage.setItem(KEY, json);
      last = work.value;
    } catch {
      tell('This browser would not store your work. Download the scenario to keep it.');
    }
  };
  work.subscribe(() => (timer ??= setTimeout(save, SAVE_MILLISECONDS)));
  addEventListener('pagehide', save);
  document.addEventListener('visibilitychange', save);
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
    tell('The server did not say which scenario to open, so this is the last one you had.');
    return { files: {} };
  }
}

async function openLink(): Promise<void> {
  try {
    const text = await scenarioIn(location.hash);
    if (text === undefined) return;
    openScenario(text);
  } catch (error) {
    complain(error);
  }
  // Left in the address, the link would replace later edits at the next reload.
  history.replaceState(null, '', location.pathname + location.search);
}

/** The scenario and the fit at hand, and the ways in which they change. */
import { type Edit, withValue } from '../editing/edit.ts';
import type { FitSettings } from '../workers/requests.ts';
import { FIRST_FIT, FIRST_SCENARIO } from './examples.ts';
import { complain } from './notice.ts';
import type { Work } from './saved.ts';
import { Store } from './store.ts';

export const work = new Store<Work>({
  version: 1,
  view: 'simulate',
  text: FIRST_SCENARIO,
  pristine: FIRST_SCENARIO,
  earlier: [],
  fit: FIRST_FIT,
  isLog: false,
});

/** What lasts for one visit. `openings` counts the scenarios opened, and `wasTyped` says how the text last changed. */
export const session = new Store({ undo: [] as string[], openings: 0, wasTyped: false, isEditing: false });

const MOST_UNDOS = 100;
/** Changes to one value that follow each other this closely, as in a drag, are undone together. */
const GESTURE_MILLISECONDS = 800;
let gesture = { source: '', at: 0 };

function write(text: string, source: string): void {
  if (text === work.value.text) return;
  const goesOn = source === gesture.source && performance.now() - gesture.at < GESTURE_MILLISECONDS;
  gesture = { source, at: performance.now() };
  const { undo } = session.value;
  session.set({
    undo: goesOn ? undo : [...undo.slice(1 - MOST_UNDOS), work.value.text],
    wasTyped: source === 'editor',
  });
  work.set({ text });
}

export function typeText(text: string): void {
  write(text, 'editor');
}

export function change(...edits: Edit[]): void {
  try {
    write(
      edits.reduce((text, [path, yaml]) => withValue(text, path, yaml), work.value.text),
      JSON.stringify(edits[0][0]),
    );
  } catch (error) {
    complain(error);
  }
}

export function undo(): void {
  const earlier = session.value.undo;
  gesture.source = '';
  session.set({ undo: earlier.slice(0, -1), wasTyped: false });
  work.set({ text: earlier.at(-1) ?? work.value.text });
}

/** Replaces the scenario. The one it replaces goes to the gallery, unless it came from there unchanged. */
export function openScenario(text: string, isFromGallery = false): void {
  const { text: current, pristine, earlier } = work.value;
  const kept = new Set(current === pristine ? earlier : [current, ...earlier]);
  kept.delete(text);
  session.set({ undo: [], openings: session.value.openings + 1, wasTyped: false });
  work.set({ view: 'simulate', text, pristine: isFromGallery ? text : '', earlier: [...kept] });
}

export function changeFit(changes: Partial<FitSettings>): void {
  work.set({ fit: { ...work.value.fit, ...changes } });
}

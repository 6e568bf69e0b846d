/** The open document, and the ways in which it changes. Every change to its content can be undone. */
import type { Path } from '../../base/problem.ts';
import { type Edit, withValues } from '../editing/edit.ts';
import type { FitSettings } from '../workers/requests.ts';
import { FIRST_FIT, FIRST_SCENARIO } from './examples.ts';
import { randomKey } from './keys.ts';
import { type Action, clearNotice, complain } from './notice.ts';
import { type Content, contentOf, FIRST_VIEW, type SavedDocument, type View } from './saved.ts';
import { Store } from './store.ts';

/** Without `changed`, it is stored from its first change on. */
export function newDocument(
  from: Partial<Omit<SavedDocument, 'view'>> & { text: string; view?: Partial<View> },
): SavedDocument {
  return {
    version: 2,
    id: randomKey(),
    created: Date.now(),
    changed: 0,
    files: {},
    fit: FIRST_FIT,
    undo: [],
    redo: [],
    ...from,
    view: { ...FIRST_VIEW, ...from.view },
  };
}

export const work = new Store(newDocument({ text: FIRST_SCENARIO }));

/** What lasts for one visit. `openings` counts the documents opened, and `wasTyped` says how the text last changed. */
export const session = new Store({ openings: 0, wasTyped: false, isInGallery: false });

const MOST_UNDOS = 100;
/** Changes to one value that follow each other this closely, as in a drag, are undone together. */
const GESTURE_MILLISECONDS = 800;
let gesture: { source?: string; at: number } = { at: 0 };

function commit(changes: Partial<SavedDocument>, wasTyped = false): void {
  clearNotice();
  session.set({ wasTyped });
  work.set({ ...changes, changed: Math.max(Date.now(), work.value.changed + 1) });
}

/** One step of Undo, or more of the last step if that came from the same `source` a moment ago. */
export function edit(changes: Partial<Content>, source?: string): void {
  const before = contentOf(work.value);
  if (JSON.stringify({ ...before, ...changes }) === JSON.stringify(before)) return clearNotice();
  const { undo: steps } = work.value;
  const at = performance.now();
  const goesOn =
    source !== undefined &&
    source === gesture.source &&
    at - gesture.at < GESTURE_MILLISECONDS &&
    steps.length > 0;
  gesture = { source, at };
  commit(
    { ...changes, undo: goesOn ? steps : [...steps.slice(1 - MOST_UNDOS), before], redo: [] },
    source === 'editor',
  );
}

/** Corrects the last step, and is undone with it. */
export function amend(text: string): void {
  commit({ text });
}

export function typeText(text: string): void {
  edit({ text }, 'editor');
}

function splice(edits: readonly Edit[], source?: string): void {
  try {
    edit({ text: withValues(work.value.text, edits) }, source);
  } catch (error) {
    complain(error);
  }
}

export function change(...edits: Edit[]): void {
  splice(edits);
}

/** A move of a slider. Those of one drag are undone together. */
export function slideTo(path: Path, yaml: string): void {
  splice([[path, yaml]], path.join());
}

export function changeFit(changes: Partial<FitSettings>, source?: string): void {
  edit({ fit: { ...work.value.fit, ...changes } }, source);
}

export function show(changes: Partial<View>): void {
  if (changes.page) session.set({ isInGallery: false });
  work.set({ view: { ...work.value.view, ...changes } });
}

/** Goes to the page on which the step shows. */
function travel(from: 'undo' | 'redo', to: 'undo' | 'redo'): void {
  const now = work.value;
  const step = now[from].at(-1);
  if (!step) return;
  const [ofText, ofFit] = [step.text !== now.text, JSON.stringify(step.fit) !== JSON.stringify(now.fit)];
  gesture.source = undefined;
  commit({ ...contentOf(step), [from]: now[from].slice(0, -1), [to]: [...now[to], contentOf(now)] });
  if (ofText !== ofFit) show({ page: ofFit ? 'fit' : 'simulate' });
}

export function undo(): void {
  travel('undo', 'redo');
}

export function redo(): void {
  travel('redo', 'undo');
}

export const UNDO: Action = { label: 'Undo this', act: undo };

/** Version 1 of the stored work, which had one scenario, one fit and a list of earlier scenarios. */
import type { FitSettings } from '../workers/requests.ts';
import { keyOfText, servedOrigin } from './keys.ts';
import { type Content, FIRST_VIEW, isFit, readVersion, type SavedDocument, type View } from './saved.ts';

export const VERSION_1_KEY = 'epiloom.work';

export interface Work1 {
  readonly view: 'simulate' | 'fit' | 'gallery';
  readonly text: string;
  /** The scenario as the gallery or the server gave it. */
  readonly pristine: string;
  readonly served?: string;
  /** Latest first. */
  readonly earlier: readonly string[];
  readonly fit: FitSettings;
  readonly isLog: boolean;
  readonly theme?: 'light' | 'dark';
}

export function readWork1(json: string): Work1 {
  return readVersion(
    json,
    1,
    ({ text, fit, earlier }) =>
      typeof text === 'string' &&
      isFit(fit) &&
      Array.isArray(earlier) &&
      earlier.every((each) => typeof each === 'string'),
  );
}

/**
 * The open scenario with its fit and pin, and then each earlier one. All shared the files, so each gets them. The same
 * work gives the same ids, in whichever tab it is read.
 */
export function documentsOf(
  { text, earlier, fit, view, isLog, served, pristine }: Work1,
  { files, pin }: Pick<Content, 'files' | 'pin'>,
  usualFit: FitSettings,
  now: number,
): SavedDocument[] {
  const made = (content: Content, age: number, shown: View): SavedDocument => ({
    ...content,
    version: 2,
    id: keyOfText(JSON.stringify([content.text, content.fit])),
    created: now - age,
    changed: now - age,
    view: shown,
    undo: [],
    redo: [],
  });
  const open = made({ text, files, pin, fit }, 0, {
    ...FIRST_VIEW,
    page: view === 'fit' ? view : 'simulate',
    isLog,
  });
  return [
    { ...open, origin: served === pristine ? servedOrigin(served) : undefined },
    ...earlier.map((each, i) => made({ text: each, files, fit: usualFit }, i + 1, FIRST_VIEW)),
  ];
}

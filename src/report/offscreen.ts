import { parseHTML } from 'linkedom/worker';
import type { Result } from '../ensemble/result.ts';
import { renderReport } from './page.ts';
import { atlasOf } from './sections/maps.ts';

/** Charts are drawn in a document of their own, so this needs no browser. */
export function offscreenDocument(): Document {
  return parseHTML('<!doctype html><html></html>').document;
}

/** The report, and the animated map of each case that has one. */
export function picturesOf(result: Result): { report: string; animations: Uint8Array[] } {
  const atlas = atlasOf(result.cases);
  return {
    report: renderReport(result, offscreenDocument(), atlas),
    animations: atlas.pages.map(({ animation }) => animation),
  };
}

import { parseHTML } from 'linkedom';
import type { Result } from '../ensemble/result.ts';
import { renderReport } from './page.ts';

/** Charts are drawn in a document of their own, so this needs no browser. */
export function offscreenDocument(): Document {
  return parseHTML('<!doctype html><html></html>').document;
}

export function reportOf(result: Result): string {
  return renderReport(result, offscreenDocument());
}

import { parseHTML } from 'linkedom/worker';

/** Charts are drawn in a document of their own, so this needs no browser. */
export function offscreenDocument(): Document {
  return parseHTML('<!doctype html><html></html>').document;
}

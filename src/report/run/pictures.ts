import type { Result } from '../../ensemble/result.ts';
import { offscreenDocument } from '../offscreen.ts';
import { renderReport } from './page.ts';
import { atlasOf } from './sections/maps.ts';

/** The report, and the animated map of each case that has one. */
export function picturesOf(result: Result): { report: string; animations: Uint8Array[] } {
  const atlas = atlasOf(result.cases);
  return {
    report: renderReport(result, offscreenDocument(), atlas),
    animations: atlas.pages.map(({ animation }) => animation),
  };
}

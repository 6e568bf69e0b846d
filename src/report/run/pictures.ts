import type { Result } from '../../ensemble/result.ts';
import { offscreenDocument } from '../offscreen.ts';
import { renderReport } from './page.ts';
import { caseMapsOf } from './sections/maps.ts';

/** The report, and the animated map of each case that has one. */
export function picturesOf(result: Result): { report: string; animations: Uint8Array[] } {
  const caseMaps = caseMapsOf(result.cases);
  return {
    report: renderReport(result, offscreenDocument(), caseMaps),
    animations: caseMaps.maps.map(({ animation }) => animation),
  };
}

/** What a file of quantiles calls its places and targets. */
import { countOf } from '../../base/format.ts';
import { refuse } from '../../base/problem.ts';
import { usState } from '../../data/series/place-names.ts';
import type { Forecast } from '../../fit/forecast/forecast.ts';
import type { HubFile } from '../../fit/forecast/hub.ts';

/** A place that was asked for by number keeps it, since hubs know places by such codes. */
export function locationOf(name: string, asked: string | undefined, given: string | undefined): string {
  if (given !== 'fips')
    return given ?? (asked !== undefined && /^\d+$/.test(asked) ? asked : name || 'total');
  const { fips } =
    usState(name) ??
    refuse(
      `"${name || 'total'}" is not a US state, so it has no FIPS code`,
      'Give the text itself, such as --location US.',
    );
  return String(fips).padStart(2, '0');
}

export function usualTarget({ measure }: Forecast, subject: string): string {
  return `wk ${measure === 'sum' ? 'inc' : 'mean'} ${subject}`;
}

export function hubLines(hub: HubFile | undefined): string[] {
  if (!hub) return [];
  return [
    `forecast.csv has ${countOf(hub.rows.length, 'row')} of "${hub.target}" for the hub's round of ${hub.reference_date}.\n`,
  ];
}

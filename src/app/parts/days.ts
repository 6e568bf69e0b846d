import { formatDate, parseDate } from '../../base/dates.ts';
import { formatNumber } from '../../base/format.ts';
import type { CaseDescription } from '../../ensemble/result.ts';
import type { Projection } from '../workers/requests.ts';

/** The day of a run on which the data that it was fitted to end. */
export function dataEndOf(
  { start }: Pick<CaseDescription, 'start'>,
  projection: Projection | undefined,
): number | undefined {
  const end = projection?.dataEnd;
  const day = typeof end === 'string' ? (parseDate(end) ?? NaN) - (parseDate(start ?? '') ?? NaN) : end;
  return day !== undefined && day >= 0 ? day : undefined;
}

/** A day of a run, with its date if day 0 has one. */
export function dayText(day: number, start: string | undefined): string {
  const origin = parseDate(start ?? '');
  return origin === undefined
    ? `Day ${formatNumber(day)}`
    : `${formatDate(origin + day)}, day ${formatNumber(day)}`;
}

import { formatDate, parseDate } from '../../base/dates.ts';
import { formatNumber } from '../../base/format.ts';

/** A day of a run, with its date if day 0 has one. */
export function dayText(day: number, start: string | undefined): string {
  const origin = parseDate(start ?? '');
  return origin === undefined
    ? `Day ${formatNumber(day)}`
    : `${formatDate(origin + day)}, day ${formatNumber(day)}`;
}

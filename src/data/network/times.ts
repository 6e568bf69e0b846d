import { parseDate } from '../../base/dates.ts';
import type { NetworkFile } from './network-file.ts';
import { readNumbers } from '../numbers.ts';
import type { Rows } from '../rows.ts';

const MOMENT =
  /^(\d{4}[-/]\d\d?[-/]\d\d?)(?:[T ]([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))? ?(?:Z|UTC|([-+])(\d\d):?(\d\d)?)?)?$/;

/** A column of numbers, or of dates with a time of day. Those without a zone are all taken to be in one. */
export function readTimes(
  rows: Rows,
  texts: readonly string[],
  lineOf: (index: number) => number,
): NetworkFile['times'] {
  if (!/^\d+[-/]\d|\d:\d/.test(texts[0]))
    return { values: readNumbers(rows, { texts, lineOf, noun: 'the time' }), dated: false };
  const values = Float64Array.from(texts, (text, i) => {
    const [, date = '', hours = 0, minutes = 0, seconds = 0, sign, zoneHours = 0, zoneMinutes = 0] =
      MOMENT.exec(text) ?? [];
    const day =
      parseDate(date.replaceAll('/', '-')) ??
      rows.refuse(
        lineOf(i),
        `the time "${text}" cannot be read`,
        'Write a number, or a date such as 2020-03-01 14:30:00.',
      );
    const zone = (sign === '-' ? -1 : 1) * (60 * Number(zoneHours) + Number(zoneMinutes));
    return 60 * (60 * (24 * day + Number(hours)) + Number(minutes) - zone) + Number(seconds);
  });
  return { values, dated: true };
}

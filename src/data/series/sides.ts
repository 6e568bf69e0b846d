/** What a table shows of whether its dates begin or end their weeks. */
import { parseDate } from '../../base/dates.ts';
import { sampleOf } from '../header.ts';
import { partsOfDate } from './calendar.ts';
import { weekEnd } from './date-text.ts';
import type { Frame } from './frame.ts';
import { distinctDays, type Side } from './spacing.ts';
import { END, fold, ROLE_WORDS, squeeze, START } from './words.ts';

export function sideByName(name: string): Side | undefined {
  if (END.isIn(name) || /^w e$/.test(fold(name)) || /(week|period)end/.test(squeeze(name))) return 'end';
  const isRunTogether = /^weekof$|(week|period)(start|begin|commenc)|^start|wochenbeginn/.test(squeeze(name));
  return START.isIn(name) || isRunTogether ? 'start' : undefined;
}

/** By another column: of the same weeks' numbers, or of the dates at their other end. */
export function sideByColumns(
  frame: Frame,
  days: readonly number[],
  taken: readonly number[],
): { side: Side; column: number } | undefined {
  const distinct = distinctDays(days);
  if (distinct.length < 2 || distinct.some((day) => (day - distinct[0]) % 7 !== 0)) return undefined;
  const rows = sampleOf([...days.keys()]);
  for (const column of frame.where((name, i) => !taken.includes(i) && !ROLE_WORDS.cases.isIn(name))) {
    const sides = (['start', 'end'] as const).filter((side) =>
      (['iso', 'mmwr'] as const).some((system) =>
        rows.every((row) => {
          const [text = '', day] = [frame.rows[row].fields[column], days[row]];
          const other = parseDate(text);
          if (other !== undefined) return [6, 13].includes(side === 'start' ? other - day : day - other);
          const week = Number(/^(?:\d{4}\D{0,3}|[A-Z]{1,2} ?)?(\d\d?)$/.exec(text)?.[1]);
          const last = side === 'start' ? day + 6 : day;
          // A week belongs to the year that holds its fourth day.
          return weekEnd([partsOfDate(last - 3)[0], week], system) === last;
        }),
      ),
    );
    if (sides.length === 1) return { side: sides[0], column };
  }
  return undefined;
}

/** Which columns of a long table say when each row was counted. */
import { listOf } from '../../base/format.ts';
import { mention } from '../../base/problem.ts';
import { refuseFile } from '../text.ts';
import { dateOfNumber, isFullDate, looksLikeDate, monthNumber, weekOf } from './date-text.ts';
import type { Frame } from './frame.ts';
import type { ReadOptions } from './options.ts';
import {
  countsPeople,
  DATE,
  DAY,
  DAY_OF_YEAR,
  END,
  fold,
  FORTNIGHT,
  MONTH,
  ROLE_WORDS,
  squeeze,
  type Vocabulary,
  WEEK,
  YEAR,
} from './words.ts';

export type Unit = 'day' | 'week' | 'fortnight' | 'month';

export type TimeColumns =
  /** Year, month and day; one column of dates, weeks or months; or nothing, so that each row is a day. */
  | { readonly form: 'parts' | 'written' | 'rows'; readonly columns: readonly number[] }
  /** Numbers alone, or after a column of years. Without a unit, nothing says what they count. */
  | { readonly form: 'numbered'; readonly columns: readonly number[]; readonly unit?: Unit };

const isWhole = (text: string): boolean => /^-?\d{1,4}(\.0+)?$/.test(text);

/** What a column of small numbers counts, by its name. Words may be run together, as in "weekofyear". */
export function unitOfName(name: string): Unit | undefined {
  if (!countsPeople(name) || Object.values(ROLE_WORDS).some((words) => words.isIn(name))) return undefined;
  const joined = squeeze(name);
  if (FORTNIGHT.isIn(name) || /biweek|fortnight/.test(joined)) return 'fortnight';
  if (/dayofweek|weekday|weekend$|weekly|monthly/.test(joined)) return undefined;
  if (WEEK.isIn(name) || /week|woche|semana|semaine|settimana/.test(joined)) return 'week';
  if (DAY.isIn(name) || DAY_OF_YEAR.is(name)) return 'day';
  return MONTH.isIn(name) || /month|monat/.test(joined) ? 'month' : undefined;
}

export function timeColumns(frame: Frame, options: ReadOptions): TimeColumns {
  const { names } = frame;
  const numeric = frame.where((_, i) => frame.typeOf(i) === 'number');
  const within = (i: number, least: number, most: number): boolean =>
    frame.texts(i).every((text) => !/^\d+$/.test(text) || (Number(text) >= least && Number(text) <= most));
  const named = (words: Vocabulary): number | undefined =>
    numeric.find((i) => words.is(names[i])) ??
    numeric.find(
      (i) => words.isIn(names[i]) && /^(mmwr|iso|epi) \S+$|^\S+ (number|no|num)$/.test(fold(names[i])),
    );
  const numbered = (unit: Unit, most: number): number | undefined =>
    numeric.find((i) => unitOfName(names[i]) === unit && within(i, 1, most));
  const [day, dayOfYear] = [DAY, DAY_OF_YEAR].map(named);
  const week = named(WEEK) ?? numbered('week', 53);
  const fortnight = named(FORTNIGHT) ?? numbered('fortnight', 27);
  const month =
    named(MONTH) ??
    numbered('month', 12) ??
    frame
      .where(
        (_, i) =>
          frame.typeOf(i) === 'text' &&
          frame
            .texts(i)
            .slice(0, 12)
            .every((text) => MONTH.isIn(names[i]) && monthNumber(text) > 0),
      )
      .at(0);
  const year =
    named(YEAR) ?? numeric.find((i) => (YEAR.isIn(names[i]) || options.weeks) && within(i, 1900, 2100));
  const chosen = options.dateColumn === undefined ? dateColumn(frame) : frame.find(options.dateColumn);
  const isParts =
    [undefined, year, month, week, day].includes(chosen) && !(chosen === week && options.dateColumn);
  if (isParts && year !== undefined && month !== undefined && day !== undefined)
    return { form: 'parts', columns: [year, month, day] };
  const ofYear = year === undefined ? undefined : (week ?? fortnight ?? dayOfYear);
  const column =
    (chosen === year ? undefined : chosen) ??
    ofYear ??
    day ??
    week ??
    fortnight ??
    month ??
    dayOfYear ??
    chosen ??
    countingColumn(frame);
  if (column === undefined) return withoutTime(frame);
  const texts = frame.texts(column).filter((text) => /\d/.test(text));
  if (column !== month && !texts.every(isWhole)) return { form: 'written', columns: [column] };
  if (column === month && !within(column, 1, 9999)) return { form: 'written', columns: [column] };
  const unit = unitOfName(names[column]) ?? (options.weeks && 'week');
  const hasYear =
    year !== undefined &&
    column !== year &&
    (unit === 'day' ? column === dayOfYear : unit || within(column, 1, 53));
  return { form: 'numbered', columns: hasYear ? [year, column] : [column], unit };
}

function withoutTime({ names, grid }: Frame): TimeColumns {
  if (names.length === 1) return { form: 'rows', columns: [] };
  const isAscii = names.every((name) => /^[ -~]*$/.test(name));
  const encoding = ` If these names look wrong, name their encoding with ${mention('encoding')}, such as shift_jis.`;
  const fix = `Name the column of dates with ${mention('dateColumn')}: there are ${listOf(names.slice(0, 20))}. Dates need a year.`;
  return refuseFile(
    grid.name,
    'no column holds dates, weeks, months or day numbers',
    fix + (isAscii ? '' : encoding),
  );
}

function dateColumn(frame: Frame): number | undefined {
  const { names, rows } = frame;
  const middle = rows[rows.length >> 1].fields;
  const narrowed = (columns: number[], test: (column: number) => boolean): number[] =>
    columns.some(test) ? columns.filter(test) : columns;
  const dated = narrowed(
    frame.where((_, i) => frame.typeOf(i) === 'date'),
    (i) => !frame.chosen.includes(i),
  );
  const example = (i: number): string => frame.texts(i).find(looksLikeDate) ?? '';
  const isPrecise = (i: number): boolean => isFullDate(example(i)) || weekOf(example(i)) !== undefined;
  // A month or a season beside a finer column only labels it.
  const hasFiner = names.some(
    (name, i) => !dated.includes(i) && (DATE.is(name) || DAY.is(name) || WEEK.is(name)),
  );
  const written = dated.some(isPrecise) || hasFiner ? dated.filter(isPrecise) : dated;
  const preferences = [
    (i: number) => DATE.is(names[i]),
    (i: number) => END.isIn(names[i]),
    (i: number) => DATE.isIn(names[i]),
    (i: number) => isFullDate(example(i)),
  ];
  for (const candidates of [written, ...preferences.map((test) => written.filter(test))])
    if (candidates.length === 1) return candidates[0];
  if (written.length > 1) {
    if (rows.every(({ fields }) => written.every((i) => fields[i] === fields[written[0]]))) return written[0];
    const list = listOf(written.map((i) => `"${names[i]}"`));
    refuseFile(
      frame.grid.name,
      `the columns ${list} all hold dates`,
      `Choose one with ${mention('dateColumn')}.`,
    );
  }
  const numbered = frame.where((name, i) => {
    if (['week', 'month'].includes(unitOfName(name) ?? '') && weekOf(middle[i] ?? '', true)) return true;
    if (dateOfNumber(middle[i] ?? '') === undefined) return false;
    return (
      DATE.isIn(name) ||
      DAY.is(name) ||
      WEEK.is(name) ||
      MONTH.is(name) ||
      isRegular(frame.texts(i).map((text) => dateOfNumber(text)))
    );
  });
  return (
    numbered.find((i) => unitOfName(names[i]) !== 'month') ??
    numbered.at(0) ??
    frame.where((name) => DATE.is(name)).at(0)
  );
}

/** Whether nearly all distinct values lie a day or a week apart, as dates do and counts do not. */
function isRegular(values: readonly (number | undefined)[]): boolean {
  const sorted = [...new Set(values)].filter((value) => value !== undefined).sort((a, b) => a - b);
  const apart = (step: number): number => sorted.filter((value, i) => value - sorted[i - 1] === step).length;
  return sorted.length > 3 && [1, 7].some((step) => apart(step) >= 0.9 * (sorted.length - 1));
}

/** A first column that counts the rows, whatever it is called. */
function countingColumn(frame: Frame): number | undefined {
  const values = frame.texts(0).map(Number);
  const isAlone = frame.where((_, i) => frame.typeOf(i) === 'text').length === 0;
  const counts = values[0] <= 1 && values.every((value, i) => value === values[0] + i);
  return frame.names.length > 1 && isAlone && counts ? 0 : undefined;
}

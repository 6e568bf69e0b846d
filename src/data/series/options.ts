import * as z from 'zod';
import { recordOf, type Shape, SOME } from '../../base/arguments.ts';
import { misread, option } from '../../base/options.ts';

/** What a user can say about a file when it does not say so itself. Each has a flag of the same name. */
export interface ReadOptions {
  /** The column of cases, or of whatever is to be analysed in their place. */
  readonly column?: string;
  /** The column of deaths. */
  readonly deathsColumn?: string;
  /** The column of the recovered. */
  readonly recoveredColumn?: string;
  /** The column of dates. */
  readonly dateColumn?: string;
  /** The column of the dates on which cases were reported, or on which snapshots were taken. */
  readonly reportColumn?: string;
  /** Leaves out what was reported after this date. */
  readonly asOf?: string;
  /** What each row of the table stands for. */
  readonly rows?: RowKind;
  /** The column of places. */
  readonly placeColumn?: string;
  /** By the name of a column, the label of the rows to read. The rows of several labels are added up. */
  readonly where?: Readonly<Record<string, string | number | readonly (string | number)[]>>;
  /** What the column of cases holds. A `level`, such as people in bed, is neither differenced nor corrected. */
  readonly counts?: CountKind;
  /** The order of day, month and year. */
  readonly dateOrder?: DateOrder;
  /** How weeks are numbered. */
  readonly weeks?: WeekSystem;
  /** Whether each date is the first or the last day of its week, fortnight or month. */
  readonly dateMarks?: 'start' | 'end';
  /** The decimal mark. */
  readonly decimal?: 'point' | 'comma';
  /** Any label that `TextDecoder` knows, such as "gbk". */
  readonly encoding?: string;
  /** The only sheet of a workbook to read. */
  readonly sheet?: string;
  /** The date of the first row of a file without dates. */
  readonly start?: string;
  /** Says that a day without a report had no new counts. */
  readonly missing?: 'zero';
}

const label = z.union([z.string(), z.number()], 'a label');

/** From `column=label`, alone or between semicolons. */
function choiceOf(typed: readonly string[]): ReadOptions['where'] {
  const choice = new Map<string, string[]>();
  for (const text of typed.flatMap((each) => each.split(/;(?=[^;=]+=)/))) {
    const [, name, wanted] =
      /^([^=]+)=(.*)$/s.exec(text) ?? misread(text, 'a column and a label', 'pathogen=RSV');
    choice.set(name.trim(), [...(choice.get(name.trim()) ?? []), wanted.trim()]);
  }
  return Object.fromEntries(choice);
}

export const READ_OPTIONS: Shape<ReadOptions> = {
  column: option(z.string(), '<name>', 'the column of cases'),
  where: option(
    recordOf(z.union([label, z.array(label).min(1, SOME)], 'a label, or an array of them')),
    '<column=label>',
    'read only these rows; labels of one column are added up',
    { label: 'Only rows with', example: 'virus=RSV', repeats: 'freely', parse: choiceOf },
  ),
  counts: option(z.enum(['cumulative', 'new', 'level']), '<kind>', 'what the column of cases holds'),
  deathsColumn: option(z.string(), '<name>', 'the column of deaths'),
  recoveredColumn: option(z.string(), '<name>', 'the column of the recovered'),
  dateColumn: option(z.string(), '<name>', 'the column of dates'),
  reportColumn: option(z.string(), '<name>', 'the column of the dates of report, or of snapshots'),
  asOf: option(z.string(), '<date>', 'leave out what was reported after this date', {
    usual: 'the last report',
  }),
  rows: option(z.enum(['counts', 'people', 'reports', 'snapshots']), '<kind>', 'what each row stands for', {
    label: 'Rows are',
  }),
  placeColumn: option(z.string(), '<name>', 'the column of places'),
  dateOrder: option(z.enum(['dmy', 'mdy', 'ymd']), '<order>', 'the order of day, month and year'),
  weeks: option(z.enum(['iso', 'mmwr']), '<system>', 'how weeks are numbered'),
  dateMarks: option(z.enum(['start', 'end']), '<day>', 'which day of its week or month a date is', {
    label: 'Dates mark the',
  }),
  decimal: option(z.enum(['point', 'comma']), '<mark>', 'the decimal mark'),
  missing: option(z.enum(['zero']), '<as>', 'days without a report had no new counts', {
    label: 'Missing days',
    usual: 'they stay missing',
  }),
  encoding: option(z.string(), '<name>', 'such as windows-1251 or gbk'),
  sheet: option(z.string(), '<name>', 'the only sheet of a workbook to read', { usual: 'all' }),
  start: option(z.string(), '<date>', 'the date of the first row, in a file without dates', {
    label: 'Date of the first row',
  }),
};

/** Running totals, new counts, or a level such as people in bed. */
export type CountKind = 'cumulative' | 'new' | 'level';
/** The count of a date; a person; the cases of a date that were reported on another; or those known by then. */
export type RowKind = 'counts' | 'people' | 'reports' | 'snapshots';
/** The order of day, month and year in a date. */
export type DateOrder = 'dmy' | 'mdy' | 'ymd';
/** ISO 8601 weeks from Monday, or epidemiological weeks from Sunday. */
export type WeekSystem = 'iso' | 'mmwr';

export const ROLES = ['cases', 'deaths', 'recovered'] as const;
/** What a column counts. */
export type CountRole = (typeof ROLES)[number];

/** A table of reported counts: CSV, TSV or xlsx, perhaps gzipped. */
export interface DataFile {
  /** What messages call it. */
  readonly name: string;
  /** Its bytes, or its text. */
  readonly content: Uint8Array | string;
  /** What the file counts, if it has one column of counts and nothing in it says so. */
  readonly role?: CountRole;
}

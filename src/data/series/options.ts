import * as z from 'zod';
import type { Shape } from '../../base/arguments.ts';
import { option } from '../../base/options.ts';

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
  /** The column of places. */
  readonly placeColumn?: string;
  /** What the column of cases holds. A `level`, such as people in bed, is neither differenced nor corrected. */
  readonly counts?: CountKind;
  /** The order of day, month and year. */
  readonly dateOrder?: DateOrder;
  /** How weeks are numbered. */
  readonly weeks?: WeekSystem;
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

export const READ_OPTIONS: Shape<ReadOptions> = {
  column: option(z.string(), '<name>', 'the column of cases'),
  counts: option(z.enum(['cumulative', 'new', 'level']), '<kind>', 'what the column of cases holds'),
  deathsColumn: option(z.string(), '<name>', 'the column of deaths'),
  recoveredColumn: option(z.string(), '<name>', 'the column of the recovered'),
  dateColumn: option(z.string(), '<name>', 'the column of dates'),
  placeColumn: option(z.string(), '<name>', 'the column of places'),
  dateOrder: option(z.enum(['dmy', 'mdy', 'ymd']), '<order>', 'the order of day, month and year'),
  weeks: option(z.enum(['iso', 'mmwr']), '<system>', 'how weeks are numbered'),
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

/** What a user can say about a file when it does not say so itself. Each has a flag of the same name. */
export interface ReadOptions {
  /** The column of cases, or of whatever is to be analysed in their place. */
  readonly column?: string;
  readonly deathsColumn?: string;
  readonly recoveredColumn?: string;
  readonly dateColumn?: string;
  readonly placeColumn?: string;
  /** What the column of cases holds. A `level`, such as people in bed, is neither differenced nor corrected. */
  readonly counts?: Kind;
  readonly dateOrder?: DateOrder;
  readonly weeks?: WeekSystem;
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

export type Kind = 'cumulative' | 'new' | 'level';
export type DateOrder = 'dmy' | 'mdy' | 'ymd';
export type WeekSystem = 'iso' | 'mmwr';

export const ROLES = ['cases', 'deaths', 'recovered'] as const;
export type Role = (typeof ROLES)[number];

export interface DataFile {
  readonly name: string;
  readonly content: Uint8Array | string;
  /** What the file counts, if it has one column of counts and nothing in it says so. */
  readonly role?: Role;
}

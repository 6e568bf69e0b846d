/** The dates of a series. */
import { formatDate } from '../../base/dates.ts';

/** Evenly spaced days or weeks. */
export interface Calendar {
  /** Days since 1970, or the file's own day number if it is not `dated`. */
  readonly start: number;
  readonly stepDays: number;
  readonly length: number;
  readonly dated: boolean;
}

export function labelOfDay(day: number, dated: boolean): string {
  return dated ? formatDate(day) : `day ${day}`;
}

/** The reporting triangle: for each period, the cases that were known after each number of days. */
import { dayAt, indexAt } from '../../data/series/calendar.ts';
import type { Series } from '../../data/series/dataset.ts';
import type { Reports } from '../../data/series/reports.ts';
import type { Report } from '../../data/series/variables.ts';

/** Snapshots further apart do not show when the reports between them came. */
const LONGEST_GAP_DAYS = 7;

export class Triangle {
  /** The first day of each period. Ages count from it. */
  readonly starts: readonly number[];
  readonly stepDays: number;
  /** The greatest age at which reports are expected. */
  readonly oldest: number;
  /** By period and age, the cases known. Undefined for a period without a count. */
  private readonly known: (Float64Array | undefined)[];
  private readonly snapshots: readonly number[] | undefined;
  private readonly watched = new Set<number>();

  /** `maxDelay` counts from the last day of a period. */
  constructor(series: Series, list: readonly Report[], { snapshots }: Reports, maxDelay: number) {
    this.stepDays = series.period.days;
    this.oldest = maxDelay + this.stepDays - 1;
    this.starts = Array.from({ length: series.length }, (_, row) => dayAt(series, row - 1) + 1);
    this.known = Array.from(series.cases.published, (count) =>
      Number.isNaN(count) ? undefined : new Float64Array(this.oldest + 1),
    );
    for (const { day, reported, count } of list) {
      const row = indexAt(series, day);
      const known = this.known[row];
      if (known) for (let age = reported - this.starts[row]; age <= this.oldest; age++) known[age] += count;
    }
    this.snapshots = snapshots;
    snapshots?.forEach((day, i) => {
      if (day - snapshots[i - 1] <= LONGEST_GAP_DAYS)
        for (let each = snapshots[i - 1] + 1; each <= day; each++) this.watched.add(each);
    });
  }

  get hasSnapshots(): boolean {
    return this.snapshots !== undefined;
  }

  has(row: number): boolean {
    return this.known[row] !== undefined;
  }

  /** The cases of a period that were known on a day, leaving out those that took longer than the longest delay. */
  knownOn(row: number, day: number): number {
    return this.known[row]?.[Math.min(this.oldest, day - this.starts[row])] ?? 0;
  }

  /** Whether the file shows what was reported on this day, be it nothing. */
  isWatched(day: number): boolean {
    return !this.snapshots || this.watched.has(day);
  }

  /** Whether a nowcast could have been made from fresh counts on this day. */
  isIssued(day: number): boolean {
    return this.snapshots?.includes(day) ?? true;
  }

  /** The last period that had begun by a day. */
  lastRowOn(day: number): number {
    return Math.min(this.starts.length - 1, Math.floor((day - this.starts[0]) / this.stepDays));
  }
}

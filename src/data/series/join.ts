/** Adding places up, and joining files end to end. */
import { formatNumber } from '../../base/format.ts';
import { InputError, mention } from '../../base/problem.ts';
import type { Group } from './groups.ts';
import type { CountKind } from './options.ts';
import { distinctDays } from './spacing.ts';
import type { Table } from './table.ts';
import type { Points } from './variables.ts';
import { type Calendar, indexAt, labelOfDay } from './calendar.ts';

/** One variable of one place, from one file. */
export interface Piece {
  readonly table: Table;
  /** Those that were added up. */
  readonly groups: readonly Group[];
  readonly column: string;
  readonly kind: CountKind;
  readonly points: Points;
  /** It holds a rate or an average, and no number of people. */
  readonly isDerived: boolean;
  readonly isInDoubt: boolean;
}

/** `partial` counts the days on which a series that had begun gave nothing. A cumulative one keeps its last total. */
export function addUp(parts: readonly Points[], kind: CountKind): { points: Points; partial: number } {
  if (parts.length === 1) return { points: parts[0], partial: 0 };
  const reported = new Set<number>();
  for (const points of parts) for (const day of points.keys()) reported.add(day);
  const days = distinctDays(reported);
  const latest = parts.map(() => NaN);
  const points = new Map<number, number>();
  let partial = 0;
  for (const day of days) {
    let [total, reporting, silent] = [0, 0, 0];
    for (let i = 0; i < parts.length; i++) {
      const value = parts[i].get(day) ?? NaN;
      if (!Number.isNaN(value)) {
        total += latest[i] = value;
        reporting++;
      } else if (!Number.isNaN(latest[i])) {
        if (kind === 'cumulative') total += latest[i];
        silent++;
      }
    }
    points.set(day, reporting > 0 ? total : NaN);
    if (reporting > 0 && silent > 0) partial++;
  }
  return { points, partial };
}

/** One value for each date of the calendar. Files may overlap as long as they agree. */
export function joined(pieces: readonly Piece[], calendar: Calendar): Float64Array {
  const { length, dated } = calendar;
  const values = new Float64Array(length).fill(NaN);
  for (const {
    table: { file },
    column,
    kind,
    points,
  } of pieces) {
    const refuse = (cause: string, fix: string): never => {
      throw new InputError({ cause, fix, place: { file } });
    };
    if (kind !== pieces[0].kind)
      refuse(
        `"${column}" seems ${kind} here and ${pieces[0].kind} in ${pieces[0].table.file}`,
        `Say which it is with ${mention('counts')}.`,
      );
    for (const [day, value] of points) {
      const index = indexAt(calendar, day);
      if (Number.isNaN(value)) continue;
      if (!Number.isNaN(values[index]) && Math.abs(values[index] - value) > 1e-9 * Math.abs(value)) {
        const cause = `"${column}" is ${formatNumber(value, 9)} on ${labelOfDay(day, dated)}, and an earlier file or sheet has ${formatNumber(values[index], 9)}`;
        refuse(cause, `Leave one out. If they count different things, say so with ${mention('role')}.`);
      }
      values[index] = value;
    }
  }
  return values;
}

/** Adding places up, and joining files end to end. */
import { formatNumber } from '../../base/format.ts';
import { InputError, mention } from '../../base/problem.ts';
import { sum } from '../../math/statistics.ts';
import type { Group } from './groups.ts';
import type { CountKind } from './options.ts';
import type { Table } from './table.ts';
import type { Points } from './variables.ts';
import { type Calendar, labelOfDay } from './calendar.ts';

/** One variable of one place, from one file. */
export interface Piece {
  readonly table: Table;
  /** Those that were added up. */
  readonly groups: readonly Group[];
  readonly column: string;
  readonly kind: CountKind;
  readonly points: Points;
}

const LONGEST_STEP_DAYS = 13;

function daysOf(parts: readonly Points[]): number[] {
  const days = new Set<number>();
  for (const points of parts) for (const day of points.keys()) days.add(day);
  return [...days].sort((a, b) => a - b);
}

/** `partial` counts the days on which a series that had begun gave nothing. A cumulative one keeps its last total. */
export function addUp(parts: readonly Points[], kind: CountKind): { points: Points; partial: number } {
  if (parts.length === 1) return { points: parts[0], partial: 0 };
  const days = daysOf(parts);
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

/** Finds a total that is named like any place, by its being the sum of the others from day to day. */
export function withoutHiddenTotal(
  all: readonly Points[],
  kind: CountKind,
): { parts: readonly Points[]; total?: number } {
  if (all.length < 3) return { parts: all };
  const sizes = all.map((points) => sum([...points.values()].map((value) => value || 0)));
  const total = sizes.indexOf(Math.max(...sizes));
  const rest = addUp(all.toSpliced(total, 1), kind).points;
  const apart = sum([...rest].map(([day, value]) => Math.abs((value || 0) - (all[total].get(day) || 0))));
  return sizes[total] > 0 && apart <= 0.03 * sizes[total] ? { parts: [all[total]], total } : { parts: all };
}

/** Weekly if every date falls on the same weekday, and otherwise daily. */
export function calendarOf(pieces: readonly Piece[], dated: boolean): Calendar {
  const days = daysOf(pieces.map(({ points }) => points));
  const gaps = days
    .slice(1)
    .map((day, i) => day - days[i])
    .sort((a, b) => a - b);
  const usual = gaps[(gaps.length - 1) >> 1];
  const refuse = (cause: string, fix: string): never => {
    throw new InputError({ cause, fix, place: { file: pieces[0].table.file } });
  };
  if (usual > LONGEST_STEP_DAYS && gaps.length > 1)
    refuse(
      `the dates are usually ${usual} days apart`,
      `Use daily or weekly counts, and check ${mention('dateOrder')}.`,
    );
  const stepDays = gaps.length > 0 && gaps.every((gap) => gap % 7 === 0) ? 7 : 1;
  const stray = days.find((day, i) => i > 0 && (day - days[i - 1]) % 7 !== 0);
  if (usual === 7 && stray !== undefined && pieces.some(({ kind }) => kind === 'new'))
    refuse(
      `the counts are weekly, but ${labelOfDay(stray, dated)} falls on another weekday`,
      'Date every week by the same weekday, or use cumulative counts.',
    );
  return { start: days[0], stepDays, length: (days[days.length - 1] - days[0]) / stepDays + 1, dated };
}

/** One value for each date of the calendar. Files may overlap as long as they agree. */
export function joined(pieces: readonly Piece[], { start, stepDays, length, dated }: Calendar): Float64Array {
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
      const index = (day - start) / stepDays;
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

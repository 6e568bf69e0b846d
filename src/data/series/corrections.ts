/** From counts as published to new counts. docs/data.md states these rules for users. */
import { formatNumber } from '../../base/format.ts';
import type { CountKind } from './options.ts';

/** The ways in which reported counts depart from a plain record. */
export type IrregularityKind = 'opening' | 'correction' | 'reset' | 'dump' | 'gap';

export interface Irregularity {
  readonly kind: IrregularityKind;
  /** The position in the series. */
  readonly index: number;
  readonly size: number;
  /** What happened, and what was done about it. */
  readonly text: string;
}

/** Every array has one value for each day or week, and NaN where it is missing. */
export interface Counts {
  readonly column: string;
  readonly kind: CountKind;
  /** The values as published. */
  readonly published: Float64Array;
  /** New counts before corrections, so some may be negative. */
  readonly raw: Float64Array;
  /** New counts after corrections. For a level, the level. */
  readonly values: Float64Array;
  /** The count before the series begins, where a cumulative one shows it. */
  readonly opening: number;
  readonly irregularities: readonly Irregularity[];
}

const LEAST_RESET = 10;
const DUMP = { least: 50, timesNeighbours: 3, reachDays: 14 };

export function countsOf(column: string, kind: CountKind, published: Float64Array, stepDays: number): Counts {
  if (kind === 'level')
    return { column, kind, published, raw: published, values: published, opening: 0, irregularities: [] };
  const found: Irregularity[] = [];
  const { raw, opening } =
    kind === 'cumulative' ? differenced(published, found) : { raw: published, opening: 0 };
  const { values, unplaced } = corrected(raw, kind, found);
  findDumps(values, stepDays, found);
  const irregularities = found.sort((a, b) => a.index - b.index);
  return { column, kind, published, raw, values, opening: Math.max(0, opening - unplaced), irregularities };
}

function present(values: Float64Array): number[] {
  const indices: number[] = [];
  for (let i = 0; i < values.length; i++) if (!Number.isNaN(values[i])) indices.push(i);
  return indices;
}

function differenced(totals: Float64Array, found: Irregularity[]): { raw: Float64Array; opening: number } {
  const raw = new Float64Array(totals.length).fill(NaN);
  const reported = present(totals);
  let [previous, previousAt] = [0, -1];
  let isReset = false;
  reported.forEach((index, position) => {
    const total = totals[index];
    if (!isReset && previous >= LEAST_RESET && total <= 0.1 * previous) {
      isReset = true;
      const later = reported.slice(position).map((i) => totals[i]);
      const next = later.find(
        (value, i) => value > 0 && (i > 0 || later.length === 1 || later[1] < previous / 2),
      );
      const outcome =
        next === undefined
          ? 'missing from here on'
          : next < previous / 2
            ? 'counting starts again'
            : 'missing until it resumes';
      found.push({
        kind: 'reset',
        index,
        size: -previous,
        text: `the total falls from ${formatNumber(previous)} to ${formatNumber(total)}; ${outcome}`,
      });
      if (next !== total) return;
    }
    if (isReset && total === 0) return;
    const restarts = isReset && total < previous / 2;
    raw[index] = tidy(total - (restarts ? 0 : previous));
    if (previousAt >= 0 && index - previousAt > 1 && raw[index] > 0 && !restarts) {
      const text = `${formatNumber(raw[index])} built up over ${index - previousAt} periods without a report; kept on this date`;
      found.push({ kind: 'gap', index, size: raw[index], text });
    }
    [previous, previousAt, isReset] = [total, index, false];
  });
  // A first total far above the counts that follow includes earlier cases, and is no count for one day.
  const [first, ...next] = present(raw).slice(0, 8);
  const opening = raw[first] > Math.max(20, ...next.map((i) => 3 * raw[i])) ? raw[first] : 0;
  if (opening > 0) {
    raw[first] = NaN;
    found.push({
      kind: 'opening',
      index: first,
      size: opening,
      text: `the series opens at ${formatNumber(opening)}; not counted as new`,
    });
  }
  return { raw, opening };
}

/** Drops the last bits that subtracting fractional totals leaves. */
function tidy(value: number): number {
  return Number.isInteger(value) ? value : Math.round(value * 1e8) / 1e8;
}

function corrected(
  raw: Float64Array,
  kind: CountKind,
  found: Irregularity[],
): { values: Float64Array; unplaced: number } {
  const values = raw.slice();
  const reported = present(raw);
  let unplaced = 0;
  reported.forEach((index, position) => {
    const size = values[index];
    if (size >= 0) return;
    values[index] = 0;
    const next = reported.at(position + 1);
    const note = (outcome: string): number =>
      found.push({
        kind: 'correction',
        index,
        size,
        text: `${kind === 'new' ? 'a count of' : 'the total changes by'} ${formatNumber(size)}; ${outcome}`,
      });
    if (next !== undefined && values[next] >= -size) {
      values[next] = tidy(values[next] + size);
      note('set against the next report');
      return;
    }
    let [owed, back] = [-size, position];
    while (owed > 0 && back > 0) {
      const earlier = reported[--back];
      const taken = Math.min(owed, values[earlier]);
      [values[earlier], owed] = [tidy(values[earlier] - taken), tidy(owed - taken)];
    }
    unplaced += owed;
    note(
      position - back === 1
        ? 'taken from the report before'
        : `taken from the ${position - back} reports before`,
    );
  });
  return { values, unplaced };
}

/** Comparing with the largest neighbour, not the usual one, leaves weekly reporting rhythms alone. */
function findDumps(values: Float64Array, stepDays: number, found: Irregularity[]): void {
  const reach = Math.max(3, Math.round(DUMP.reachDays / stepDays));
  const explained = new Set(found.filter(({ kind }) => kind === 'gap').map(({ index }) => index));
  values.forEach((size, index) => {
    if (!(size >= DUMP.least) || explained.has(index)) return;
    let largest = -Infinity;
    for (let i = Math.max(0, index - reach); i <= index + reach; i++)
      if (i !== index && values[i] > largest) largest = values[i];
    if (largest < 0 || size <= DUMP.timesNeighbours * largest) return;
    const text = `${formatNumber(size)} at once, where no report nearby is above ${formatNumber(largest)}; kept on this date`;
    found.push({ kind: 'dump', index, size, text });
  });
}

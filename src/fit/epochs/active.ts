/** Active cases, from whatever a series holds. */
import { dayAt } from '../../data/series/calendar.ts';
import type { Series } from '../../data/series/dataset.ts';
import { sum } from '../../math/statistics.ts';
import type { ActiveRule } from '../options.ts';
import { dailyCounts } from '../window.ts';

/** A series that opens with no more daily cases than this is taken to have had none before. */
const QUIET_START = 10;

/** For each date of the series, its active cases and all its cases so far. NaN where they cannot be known. */
export function activeCases(
  series: Series,
  infectiousDays: number,
  rule: ActiveRule,
): { active: Float64Array; cumulative: Float64Array } {
  const { values, kind, opening } = series.cases;
  if (kind === 'level')
    return { active: values.map((value) => (value >= 0 ? value : NaN)), cumulative: values };
  const { start, counts } = dailyCounts(series, series.cases);
  const opens = counts.findIndex((count) => !Number.isNaN(count));
  const isWhole = opening === 0 && counts[opens] <= QUIET_START;
  const daily =
    rule === 'window'
      ? windowed(counts, opens, infectiousDays)
      : decayed(counts, opens, infectiousDays, isWhole);
  if (!isWhole) daily.fill(NaN, 0, opens + Math.ceil(infectiousDays) - 1);
  let total = opening;
  return {
    active: values.map((value, index) => (Number.isNaN(value) ? NaN : daily[dayAt(series, index) - start])),
    cumulative: values.map((value) => (total += value || 0)),
  };
}

function windowed(counts: Float64Array, opens: number, days: number): Float64Array {
  return counts.map((_, day) => {
    let total = 0;
    for (let lag = 0; lag < days && day - lag >= opens; lag++)
      total += counts[day - lag] * Math.min(1, days - lag);
    return total;
  });
}

function decayed(counts: Float64Array, opens: number, days: number, isWhole: boolean): Float64Array {
  const stays = Math.exp(-1 / days);
  let active = isWhole ? 0 : openingStock(counts.subarray(opens, opens + 14), days);
  let [latest, missedOn] = [0, -Infinity];
  return counts.map((count, day) => {
    if (day < opens) return NaN;
    if (Number.isNaN(count)) missedOn = day;
    else latest = count;
    active = active * stays + latest * days * (1 - stays);
    return day - missedOn < days ? NaN : active;
  });
}

/** The active cases on the eve of a series that opens in mid-epidemic, had its first growth held before. */
function openingStock(fortnight: Float64Array, days: number): number {
  const [first, second] = [fortnight.subarray(0, 7), fortnight.subarray(7)].map(
    (week) => sum(week.map((count) => count || 0)) / 7,
  );
  const growth = first > 0 && second > 0 ? Math.max(-0.5 / days, Math.log(second / first) / 7) : 0;
  return (first * Math.exp(-3.5 * growth)) / (growth + 1 / days);
}

/** The greatest value that a series can take, and the scale on which forecasts stay below it. */
import { formatDate } from '../../base/dates.ts';
import { formatNumber } from '../../base/format.ts';
import { mention, type Problem, refuse } from '../../base/problem.ts';
import type { Series } from '../../data/series/dataset.ts';
import { Vocabulary } from '../../data/series/words.ts';
import { about } from '../window.ts';
import { areCounts, type Week } from './weeks.ts';

const SHARE = new Vocabulary(
  'proportion prop share fraction positivity percent percentage pct perc porcentaje pourcentage anteil',
);
const PERCENT = new Vocabulary('percent percentage pct perc porcentaje pourcentage prozent');
/** What may lie below 1 so far, and has no bound. */
const UNBOUNDED = new Vocabulary('per rate ratio incidence index change growth r rt average avg mean');
/** Keeps the odds finite at the maximum itself. */
const HEADROOM = 1.01;

/** As given; or else 100 for a percentage, and 1 for a proportion. */
export function maximumOf(
  series: Series,
  weeks: readonly Week[],
  given: number | undefined,
): { maximum?: number; warnings: Problem[] } {
  const { column, kind } = series.cases;
  const above = (bound: number): Week | undefined => weeks.find(({ value }) => value > bound);
  if (given !== undefined) {
    const week = above(given);
    if (week)
      refuse(
        `"${column}"${about(series)} is ${formatNumber(week.value)} in the week to ${formatDate(week.end)}, above its maximum of ${given}`,
        `Check ${mention('maximum')} and ${mention('column')}.`,
      );
    return { maximum: given, warnings: [] };
  }
  if (kind !== 'level' || above(100)) return { warnings: [] };
  const hasPercentSign = column.includes('%') || series.notes.some((note) => note.includes('its unit "%"'));
  if (hasPercentSign || PERCENT.isIn(column)) return { maximum: 100, warnings: [] };
  const isShare = SHARE.isIn(column);
  if (isShare && above(1)) return { maximum: 100, warnings: [] };
  if (!isShare && (above(1) || areCounts(weeks) || UNBOUNDED.isIn(column))) return { warnings: [] };
  const cause = `"${column}" never exceeds 1, so it is forecast as a proportion`;
  return {
    maximum: 1,
    warnings: /prop|fraction/i.test(column) ? [] : [{ cause, fix: `If it can, give ${mention('maximum')}.` }],
  };
}

/** Each value over the share of the maximum that is left, which changes small values little and has no bound. */
export function asOdds(weeks: readonly Week[], maximum: number | undefined): readonly Week[] {
  if (maximum === undefined) return weeks;
  const odds = (value: number): number => value / (1 - Math.min(value, maximum) / (HEADROOM * maximum));
  return weeks.map((week) => ({
    ...week,
    observed: odds(week.observed),
    value: odds(week.value),
    days: undefined,
  }));
}

export function fromOdds(odds: number, maximum = Infinity): number {
  return Math.min(maximum, odds / (1 + odds / (HEADROOM * maximum)));
}

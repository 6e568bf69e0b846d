/** Counts by date of onset or of test fall away at their end, because the latest cases are not reported yet. */
import { countOf, formatPercent } from '../base/format.ts';
import { mention, type Problem } from '../base/problem.ts';
import { dayAt } from '../data/series/calendar.ts';
import type { Series } from '../data/series/dataset.ts';
import { sum } from '../math/statistics.ts';
import { about, whenOf } from './window.ts';

const LEAST_EXPECTED = 10;
/** The last counts must be below this share of what is expected, and so many SDs below it. */
const SHORTFALL = { share: 0.6, sds: 3.5 };
/** Going back from the end, counts are suspect until one reaches this share. */
const NEARLY_COMPLETE = 0.8;

/**
 * Sets each of the last counts against that of a week before, times the growth of the weeks before that.
 */
export function incompleteEnd(
  series: Series,
  what = 'the last estimates of R',
  remedy = `give their delay with ${mention('truncation')}`,
): Problem[] {
  const { values } = series.cases;
  const week = 7 / series.period.days;
  const last = values.findLastIndex((value) => !Number.isNaN(value));
  const tested = Math.min(week, Math.floor((last - week) / 2));
  const earlier = [...values.keys()]
    .filter((i) => i <= last - tested && values[i] + values[i - week] >= 0)
    .slice(week === 1 ? -4 : -14);
  if (tested < 1 || earlier.length < 3) return [];
  const total = (positions: readonly number[], back = 0): number =>
    sum(positions.map((i) => values[i - back]));
  const growth = (total(earlier) + 1) / (total(earlier, week) + 1);
  // On the scale of square roots, a Poisson count has the same variance whatever its mean.
  const deviate = (positions: readonly number[]): number =>
    (2 * (Math.sqrt(total(positions)) - Math.sqrt(growth * total(positions, week)))) / Math.sqrt(1 + growth);
  const scatter = Math.max(1, Math.sqrt(sum(earlier.map((i) => deviate([i]) ** 2)) / (earlier.length - 1)));
  let short: number[] = [];
  for (let i = last; i > last - tested && values[i] <= NEARLY_COMPLETE * growth * values[i - week]; i--)
    short = [i, ...short];
  const isShort = (positions: readonly number[]): boolean => {
    const expected = growth * total(positions, week);
    return (
      expected >= LEAST_EXPECTED &&
      total(positions) < SHORTFALL.share * expected &&
      deviate(positions) < -SHORTFALL.sds * scatter
    );
  };
  if (!short.some((_, i) => isShort(short.slice(i)))) return [];
  const from = dayAt(series, short[0] - 1) + 1;
  const share = Number((total(short) / (growth * total(short, week))).toFixed(2));
  return [
    {
      cause: `the series${about(series)} looks incomplete at its end: the last ${short.length > 1 ? countOf(short.length, series.period.name) : series.period.name} had ${formatPercent(share)} of the cases that the trend implies, so ${what} may be far too low`,
      fix: `If cases are still being reported, ${remedy}, or stop earlier with ${mention('to', whenOf(series, from - 1))}.`,
    },
  ];
}

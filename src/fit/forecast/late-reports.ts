/** Where the data say when counts were reported, a forecast starts from what the last weeks will come to. */
import { parseDate } from '../../base/dates.ts';
import { countOf, formatNumber } from '../../base/format.ts';
import { InputError, type Problem } from '../../base/problem.ts';
import type { Series } from '../../data/series/dataset.ts';
import { NORMAL_975, sum } from '../../math/statistics.ts';
import { incompleteEnd } from '../incomplete.ts';
import { nowcast, type Nowcast } from '../nowcast/nowcast.ts';
import { about } from '../window.ts';
import type { Week } from './weeks.ts';

/** A week that is expected to grow by less is taken as it stands. */
const LEAST_GROWTH = 0.01;

export function withLateReports(
  series: Series,
  weeks: readonly Week[],
): { weeks: readonly Week[]; warnings: Problem[] } {
  if (series.cases.kind !== 'new') return { weeks, warnings: [] };
  if (!series.reports)
    return { weeks, warnings: incompleteEnd(series, 'the forecast', 'give their dates of report') };
  let days: Nowcast['days'];
  try {
    ({ days } = nowcast(series, {}));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return {
      weeks,
      warnings: [{ cause: `the forecast takes the last counts as complete, as ${error.problem.cause}` }],
    };
  }
  const byDay = new Map(days.map((each) => [parseDate(each.date), each]));
  const completed = weeks.map((week): Week => {
    const own = Array.from({ length: 7 }, (_, i) => byDay.get(week.end - 6 + i));
    const coming = own.map((each) => (each ? each.median - each.reported : 0));
    const more = sum(coming);
    if (!(more > LEAST_GROWTH * week.value)) return week;
    // The errors of a week's days are taken to go together.
    const sd = sum(own.map((each) => (each ? each.ci95[1] - each.ci95[0] : 0))) / (2 * NORMAL_975);
    return {
      end: week.end,
      observed: week.observed + more,
      value: week.value + more,
      days: week.days?.map((count, i) => count + coming[i]),
      nowcastError: sd / (week.value + more + 1),
    };
  });
  const changed = completed.filter((week, i) => week !== weeks[i]).length;
  const [before, after] = [weeks, completed].map((each) => formatNumber(each[each.length - 1].value));
  const cause = `the forecast${about(series)} starts from a nowcast of ${countOf(changed, 'week')}; the last has ${before} so far, and is taken as ${after}`;
  return { weeks: completed, warnings: changed > 0 ? [{ cause }] : [] };
}

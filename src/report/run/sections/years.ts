/** Infections in each year of a long run. */
import { formatDate, parseDate } from '../../../base/dates.ts';
import type { CaseResult } from '../../../ensemble/result.ts';
import { yearlyChart } from '../../charts/yearly.ts';
import { figures, type Section } from '../../html.ts';
import { caseStrokes, type Drawing, hasSpread, sharedStart } from './shared.ts';

const LEAST_YEARS = 4;

export function yearsSection({ document, cases }: Drawing): Section | undefined {
  const start = sharedStart(cases);
  const strokes = caseStrokes(cases);
  const series = cases
    .map((each, i) => ({ label: each.name, ...strokes[i], totals: yearlyInfections(each, start) }))
    .filter(({ totals }) => totals.size >= LEAST_YEARS);
  if (series.length === 0) return undefined;
  const note = [
    start ? 'Whole calendar years.' : 'Whole years of 365 days.',
    cases.some(hasSpread) && 'Means over replicates.',
  ];
  const options = { yLabel: 'Infections in the year', note: note.filter(Boolean).join(' ') };
  return {
    title: 'Year by year',
    content: figures([yearlyChart(document, 'Infections in each year', series, options)]),
  };
}

/** By calendar year, or without a calendar by the year of the run, from 1. */
function yearlyInfections(
  { daily, description }: CaseResult,
  start: string | undefined,
): Map<number, number> {
  const totals = new Map<number, number>();
  if (!Object.hasOwn(daily, 'new_infections')) return totals;
  const origin = start === undefined ? undefined : parseDate(start);
  const yearOf = (day: number): number =>
    origin === undefined ? Math.floor(day / 365) + 1 : Number.parseInt(formatDate(origin + day));
  // A day's value is for the day that ends there.
  for (let day = 0; day < description.days; day++)
    totals.set(yearOf(day), (totals.get(yearOf(day)) ?? 0) + daily.new_infections.mean[day + 1]);
  for (const outside of [-1, description.days]) totals.delete(yearOf(outside));
  return totals;
}

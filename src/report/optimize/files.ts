/** The tidy tables that `optimize` writes. */
import type { MetricSummary } from '../../ensemble/result.ts';
import type { BestPeople, BestSettings, Optimum } from '../../optimize/result.ts';
import { csvLine } from '../csv.ts';
import { asMean } from '../estimates.ts';

export function optimumFiles(optimum: Optimum): Record<string, string[]> {
  return optimum.kind === 'people' ? peopleFiles(optimum) : { 'tried.csv': triedCsv(optimum) };
}

function estimate({ mean, ci95 }: MetricSummary): (number | undefined)[] {
  return [mean ?? undefined, ci95?.[0], ci95?.[1]];
}

function headings(name: string): string[] {
  return [name, `${name}_low`, `${name}_high`];
}

function triedCsv({ best, constraints, search, quantile }: BestSettings): string[] {
  const measured = [
    'objective',
    ...constraints.map((_, i) => `constraint_${i + 1}`),
    ...(quantile ? ['quantile'] : []),
  ];
  return [
    [...Object.keys(best), 'feasible', ...measured.flatMap(headings)],
    ...search.tried.map((each) => [
      ...Object.values(each.values),
      String(each.feasible),
      ...[each.objective, ...each.constraints, ...(each.quantile ? [asMean(each.quantile)] : [])].flatMap(
        estimate,
      ),
    ]),
  ].map(csvLine);
}

function peopleFiles({ people, budgets }: BestPeople): Record<string, string[]> {
  return {
    'people.csv': [
      ['rank', 'person', 'contacts', 'distance', 'group'],
      ...people.map(({ person, contacts, distance, group }, i) => [
        i + 1,
        person,
        contacts,
        distance ?? undefined,
        group,
      ]),
    ].map(csvLine),
    'budgets.csv': [
      ['case', 'budget', ...headings('objective')],
      ...Object.entries(budgets).flatMap(([name, points]) =>
        points.map(({ budget, objective }) => [name, budget, ...estimate(objective)]),
      ),
    ].map(csvLine),
  };
}

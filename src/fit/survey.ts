/** What `epiloom data` shows: how files were read, and their series. */
import { listOf } from '../base/format.ts';
import { InputError, type Problem, reworded } from '../base/problem.ts';
import type { Dataset, Series } from '../data/series/dataset.ts';
import { describeSeries, type SeriesSummary } from './describe.ts';
import { study, type Study, type StudyOptions } from './study.ts';

export interface Survey extends Study<undefined> {
  /** When no place was asked for, every place in the files, largest first. */
  overview: { place: string; cases: number | null; latest: number | null; deaths: number | null }[];
  /** The series to chart side by side. */
  compared: SeriesSummary[];
}

const MOST_COMPARED = 6;

type Take = (place?: string) => Series;

function warningOf(unlisted: Study<undefined>['failed']): Problem[] {
  const names = unlisted.slice(0, MOST_COMPARED).map(({ name }) => name);
  const more = unlisted.length > names.length ? [`${unlisted.length - names.length} more`] : [];
  const who = `${listOf([...names, ...more])} ${unlisted.length > 1 ? 'are' : 'is'}`;
  return unlisted.slice(0, 1).map(({ cause, fix }) => ({ cause: `${who} not listed: ${cause}`, fix }));
}

/** `take` gives the series that were asked for, and `takeEach` those of the overview. */
export function survey(
  dataset: Dataset,
  options: StudyOptions,
  take: Take = (place) => dataset.series(place),
  takeEach = take,
): Survey {
  const isWhole = !options.places?.length;
  // A table of populations need not hold every place, nor their total.
  const orAsRead =
    (first: Take): Take =>
    (place) => {
      try {
        return first(place);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        return dataset.series(place);
      }
    };
  const names = isWhole ? dataset.places() : [];
  const unlisted: Study<undefined>['failed'] = [];
  const each = (names.length > 1 ? names : []).flatMap((name) => {
    try {
      return [describeSeries(orAsRead(takeEach)(name), options)];
    } catch (error) {
      // A place that cannot be shown is no reason to refuse the file, but is accounted for.
      if (!(error instanceof InputError) || error.problem.place?.line !== undefined) throw error;
      unlisted.push({ name, ...error.problem });
      return [];
    }
  });
  const total = ({ counts }: SeriesSummary, role: string): number | null =>
    counts.find(({ name }) => name === role)?.total ?? null;
  each.sort((a, b) => (total(b, 'cases') ?? 0) - (total(a, 'cases') ?? 0));
  const isLevel = each[0]?.counts[0].kind === 'level';
  const places = isWhole && dataset.needsPlace() ? [isLevel ? each[0].place : 'total'] : options.places;
  const chosen = study(
    dataset,
    { ...options, places },
    () => undefined,
    each.length > 0 ? orAsRead(take) : take,
  );
  return {
    ...chosen,
    warnings: [
      ...chosen.warnings,
      ...warningOf(unlisted).map((warning) => reworded(warning, options.wording)),
    ],
    overview: each.map((data) => ({
      place: data.place,
      cases: total(data, 'cases'),
      latest: data.series.findLast(({ new_cases }) => new_cases !== null)?.new_cases ?? null,
      deaths: total(data, 'deaths'),
    })),
    compared: each.length > 0 ? each.slice(0, MOST_COMPARED) : chosen.places.map(({ data }) => data),
  };
}

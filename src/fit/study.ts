/** One fit for each of several places, with the data behind it. */
import { listOf } from '../base/format.ts';
import { InputError, mention, type Problem, reworded, type Wording, refuse } from '../base/problem.ts';
import type { Dataset, Series } from '../data/series/dataset.ts';
import { describeSeries, type SeriesSummary } from './describe.ts';
import type { WindowOptions } from './options.ts';

export interface Study<Fit> {
  files: { file: string; notes: string[] }[];
  places: { data: SeriesSummary; fit: Fit }[];
  /** The places that could not be fitted, and why. */
  failed: (Problem & { name: string })[];
  /** From reading. Each fit has its own. */
  warnings: Problem[];
}

export interface StudyOptions extends WindowOptions {
  /** Names or codes, alone or separated by commas. "all" is every place, and "total" their sum. */
  readonly places?: readonly string[];
  /** What the problems that are found call options. */
  readonly wording: Wording;
  /** Called before each place. */
  readonly onPlace?: (done: number, total: number) => void;
}

export function placesOf(dataset: Dataset, asked: readonly string[]): string[] {
  const places = asked.flatMap((text) => {
    if (text.toLowerCase() === 'all' && dataset.places().length > 0) return dataset.places();
    return dataset.has(text) ? [text] : text.split(',').map((part) => part.trim());
  });
  return [...new Set(places)];
}

/** Refuses to add places up unasked. */
export function expectOnePlace(dataset: Dataset, advice: string): void {
  if (!dataset.needsPlace()) return;
  const names = dataset.places();
  const some = names.slice(0, 3).map((name) => `"${name}"`);
  refuse(
    names.length > 1 ? `the data hold ${names.length} places` : 'the data hold several series',
    `Choose with ${mention('place')}, such as ${listOf(some, 'or')}. ${advice}`,
  );
}

/** Among several places, one that cannot be fitted is listed with its reason. An unknown place stops everything. */
export function study<Fit extends { warnings: Problem[] } | undefined>(
  dataset: Dataset,
  options: StudyOptions,
  fitOne: (series: Series, place?: string) => Fit,
  take = (place?: string): Series => dataset.series(place),
): Study<Fit> {
  const asked = placesOf(dataset, options.places ?? []);
  if (asked.length === 0) expectOnePlace(dataset, '"all" takes each in turn, and "total" their sum.');
  const places: Study<Fit>['places'] = [];
  const failed: Study<Fit>['failed'] = [];
  for (const name of asked.length > 0 ? asked : [undefined]) {
    options.onPlace?.(places.length + failed.length, asked.length);
    try {
      const series = take(name);
      if (!places.some(({ data }) => data.place === series.place.name))
        places.push({ fit: fitOne(series, name), data: describeSeries(series, options) });
    } catch (error) {
      if (!(error instanceof InputError) || asked.length < 2 || name === undefined || !dataset.has(name))
        throw error;
      failed.push({ name, ...error.problem });
    }
  }
  if (places.length === 0) throw new InputError(failed[0]);
  const word = <T extends Problem>(problem: T): T => reworded(problem, options.wording);
  for (const { fit } of places) if (fit) fit.warnings = fit.warnings.map(word);
  return { files: dataset.files(), places, failed: failed.map(word), warnings: dataset.warnings.map(word) };
}

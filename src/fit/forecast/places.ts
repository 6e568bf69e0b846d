/** Forecasts of several places, which learn from each other, and what a hub takes of them. */
import { InputError, type Problem, reworded } from '../../base/problem.ts';
import type { Dataset, Series } from '../../data/series/dataset.ts';
import type { ForecastPlacesOptions } from '../options.ts';
import { placesOf, study, type Study, type StudyOptions } from '../study.ts';
import { LEAST_WEEKS_REPLAYED, replayed, type TrackRecord } from './backtest.ts';
import { assembled, type Forecast, forecastAlone, type History, historyOf, knownBy } from './forecast.ts';
import { type HubFile, hubFile, hubLocation, hubPlaces, hubTargetOf } from './hub.ts';
import { pooledOutlooks } from './pool.ts';
import { outlooksOf, prepared, quantilesOf } from './predict.ts';
import { unitOf } from './weeks.ts';

/** The forecasts of several places. */
export interface PlaceForecasts {
  /** One for each place that could be forecast. */
  places: Forecast[];
  /** The others, and why. */
  failed: (Problem & { name: string })[];
  /** Over all places. */
  track_record: TrackRecord;
  /** With `hub`: the table to submit. */
  hub?: HubFile;
  /** From reading, and about the hub. Each place has its own. */
  warnings: Problem[];
}

/** Places whose weeks end on different days would show each other their future, so each weekday is a pool of its own. */
function together(histories: readonly History[]): Forecast[] {
  const forecasts = new Map<History, Forecast>();
  const weekdayOf = ({ history }: History): number => ((history[0].end % 7) + 7) % 7;
  for (const weekday of new Set(histories.map(weekdayOf))) {
    const pool = histories.filter((each) => weekdayOf(each) === weekday);
    if (pool.length === 1) {
      forecasts.set(pool[0], forecastAlone(pool[0]));
      continue;
    }
    // The unit comes from the first weeks, so that later ones cannot change a replayed forecast.
    const scaled = pool.map(({ history, maximum }) =>
      prepared(history, maximum, {
        mostWeeks: Infinity,
        unit: unitOf(history.slice(0, LEAST_WEEKS_REPLAYED)),
      }),
    );
    const outlooks = pooledOutlooks(
      scaled.map(({ weeks, signals }) => ({
        firstWeek: Math.floor(weeks[0].end / 7),
        signals,
        outlooks: outlooksOf(signals),
      })),
    );
    pool.forEach((each, i) => {
      const { history, shift, firstReplayed } = each;
      const skipped = history.length - scaled[i].weeks.length;
      const quantilesAt = (t: number): number[][] =>
        outlooks[i][t - skipped].map((outlook) => quantilesOf(outlook, scaled[i]));
      const past = history
        .slice(0, -1)
        .flatMap(({ end, value }, t) =>
          t < LEAST_WEEKS_REPLAYED - 1 || end < firstReplayed || Number.isNaN(value)
            ? []
            : replayed(history.slice(0, t + 1), history.slice(t + 1), shift, quantilesAt(t)),
        );
      forecasts.set(each, assembled(each, quantilesAt(history.length - 1), past, 0));
    });
  }
  return histories.flatMap((each) => forecasts.get(each) ?? []);
}

/** Whether the first place that can be read has counts, which tells a hub's targets apart. */
function holdsCounts(dataset: Dataset, places: readonly string[]): boolean {
  for (const place of places.length > 0 ? places : [undefined]) {
    try {
      return dataset.series(place).cases.kind !== 'level';
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return true;
}

export interface ForecastStudy extends Study<Forecast> {
  /** For each place, what it is called in a file of quantiles. */
  locations: string[];
  hub?: HubFile;
}

interface Hooks {
  readonly take?: (place?: string) => Series;
  /** The location of a place, from its series and the text by which it was asked for. It replaces the hub's. */
  readonly locate?: (series: Series, asked: string | undefined) => string;
}

export function forecastStudy(
  whole: Dataset,
  window: StudyOptions,
  options: ForecastPlacesOptions,
  { take, locate }: Hooks = {},
): ForecastStudy {
  const dataset = knownBy(whole, options.to);
  const asked = placesOf(
    dataset,
    window.places ?? (options.hub !== undefined && dataset.places().length > 0 ? ['all'] : []),
  );
  const target = hubTargetOf(options, () => holdsCounts(dataset, asked));
  const isEvery = asked.length > 1 && asked.length === dataset.places().length;
  const national = target && isEvery ? hubPlaces(target, dataset) : { places: [], warnings: [] };
  const maximum = options.maximum ?? target?.rounds[0].value.maximum;
  const found = study(
    dataset,
    { ...window, places: [...asked, ...national.places] },
    (series, place) => ({
      location:
        locate?.(series, place) ?? (target ? hubLocation(target, series.place, place) : series.place.name),
      history: historyOf(dataset, { ...options, maximum, place }),
      warnings: [],
    }),
    take,
  );
  const word = (problem: Problem): Problem => reworded(problem, window.wording);
  const fits = together(found.places.map(({ fit }) => fit.history)).map((fit) => ({
    ...fit,
    warnings: fit.warnings.map(word),
  }));
  const locations = found.places.map(({ fit }) => fit.location);
  const submission = target && hubFile(target, fits, locations, options.referenceDate);
  return {
    ...found,
    places: found.places.map(({ data }, i) => ({ data, fit: fits[i] })),
    warnings: [...found.warnings, ...[...national.warnings, ...(submission?.warnings ?? [])].map(word)],
    locations,
    hub: submission?.file,
  };
}

import { countOf } from '../../base/format.ts';
import { roleOfName } from '../../data/series/columns.ts';
import { usState } from '../../data/series/place-names.ts';
import { trackRecordOf } from '../../fit/forecast/backtest.ts';
import { knownBy } from '../../fit/forecast/forecast.ts';
import { forecastStudy } from '../../fit/forecast/places.ts';
import { FORECAST_PLACES_OPTIONS } from '../../fit/options.ts';
import { placesOf } from '../../fit/study.ts';
import { refuse } from '../../base/problem.ts';
import { loadDataFile } from '../../node/series-input.ts';
import { forecastFiles, type HubForecast } from '../../report/fit/forecast-files.ts';
import { forecastTable, placeRecordsTable, trackRecordTable } from '../../report/fit/forecast-tables.ts';
import { datasetOf, optionsOf, type SeriesFlags, seriesTaker, studyOptions } from './flags.ts';
import { deliver, folderFor, MOST_PLACES_PRINTED, readingText } from './output.ts';

/** A place that was asked for by number keeps it, since hubs know places by such codes. */
function locationOf(name: string, asked: string | undefined, given: string | undefined): string {
  if (given !== 'fips')
    return given ?? (asked !== undefined && /^\d+$/.test(asked) ? asked : name || 'total');
  const { fips } =
    usState(name) ??
    refuse(
      `"${name || 'total'}" is not a US state, so it has no FIPS code`,
      'Give the text itself, such as --location US.',
    );
  return String(fips).padStart(2, '0');
}

export async function forecastCommand(sources: string[], flags: SeriesFlags): Promise<void> {
  const tasks = flags.hub === undefined ? undefined : (await loadDataFile(flags.hub)).content;
  const options = optionsOf(FORECAST_PLACES_OPTIONS, flags, { hub: tasks && Buffer.from(tasks).toString() });
  const [{ to, backtest }, { location }] = [options, flags];
  for (const flag of ['target', 'location'] as const)
    if (flags[flag]?.trim() === '') refuse(`--${flag} is empty`, 'Give it a text, or leave it out.');
  if (location !== undefined && tasks !== undefined)
    refuse('--location has no effect with --hub, which has codes of its own', 'Leave it out.');
  const folder = folderFor('forecast', sources[0], flags);
  const dataset = knownBy(await datasetOf(sources, flags), to);
  const asked = placesOf(dataset, flags.place ?? []).length;
  if (location !== undefined && location !== 'fips' && asked > 1)
    refuse(
      `--location is one text, and there are ${asked} places`,
      'Forecast one at a time, or leave it out.',
    );
  const { locations, hub, ...made } = forecastStudy(dataset, studyOptions(flags), options, {
    take: await seriesTaker(dataset, flags),
    locate:
      tasks === undefined ? (series, place) => locationOf(series.place.name, place, location) : undefined,
  });
  const places = made.places.map(({ data, fit }, i): { data: typeof data; fit: HubForecast } => {
    const usual = `wk ${fit.measure === 'sum' ? 'inc' : 'mean'} ${roleOfName(fit.column) ?? fit.column}`;
    return { data, fit: { target: hub?.target ?? flags.target ?? usual, location: locations[i], ...fit } };
  });
  const found = { ...made, places };
  const fits = found.places.map(({ fit }) => fit);
  const pooled = fits.length > 1 ? trackRecordOf(fits.flatMap(({ replayed }) => replayed)) : undefined;
  const each = found.places.flatMap(({ fit, data }) => [
    forecastTable(fit, data.population),
    trackRecordTable(fit.place, fit.track_record),
  ]);
  const brief = found.places.map(({ fit, data }) => ({ data, fit: { ...fit, replayed: undefined } }));
  await deliver(
    backtest ? found : { ...found, places: brief },
    {
      text: [
        ...readingText(found, 3),
        ...(fits.length > MOST_PLACES_PRINTED ? [] : each),
        ...(pooled ? [placeRecordsTable(fits), trackRecordTable('all places', pooled)] : []),
        ...(hub
          ? [
              `forecast.csv has ${countOf(hub.rows.length, 'row')} of "${hub.target}" for the hub's round of ${hub.reference_date}.\n`,
            ]
          : []),
      ],
      jsonName: 'forecast.json',
      extra: { track_record: pooled, hub: hub && { ...hub, rows: undefined } },
      files: forecastFiles(fits, backtest ?? false, hub),
      page: async (document) =>
        (await import('../../report/fit/forecast-page.ts')).forecastPage(found, pooled, document),
    },
    folder,
    flags,
  );
}

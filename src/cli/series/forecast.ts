import { roleOfName } from '../../data/series/columns.ts';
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
import { hubLines, locationOf, usualTarget } from './forecast-labels.ts';
import { deliver, folderFor, MOST_PLACES_PRINTED, readingText } from './output.ts';

const SCENARIO_FILE = /\.(ya?ml|json)$/i;

export async function forecastCommand(sources: string[], flags: SeriesFlags): Promise<void> {
  const tasks = flags.hub === undefined ? undefined : (await loadDataFile(flags.hub)).content;
  const hubText = tasks && Buffer.from(tasks).toString();
  for (const flag of ['target', 'location'] as const)
    if (flags[flag]?.trim() === '') refuse(`--${flag} is empty`, 'Give it a text, or leave it out.');
  if (sources.some((source) => SCENARIO_FILE.test(source)))
    return (await import('./forecast-scenario.ts')).forecastScenarioCommand(sources, flags, hubText);
  const options = optionsOf(FORECAST_PLACES_OPTIONS, flags, { hub: hubText });
  const [{ to, backtest }, { location }] = [options, flags];
  if (location !== undefined && tasks !== undefined)
    refuse('--location has no effect with --hub, which has codes of its own', 'Leave it out.');
  const folder = folderFor('forecast', sources[0], flags);
  for (const flag of ['set', 'case'])
    if (flags[flag] !== undefined) refuse(`--${flag} is for a calibrated scenario`, 'Leave it out.');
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
    const usual = usualTarget(fit, roleOfName(fit.column) ?? fit.column);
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
        ...hubLines(hub),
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

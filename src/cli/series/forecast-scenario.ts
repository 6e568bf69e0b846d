import { refuse, reworded } from '../../base/problem.ts';
import { forecastPlan } from '../../fit/forecast/scenario.ts';
import { FORECAST_SCENARIO_OPTIONS } from '../../fit/options.ts';
import { planFile } from '../../node/plan-file.ts';
import { forecastFiles } from '../../report/fit/forecast-files.ts';
import { forecastTable, scenarioBasis } from '../../report/fit/forecast-tables.ts';
import { changesFromFlags } from '../scenario/flags.ts';
import { asFlag } from '../task-flags.ts';
import { optionsOf, type SeriesFlags } from './flags.ts';
import { hubLines, locationOf, usualTarget } from './forecast-labels.ts';
import { deliver, folderFor, MOST_PLACES_PRINTED } from './output.ts';

const APPLICABLE = [...Object.keys(FORECAST_SCENARIO_OPTIONS), 'case', 'out', 'force', 'json', 'table'];

export async function forecastScenarioCommand(
  [file, ...others]: string[],
  flags: SeriesFlags,
  hubText: string | undefined,
): Promise<void> {
  if (others.length > 0) refuse('a scenario names its own data', 'Give the scenario alone.');
  const stray = Object.keys(flags).find((key) => flags[key] !== undefined && !APPLICABLE.includes(key));
  if (stray !== undefined)
    refuse(
      `${asFlag(stray)} has no effect on a scenario, whose data were fixed when it was calibrated`,
      'Leave it out. To forecast from other data or an earlier date, change "calibrate" and calibrate again.',
    );
  const { location, target, column } = flags;
  const options = optionsOf(FORECAST_SCENARIO_OPTIONS, flags, {
    hub: hubText,
    column,
    location: location === 'fips' ? undefined : location,
  });
  const folder = folderFor('forecast', file, flags);
  const plan = await planFile(file, { cases: options.cases }, changesFromFlags({ set: flags.set }));
  const { locations, hub, entries, runs, ...made } = forecastPlan(plan, options);
  if (target !== undefined && new Set(entries).size > 1)
    refuse('--target is one text, and there are several streams', 'Choose one with --column.');
  const places = made.places.map(({ data, fit }, i) => ({
    data,
    fit: {
      target: hub?.target ?? target ?? usualTarget(fit, entries[i]),
      location: hub ? locations[i] : locationOf(locations[i], undefined, location),
      ...fit,
    },
  }));
  const fits = places.map(({ fit }) => fit);
  const found = { ...made, places, warnings: made.warnings.map((warning) => reworded(warning, asFlag)) };
  const basis = scenarioBasis(runs, plan.cases.length > 1 || options.cases ? plan.cases[0].name : undefined);
  const more = fits.length - MOST_PLACES_PRINTED;
  await deliver(
    { ...found, places: places.map(({ data, fit }) => ({ data, fit: { ...fit, replayed: undefined } })) },
    {
      text: [
        `${basis}\n`,
        ...places.slice(0, MOST_PLACES_PRINTED).map(({ fit, data }) => forecastTable(fit, data.population)),
        ...(more > 0 ? [`The files have the other ${more}.\n`] : []),
        ...hubLines(hub),
      ],
      jsonName: 'forecast.json',
      extra: { hub: hub && { ...hub, rows: undefined } },
      files: forecastFiles(fits, false, hub),
      page: async (document) =>
        (await import('../../report/fit/forecast-page.ts')).scenarioForecastPage(found, basis, document),
    },
    folder,
    flags,
  );
}

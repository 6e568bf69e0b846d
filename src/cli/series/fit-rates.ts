import { RATES_OPTIONS } from '../../fit/options.ts';
import { fitRates } from '../../fit/rates/rates.ts';
import { study } from '../../fit/study.ts';
import { scenarioFiles } from '../../node/results/fit-results.ts';
import { ratesFiles } from '../../report/fit/files.ts';
import { ratesTable, simulationText } from '../../report/fit/tables.ts';
import { datasetOf, optionsOf, type SeriesFlags, seriesTaker, studyOptions } from './flags.ts';
import { deliver, folderFor, readingText } from './output.ts';

export async function ratesCommand(sources: string[], flags: SeriesFlags): Promise<void> {
  const options = optionsOf(RATES_OPTIONS, flags);
  const folder = folderFor('rates', sources[0], flags);
  const dataset = (await datasetOf(sources, flags)).asCounts();
  const take = await seriesTaker(dataset, flags);
  const found = study(dataset, studyOptions(flags), (series) => fitRates(series, options), take);
  const fits = found.places.map(({ fit }) => fit);
  // The points of the report's charts are no part of fit.json.
  const undrawn = { quantiles: undefined, density: undefined };
  const brief = found.places.map(({ data, fit }) => ({
    data,
    fit: { ...fit, beta: { ...fit.beta, ...undrawn }, gamma: { ...fit.gamma, ...undrawn } },
  }));
  await deliver(
    { ...found, places: brief },
    {
      text: [
        ...readingText(found, 3),
        ...fits.flatMap((fit) => [ratesTable(fit), `${simulationText(fit)}\n`]),
      ],
      files: { ...ratesFiles(found), ...scenarioFiles(fits) },
      page: async (document) => (await import('../../report/fit/rates-page.ts')).ratesPage(found, document),
    },
    folder,
    flags,
  );
}

import { existsSync } from 'node:fs';
import { parseOptions } from '../../base/options.ts';
import { reworded } from '../../base/problem.ts';
import { type CovariateSource, covariatesOf } from '../../data/series/covariates.ts';
import { readDataset } from '../../data/series/dataset.ts';
import { READ_OPTIONS } from '../../data/series/options.ts';
import { fitEpochs } from '../../fit/epochs/epochs.ts';
import { withCovariates } from '../../fit/epochs/association.ts';
import { EPOCHS_OPTIONS } from '../../fit/options.ts';
import { study } from '../../fit/study.ts';
import { scenarioFiles } from '../../node/results/fit-results.ts';
import { loadDataFile } from '../../node/series-input.ts';
import { epochsFiles } from '../../report/fit/files.ts';
import { titled } from '../../report/fit/parts.ts';
import { associationsTable, epochsTable, placesTable } from '../../report/fit/tables.ts';
import { asFlag } from '../task-flags.ts';
import { datasetOf, optionsOf, type SeriesFlags, seriesTaker, studyOptions } from './flags.ts';
import { deliver, folderFor, MOST_PLACES_PRINTED, readingText } from './output.ts';

export async function epochsCommand(sources: string[], flags: SeriesFlags): Promise<void> {
  const options = optionsOf(EPOCHS_OPTIONS, flags);
  const folder = folderFor('epochs', sources[0], flags);
  const dataset = (await datasetOf(sources, flags)).asCounts();
  const take = await seriesTaker(dataset, flags);
  const extra: CovariateSource[] = [];
  for (const text of flags.covariates ?? []) extra.push(await covariateSource(text, flags));
  const covariates = covariatesOf(extra);
  const found = study(
    dataset,
    studyOptions(flags),
    (series) => withCovariates(series, fitEpochs(series, options), covariates),
    take,
  );
  found.files.push(
    ...extra
      .flatMap((each) => each.dataset.files())
      .filter(({ file }) => !found.files.some((other) => other.file === file)),
  );
  found.warnings.push(
    ...extra.flatMap((each) => each.dataset.warnings).map((each) => reworded(each, asFlag)),
  );
  const fits = found.places.map(({ fit }) => fit);
  const tables = (fits.length > MOST_PLACES_PRINTED ? [] : fits).flatMap((fit) => [
    epochsTable(fit),
    ...(fit.covariates.length > 0
      ? [
          associationsTable(
            titled('Covariates', fit.place),
            fit.covariates.map((each) => [each.name, each]),
          ),
        ]
      : []),
  ]);
  await deliver(
    found,
    {
      text: [...readingText(found, 3), ...tables, ...(fits.length > 1 ? [placesTable(fits)] : [])],
      files: { ...epochsFiles(found), ...scenarioFiles(fits) },
      page: async (document) => (await import('../../report/fit/epochs-page.ts')).epochsPage(found, document),
    },
    folder,
    flags,
  );
}

/** Reads `file` or `file#column,column`. The flags that name columns are about the cases, and do not apply. */
async function covariateSource(text: string, flags: SeriesFlags): Promise<CovariateSource> {
  const { dateOrder, weeks, decimal } = parseOptions(READ_OPTIONS, flags);
  const mark = existsSync(text) ? -1 : text.lastIndexOf('#');
  const source = mark < 0 ? text : text.slice(0, mark);
  return {
    dataset: await readDataset([await loadDataFile(source)], { dateOrder, weeks, decimal }, true),
    columns: mark < 0 ? undefined : text.slice(mark + 1).split(','),
  };
}

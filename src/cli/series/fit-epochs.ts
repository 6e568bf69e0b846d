import { existsSync } from 'node:fs';
import { type CovariateSource, covariatesOf } from '../../data/series/covariates.ts';
import type { ActiveRule } from '../../fit/epochs/active.ts';
import { fitEpochs } from '../../fit/epochs/epochs.ts';
import { withCovariates } from '../../fit/epochs/association.ts';
import { study } from '../../fit/study.ts';
import { scenarioFiles } from '../../node/results/fit-results.ts';
import { epochsFiles } from '../../report/fit/files.ts';
import { titled } from '../../report/fit/parts.ts';
import { associationsTable, epochsTable, placesTable } from '../../report/fit/tables.ts';
import { datasetOf, numberOf, optionalNumber, type SeriesFlags, seriesTaker, studyOptions } from './flags.ts';
import { deliver, folderFor, MOST_PLACES_PRINTED, readingText } from './output.ts';

export interface EpochsFlags extends SeriesFlags {
  epochs?: string;
  breaks?: string;
  r0?: string;
  infectiousDays?: string;
  active?: ActiveRule;
  covariates?: string[];
}

export async function epochsCommand(sources: string[], flags: EpochsFlags): Promise<void> {
  const options = {
    ...studyOptions(flags),
    epochs: optionalNumber(flags.epochs, '--epochs'),
    breaks: flags.breaks?.split(','),
    r0: flags.r0
      ?.split(',')
      .map((text) => (['', 'fit'].includes(text.trim()) ? undefined : numberOf(text, '--r0'))),
    infectiousDays: optionalNumber(flags.infectiousDays, '--infectious-days'),
    active: flags.active,
  };
  const folder = folderFor('epochs', sources[0], flags);
  const dataset = await datasetOf(sources, flags);
  const take = await seriesTaker(dataset, flags);
  const extra: CovariateSource[] = [];
  for (const text of flags.covariates ?? []) extra.push(await covariateSource(text, flags));
  const covariates = covariatesOf(extra);
  const found = study(
    dataset,
    options,
    (series) => withCovariates(series, fitEpochs(series, options), covariates),
    take,
  );
  found.files.push(
    ...extra
      .flatMap((each) => each.dataset.files())
      .filter(({ file }) => !found.files.some((other) => other.file === file)),
  );
  found.warnings.push(...extra.flatMap((each) => each.dataset.warnings));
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
async function covariateSource(
  text: string,
  { dateOrder, weeks, decimal }: EpochsFlags,
): Promise<CovariateSource> {
  const mark = existsSync(text) ? -1 : text.lastIndexOf('#');
  const source = mark < 0 ? text : text.slice(0, mark);
  return {
    dataset: await datasetOf([source], { dateOrder, weeks, decimal }),
    columns: mark < 0 ? undefined : text.slice(mark + 1).split(','),
  };
}

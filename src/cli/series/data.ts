import { survey } from '../../fit/survey.ts';
import { overviewTable } from '../../report/fit/tables.ts';
import { datasetOf, namesTable, type SeriesFlags, seriesTaker, studyOptions } from './flags.ts';
import { deliver, folderFor, readingText } from './output.ts';

const MOST_LISTED = 10;

export async function dataCommand(sources: string[], flags: SeriesFlags): Promise<void> {
  const folder = folderFor('data', sources[0], flags);
  const dataset = await datasetOf(sources, flags);
  const take = await seriesTaker(dataset, flags);
  // One number is the population of the whole, and not of each place in it.
  const isOneNumber = flags.population !== undefined && !namesTable(flags.population);
  const found = survey(
    dataset,
    studyOptions(flags),
    take,
    isOneNumber ? (place) => dataset.series(place) : take,
  );
  const { overview } = found;
  await deliver(
    found,
    {
      text: [
        ...readingText(found, MOST_LISTED),
        ...(overview.length > 0 ? [overviewTable(found, MOST_LISTED), 'Choose with --place.\n'] : []),
      ],
      page: async (document) => (await import('../../report/fit/data-page.ts')).dataPage(found, document),
      extra: overview.length > 0 ? { overview } : undefined,
    },
    folder,
    flags,
  );
}

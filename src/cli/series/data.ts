import { survey } from '../../fit/survey.ts';
import { overviewTable } from '../../report/fit/tables.ts';
import { datasetOf, type SeriesFlags, seriesTaker, studyOptions } from './flags.ts';
import { deliver, folderFor, readingText } from './output.ts';

const MOST_LISTED = 10;

export async function dataCommand(sources: string[], flags: SeriesFlags): Promise<void> {
  const folder = folderFor('data', sources[0], flags);
  const dataset = await datasetOf(sources, flags);
  const take = await seriesTaker(dataset, flags);
  const found = survey(dataset, studyOptions(flags), take);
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

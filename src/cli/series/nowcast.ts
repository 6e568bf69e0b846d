import { nowcast } from '../../fit/nowcast/nowcast.ts';
import { NOWCAST_OPTIONS } from '../../fit/options.ts';
import { study } from '../../fit/study.ts';
import { nowcastFiles } from '../../report/fit/files.ts';
import { nowcastRecordTable, nowcastTable } from '../../report/fit/surveillance-tables.ts';
import { datasetOf, optionsOf, type SeriesFlags, seriesTaker, studyOptions } from './flags.ts';
import { deliver, folderFor, readingText } from './output.ts';

const DAYS_PRINTED = 14;

export async function nowcastCommand(sources: string[], flags: SeriesFlags): Promise<void> {
  const options = optionsOf(NOWCAST_OPTIONS, flags);
  const folder = folderFor('nowcast', sources[0], flags);
  const dataset = (await datasetOf(sources, flags)).asCounts();
  const found = study(
    dataset,
    studyOptions(flags),
    (series) => nowcast(series, options),
    await seriesTaker(dataset, flags),
  );
  const fits = found.places.map(({ fit }) => fit);
  await deliver(
    found,
    {
      text: [
        ...readingText(found, 0),
        ...fits.map((fit) => nowcastTable(fit, Math.ceil(DAYS_PRINTED / fits.length))),
        ...(options.backtest ? [nowcastRecordTable(fits)] : []),
      ],
      jsonName: 'nowcast.json',
      files: nowcastFiles(found),
      page: async (document) =>
        (await import('../../report/fit/nowcast-page.ts')).nowcastPage(found, document),
    },
    folder,
    flags,
  );
}

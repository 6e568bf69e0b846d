import { existsSync } from 'node:fs';
import { readSerialInterval } from '../../data/series/serial-interval.ts';
import { RT_OPTIONS } from '../../fit/options.ts';
import { fitRt } from '../../fit/rt.ts';
import { study } from '../../fit/study.ts';
import { loadDataFile } from '../../node/series-input.ts';
import { rtFiles } from '../../report/fit/files.ts';
import { rtTable } from '../../report/fit/tables.ts';
import { datasetOf, optionsOf, printProblem, type SeriesFlags, seriesTaker, studyOptions } from './flags.ts';
import { deliver, folderFor, readingText } from './output.ts';

const WINDOWS_PRINTED = 28;

export async function rtCommand(sources: string[], flags: SeriesFlags): Promise<void> {
  const given = String(flags.serialInterval);
  const isPair = /^[-\d., ]+$/.test(given) && given !== '-' && !existsSync(given);
  const read = isPair
    ? {}
    : { serialInterval: await readSerialInterval(await loadDataFile(given), printProblem) };
  const options = optionsOf(RT_OPTIONS, flags, read);
  const folder = folderFor('rt', sources[0], flags);
  const dataset = (await datasetOf(sources, flags)).asCounts();
  const found = study(
    dataset,
    studyOptions(flags),
    (series) => fitRt(series, options),
    await seriesTaker(dataset, flags),
  );
  const each = Math.ceil(WINDOWS_PRINTED / found.places.length);
  await deliver(
    found,
    {
      text: [...readingText(found, 3), ...found.places.map(({ fit }) => rtTable(fit, each))],
      files: rtFiles(found),
      page: async (document) => (await import('../../report/fit/rt-page.ts')).rtPage(found, document),
    },
    folder,
    flags,
  );
}

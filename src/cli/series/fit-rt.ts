import { existsSync } from 'node:fs';
import { refuse } from '../../base/problem.ts';
import { readSerialInterval } from '../../data/series/serial-interval.ts';
import { importsOf } from '../../fit/imported.ts';
import { fitInfections } from '../../fit/infections/infections.ts';
import { INFECTIONS_OPTIONS, type InfectionsOptions, RT_OPTIONS } from '../../fit/options.ts';
import { fitRt } from '../../fit/rt.ts';
import { study } from '../../fit/study.ts';
import { loadDataFile } from '../../node/series-input.ts';
import { infectionsFiles, rtFiles } from '../../report/fit/files.ts';
import { infectionsTable } from '../../report/fit/surveillance-tables.ts';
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
  if (flags.delay !== undefined || flags.truncation !== undefined)
    return byDateOfInfection(sources, flags, optionsOf(INFECTIONS_OPTIONS, flags, read));
  const options = optionsOf(RT_OPTIONS, flags, read);
  const folder = folderFor('rt', sources[0], flags);
  const dataset = (await datasetOf(sources, flags)).asCounts();
  const found = study(
    dataset,
    studyOptions(flags),
    (series, place) => fitRt(series, options, importsOf(dataset, series, options.imported, place)),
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

async function byDateOfInfection(
  sources: string[],
  flags: SeriesFlags,
  options: InfectionsOptions,
): Promise<void> {
  for (const flag of ['window', 'prior'])
    if (flags[flag] !== undefined)
      refuse(
        `--${flag} is for Cori's method, and --delay and --truncation ask for the renewal equation`,
        'Leave it out.',
      );
  const folder = folderFor('rt', sources[0], flags);
  const dataset = (await datasetOf(sources, flags)).asCounts();
  const found = study(
    dataset,
    studyOptions(flags),
    (series, place) => fitInfections(dataset, series, options, place),
    await seriesTaker(dataset, flags),
  );
  const each = Math.ceil(WINDOWS_PRINTED / found.places.length);
  await deliver(
    found,
    {
      text: [...readingText(found, 3), ...found.places.map(({ fit }) => infectionsTable(fit, each))],
      files: infectionsFiles(found),
      page: async (document) =>
        (await import('../../report/fit/infections-page.ts')).infectionsPage(found, document),
    },
    folder,
    flags,
  );
}

import { existsSync } from 'node:fs';
import { InputError } from '../../base/problem.ts';
import { readSerialInterval } from '../../data/series/serial-interval.ts';
import { fitRt, type MeanAndSd } from '../../fit/rt.ts';
import { study } from '../../fit/study.ts';
import { loadDataFile } from '../../node/series-input.ts';
import { rtFiles } from '../../report/fit/files.ts';
import { rtTable } from '../../report/fit/tables.ts';
import {
  datasetOf,
  numberOf,
  optionalNumber,
  printProblem,
  type SeriesFlags,
  seriesTaker,
  studyOptions,
} from './flags.ts';
import { deliver, folderFor, readingText } from './output.ts';

export interface RtFlags extends SeriesFlags {
  serialInterval: string;
  window?: string;
  prior?: string;
}

const WINDOWS_PRINTED = 28;

function meanAndSdOf(text: string, flag: string): MeanAndSd {
  const parts = text.split(',');
  if (parts.length !== 2)
    throw new InputError({
      cause: `${flag} ${text} is not a mean and an SD`,
      fix: 'Give both, with decimal points: 4.7,2.9.',
    });
  return { mean: numberOf(parts[0], flag), sd: numberOf(parts[1], flag) };
}

export async function rtCommand(sources: string[], flags: RtFlags): Promise<void> {
  const given = flags.serialInterval;
  const isPair = /^[-\d., ]+$/.test(given) && given !== '-' && !existsSync(given);
  const options = {
    ...studyOptions(flags),
    serialInterval: isPair
      ? meanAndSdOf(given, '--serial-interval')
      : await readSerialInterval(await loadDataFile(given), printProblem),
    windowDays: optionalNumber(flags.window, '--window'),
    prior: flags.prior === undefined ? undefined : meanAndSdOf(flags.prior, '--prior'),
  };
  const folder = folderFor('rt', sources[0], flags);
  const dataset = await datasetOf(sources, flags);
  const found = study(
    dataset,
    options,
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

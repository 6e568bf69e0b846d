/** Printing and writing what `data` and every `fit` find. */
import { parse } from 'node:path';
import type { Problem } from '../../base/problem.ts';
import type { Study } from '../../fit/study.ts';
import { fitDestination } from '../../node/results/fit-results.ts';
import { checkDestination } from '../../node/results/folder.ts';
import type { Table } from '../../report/estimates.ts';
import type { Fact } from '../../report/run/facts.ts';
import { type CsvFiles, seriesFiles } from '../../report/fit/files.ts';
import { irregularityFacts, problemsOf, seriesFacts } from '../../report/fit/parts.ts';
import { printable, textTable } from '../../report/text-table.ts';
import * as delivery from '../delivery.ts';
import { printProblem, type SeriesFlags } from './flags.ts';

type AnyStudy = Study<{ warnings: Problem[] } | undefined>;

export interface Output {
  readonly text: readonly (string | Table)[];
  readonly files?: CsvFiles;
  /** Charts are loaded only if a report is written. */
  readonly page: (document: Document) => Promise<string>;
  readonly extra?: object;
  /** Default: fit.json, or data.json where nothing is fitted. */
  readonly jsonName?: string;
}

/** Beyond this many places, the terminal gets a summary of each and the files get the rest. */
export const MOST_PLACES_PRINTED = 6;

/** Refuses an unusable folder before the work starts. */
export function folderFor(command: string, source: string, flags: SeriesFlags): string | undefined {
  const stem = parse(source.replace(/^\w+=|[?#].*$/g, '')).name.replace(/[^\p{L}\p{N}.-]+/gu, '-');
  const folder = delivery.folderFor(source === '-' ? source : `${stem}.csv`, command, flags);
  if (folder !== undefined) checkDestination(fitDestination(folder, flags.force ?? false));
  return folder;
}

function block(heading: string, facts: readonly Fact[]): string {
  const widest = Math.max(0, ...facts.map(([label]) => label.length));
  const lines = facts.map(([label, text]) => `  ${widest > 0 ? `${label.padEnd(widest)}  ` : ''}${text}`);
  return `${[heading, ...lines].map(printable).join('\n')}\n`;
}

/** What was inferred about each file and series, with the largest irregularities. */
export function readingText({ files, places }: Study<unknown>, mostIrregularities: number): string[] {
  return [
    ...files.map(({ file, notes }) =>
      block(
        file,
        notes.map((note) => ['', note]),
      ),
    ),
    ...places
      .slice(0, places.length > MOST_PLACES_PRINTED ? 1 : undefined)
      .map(({ data }) =>
        block(data.place || 'Series', [...seriesFacts(data), ...irregularityFacts(data, mostIrregularities)]),
      ),
  ];
}

/** One place is spelled out at the top level, and several are listed under `places`. */
function jsonOf(
  { files, places, failed, warnings }: AnyStudy,
  isList: boolean,
  extra: object | undefined,
): string {
  const entries = places.map(({ data, fit }) =>
    fit ? { ...fit, data: { ...data, series: undefined } } : data,
  );
  const own = isList
    ? { places: entries, failed, warnings }
    : { ...entries[0], warnings: [...warnings, ...(places[0].fit?.warnings ?? [])] };
  return `${JSON.stringify({ version: 1, files, ...extra, ...own }, null, 2)}\n`;
}

export async function deliver(
  study: AnyStudy,
  { text, files, page, extra, jsonName }: Output,
  folder: string | undefined,
  flags: SeriesFlags,
): Promise<void> {
  problemsOf(study).forEach(printProblem);
  // A script that asks for all places gets one layout, however many the data has.
  const isList = study.places.length + study.failed.length > 1 || flags.place?.join().toLowerCase() === 'all';
  const json = jsonOf(study, isList, extra);
  const blocks = (): string[] =>
    text.map((each) => (typeof each === 'string' ? each : textTable(each, process.stdout.columns || 140)));
  const tables = { ...seriesFiles(study), ...files };
  // A table that is both printed and written is read twice.
  const printed = `${flags.table}.csv`;
  if (printed in tables) tables[printed] = [...tables[printed]];
  const name = jsonName ?? (study.places[0].fit ? 'fit.json' : 'data.json');
  await delivery.deliver(
    { text: () => `${blocks().join('\n')}\n`, json: () => json, tables: () => tables },
    flags,
    folder === undefined
      ? undefined
      : fitDestination(folder, flags.force ?? false, [name, ...Object.keys(tables)]),
    async () => {
      const { offscreenDocument } = await import('../../report/offscreen.ts');
      return { [name]: [json], 'report.html': [await page(offscreenDocument())] };
    },
  );
}

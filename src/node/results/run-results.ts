import { VERSION } from '../../base/version.ts';
import type { Result } from '../../ensemble/result.ts';
import { type DailyBatch, dailyCsv, dailyTable } from '../../report/run/daily-table.ts';
import { MOST_CASES_MAPPED, RESULT_FILES } from '../../report/run/files.ts';
import { LINE_LIST_FILES, lineListCsv } from '../../report/run/line-list.ts';
import { DAILY_FORMATS, type DailyFormat } from './daily-format.ts';
import { type Content, type Destination, writeFolder } from './folder.ts';

/** The daily values of every replicate, which are read as they are written out. */
export interface EveryDay {
  readonly format: DailyFormat;
  readonly batches: () => Iterable<DailyBatch>;
}

const MAPS = Array.from({ length: MOST_CASES_MAPPED }, (_, i) => (i === 0 ? 'map.gif' : `map-${i + 1}.gif`));
const NAMES = [
  'run.json',
  'summary.json',
  'trajectories.csv',
  'replicates.csv',
  'report.html',
  'strata.csv',
  'tree.csv',
  ...LINE_LIST_FILES,
  ...DAILY_FORMATS.map((format) => `daily.${format}`),
  ...MAPS,
];

export function resultDestination(folder: string, overwrite: boolean): Destination {
  return { folder, names: NAMES, overwrite };
}

export async function saveResult(
  result: Result,
  destination: Destination,
  everyDay?: EveryDay,
): Promise<string> {
  const { report, animations } = (await import('../../report/run/pictures.ts')).picturesOf(result);
  const files = await dataFiles(result, everyDay);
  files.set('report.html', [report]);
  animations.forEach((gif, i) => files.set(MAPS[i], gif));
  return writeFolder(destination, files);
}

/** The tidy tables that a result has, by the names of their files. */
export function tablesOf(result: Result, everyDay?: EveryDay): Record<string, Iterable<string>> {
  const writers = Object.entries(RESULT_FILES).filter(([name]) => name.endsWith('.csv'));
  const tables = Object.fromEntries(writers.map(([name, write]) => [name, write(result)]));
  if (!result.cases.some(({ strata }) => strata)) delete tables['strata.csv'];
  if (result.cases.every(({ trees }) => trees.length === 0)) delete tables['tree.csv'];
  const listed = result.cases.filter(({ specimen }) => specimen.lineList).slice(0, LINE_LIST_FILES.length);
  listed.forEach((each, i) => (tables[LINE_LIST_FILES[i]] = lineListCsv(each)));
  if (everyDay) tables['daily.csv'] = dailyCsv(dailyTable(result, everyDay.batches()));
  return tables;
}

/** All but the pictures. */
export async function dataFiles(result: Result, everyDay?: EveryDay): Promise<Map<string, Content>> {
  const isParquet = everyDay?.format === 'parquet';
  const files = new Map<string, Content>([
    ['run.json', [runJson(result)]],
    ['summary.json', RESULT_FILES['summary.json'](result)],
    ...Object.entries(tablesOf(result, isParquet ? undefined : everyDay)),
  ]);
  if (isParquet) {
    const { dailyParquet } = await import('../../report/run/daily-parquet.ts');
    files.set('daily.parquet', dailyParquet(dailyTable(result, everyDay.batches())));
  }
  return files;
}

function runJson({ title, provenance, warnings }: Result): string {
  const { text, overrides, resolved, inputs, threads, seconds } = provenance;
  const record = {
    version: 1,
    title,
    versions: {
      epiloom: VERSION,
      node: process.versions.node,
      platform: `${process.platform} ${process.arch}`,
    },
    finished: new Date().toISOString(),
    threads,
    seconds,
    inputs,
    warnings,
    scenario: text,
    overrides,
    cases: resolved,
  };
  return `${JSON.stringify(record, null, 2)}\n`;
}

/** Files of cases and covariates. Reading takes longer than fitting, so recent ones are kept as read. */
import { type Dataset, readDataset } from '../../../data/series/dataset.ts';
import type { DataFile, ReadOptions } from '../../../data/series/options.ts';
import { bytesOf } from '../host.ts';
import type { Files } from '../requests.ts';

const MOST_DATASETS = 8;
const datasets = new Map<string, Dataset>();

export async function dataFile(files: Files, name: string): Promise<DataFile> {
  return { name, content: await bytesOf(files, name) };
}

export async function datasetOf(
  files: Files,
  names: readonly string[],
  options: ReadOptions,
): Promise<Dataset> {
  const key = JSON.stringify([
    names.map((name) => [name, files[name]?.size, files[name]?.lastModified]),
    options,
  ]);
  const dataset =
    datasets.get(key) ??
    (await readDataset(await Promise.all(names.map((name) => dataFile(files, name))), options));
  datasets.delete(key);
  datasets.set(key, dataset);
  if (datasets.size > MOST_DATASETS) datasets.delete([...datasets.keys()][0]);
  return dataset;
}

/** The flags that `data` and every `fit` share. */
import { existsSync } from 'node:fs';
import { formatProblem, InputError, type Problem } from '../../base/problem.ts';
import { type Dataset, readDataset, type Series } from '../../data/series/dataset.ts';
import type { DataFile, ReadOptions } from '../../data/series/options.ts';
import { readPopulations } from '../../data/series/population.ts';
import { placesOf, type StudyOptions } from '../../fit/study.ts';
import { endingAt } from '../../fit/window.ts';
import { loadDataFile } from '../../node/series-input.ts';

export interface SeriesFlags extends ReadOptions {
  place?: string[];
  population?: string;
  from?: string;
  to?: string;
  out?: string;
  force?: boolean;
  json?: boolean;
}

const SECONDS_BETWEEN_LINES = 5;

export function printProblem(problem: Problem): void {
  console.error(`warning: ${formatProblem(problem)}`);
}

export async function datasetOf(sources: readonly string[], options: SeriesFlags): Promise<Dataset> {
  const files: DataFile[] = [];
  for (const source of sources) files.push(await loadDataFile(source));
  return endingAt(await readDataset(files, options), options.to);
}

export function studyOptions({ place, from, to }: SeriesFlags): StudyOptions {
  let printedAt = performance.now();
  const onPlace = (done: number, total: number): void => {
    if (performance.now() - printedAt < 1000 * SECONDS_BETWEEN_LINES) return;
    printedAt = performance.now();
    console.error(`${done} of ${total} places`);
  };
  return { places: place, from, to, onPlace };
}

export function numberOf(text: string, flag: string): number {
  if (/^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i.test(text)) return Number(text);
  throw new InputError({
    cause: `${flag}: "${text}" is not a number`,
    fix: 'Write it in digits, such as 14 or 2.5.',
  });
}

export function optionalNumber(text: string | undefined, flag: string): number | undefined {
  return text === undefined ? undefined : numberOf(text, flag);
}

/** Takes the series of a place, with the population that the flag gives it in place of the file's own. */
export async function seriesTaker(dataset: Dataset, flags: SeriesFlags): Promise<(place?: string) => Series> {
  const populationOf = await populationsOf(dataset, flags);
  return (place) => {
    const series = dataset.series(place);
    return { ...series, population: populationOf(series) ?? series.population };
  };
}

/** Whether --population names a file, and is not meant as a number. */
export function namesTable(population: string): boolean {
  return existsSync(population) || !/^[-+]?[\d.,_ ]+(e[-+]?\d+|\s?[a-z]{1,8})?$/i.test(population);
}

export async function populationsOf(
  dataset: Dataset,
  { population, encoding, place: asked = [] }: SeriesFlags,
): Promise<(series: Series) => number | undefined> {
  if (population === undefined) return () => undefined;
  const places = placesOf(dataset, asked).length;
  if (namesTable(population)) {
    const lookUp = await readPopulations(await loadDataFile(population), { encoding }, printProblem);
    return ({ place }) => lookUp(place);
  }
  if (places > 1)
    throw new InputError({
      cause: `--population is one number, and there are ${places} places`,
      fix: 'Give a table with a row for each place.',
    });
  const isGrouped = /^[1-9]\d{0,2}([.,_ ])\d{3}(\1\d{3})*$/.test(population);
  const size = numberOf(isGrouped ? population.replace(/\D/g, '') : population, '--population');
  if (!(size >= 1))
    throw new InputError({ cause: `--population is ${population}`, fix: 'Give the number of people.' });
  return () => size;
}

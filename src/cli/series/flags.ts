/** The flags that `data` and every `fit` share. */
import { existsSync } from 'node:fs';
import type { Shape } from '../../base/arguments.ts';
import { parseOptions, type Texts } from '../../base/options.ts';
import { formatProblem, InputError, type Problem, reworded } from '../../base/problem.ts';
import { type Dataset, readDataset, type Series } from '../../data/series/dataset.ts';
import { type DataFile, READ_OPTIONS } from '../../data/series/options.ts';
import { readPopulations } from '../../data/series/population.ts';
import { population as populationOption } from '../../fit/options.ts';
import { placesOf, type StudyOptions } from '../../fit/study.ts';
import { endingAt } from '../../fit/window.ts';
import { loadDataFile } from '../../node/series-input.ts';
import { asFlag } from '../task-flags.ts';
import type { OutputFlags } from '../options.ts';

/** As typed. Those that are named here are the ones that the commands read for themselves. */
export interface SeriesFlags extends Texts, OutputFlags {
  place?: string[];
  population?: string;
  from?: string;
  to?: string;
  encoding?: string;
  covariates?: string[];
  set?: string[];
  column?: string;
  hub?: string;
  target?: string;
  location?: string;
}

const SECONDS_BETWEEN_LINES = 5;

/** The warnings of the latest reading, which are printed at once and must not come again with the result. */
let printed = new Set<string>();

const textOf = (problem: Problem): string => formatProblem(reworded(problem, asFlag));

export function printProblem(problem: Problem): void {
  if (!printed.has(textOf(problem))) console.error(`warning: ${textOf(problem)}`);
}

/** Prints the reader's warnings before any method runs, as one of them may explain why the method fails. */
export async function datasetOf(sources: readonly string[], flags: SeriesFlags): Promise<Dataset> {
  const files: DataFile[] = [];
  for (const source of sources) files.push(await loadDataFile(source));
  const dataset = endingAt(await readDataset(files, parseOptions(READ_OPTIONS, flags)), flags.to);
  printed = new Set(dataset.warnings.map(textOf));
  for (const text of printed) console.error(`warning: ${text}`);
  return dataset;
}

export function studyOptions({ place, from, to }: SeriesFlags): StudyOptions {
  let printedAt = performance.now();
  const onPlace = (done: number, total: number): void => {
    if (performance.now() - printedAt < 1000 * SECONDS_BETWEEN_LINES) return;
    printedAt = performance.now();
    console.error(`${done} of ${total} places`);
  };
  return { places: place, from, to, onPlace, wording: asFlag };
}

/** The options of a fit. The command goes through the places itself, each with its population. */
export function optionsOf<T>(shape: Shape<T>, flags: SeriesFlags, own?: Partial<T>): T {
  return parseOptions(shape, { ...flags, place: undefined, population: undefined }, own);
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
  const size = parseOptions<{ population?: number }>(
    { population: populationOption },
    { population },
  ).population;
  return () => size;
}

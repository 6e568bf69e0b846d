/** Each method of fitting, with its options taken from the page's fields. */
import { parseOptions } from '../../../base/options.ts';
import { type Problem, refuse } from '../../../base/problem.ts';
import type { Covariate } from '../../../data/series/covariates.ts';
import type { Dataset, Series } from '../../../data/series/dataset.ts';
import { readPopulations } from '../../../data/series/population.ts';
import { planRequest } from '../../../ensemble/planning/request.ts';
import { planScenario } from '../../../ensemble/planning/plan.ts';
import { fitEpochs } from '../../../fit/epochs/epochs.ts';
import { fitPlan, seriesObserved, targetsToFit } from '../../../fit/model/model.ts';
import {
  EPOCHS_OPTIONS,
  MODEL_OPTIONS,
  population as populationOption,
  RATES_OPTIONS,
  RT_OPTIONS,
} from '../../../fit/options.ts';
import { fitRates } from '../../../fit/rates/rates.ts';
import { importsOf } from '../../../fit/imported.ts';
import { fitRt } from '../../../fit/rt.ts';
import { study, type Study, type StudyOptions } from '../../../fit/study.ts';
import { type EpochsWithCovariates, withCovariates } from '../../../fit/epochs/association.ts';
import { epochsPage } from '../../../report/fit/epochs-page.ts';
import { type CsvFiles, epochsFiles, modelFiles, ratesFiles, rtFiles } from '../../../report/fit/files.ts';
import { modelPage } from '../../../report/fit/model-page.ts';
import { ratesPage } from '../../../report/fit/rates-page.ts';
import { rtPage } from '../../../report/fit/rt-page.ts';
import { hostOf } from '../host.ts';
import type { Files, FitSettings } from '../requests.ts';
import { dataFile } from './datasets.ts';

export interface FitRequest {
  readonly settings: FitSettings;
  readonly files: Files;
  /** The open scenario, for a fit of its parameters. */
  readonly text: string;
}

export interface Fitted {
  readonly found: Study<{ warnings: Problem[]; scenario?: string } | undefined>;
  readonly epochs?: EpochsWithCovariates;
  readonly page: (document: Document) => string;
  readonly tables?: CsvFiles;
}

export async function fitWith(
  { settings: { method, fields, populations, byHand }, files, text }: FitRequest,
  dataset: Dataset,
  covariates: readonly Covariate[],
  window: StudyOptions,
): Promise<Fitted> {
  const { serialMean, serialSd, observes } = fields;
  const texts = { ...fields, observe: observes, serialInterval: `${serialMean},${serialSd}` };
  const { population } = parseOptions<{ population?: number }>({ population: populationOption }, texts);
  const lookUp =
    population === undefined && populations !== undefined
      ? await readPopulations(await dataFile(files, populations))
      : undefined;
  const take = (place?: string): Series => {
    const series = dataset.series(place);
    return { ...series, population: population ?? lookUp?.(series.place) ?? series.population };
  };
  switch (method) {
    case 'epochs': {
      const held = byHand && {
        epochs: undefined,
        breaks: byHand.breaks,
        r0: byHand.r0.map((value) => value ?? undefined),
      };
      const options = parseOptions(EPOCHS_OPTIONS, texts, held);
      const found = study(
        dataset,
        window,
        (series) => withCovariates(series, fitEpochs(series, options), covariates),
        take,
      );
      return {
        found,
        epochs: found.places[0].fit,
        tables: epochsFiles(found),
        page: (document) => epochsPage(found, document),
      };
    }
    case 'rates': {
      const options = parseOptions(RATES_OPTIONS, texts);
      const found = study(dataset, window, (series) => fitRates(series, options), take);
      return { found, tables: ratesFiles(found), page: (document) => ratesPage(found, document) };
    }
    case 'rt': {
      if (serialMean === undefined || serialSd === undefined)
        refuse('this method needs the serial interval', 'Give its mean and SD in days, such as 4.7 and 2.9.');
      const options = parseOptions(RT_OPTIONS, texts);
      const found = study(dataset, window, (series, place) =>
        fitRt(series, options, importsOf(dataset, series, options.imported, place)),
      );
      return { found, tables: rtFiles(found), page: (document) => rtPage(found, document) };
    }
    case 'model': {
      const options = parseOptions(MODEL_OPTIONS, texts);
      const plan = await planScenario(planRequest(text, options), hostOf(files));
      const [target] = options.observe ?? targetsToFit(plan, dataset);
      const found = study(
        dataset,
        window,
        (_, place) => fitPlan(plan, dataset, { ...options, place }),
        (place) => seriesObserved(plan, dataset, target, place),
      );
      return { found, tables: modelFiles(found), page: (document) => modelPage(found, document) };
    }
  }
}

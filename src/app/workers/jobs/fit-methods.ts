/** Each method of fitting, with its options taken from the page's fields. */
import { parseOptions } from '../../../base/options.ts';
import { InputError, type Problem, refuse } from '../../../base/problem.ts';
import type { Covariate } from '../../../data/series/covariates.ts';
import type { Dataset, Series } from '../../../data/series/dataset.ts';
import { readPopulations } from '../../../data/series/population.ts';
import { planRequest } from '../../../ensemble/planning/request.ts';
import { planScenario } from '../../../ensemble/planning/plan.ts';
import { type EpochsFit, fitEpochs } from '../../../fit/epochs/epochs.ts';
import { problemOf } from '../../../fit/epochs/setup.ts';
import { fitPlan, seriesObserved, targetsToFit } from '../../../fit/model/model.ts';
import {
  EPOCHS_OPTIONS,
  type EpochsOptions,
  MODEL_OPTIONS,
  population as populationOption,
  RATES_OPTIONS,
  RT_OPTIONS,
} from '../../../fit/options.ts';
import { fitRates } from '../../../fit/rates/rates.ts';
import { importsOf } from '../../../fit/imported.ts';
import { fitRt } from '../../../fit/rt.ts';
import { study, type StudyOptions } from '../../../fit/study.ts';
import { endingAt } from '../../../fit/window.ts';
import { type EpochsWithCovariates, withCovariates } from '../../../fit/epochs/association.ts';
import { epochsPage } from '../../../report/fit/epochs-page.ts';
import { epochsFiles, modelFiles, ratesFiles, rtFiles } from '../../../report/fit/files.ts';
import { modelPage } from '../../../report/fit/model-page.ts';
import { ratesPage } from '../../../report/fit/rates-page.ts';
import { rtPage } from '../../../report/fit/rt-page.ts';
import { within, type Schedule } from '../../editing/schedule.ts';
import { hostOf } from '../host.ts';
import type { Files, FitSettings } from '../requests.ts';
import { dataFile } from './datasets.ts';
import type { Fitted } from './fitted.ts';

export interface FitRequest {
  readonly settings: FitSettings;
  readonly files: Files;
  /** The open scenario, for a fit of its parameters. */
  readonly text: string;
}

/** A table of populations that cannot give one leaves the file's own, with a warning. */
async function seriesTaker(
  { settings: { fields, populations }, files }: FitRequest,
  dataset: Dataset,
  warn: (problem: Problem) => void,
): Promise<(place?: string) => Series> {
  const { population } = parseOptions<{ population?: number }>({ population: populationOption }, fields);
  const setAside = (error: unknown): undefined => {
    if (!(error instanceof InputError)) throw error;
    const fix = 'Give the population as a number, or remove the table.';
    return void warn({
      ...error.problem,
      cause: `the table of populations is not used: ${error.problem.cause}`,
      fix,
    });
  };
  const lookUp =
    population === undefined && populations !== undefined
      ? await dataFile(files, populations).then(readPopulations).catch(setAside)
      : undefined;
  const listed = ({ place }: Series): number | undefined => {
    try {
      return lookUp?.(place);
    } catch (error) {
      return setAside(error);
    }
  };
  return (place) => {
    const series = dataset.series(place);
    return { ...series, population: population ?? listed(series) ?? series.population };
  };
}

/** With those of the epochs set by hand that lie in the window. */
function epochsOf(series: Series, options: EpochsOptions, byHand: Schedule | undefined): EpochsFit {
  if (!byHand) return fitEpochs(series, options);
  const { problem, origin } = problemOf(
    series,
    options,
    options.infectiousDays ?? 14,
    options.active ?? 'window',
  );
  const { breaks, r0 } = within(byHand, origin, origin + problem.lastDay);
  return fitEpochs(series, {
    ...options,
    epochs: undefined,
    breaks,
    r0: r0.map((value) => value ?? undefined),
  });
}

export async function fitWith(
  request: FitRequest,
  whole: Dataset,
  covariates: readonly Covariate[],
  window: StudyOptions,
  warn: (problem: Problem) => void,
): Promise<Fitted> {
  const { settings, files, text } = request;
  const { method, fields, byHand } = settings;
  const { serialMean, serialSd, observes, delay, backtest } = fields;
  const texts = {
    ...fields,
    observe: observes,
    serialInterval: `${serialMean},${serialSd}`,
    delay: delay?.split(';'),
    backtest: backtest && true,
  };
  if ((method === 'rt' || method === 'infections') && (serialMean === undefined || serialSd === undefined))
    refuse('this method needs the serial interval', 'Give its mean and SD in days, such as 4.7 and 2.9.');
  const dataset = endingAt(whole, window.to).asCounts();
  switch (method) {
    case 'epochs': {
      const options = parseOptions(EPOCHS_OPTIONS, texts);
      const fit = (series: Series): EpochsWithCovariates => {
        if (!series.dated && covariates.length > 0)
          warn({ cause: 'the covariates are not used, as the cases have no dates', fix: 'Remove them.' });
        return withCovariates(series, epochsOf(series, options, byHand), series.dated ? covariates : []);
      };
      const found = study(dataset, window, fit, await seriesTaker(request, dataset, warn));
      return {
        found,
        epochs: found.places[0].fit,
        tables: epochsFiles(found),
        page: (document) => epochsPage(found, document),
      };
    }
    case 'infections':
      return (await import('./fit-surveillance.ts')).infections(dataset, window, texts);
    case 'nowcast':
      return (await import('./fit-surveillance.ts')).nowcasts(dataset, window, texts);
    case 'forecast':
      return (await import('./fit-surveillance.ts')).forecasts(whole, window, texts);
    case 'rates': {
      const options = parseOptions(RATES_OPTIONS, texts);
      const take = await seriesTaker(request, dataset, warn);
      const found = study(dataset, window, (series) => fitRates(series, options), take);
      return { found, tables: ratesFiles(found), page: (document) => ratesPage(found, document) };
    }
    case 'rt': {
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

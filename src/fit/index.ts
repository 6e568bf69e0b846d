/** From files of case counts to estimates, forecasts, and scenarios that run. */
import { type Dataset, readDataset, type Series } from '../data/series/dataset.ts';
import { memoryHost } from '../ensemble/host.ts';
import { orderOf, type ScenarioOptions } from '../ensemble/order.ts';
import { planScenario } from '../ensemble/plan.ts';
import type { Scenario } from '../scenario/schema/published.ts';
import { describeSeries as describe, type SeriesSummary } from './describe.ts';
import { type EpochsFit, fitEpochs as epochsOf } from './epochs/epochs.ts';
import type { EpochsOptions } from './epochs/setup.ts';
import { type Forecast, forecast as forecastOf, type ForecastOptions } from './forecast/forecast.ts';
import { fitPlan, type ModelOptions } from './model/model.ts';
import type { ModelFit } from './model/result.ts';
import { fitRates as ratesOf, type MonteCarloOptions, type RatesFit } from './rates/rates.ts';
import type { RatesOptions } from './rates/laws.ts';
import { fitRt as rtOf, type RtFit, type RtOptions } from './rt.ts';
import { expectOnePlace } from './study.ts';
import type { WindowOptions } from './window.ts';

export { type Dataset, readDataset };
export type { DataFile, ReadOptions } from '../data/series/options.ts';
export type { EpochsFit, Forecast, ForecastOptions, ModelFit, RatesFit, RtFit, SeriesSummary };

/** Which series of a dataset to use, and which part of it. */
export interface SeriesOptions extends WindowOptions {
  /** A name or code, or "total" for the sum of all places. Needed if the files hold several. */
  readonly place?: string;
}

/** The options of `fitEpochs`. */
export interface FitEpochsOptions extends SeriesOptions, EpochsOptions {}

/** The options of `fitRates`. */
export interface FitRatesOptions extends SeriesOptions, RatesOptions, MonteCarloOptions {}

/** The options of `fitRt`. */
export interface FitRtOptions extends SeriesOptions, RtOptions {}

/** The options of `fitModel`. */
export interface FitModelOptions extends ModelOptions, Pick<ScenarioOptions, 'set' | 'cases'> {
  /** The content of each file that the scenario names. */
  readonly files?: Readonly<Record<string, string | Uint8Array>>;
}

function expectPlace(dataset: Dataset, { place }: SeriesOptions): void {
  if (place === undefined) expectOnePlace(dataset, 'the option "place"', '"total" takes their sum.');
}

function seriesIn(dataset: Dataset, options: SeriesOptions): Series {
  expectPlace(dataset, options);
  return dataset.series(options.place);
}

/** The series of one place, with what was inferred about it and corrected in it. */
export function describeSeries(dataset: Dataset, options: SeriesOptions = {}): SeriesSummary {
  return describe(seriesIn(dataset, options), options);
}

/** Fits an SIR model whose R0 changes from epoch to epoch. */
export function fitEpochs(dataset: Dataset, options: FitEpochsOptions = {}): EpochsFit {
  return epochsOf(seriesIn(dataset, options), options);
}

/** Fits Beta laws to the daily rates of an SIR model, and simulates from them. */
export function fitRates(dataset: Dataset, options: FitRatesOptions = {}): RatesFit {
  return ratesOf(seriesIn(dataset, options), options);
}

/** Estimates the effective reproduction number by Cori's method. */
export function fitRt(dataset: Dataset, options: FitRtOptions): RtFit {
  return rtOf(seriesIn(dataset, options), options);
}

/** Fits parameters of a scenario, given as an object or as YAML or JSON text. Its values are the starting guesses. */
export async function fitModel(
  scenario: Scenario | string,
  dataset: Dataset,
  options: FitModelOptions = {},
): Promise<ModelFit> {
  expectPlace(dataset, options);
  return fitPlan(await planScenario(orderOf(scenario, options), memoryHost(options.files)), dataset, options);
}

/** Forecasts the four weeks after the last whole week of data, and scores forecasts of the past. */
export function forecast(dataset: Dataset, options: ForecastOptions = {}): Forecast {
  expectPlace(dataset, options);
  return forecastOf(dataset, options);
}

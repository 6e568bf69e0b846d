/** From files of case counts to estimates, forecasts, and scenarios that run. */
import type { Rule } from '../base/arguments.ts';
import { type Dataset, readDataset as datasetOf, type Series } from '../data/series/dataset.ts';
import type { DataFile, ReadOptions } from '../data/series/options.ts';
import { expectScenario } from '../ensemble/planning/arguments.ts';
import { memoryHost } from '../ensemble/planning/host.ts';
import { orderOf } from '../ensemble/planning/order.ts';
import { planScenario } from '../ensemble/planning/plan.ts';
import type { Scenario } from '../scenario/schema/published.ts';
import * as rules from './arguments.ts';
import { describeSeries as describe, type SeriesSummary } from './describe.ts';
import { type EpochsFit, fitEpochs as epochsOf } from './epochs/epochs.ts';
import { type Forecast, forecast as forecastOf, type ForecastOptions } from './forecast/forecast.ts';
import { fitPlan } from './model/model.ts';
import type { ModelFit } from './model/result.ts';
import type {
  FitEpochsOptions,
  FitModelOptions,
  FitRatesOptions,
  FitRtOptions,
  SeriesOptions,
} from './options.ts';
import { fitRates as ratesOf, type RatesFit } from './rates/rates.ts';
import { fitRt as rtOf, type RtFit } from './rt.ts';
import { expectOnePlace } from './study.ts';
import { endingAt } from './window.ts';

export type { Dataset };
export type {
  CountKind,
  CountRole,
  DataFile,
  DateOrder,
  ReadOptions,
  WeekSystem,
} from '../data/series/options.ts';
export type { IrregularityKind } from '../data/series/corrections.ts';
export type { SeriesRow, SeriesSummary } from './describe.ts';
export type { ActiveRule } from './epochs/active.ts';
export type { Epoch, EpochsFit } from './epochs/epochs.ts';
export type { Replayed, TrackRecord, WeekAhead } from './forecast/backtest.ts';
export type { Forecast, ForecastOptions } from './forecast/forecast.ts';
export type { Scored, Skill } from './forecast/score.ts';
export type { Weekday } from './forecast/weeks.ts';
export type { FreeRanges } from './model/free.ts';
export type { Likelihood } from './model/likelihood.ts';
export type { ObservedColumn } from './model/observations.ts';
export type { FittedParameter, ModelFit } from './model/result.ts';
export type { FitEpochsOptions, FitModelOptions, FitRatesOptions, FitRtOptions, SeriesOptions };
export type { Estimator, RateLaw } from './rates/laws.ts';
export type { Fan, RatesFit } from './rates/rates.ts';
export type { MeanAndSd, RtFit, RtFlag, RtWindow } from './rt.ts';
export type { When } from './window.ts';

function expectArguments(dataset: Dataset, options: SeriesOptions, rule: Rule): void {
  rules.aDataset(dataset, 'the dataset');
  rule(options, 'options');
  if (options.place === undefined) expectOnePlace(dataset, 'the option "place"', '"total" takes their sum.');
}

function seriesIn(dataset: Dataset, options: SeriesOptions, rule: Rule): Series {
  expectArguments(dataset, options, rule);
  return endingAt(dataset, options.to).series(options.place);
}

/** Reads tables of reported counts, and joins them by place and date. */
export async function readDataset(files: readonly DataFile[], options: ReadOptions = {}): Promise<Dataset> {
  rules.dataFiles(files, 'files');
  rules.readOptions(options, 'options');
  return datasetOf(files, options);
}

/** The series of one place, with what was inferred about it and corrected in it. */
export function describeSeries(dataset: Dataset, options: SeriesOptions = {}): SeriesSummary {
  return describe(seriesIn(dataset, options, rules.seriesOptions), options);
}

/** Fits an SIR model whose R0 changes from epoch to epoch. */
export function fitEpochs(dataset: Dataset, options: FitEpochsOptions = {}): EpochsFit {
  return epochsOf(seriesIn(dataset, options, rules.epochsOptions), options);
}

/** Fits Beta laws to the daily rates of an SIR model, and simulates from them. */
export function fitRates(dataset: Dataset, options: FitRatesOptions = {}): RatesFit {
  return ratesOf(seriesIn(dataset, options, rules.ratesOptions), options);
}

/** Estimates the effective reproduction number by Cori's method. */
export function fitRt(dataset: Dataset, options: FitRtOptions): RtFit {
  return rtOf(seriesIn(dataset, options, rules.rtOptions), options);
}

/** Fits parameters of a scenario, given as an object or as YAML or JSON text. Its values are the starting guesses. */
export async function fitModel(
  scenario: Scenario | string,
  dataset: Dataset,
  options: FitModelOptions = {},
): Promise<ModelFit> {
  expectScenario(scenario);
  expectArguments(dataset, options, rules.modelOptions);
  return fitPlan(
    await planScenario(orderOf(scenario, options), memoryHost(options.files)),
    endingAt(dataset, options.to),
    options,
  );
}

/** Forecasts the four weeks after the last whole week of data, and scores forecasts of the past. */
export function forecast(dataset: Dataset, options: ForecastOptions = {}): Forecast {
  expectArguments(dataset, options, rules.forecastOptions);
  return forecastOf(dataset, options);
}

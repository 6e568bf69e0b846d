/** From files of case counts to estimates, forecasts, and scenarios that run. */
import * as z from 'zod';
import { expectArgument, fileContent } from '../base/arguments.ts';
import { mention, refuse } from '../base/problem.ts';
import { Dataset, readDataset as datasetOf, type Series } from '../data/series/dataset.ts';
import { type DataFile, READ_OPTIONS, type ReadOptions, ROLES } from '../data/series/options.ts';
import { expectScenario } from '../ensemble/planning/arguments.ts';
import { memoryHost } from '../ensemble/planning/host.ts';
import { planRequest } from '../ensemble/planning/request.ts';
import { planScenario } from '../ensemble/planning/plan.ts';
import type { Scenario } from '../scenario/schema/published.ts';
import { describeSeries as describe, type SeriesSummary } from './describe.ts';
import { type EpochsFit, fitEpochs as epochsOf } from './epochs/epochs.ts';
import { trackRecordOf } from './forecast/backtest.ts';
import { type Forecast, forecast as forecastOf } from './forecast/forecast.ts';
import { type ForecastStudy, forecastStudy, type PlaceForecasts } from './forecast/places.ts';
import { forecastPlan } from './forecast/scenario.ts';
import { importsOf } from './imported.ts';
import { fitInfections as infectionsOf, type InfectionsFit } from './infections/infections.ts';
import { fitPlan } from './model/model.ts';
import type { ModelFit } from './model/result.ts';
import { type Nowcast, nowcast as nowcastOf } from './nowcast/nowcast.ts';
import {
  EPOCHS_OPTIONS,
  type FitEpochsOptions,
  type FitInfectionsOptions,
  type FitModelOptions,
  type FitRatesOptions,
  type FitRtOptions,
  FORECAST_OPTIONS,
  FORECAST_PLACES_OPTIONS,
  FORECAST_SCENARIO_OPTIONS,
  type ForecastOptions,
  type ForecastPlacesOptions,
  type ForecastScenarioOptions,
  INFECTIONS_OPTIONS,
  MODEL_OPTIONS,
  NOWCAST_OPTIONS,
  type NowcastOptions,
  RATES_OPTIONS,
  RT_OPTIONS,
  SERIES_OPTIONS,
  type SeriesOptions,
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
  RowKind,
  WeekSystem,
} from '../data/series/options.ts';
export type { IrregularityKind } from '../data/series/corrections.ts';
export type { ReportingDelay } from './delays.ts';
export type { SeriesRow, SeriesSummary } from './describe.ts';
export type { Epoch, EpochsFit } from './epochs/epochs.ts';
export type { Replayed, TrackRecord, WeekAhead } from './forecast/backtest.ts';
export type { Forecast } from './forecast/forecast.ts';
export type { HubFile } from './forecast/hub.ts';
export type { ForecastPlacesOptions, ForecastScenarioOptions, PlaceForecasts };
export type { Scored, Skill } from './forecast/score.ts';
export type { Credible, InfectionDay, InfectionsFit } from './infections/infections.ts';
export type { FittedParameter, ModelFit } from './model/result.ts';
export type { EventualCount, Nowcast, ReplayedNowcast } from './nowcast/nowcast.ts';
export type { NowcastOptions };
export type { ActiveRule, Estimator, FreeRanges, Likelihood, MeanAndSd } from './options.ts';
export type { ForecastOptions, ObservedColumn, SeriesOptions, Weekday, When } from './options.ts';
export type { FitEpochsOptions, FitInfectionsOptions, FitModelOptions, FitRatesOptions, FitRtOptions };
export type { RateLaw } from './rates/laws.ts';
export type { Fan, RatesFit } from './rates/rates.ts';
export type { RtFit, RtFlag, RtWindow } from './rt.ts';

function expectDataset(dataset: Dataset): void {
  expectArgument(
    z.custom((value) => value instanceof Dataset, 'what readDataset resolves to'),
    dataset,
    'the dataset',
  );
}

function expectArguments(dataset: Dataset, options: SeriesOptions, shape: z.ZodRawShape): void {
  expectDataset(dataset);
  expectArgument(z.strictObject(shape), options, 'options');
  if (options.place === undefined) expectOnePlace(dataset, '"total" takes their sum.');
}

function countsIn(dataset: Dataset, options: SeriesOptions, shape: z.ZodRawShape): Series {
  expectArguments(dataset, options, shape);
  return endingAt(dataset, options.to).asCounts().series(options.place);
}

/** Reads tables of reported counts, and joins them by place and date. */
export async function readDataset(files: readonly DataFile[], options: ReadOptions = {}): Promise<Dataset> {
  const file = z.strictObject({ name: z.string(), content: fileContent, role: z.enum(ROLES).optional() });
  expectArgument(z.array(file), files, 'files');
  expectArgument(z.strictObject(READ_OPTIONS), options, 'options');
  return datasetOf(files, options);
}

/** The series of one place, with what was inferred about it and corrected in it. */
export function describeSeries(dataset: Dataset, options: SeriesOptions = {}): SeriesSummary {
  expectArguments(dataset, options, SERIES_OPTIONS);
  return describe(endingAt(dataset, options.to).series(options.place), options);
}

/** Fits an SIR model whose R0 changes from epoch to epoch. */
export function fitEpochs(dataset: Dataset, options: FitEpochsOptions = {}): EpochsFit {
  return epochsOf(countsIn(dataset, options, EPOCHS_OPTIONS), options);
}

/** Fits Beta distributions to the daily rates of an SIR model, and simulates from them. */
export function fitRates(dataset: Dataset, options: FitRatesOptions = {}): RatesFit {
  return ratesOf(countsIn(dataset, options, RATES_OPTIONS), options);
}

/** Estimates the effective reproduction number by Cori's method. */
export function fitRt(dataset: Dataset, options: FitRtOptions): RtFit {
  const series = countsIn(dataset, options, RT_OPTIONS);
  return rtOf(
    series,
    options,
    importsOf(endingAt(dataset, options.to), series, options.imported, options.place),
  );
}

/** Estimates R and infections by date of infection, allowing for delays and for cases that are not yet reported. */
export function fitInfections(dataset: Dataset, options: FitInfectionsOptions): InfectionsFit {
  const series = countsIn(dataset, options, INFECTIONS_OPTIONS);
  return infectionsOf(endingAt(dataset, options.to), series, options, options.place);
}

/** Fits parameters of a scenario, given as an object or as YAML or JSON text. Its values are the starting guesses. */
export async function fitModel(
  scenario: Scenario | string,
  dataset: Dataset,
  options: FitModelOptions = {},
): Promise<ModelFit> {
  expectScenario(scenario);
  expectArguments(dataset, options, MODEL_OPTIONS);
  return fitPlan(
    await planScenario(planRequest(scenario, options), memoryHost(options.files)),
    endingAt(dataset, options.to).asCounts(),
    options,
  );
}

/** Forecasts the four weeks after the last whole week of data, and scores forecasts of the past. */
export function forecast(dataset: Dataset, options: ForecastOptions = {}): Forecast {
  expectArguments(dataset, options, FORECAST_OPTIONS);
  return forecastOf(dataset, options);
}

/** Forecasts several places, which learn from each other, and gives the table that a hub accepts. */
export function forecastPlaces(dataset: Dataset, options: ForecastPlacesOptions = {}): PlaceForecasts {
  expectDataset(dataset);
  expectArgument(z.strictObject(FORECAST_PLACES_OPTIONS), options, 'options');
  const { from, to, places = dataset.places().length > 0 ? ['all'] : [] } = options;
  expectHubForTarget(options);
  const wording = (key: string, value?: string): string => mention(key === 'place' ? 'places' : key, value);
  return publishedForecasts(forecastStudy(dataset, { from, to, places, wording }, options));
}

/** Forecasts what each stream of a calibrated scenario will report. `places` has one forecast for each stream. */
export async function forecastScenario(
  scenario: Scenario | string,
  options: ForecastScenarioOptions = {},
): Promise<PlaceForecasts> {
  expectScenario(scenario);
  expectArgument(z.strictObject(FORECAST_SCENARIO_OPTIONS), options, 'options');
  expectHubForTarget(options);
  const plan = await planScenario(planRequest(scenario, options), memoryHost(options.files));
  return publishedForecasts(forecastPlan(plan, options));
}

function expectHubForTarget(options: { hub?: string; target?: string }): void {
  if (options.hub === undefined && options.target !== undefined)
    refuse(
      `${mention('target')} chooses among the targets of a hub`,
      `Give ${mention('hub')}, or leave it out.`,
    );
}

function publishedForecasts(found: ForecastStudy): PlaceForecasts {
  const fits = found.places.map(({ fit }) => fit);
  return {
    places: fits,
    failed: found.failed,
    track_record: trackRecordOf(fits.flatMap(({ replayed }) => replayed)),
    ...(found.hub && { hub: found.hub }),
    warnings: found.warnings,
  };
}

/** Predicts what the latest counts will be once their late reports are in. */
export function nowcast(dataset: Dataset, options: NowcastOptions = {}): Nowcast {
  return nowcastOf(countsIn(dataset, options, NOWCAST_OPTIONS), options);
}

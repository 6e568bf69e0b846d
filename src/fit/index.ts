/** From files of case counts to estimates, and to scenarios that run. */
import type { Dataset } from '../data/series/dataset.ts';
import { memoryHost } from '../ensemble/memory-host.ts';
import { orderOf, type ScenarioOptions } from '../ensemble/order.ts';
import { planScenario } from '../ensemble/plan.ts';
import type { Scenario } from '../scenario/schema/scenario.ts';
import { fitPlan, type ModelFit, type ModelOptions } from './model/model.ts';

export { type Covariate, covariatesOf } from '../data/series/covariates.ts';
export { type Dataset, readDataset, type Series } from '../data/series/dataset.ts';
export type { DataFile, ReadOptions } from '../data/series/options.ts';
export { readPopulations } from '../data/series/population.ts';
export { readSerialInterval } from '../data/series/serial-interval.ts';
export { associate, type Association } from './association.ts';
export { describeSeries, type SeriesSummary } from './describe.ts';
export { type Epoch, type EpochsFit, type EpochsOptions, fitEpochs } from './epochs/epochs.ts';
export { type Forecast, forecast, type ForecastOptions } from './forecast/forecast.ts';
export type { ModelFit, ModelOptions } from './model/model.ts';
export { fitRates, type RatesFit } from './rates-forecast.ts';
export type { RatesOptions } from './rates.ts';
export { fitRt, type RtFit, type RtOptions } from './rt.ts';

export interface FitModelOptions extends ModelOptions, Pick<ScenarioOptions, 'set' | 'cases'> {
  /** The content of each file that the scenario names. */
  readonly files?: Readonly<Record<string, string | Uint8Array>>;
}

/** Fits parameters of a scenario, given as an object or as YAML or JSON text. Its values are the starting guesses. */
export async function fitModel(
  scenario: Scenario | string,
  dataset: Dataset,
  options: FitModelOptions = {},
): Promise<ModelFit> {
  return fitPlan(await planScenario(orderOf(scenario, options), memoryHost(options.files)), dataset, options);
}

/** From files of case counts to estimates, and to scenarios that run. */
import { InputError } from '../base/problem.ts';
import type { Dataset } from '../data/series/dataset.ts';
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
  const files = new Map(Object.entries(options.files ?? {}));
  const readFile = (name: string): Promise<{ name: string; bytes: Uint8Array }> => {
    const content = files.get(name);
    if (content === undefined)
      return Promise.reject(
        new InputError({
          cause: `there is no file "${name}"`,
          fix: 'Pass its content in the option "files".',
        }),
      );
    return Promise.resolve({
      name,
      bytes: typeof content === 'string' ? new TextEncoder().encode(content) : content,
    });
  };
  return fitPlan(
    await planScenario(orderOf(scenario, options), { readFile, memoryBytes: 4e9 }),
    dataset,
    options,
  );
}

/** The options of the functions that `epiloom/fit` exports. */
import type { ScenarioOptions } from '../ensemble/planning/order.ts';
import type { EpochsOptions } from './epochs/setup.ts';
import type { ModelOptions } from './model/model.ts';
import type { RatesOptions } from './rates/laws.ts';
import type { MonteCarloOptions } from './rates/rates.ts';
import type { RtOptions } from './rt.ts';
import type { WindowOptions } from './window.ts';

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

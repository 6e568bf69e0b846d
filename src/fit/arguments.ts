/** The rules for the arguments of `epiloom/fit`. They check types, and each fit checks what its values mean. */
import {
  aBoolean,
  aNumber,
  arrayOf,
  aString,
  fileContent,
  objectOf,
  oneOf,
  optional,
  recordOf,
  type Rule,
  ruleOf,
  someOf,
} from '../base/arguments.ts';
import { Dataset } from '../data/series/dataset.ts';
import { type DataFile, type ReadOptions, ROLES } from '../data/series/options.ts';
import { RUN_RULES } from '../ensemble/planning/arguments.ts';
import type { ForecastOptions } from './forecast/forecast.ts';
import { WEEKDAYS } from './forecast/weeks.ts';
import type { ObservedColumn } from './model/observations.ts';
import type {
  FitEpochsOptions,
  FitModelOptions,
  FitRatesOptions,
  FitRtOptions,
  SeriesOptions,
} from './options.ts';
import type { MeanAndSd } from './rt.ts';

const aDay = ruleOf(
  'a date such as "2020-03-01", or a day number',
  (value) => typeof value === 'string' || typeof value === 'number',
);
const aRange = ruleOf(
  'two numbers, as in [0, 1]',
  (value) => Array.isArray(value) && value.length === 2 && value.every((end) => typeof end === 'number'),
);
const meanAndSd = objectOf<MeanAndSd>({ mean: aNumber, sd: aNumber }, ['mean', 'sd']);
const objectOrArray = ruleOf(
  '{ mean, sd }, or an array of chances by lag',
  (value) => typeof value === 'object' && value !== null,
);
const serialInterval: Rule = (value, name) => {
  objectOrArray(value, name);
  (Array.isArray(value) ? arrayOf(aNumber) : meanAndSd)(value, name);
};
const SERIES = { place: aString, from: aDay, to: aDay };

export const aDataset = ruleOf('what readDataset resolves to', (value) => value instanceof Dataset);

export const dataFiles = arrayOf(
  objectOf<DataFile>({ name: aString, content: fileContent, role: oneOf(...ROLES) }, ['name', 'content']),
);

export const readOptions = objectOf<ReadOptions>({
  column: aString,
  deathsColumn: aString,
  recoveredColumn: aString,
  dateColumn: aString,
  placeColumn: aString,
  counts: oneOf('cumulative', 'new', 'level'),
  dateOrder: oneOf('dmy', 'mdy', 'ymd'),
  weeks: oneOf('iso', 'mmwr'),
  decimal: oneOf('point', 'comma'),
  encoding: aString,
  sheet: aString,
  start: aString,
  missing: oneOf('zero'),
});

export const seriesOptions = objectOf<SeriesOptions>(SERIES);

export const epochsOptions = objectOf<FitEpochsOptions>({
  ...SERIES,
  population: aNumber,
  infectiousDays: aNumber,
  active: oneOf('window', 'decay'),
  epochs: aNumber,
  breaks: arrayOf(aDay),
  r0: arrayOf(optional(aNumber)),
});

export const ratesOptions = objectOf<FitRatesOptions>({
  ...SERIES,
  population: aNumber,
  estimator: oneOf('default', 'per-capita'),
  replicates: aNumber,
  seed: aNumber,
});

export const rtOptions = objectOf<FitRtOptions>(
  { ...SERIES, serialInterval, windowDays: aNumber, prior: meanAndSd },
  ['serialInterval'],
);

export const modelOptions = objectOf<Omit<FitModelOptions, 'locate'>>({
  ...SERIES,
  observe: someOf(objectOf<ObservedColumn>({ observes: aString, column: aString }, ['observes', 'column'])),
  free: recordOf(optional(aRange)),
  likelihood: oneOf('least-squares', 'poisson', 'negative-binomial'),
  population: aNumber,
  set: RUN_RULES.set,
  cases: RUN_RULES.cases,
  files: recordOf(fileContent),
});

export const forecastOptions = objectOf<ForecastOptions>({
  ...SERIES,
  backtest: aBoolean,
  weekEnds: oneOf(...WEEKDAYS),
});

/** The options of every fit: the published types, each beside the schema from which flags, controls and checks come. */
import * as z from 'zod';
import { anObject, fileContent, recordOf, type Shape, SOME } from '../base/arguments.ts';
import { misread, numberOf, option, optionsIn, required } from '../base/options.ts';
import { READ_OPTIONS } from '../data/series/options.ts';
import type { ScenarioOptions } from '../ensemble/planning/request.ts';

/** A date as year-month-day, or a day number in a series without dates. */
export type When = string | number;

/** The part of a series to use. */
export interface WindowOptions {
  /** The first day. Default: the start of the series. */
  readonly from?: When;
  /** The last day, inclusive. Later counts and corrections take no part. Default: the end of the series. */
  readonly to?: When;
}

/** Which series of a dataset to use, and which part of it. */
export interface SeriesOptions extends WindowOptions {
  /** A name or code, or "total" for the sum of all places. Needed if the files hold several. */
  readonly place?: string;
}

const when = z.union([z.string(), z.number()], 'a date such as "2020-03-01", or a day number');

export const SERIES_OPTIONS: Shape<SeriesOptions> = {
  place: option(z.string(), '<name>', 'a name or code; "all" for each place, "total" for their sum', {
    repeats: 'freely',
  }),
  from: option(when, '<date>', 'the first date, as year-month-day', { usual: 'the first date' }),
  to: option(when, '<date>', 'the last date; later counts take no part', { usual: 'the last date' }),
};

/** What a fit of an SIR model needs beside the counts. */
export interface PopulationOptions extends WindowOptions {
  /** The number of people. Default: the file's own. */
  readonly population?: number;
}

const GROUPED = /^[1-9]\d{0,2}([.,_ ])\d{3}(\1\d{3})*$/;

export const population = option(
  z.number().min(1, 'the number of people'),
  '<number|file>',
  'a number, or a table of places',
  {
    usual: 'from the data',
    parse: ([text]) => numberOf(GROUPED.test(text) ? text.replace(/\D/g, '') : text),
  },
);

/**
 * `window`: the cases of the last so many days. `decay`: cases that leave at a constant rate, as they do in the
 * model. A series that is a level is taken as it is.
 */
export type ActiveRule = 'window' | 'decay';

/** How epochs are placed and fitted. */
export interface EpochsOptions extends PopulationOptions {
  /** How long a case is active. Default: 14. */
  readonly infectiousDays?: number;
  /** What stands for active cases. Default: `window`. */
  readonly active?: ActiveRule;
  /** How many epochs to place. Without this and `breaks`, their number is chosen too. */
  readonly epochs?: number;
  /** The first day of each epoch after the first. */
  readonly breaks?: readonly When[];
  /** With `breaks`, a value for each epoch, or undefined to fit it. */
  readonly r0?: readonly (number | undefined)[];
}

/** The options of `fitEpochs`. */
export interface FitEpochsOptions extends SeriesOptions, EpochsOptions {}

export const EPOCHS_OPTIONS: Shape<FitEpochsOptions> = {
  ...SERIES_OPTIONS,
  population,
  epochs: option(z.number(), '<n>', 'the number of epochs', { usual: 'from the data' }),
  breaks: option(z.array(when), '<dates>', 'the first day of each later epoch, separated by commas', {
    repeats: 'never',
    parse: ([text]) => text.split(','),
  }),
  r0: option(z.array(z.number().optional()), '<values>', 'a value for each epoch, such as 2.5,fit,0.8', {
    parse: ([text]) =>
      text.split(',').map((each) => (/^\s*(fit)?\s*$/.test(each) ? undefined : numberOf(each))),
  }),
  infectiousDays: option(between(1, 365), '<days>', 'how long a case is active', { usual: '14' }),
  active: option(z.enum(['window', 'decay']), '<rule>', 'cases stay that long, or leave at a constant rate', {
    label: 'Active cases',
    usual: 'window',
    words: { window: 'Stay that long', decay: 'Leave at a rate' },
  }),
};

function between(least: number, most: number): z.ZodNumber {
  return z.number().refine((value) => value >= least && value <= most, `between ${least} and ${most}`);
}

/** `per-capita` divides by the population, and is for comparison only. */
export type Estimator = 'default' | 'per-capita';

/** How daily rates are estimated. */
export interface RatesOptions extends PopulationOptions {
  /** Default: `default`. */
  readonly estimator?: Estimator;
}

/** How to simulate from the fitted distributions. */
export interface MonteCarloOptions {
  /** The number of simulations. Default: 10,000. */
  readonly replicates?: number;
  /** The seed of all random numbers. Default: 1. */
  readonly seed?: number;
}

/** The options of `fitRates`. */
export interface FitRatesOptions extends SeriesOptions, RatesOptions, MonteCarloOptions {}

const whole = (schema: z.ZodNumber): z.ZodNumber => schema.refine(Number.isSafeInteger, 'a whole number');

export const RATES_OPTIONS: Shape<FitRatesOptions> = {
  ...SERIES_OPTIONS,
  population,
  estimator: option(z.enum(['default', 'per-capita']), '<name>', 'per-capita is for comparison only', {
    words: { default: 'From S and I', 'per-capita': 'Per capita, to compare' },
  }),
  replicates: option(whole(between(2, 200_000)), '<n>', 'simulations', { usual: '10000' }),
  seed: option(whole(z.number().min(0, '0 or more')), '<n>', 'the seed of all random numbers', {
    usual: '1',
  }),
};

/** A gamma distribution. */
export interface MeanAndSd {
  /** Its mean. */
  readonly mean: number;
  /** Its standard deviation. */
  readonly sd: number;
}

/** The settings of Cori's method. */
export interface RtOptions extends WindowOptions {
  /** The chance of each lag in days from 0, or the mean and SD of a gamma distribution. */
  readonly serialInterval: readonly number[] | MeanAndSd;
  /** The length of each window. Default: 7. */
  readonly windowDays?: number;
  /** A gamma prior for R. Default: mean 5 and SD 5. */
  readonly prior?: MeanAndSd;
  /** The column of cases that infect others but were infected elsewhere. The column of cases must leave them out. */
  readonly imported?: string;
}

/** The options of `fitRt`. */
export interface FitRtOptions extends SeriesOptions, RtOptions {}

const positive = z.number().positive('a positive number');
const meanAndSd = z.strictObject({ mean: positive, sd: positive });

function meanAndSdOf([text]: readonly string[]): MeanAndSd {
  const parts = text.split(',');
  if (parts.length !== 2) misread(text, 'a mean and an SD', '4.7,2.9, with decimal points');
  return { mean: numberOf(parts[0]), sd: numberOf(parts[1]) };
}

export const RT_OPTIONS: Shape<FitRtOptions> = {
  ...SERIES_OPTIONS,
  serialInterval: required(
    z.union([z.array(z.number()), meanAndSd], '{ mean, sd }, or an array of chances by lag'),
    '<file|mean,sd>',
    'chances by lag from 0, or a mean and SD in days',
    { parse: meanAndSdOf },
  ),
  windowDays: option(z.number(), '<days>', 'the length of each window', { name: 'window', usual: '7' }),
  prior: option(meanAndSd, '<mean,sd>', 'the gamma prior of R', { usual: '5,5', parse: meanAndSdOf }),
  imported: option(z.string(), '<column>', 'the column of cases that were infected elsewhere', {
    label: 'Column of imported cases',
    usual: 'none',
  }),
};

/** How infections come to be counted. */
export interface InfectionsOptions extends WindowOptions {
  /** The generation time: the chance of each lag in days from 0, or the mean and SD of a gamma law. */
  readonly serialInterval: readonly number[] | MeanAndSd;
  /** Gamma delays in days that lead, one after another, from infection to the date in the file. Default: none. */
  readonly delays?: readonly MeanAndSd[];
  /** The gamma delay in days from the date in the file to the report. Default: the counts are complete. */
  readonly truncation?: MeanAndSd;
  /** The column of cases that infect others but were infected elsewhere. The column of cases must leave them out. */
  readonly imported?: string;
}

/** The options of `fitInfections`. */
export interface FitInfectionsOptions extends SeriesOptions, InfectionsOptions {}

const delay = meanAndSd.refine(
  ({ mean, sd }) => mean <= 100 && sd >= 0.01 * mean && sd <= Math.min(100, 5 * mean),
  'a mean and an SD of up to 100 days, the SD from 0.01 to 5 times the mean',
);

export const INFECTIONS_OPTIONS: Shape<FitInfectionsOptions> = {
  ...SERIES_OPTIONS,
  serialInterval: RT_OPTIONS.serialInterval,
  imported: RT_OPTIONS.imported,
  delays: option(z.array(delay), '<mean,sd>', 'days from infection to the date in the file', {
    name: 'delay',
    repeats: 'freely',
    parse: (typed) => typed.map((text) => meanAndSdOf([text])),
  }),
  truncation: option(delay, '<mean,sd>', 'days from the date in the file to the report', {
    repeats: 'never',
    parse: meanAndSdOf,
  }),
};

/** Something in the model, and the column that it is compared with. */
export interface ObservedColumn {
  /** An expression in compartments, or in transitions, which stand for their flows. */
  readonly observes: string;
  /** The name of the column. */
  readonly column: string;
}

/** By name, the least and the greatest value. Without them, any positive one. */
export type FreeRanges = Readonly<Record<string, readonly [low: number, high: number] | undefined>>;

/** How observations scatter around the model. */
export type Likelihood = 'least-squares' | 'poisson' | 'negative-binomial';

/** What to fit, and to what. */
export interface ModelOptions extends WindowOptions {
  /** A name or code, or "total" for the sum of all places. Needed if the files hold several. */
  readonly place?: string;
  /** Default: the columns that are named after a compartment or a transition. */
  readonly observe?: readonly ObservedColumn[];
  /** Default: every parameter that is written as a positive number. */
  readonly free?: FreeRanges;
  /** Default: `least-squares`. */
  readonly likelihood?: Likelihood;
  /** Replaces `population.size`. */
  readonly population?: number;
  /** @internal The path by which the written scenario should name a file that the given one names. */
  readonly locate?: (file: string) => string;
}

/** The options of `fitModel`. */
export interface FitModelOptions extends ModelOptions, Pick<ScenarioOptions, 'set' | 'cases'> {
  /** The content of each file that the scenario names. */
  readonly files?: Readonly<Record<string, string | Uint8Array>>;
}

/** `what=column`, or `what` alone for the column that is chosen to be read. */
function observedOf(text: string, column: unknown): ObservedColumn {
  const split = text.lastIndexOf('=');
  if (split > 0) return { observes: text.slice(0, split).trim(), column: text.slice(split + 1).trim() };
  if (typeof column === 'string') return { observes: text, column };
  return misread(text, 'followed by its column', 'I=in_bed or infection=cases');
}

function rangeOf(text: string): [string, FreeRanges[string]] {
  const [, name, low, high] =
    /^\s*([^=\s]+)\s*(?:=(.+?)\.\.(.+))?$/.exec(text) ??
    misread(text, 'a name or a name with a range', 'beta or share=0..1');
  return [name, low === undefined ? undefined : [numberOf(low), numberOf(high)]];
}

const range = z.custom<[number, number]>(
  (value) => Array.isArray(value) && value.length === 2 && value.every((end) => typeof end === 'number'),
  'two numbers, as in [0, 1]',
);

export const MODEL_OPTIONS: Shape<Omit<FitModelOptions, 'locate'>> = {
  ...SERIES_OPTIONS,
  population,
  observe: option(
    z.array(z.strictObject({ observes: z.string(), column: z.string() })).min(1, SOME),
    '<what=column>',
    'a compartment, transition or expression, and its column',
    {
      label: 'Measures',
      repeats: 'freely',
      parse: (typed, { column }) => typed.map((text) => observedOf(text, column)),
    },
  ),
  free: option(recordOf(range.optional()), '<names>', 'the parameters to fit, such as beta,share=0..1', {
    label: 'Parameters to fit',
    usual: 'all that are numbers',
    repeats: 'freely',
    parse: (typed) =>
      Object.fromEntries(
        typed
          .join()
          .split(/,|(?<=\w) +(?=\p{L})/u)
          .map(rangeOf),
      ),
  }),
  likelihood: option(z.enum(['least-squares', 'poisson', 'negative-binomial']), '<name>', 'how counts vary', {
    usual: 'least-squares',
  }),
  cases: option(z.array(z.string()).min(1, SOME), '<name>', 'the case or variant to fit', {
    name: 'case',
    usual: 'the only one',
    repeats: 'never',
    parse: (typed) => [...typed],
  }),
  set: anObject.optional(),
  files: recordOf(fileContent).optional(),
};

export const WEEKDAYS = [
  'sunday',
  'monday',
  'tuesday',
  'wednesday',
  'thursday',
  'friday',
  'saturday',
] as const;
/** A day of the week, in lower case. */
export type Weekday = (typeof WEEKDAYS)[number];

/** What to forecast, and from when. Dates are year-month-day. */
export interface ForecastOptions {
  /** A name or code, or "total" for the sum of all places. Needed if the files hold several. */
  readonly place?: string;
  /** The first day of data to use. With `backtest`, the first forecast to replay, which still learns from earlier data. */
  readonly from?: string;
  /** The last day of data to read. */
  readonly to?: string;
  /** Replays all of history, and not only the last 52 weeks. */
  readonly backtest?: boolean;
  /** Default: Saturday, or a weekly series' own day. The weeks of a weekly series are dated by the nearest such day. */
  readonly weekEnds?: Weekday;
  /** The greatest value that a week can have. Default: 100 for a percentage, 1 for a proportion, and otherwise none. */
  readonly maximum?: number;
}

export const FORECAST_OPTIONS: Shape<ForecastOptions> = {
  // A forecast refuses day numbers once it has said that it needs dates.
  ...(SERIES_OPTIONS as Shape<Pick<ForecastOptions, keyof SeriesOptions>>),
  backtest: option(z.boolean(), '', 'replay all of history, and write each past forecast and its score'),
  weekEnds: option(z.enum(WEEKDAYS), '<day>', 'the last day of each week', {
    usual: "saturday, or a weekly file's own",
    parse: ([text]) => text.toLowerCase() as Weekday,
  }),
  maximum: option(positive, '<value>', 'the greatest value of a week', {
    usual: '100 for a percentage, 1 for a proportion',
  }),
};

/** What to forecast of several places, and for which hub. */
export interface ForecastPlacesOptions extends Omit<ForecastOptions, 'place'> {
  /** Names or codes, with "total" for the sum of all. Default: each place in the files. */
  readonly places?: readonly string[];
  /** The text of a hub's tasks.json. */
  readonly hub?: string;
  /** The hub's name for what is forecast. Default: its only weekly target whose units suit the data. */
  readonly target?: string;
  /** The hub's date for the round. Default: the first round that is still open when the data end. */
  readonly referenceDate?: string;
}

export const FORECAST_PLACES_OPTIONS: Shape<ForecastPlacesOptions> = {
  from: FORECAST_OPTIONS.from,
  to: FORECAST_OPTIONS.to,
  backtest: FORECAST_OPTIONS.backtest,
  weekEnds: FORECAST_OPTIONS.weekEnds,
  maximum: FORECAST_OPTIONS.maximum,
  places: z.array(z.string()).min(1, SOME).optional(),
  hub: option(z.string(), '<file>', "a hub's tasks.json, for a quantile file that the hub accepts"),
  target: option(z.string(), '<name>', 'the target in the quantile file', {
    usual: 'the hub\'s, or such as "wk inc cases"',
  }),
  referenceDate: option(z.string(), '<date>', "the hub's round", {
    usual: 'the first that is open when the data end',
  }),
};

/** What to forecast of a calibrated scenario. */
export interface ForecastScenarioOptions
  extends
    Pick<ForecastPlacesOptions, 'weekEnds' | 'maximum' | 'hub' | 'target' | 'referenceDate'>,
    Pick<FitModelOptions, 'set' | 'cases' | 'files'> {
  /** One entry of `calibrate.observe`. Default: all. */
  readonly column?: string;
  /** The hub's location, for a stream whose data name none. */
  readonly location?: string;
}

export const FORECAST_SCENARIO_OPTIONS: Shape<ForecastScenarioOptions> = {
  weekEnds: FORECAST_OPTIONS.weekEnds,
  maximum: FORECAST_OPTIONS.maximum,
  hub: FORECAST_PLACES_OPTIONS.hub,
  target: FORECAST_PLACES_OPTIONS.target,
  referenceDate: FORECAST_PLACES_OPTIONS.referenceDate,
  set: MODEL_OPTIONS.set,
  cases: MODEL_OPTIONS.cases,
  files: MODEL_OPTIONS.files,
  column: z.string().optional(),
  location: z.string().optional(),
};

/** What to nowcast. `from` and `to` limit the dates that are shown or replayed. */
export interface NowcastOptions extends SeriesOptions {
  /** Reports that take more days than this are not predicted. Default: the longest delay seen, up to 60. */
  readonly maxDelay?: number;
  /** Replays past nowcasts, and scores them. */
  readonly backtest?: boolean;
}

export const NOWCAST_OPTIONS: Shape<NowcastOptions> = {
  ...SERIES_OPTIONS,
  maxDelay: option(whole(between(1, 365)), '<days>', 'the longest delay to predict', {
    usual: 'the longest seen, up to 60',
  }),
  backtest: option(z.boolean(), '', 'replay past nowcasts, and write each with its score'),
};

/** Every option that can be typed, for a front end to find the one that a problem mentions. */
export const FIT_OPTIONS = [
  READ_OPTIONS,
  EPOCHS_OPTIONS,
  RATES_OPTIONS,
  RT_OPTIONS,
  INFECTIONS_OPTIONS,
  MODEL_OPTIONS,
  FORECAST_PLACES_OPTIONS,
  NOWCAST_OPTIONS,
].flatMap(optionsIn);

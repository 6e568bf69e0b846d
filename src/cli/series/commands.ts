import type { Command } from 'commander';
import type * as z from 'zod';
import { READ_OPTIONS } from '../../data/series/options.ts';
import {
  EPOCHS_OPTIONS,
  FORECAST_OPTIONS,
  FORECAST_PLACES_OPTIONS,
  INFECTIONS_OPTIONS,
  MODEL_OPTIONS,
  NOWCAST_OPTIONS,
  population,
  RATES_OPTIONS,
  RT_OPTIONS,
  SERIES_OPTIONS,
} from '../../fit/options.ts';
import { setOption, tableOption } from '../options.ts';
import { addFlags } from '../task-flags.ts';
import type { SeriesFlags } from './flags.ts';

const FILES = 'CSV, TSV, xlsx or gzip files, URLs, or - for standard input; several are joined';

interface SeriesTask {
  readonly options: Record<string, z.ZodType>;
  readonly helps?: Record<string, string>;
  /** The counts that it uses beside the cases. */
  readonly roles?: readonly ('deaths' | 'recovered')[];
  /** Its tidy tables, beside the series and its delays. */
  readonly tables?: readonly string[];
  readonly examples: readonly string[];
}

/** Adds the files, the task's own flags, and those that every command on a series has. */
function withSeriesFlags(
  command: Command,
  { options, helps, roles = [], tables = [], examples }: SeriesTask,
): Command {
  const { column, where, deathsColumn, recoveredColumn, ...reading } = READ_OPTIONS;
  addFlags(command.argument('<file...>', FILES), { ...options, population, column, where }, helps)
    .option('--out <dir>', 'where to write (default: a new folder under results/)')
    .option('--force', 'replace results that are already in --out')
    .option('--json', 'print the result as JSON, and write files only with --out')
    .addOption(tableOption([...tables, 'series', 'delays']))
    .optionsGroup('When the file does not settle it:');
  return addFlags(command, {
    ...(roles.includes('deaths') && { deathsColumn }),
    ...(roles.includes('recovered') && { recoveredColumn }),
    ...reading,
  }).addHelpText('after', `\nExample:\n${examples.map((example) => `  epiloom ${example}`).join('\n')}`);
}

export function addSeriesCommands(program: Command): void {
  withSeriesFlags(
    program.command('data').description('show how a file of case counts is read, and chart it'),
    {
      options: SERIES_OPTIONS,
      roles: ['deaths', 'recovered'],
      examples: [
        'data us-states.csv --place Texas --place Maine',
        'data line-list.csv --date-column onset --place-column district',
      ],
    },
  ).action(async (files: string[], flags: SeriesFlags) =>
    (await import('./data.ts')).dataCommand(files, flags),
  );

  const fit = program
    .command('fit')
    .description('estimate reproduction numbers, rates or parameters from case counts')
    .addHelpText(
      'after',
      '\nExample:\n  epiloom fit epochs us-states.csv --place Texas --population 29000000',
    );

  const epochs = fit
    .command('epochs')
    .description('fit an SIR model whose R0 changes from epoch to epoch')
    .option('--covariates <file...>', 'dated series to set beside R0; file#a,b picks columns');
  withSeriesFlags(epochs, {
    options: EPOCHS_OPTIONS,
    tables: ['epochs', 'curve', 'correlations'],
    roles: ['deaths'],
    examples: [
      'fit epochs us-states.csv --place Texas,Maine --population populations.csv --epochs 20',
      'fit epochs us-states.csv --place Texas --population 29000000 --covariates mobility.csv',
    ],
  }).action(async (files: string[], flags: SeriesFlags) =>
    (await import('./fit-epochs.ts')).epochsCommand(files, flags),
  );

  withSeriesFlags(
    fit.command('rates').description('fit Beta laws to daily SIR rates, and simulate from them'),
    {
      options: RATES_OPTIONS,
      tables: ['curve'],
      roles: ['deaths', 'recovered'],
      examples: ['fit rates confirmed.csv deaths.csv recovered.csv --place Mexico --population 128000000'],
    },
  ).action(async (files: string[], flags: SeriesFlags) =>
    (await import('./fit-rates.ts')).ratesCommand(files, flags),
  );

  withSeriesFlags(
    fit
      .command('rt')
      .description("estimate the effective reproduction number, by Cori's method or by date of infection"),
    {
      options: { ...RT_OPTIONS, ...INFECTIONS_OPTIONS },
      tables: ['rt', 'infections', 'curve'],
      helps: { population: 'compares places per 100,000, and changes no estimate' },
      roles: ['deaths'],
      examples: [
        'fit rt cases.csv --serial-interval 4.7,2.9',
        'fit rt onsets.csv --serial-interval 4.7,2.9 --delay 5.4,2.4 --truncation 4,3',
      ],
    },
  ).action(async (files: string[], flags: SeriesFlags) =>
    (await import('./fit-rt.ts')).rtCommand(files, flags),
  );

  const model = fit
    .command('model')
    .description("fit a scenario's parameters to observed compartments or flows")
    .argument(
      '<scenario>',
      'a scenario with a count population, or - for standard input; its values are the starting guesses',
    )
    .addOption(setOption());
  withSeriesFlags(model, {
    options: MODEL_OPTIONS,
    tables: ['curve'],
    helps: { population: 'replaces population.size' },
    examples: [
      'init boarding-school',
      'fit model boarding-school.yaml boarding-school.csv --observe I=in_bed --free beta,gamma',
    ],
  }).action(async (scenario: string, files: string[], flags: SeriesFlags) =>
    (await import('./fit-model.ts')).modelCommand(scenario, files, flags),
  );

  withSeriesFlags(
    program.command('nowcast').description('predict what the latest counts will be once late reports are in'),
    {
      options: NOWCAST_OPTIONS,
      tables: ['nowcast', 'scores'],
      helps: { population: 'is shown with the data, and changes no estimate' },
      examples: [
        'nowcast line-list.csv --date-column onset --report-column reported',
        'nowcast triangle.csv --as-of 2021-10-01 --backtest',
      ],
    },
  ).action(async (files: string[], flags: SeriesFlags) =>
    (await import('./nowcast.ts')).nowcastCommand(files, flags),
  );

  const forecast = program
    .command('forecast')
    .description('forecast one to four weeks ahead, from a series or a calibrated scenario')
    .option('--location <text>', 'the location in the quantile file; "fips" gives US states their codes')
    .addOption(setOption());
  withSeriesFlags(forecast, {
    options: { ...FORECAST_OPTIONS, ...FORECAST_PLACES_OPTIONS, cases: MODEL_OPTIONS.cases },
    tables: ['forecast', 'backtest', 'scores'],
    helps: {
      population: 'adds new counts per 100,000 (default: from the data)',
      cases: 'the variant of a scenario (default: the first)',
    },
    examples: [
      'forecast us-states.csv --place Ohio --to 2021-10-30',
      'forecast us-states.csv --place Ohio,Utah --backtest --from 2020-08-01 --to 2022-04-30',
      'forecast admissions.csv --hub tasks.json',
      'forecast posterior/scenario.yaml',
    ],
  }).action(async (files: string[], flags: SeriesFlags) =>
    (await import('./forecast.ts')).forecastCommand(files, flags),
  );
}

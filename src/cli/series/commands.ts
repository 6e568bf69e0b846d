import { type Command, Option } from 'commander';
import { collect, once, setOption } from '../options.ts';
import type { EpochsFlags } from './fit-epochs.ts';
import type { ModelFlags } from './fit-model.ts';
import type { RatesFlags } from './fit-rates.ts';
import type { RtFlags } from './fit-rt.ts';
import type { ForecastFlags } from './forecast.ts';
import type { SeriesFlags } from './flags.ts';

const FILES = 'CSV, TSV, xlsx or gzip files, URLs, or - for standard input; several are joined';

const choice = (flags: string, description: string, choices: string[]): Option =>
  new Option(flags, description).choices(choices);

/** Adds the flags that every command on a series has, after its own. `roles` are the counts that it uses beside the cases. */
function withSeriesFlags(command: Command, roles: readonly string[], ...examples: string[]): Command {
  command
    .option(
      '--place <name>',
      'a name or code; "all" for each place, "total" for their sum (repeatable)',
      collect,
    )
    .option('--column <name>', 'the column of cases (default: inferred)')
    .option('--from <date>', 'the first date, as year-month-day')
    .option('--to <date>', 'the last date; later counts and corrections take no part')
    .option('--out <dir>', 'where to write (default: a new folder under results/)')
    .option('--force', 'replace results that are already in --out')
    .option('--json', 'print the result as JSON, and write files only with --out')
    .optionsGroup('When the file does not settle it:')
    .addOption(choice('--counts <kind>', 'what the column of cases holds', ['cumulative', 'new', 'level']));
  if (roles.includes('deaths')) command.option('--deaths-column <name>', 'the column of deaths');
  if (roles.includes('recovered')) command.option('--recovered-column <name>', 'the column of the recovered');
  return command
    .option('--date-column <name>', 'the column of dates')
    .option('--place-column <name>', 'the column of places')
    .addOption(choice('--date-order <order>', 'the order of day, month and year', ['dmy', 'mdy', 'ymd']))
    .addOption(choice('--weeks <system>', 'how weeks are numbered', ['iso', 'mmwr']))
    .addOption(choice('--decimal <mark>', 'the decimal mark', ['point', 'comma']))
    .addOption(choice('--missing <as>', 'days without a report had no new counts', ['zero']))
    .option('--encoding <name>', 'such as windows-1251 or gbk')
    .option('--sheet <name>', 'the only sheet of a workbook to read')
    .option('--start <date>', 'the date of the first row, in a file without dates')
    .addHelpText('after', `\nExample:\n${examples.map((example) => `  epiloom ${example}`).join('\n')}`);
}

export function addSeriesCommands(program: Command): void {
  const population = [
    '--population <number|file>',
    'a number, or a table of places (default: from the data)',
  ] as const;
  const onFiles = (parent: Command, name: string, description: string): Command =>
    parent.command(name).description(description).argument('<file...>', FILES);

  withSeriesFlags(
    onFiles(program, 'data', 'show how a file of case counts is read, and chart it').option(...population),
    ['deaths', 'recovered'],
    'data us-states.csv --place Texas --place Maine',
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

  withSeriesFlags(
    onFiles(fit, 'epochs', 'fit an SIR model whose R0 changes from epoch to epoch')
      .option(...population)
      .option('--epochs <n>', 'the number of epochs (default: chosen from the data)')
      .option('--breaks <dates>', 'the first day of each epoch after the first, separated by commas', once)
      .option('--r0 <values>', 'with --breaks, a value or "fit" for each epoch, such as 2.5,fit,0.8')
      .option('--infectious-days <days>', 'how long a case is active (default: 14)')
      .addOption(
        choice('--active <rule>', 'cases stay that long (window, the default) or leave at a constant rate', [
          'window',
          'decay',
        ]),
      )
      .option('--covariates <file...>', 'dated series to set beside R0; file#a,b picks columns'),
    ['deaths'],
    'fit epochs us-states.csv --place Texas,Maine --population populations.csv --epochs 20',
    'fit epochs us-states.csv --place Texas --population 29000000 --covariates mobility.csv',
  ).action(async (files: string[], flags: EpochsFlags) =>
    (await import('./fit-epochs.ts')).epochsCommand(files, flags),
  );

  withSeriesFlags(
    onFiles(fit, 'rates', 'fit Beta laws to daily SIR rates, and simulate from them')
      .option(...population)
      .addOption(
        choice('--estimator <name>', 'per-capita divides by the population, and is for comparison only', [
          'default',
          'per-capita',
        ]),
      )
      .option('--replicates <n>', 'simulations (default: 10000)')
      .option('--seed <n>', 'the seed of all random numbers'),
    ['deaths', 'recovered'],
    'fit rates confirmed.csv deaths.csv recovered.csv --place Mexico --population 128000000',
  ).action(async (files: string[], flags: RatesFlags) =>
    (await import('./fit-rates.ts')).ratesCommand(files, flags),
  );

  withSeriesFlags(
    onFiles(fit, 'rt', "estimate the effective reproduction number by Cori's method")
      .requiredOption('--serial-interval <file|mean,sd>', 'chances by lag from 0, or a mean and SD in days')
      .option('--window <days>', 'the length of each window (default: 7)')
      .option('--prior <mean,sd>', 'the gamma prior of R (default: 5,5)')
      .option(population[0], 'compares places per 100,000, and changes no estimate'),
    ['deaths'],
    'fit rt cases.csv --serial-interval 4.7,2.9',
  ).action(async (files: string[], flags: RtFlags) => (await import('./fit-rt.ts')).rtCommand(files, flags));

  withSeriesFlags(
    fit
      .command('model')
      .description("fit a scenario's parameters to observed compartments or flows")
      .argument('<scenario>', 'a scenario with a count population; its values are the starting guesses')
      .argument('<file...>', FILES)
      .option(
        '--observe <what=column>',
        'a compartment, transition or expression, and its column (repeatable)',
        collect,
      )
      .option(
        '--free <names>',
        'the parameters to fit, each with an optional range, such as beta,share=0..1',
        collect,
      )
      .addOption(
        choice('--likelihood <name>', 'default: least-squares', [
          'least-squares',
          'poisson',
          'negative-binomial',
        ]),
      )
      .addOption(setOption())
      .option('--case <name>', 'the case or variant to fit', once)
      .option('--population <number|file>', 'replaces population.size'),
    [],
    'init boarding-school',
    'fit model boarding-school.yaml boarding-school.csv --observe I=in_bed --free beta,gamma',
  ).action(async (scenario: string, files: string[], flags: ModelFlags) =>
    (await import('./fit-model.ts')).modelCommand(scenario, files, flags),
  );

  withSeriesFlags(
    onFiles(program, 'forecast', 'forecast a series one to four weeks ahead, with its track record')
      .option(
        '--backtest',
        'replay all of history, or from --from, and write each past forecast and its score',
      )
      .option('--week-ends <day>', "the last day of each week (default: saturday, or a weekly file's own)")
      .option('--target <name>', 'the target in the quantile file (default: such as "wk inc cases")')
      .option('--location <text>', 'the location in the quantile file; "fips" gives US states their codes')
      .option('--population <number|file>', 'adds new counts per 100,000 (default: from the data)'),
    [],
    'forecast us-states.csv --place Ohio --to 2021-10-30',
    'forecast us-states.csv --place Ohio,Utah --backtest --from 2020-08-01 --to 2022-04-30',
  ).action(async (files: string[], flags: ForecastFlags) =>
    (await import('./forecast.ts')).forecastCommand(files, flags),
  );
}

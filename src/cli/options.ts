/** The flags that several commands declare alike. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import { refuse } from '../base/problem.ts';
import { DAILY_FORMATS } from '../node/results/daily-format.ts';

export interface OutputFlags {
  out?: string;
  force?: boolean;
  json?: boolean;
  table?: string;
}

export const SCENARIO = 'a scenario in YAML or JSON, or - for standard input';
export const RUN_TABLES = ['trajectories', 'replicates', 'strata', 'tree', 'line-list', 'daily'];

/** A table is named as its file is, with or without ".csv". */
export function tableOption(names: readonly string[]): Option {
  const option = new Option('--table <name>', 'print this table as CSV, and write files only with --out');
  return option
    .choices(names)
    .conflicts('json')
    .argParser((text, earlier: string | undefined) => {
      const name = once(text, earlier).replace(/\.csv$/, '');
      if (names.includes(name)) return name;
      throw new InvalidArgumentError(`Choose from ${names.join(', ')}.`);
    });
}

/** Gathers the values of a flag that may be repeated. */
export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** For a flag that looks as if it could be repeated, where the last would win silently. */
export function once(value: string, earlier: string | undefined): string {
  if (earlier === undefined) return value;
  throw new InvalidArgumentError(`It is already '${earlier}', and this command takes it once.`);
}

/** Catches the mistakes that any command's flags can have. */
export function checkFlags(command: Command): void {
  const flags = command.opts<Record<string, unknown>>();
  for (const option of command.options) {
    // An empty variable in a script leaves "--out --json", which would name a folder "--json".
    const taken = [flags[option.attributeName()]]
      .flat()
      .find((value) => command.options.some(({ long }) => long === value));
    if (typeof taken === 'string' && option.long !== '--sbatch')
      refuse(`${option.long} has no value`, `Give one before ${taken}.`);
  }
  if (flags.force && [flags.out, flags.export, flags.shard].every((place) => place === undefined))
    console.error('warning: --force has no effect without --out');
}

export function setOption(): Option {
  return new Option(
    '--set <path=value>',
    'replace a value; a bare name is a parameter (repeatable)',
  ).argParser(collect);
}

export function scenarioCommand(
  program: Command,
  name: string,
  description: string,
  example: string,
): Command {
  return program
    .command(name)
    .description(description)
    .argument('<file>', SCENARIO)
    .addOption(setOption())
    .option('--replicates <n>', 'replicates for each variant or setting')
    .option('--seed <n>', 'the seed of all random numbers')
    .option('--case <name>', 'only this variant or setting (repeatable)', collect)
    .addHelpText('after', `\nExample:\n  ${example}`);
}

/** The flags of a command that keeps a run in a folder. */
export function withFolderFlags(command: Command, resume: string): Command {
  return command
    .option('--out <dir>', 'where to write (default: a new folder under results/)')
    .option('--force', 'replace what is already in --out')
    .addOption(new Option('--resume', resume).conflicts('force'))
    .addOption(tableOption(RUN_TABLES))
    .addOption(
      new Option('--daily <format>', "also write every replicate's daily counts").choices(DAILY_FORMATS),
    );
}

/** The flags that several commands declare alike. */
import { type Command, Option } from 'commander';
import { DAILY_FORMATS } from '../node/results/daily-format.ts';

/** Gathers the values of a flag that may be repeated. */
export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function scenarioCommand(
  program: Command,
  name: string,
  description: string,
  example: string,
): Command {
  return program
    .command(name)
    .description(description)
    .argument('<file>', 'a scenario, in YAML or JSON')
    .option('--set <path=value>', 'replace a value; a bare name is a parameter (repeatable)', collect)
    .option('--replicates <n>', 'replicates for each case')
    .option('--seed <n>', 'the seed of all random numbers')
    .option('--case <name>', 'only this case or variant (repeatable)', collect)
    .addHelpText('after', `\nExample:\n  ${example}`);
}

/** The flags of a command that keeps a run in a folder. */
export function withFolderFlags(command: Command, resume: string): Command {
  return command
    .option('--out <dir>', 'where to write (default: a new folder under results/)')
    .option('--force', 'replace what is already in --out')
    .addOption(new Option('--resume', resume).conflicts('force'))
    .addOption(
      new Option('--daily <format>', "also write every replicate's daily counts").choices(DAILY_FORMATS),
    );
}

import type { Command } from 'commander';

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

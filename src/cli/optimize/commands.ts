import type { Command } from 'commander';
import type { OptimizeFlags } from './flags.ts';
import { collect, once, setOption } from '../options.ts';

const EXAMPLES = `
Each flag replaces the key of its name in the scenario's "optimize" block.

Examples:
  epiloom optimize flu.yaml --vary lockdown_day=0..60 --minimize "peak(I)"
  epiloom optimize flu.yaml --vary p_trace=0..1 --minimize p_trace --subject-to "contained >= 0.9"
  epiloom optimize school.yaml --vaccinate 20`;

export function addOptimizeCommand(program: Command): void {
  program
    .command('optimize')
    .description('find the best setting of some values, or whom to vaccinate or isolate')
    .argument('<file>', 'a scenario, in YAML or JSON')
    .option(
      '--minimize <expression>',
      'a metric, a parameter or an expression (default for people: infections)',
    )
    .option('--maximize <expression>', 'the same, to make greatest')
    .option('--samples <n>', 'simulated outbreaks on which the search compares choices')
    .option('--replicates <n>', 'fresh replicates on which the winner is judged')
    .option('--seed <n>', 'the seed of all random numbers')
    .addOption(setOption())
    .option('--case <name>', 'the case or variant to start from', once)
    .option('--out <dir>', 'where to write (default: a new folder under results/)')
    .option('--force', 'replace results that are already in --out')
    .option('--threads <n>', 'worker threads (default: all cores)')
    .option('--json', 'print optimize.json, and write files only with --out')
    .optionsGroup('For settings:')
    .option('--vary <name=min..max[:step]>', 'a parameter or path, and its range (repeatable)', collect)
    .option('--subject-to <comparison>', 'a limit on a mean (repeatable)', collect)
    .optionsGroup('For people on a network:')
    .option('--vaccinate <k>', 'choose this many to vaccinate')
    .option('--isolate <k>', 'choose this many to isolate')
    .option('--to <compartment>', 'where the vaccinated go (default: the one immune compartment)')
    .addHelpText('after', EXAMPLES)
    .action(async (file: string, flags: OptimizeFlags) =>
      (await import('./optimize.ts')).optimizeCommand(file, flags),
    );
}

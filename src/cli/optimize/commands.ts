import type { Command } from 'commander';
import { PEOPLE_OPTIONS, SEARCH_OPTIONS, SETTINGS_OPTIONS } from '../../optimize/options.ts';
import { addFlags } from '../task-flags.ts';
import type { OptimizeFlags } from './flags.ts';
import { once, SCENARIO, setOption, tableOption } from '../options.ts';

const EXAMPLES = `
Each flag replaces the key of its name in the scenario's "optimize" block.

Examples:
  epiloom optimize flu.yaml --vary lockdown_day=0..60 --minimize "peak(I)"
  epiloom optimize flu.yaml --vary p_trace=0..1 --minimize p_trace --subject-to "contained >= 0.9"
  epiloom optimize school.yaml --vaccinate 20`;

export function addOptimizeCommand(program: Command): void {
  const command = program
    .command('optimize')
    .description('find the best setting of some values, or whom to vaccinate or isolate')
    .argument('<file>', SCENARIO);
  addFlags(command, SEARCH_OPTIONS)
    .option('--replicates <n>', 'fresh replicates on which the winner is judged')
    .option('--seed <n>', 'the seed of all random numbers')
    .addOption(setOption())
    .option('--case <name>', 'the variant or setting to start from', once)
    .option('--out <dir>', 'where to write (default: a new folder under results/)')
    .option('--force', 'replace results that are already in --out')
    .option('--threads <n>', 'worker threads (default: all cores)')
    .option('--json', 'print optimize.json, and write files only with --out')
    .addOption(tableOption(['tried', 'people', 'budgets']));
  addFlags(command.optionsGroup('For settings:'), SETTINGS_OPTIONS);
  addFlags(command.optionsGroup('For people on a network:'), PEOPLE_OPTIONS)
    .addHelpText('after', EXAMPLES)
    .action(async (file: string, flags: OptimizeFlags) =>
      (await import('./optimize.ts')).optimizeCommand(file, flags),
    );
}

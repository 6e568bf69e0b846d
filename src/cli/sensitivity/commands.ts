import type { Command } from 'commander';
import { SENSITIVITY_OPTIONS } from '../../sensitivity/options.ts';
import { collect, SCENARIO, setOption, tableOption } from '../options.ts';
import { addFlags } from '../task-flags.ts';
import type { SensitivityFlags } from './sensitivity.ts';

export function addSensitivityCommand(program: Command): void {
  const command = program
    .command('sensitivity')
    .description('find which of the drawn parameters the results depend on')
    .argument('<file>', SCENARIO);
  addFlags(command, SENSITIVITY_OPTIONS)
    .option('--seed <n>', 'the seed of all random numbers')
    .addOption(setOption())
    .option('--case <name>', 'only this variant or setting (repeatable)', collect)
    .option('--out <dir>', 'where to write (default: a new folder under results/)')
    .option('--force', 'replace results that are already in --out')
    .option('--threads <n>', 'worker threads (default: all cores)')
    .option('--json', 'print sensitivity.json, and write files only with --out')
    .addOption(tableOption(['sensitivity']))
    .addHelpText('after', '\nExample:\n  epiloom sensitivity flu.yaml --replicates 1024')
    .action(async (file: string, flags: SensitivityFlags) =>
      (await import('./sensitivity.ts')).sensitivityCommand(file, flags),
    );
}

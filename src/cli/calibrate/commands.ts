import { type Command, Option } from 'commander';
import { SAMPLING_OPTIONS } from '../../calibrate/options.ts';
import { once, SCENARIO, setOption, tableOption } from '../options.ts';
import { addFlags } from '../task-flags.ts';
import type { CalibrateFlags } from './calibrate.ts';

const EXAMPLES = `
Every parameter with a distribution is estimated from the data of the scenario's "calibrate" block.

Example:
  epiloom calibrate flu.yaml --out posterior
  epiloom run posterior/scenario.yaml`;

export function addCalibrateCommand(program: Command): void {
  const command = program
    .command('calibrate')
    .description(
      'estimate parameters from their priors and data, and write a scenario that projects from them',
    )
    .argument('<file>', SCENARIO);
  addFlags(command, SAMPLING_OPTIONS)
    .option('--seed <n>', 'the seed of all random numbers')
    .addOption(setOption())
    .option('--case <name>', 'the case or variant that the data belong to (default: the first)', once)
    .option('--threads <n>', 'worker threads (default: all cores)')
    .option('--out <dir>', 'where to write (default: a new folder under results/)')
    .option('--force', 'replace what is already in --out')
    .addOption(new Option('--resume', 'go on from the checkpoint in --out').conflicts('force'))
    .option('--json', 'print calibration.json, and write files only with --out')
    .addOption(tableOption(['draws']))
    .addOption(
      new Option('--evaluate', 'only work out the log-likelihood, at the means of the priors').conflicts([
        'out',
        'table',
        'resume',
        'draws',
        'chains',
      ]),
    )
    .option('--replicates <n>', 'runs of the filter for --evaluate (default: 10)')
    .addHelpText('after', EXAMPLES)
    .action(async (file: string, flags: CalibrateFlags) =>
      (await import('./calibrate.ts')).calibrateCommand(file, flags),
    );
}

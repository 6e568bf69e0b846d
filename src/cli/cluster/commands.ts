import { type Command, Option } from 'commander';
import type { SubmitFlags } from './submit.ts';
import {
  collect,
  type OutputFlags,
  RUN_TABLES,
  scenarioCommand,
  tableOption,
  withFolderFlags,
} from '../options.ts';

export function addClusterCommands(program: Command): void {
  const submit = scenarioCommand(
    program,
    'submit',
    'run a scenario on Slurm, as a job array and a merge',
    'epiloom submit flu.yaml --replicates 100000 --shards 50 --time 1:00:00 --out flu-results',
  );
  withFolderFlags(submit, 'submit only what is unfinished in --out, with the earlier flags as defaults')
    .option('--shards <n>', 'tasks in the array (default: 10)')
    .option('--threads <n>', 'cores for each task (default: 1)')
    .option('--partition <name>', 'the Slurm partition')
    .option('--time <limit>', 'the time limit of each task, as in 30 (minutes) or 2:00:00')
    .option('--memory <size>', 'the memory of each task, as in 500M or 4G')
    .addOption(new Option('--mem <size>', "Slurm's name for --memory").conflicts('memory').hideHelp())
    .option('--account <name>', 'the account to charge')
    .option('--max-running <n>', 'the most tasks of an array to run at once')
    .option('--sbatch <option>', 'a further option, as in --sbatch=--qos=long (repeatable)', collect)
    .addOption(new Option('--dry-run', 'print the scripts, and submit nothing').conflicts('wait'))
    .option('--wait', 'show progress until the jobs have ended')
    .option('--json', 'print the jobs as JSON, or with --wait, summary.json')
    .action(async (file: string, flags: SubmitFlags) =>
      (await import('./submit.ts')).submitCommand(file, flags),
    );

  program
    .command('status')
    .description('show how far a run, its shards or a submission have come')
    .argument('<dir>', 'its --out folder')
    .option('--wait', 'wait until it has ended, and exit with 1 if it is unfinished')
    .option('--json', 'print it as JSON')
    .addHelpText('after', '\nExample:\n  epiloom status flu-results')
    .action(async (folder: string, flags: { json?: boolean; wait?: boolean }) =>
      (await import('./status.ts')).statusCommand(folder, flags),
    );

  program
    .command('merge')
    .description('join the shards of a run into its tables and report')
    .argument('<dir...>', 'the folder of each shard, or a folder of these')
    .option('--out <dir>', 'where to write')
    .option('--force', 'replace results that are already in --out')
    .option('--json', 'print summary.json, and write files only with --out')
    .addOption(tableOption(RUN_TABLES))
    .addHelpText('after', '\nExample:\n  epiloom merge shards/1 shards/2 --out flu-results')
    .action(async (folders: string[], flags: OutputFlags) =>
      (await import('./merge.ts')).mergeCommand(folders, flags),
    );
}

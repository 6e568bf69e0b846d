import { type Command, Option } from 'commander';
import { scenarioCommand, withFolderFlags } from '../options.ts';
import type { ScenarioFlags } from './flags.ts';
import type { RunFlags } from './run.ts';

export function addScenarioCommands(program: Command): void {
  const run = scenarioCommand(
    program,
    'run',
    'run a scenario, and write its tables and report',
    'epiloom run flu.yaml --set r0=2.5 --out flu-results',
  );
  withFolderFlags(run, 'continue the run in --out from its checkpoint; --replicates may be higher')
    .option('--shard <i/n>', 'run only this part of the replicates, for "epiloom merge"')
    .option(
      '--checkpoint-every <seconds>',
      'how often to save (default: from 1 s to 5 min, as the run goes on)',
    )
    .option('--threads <n>', 'worker threads (default: all cores)')
    .option('--json', 'print summary.json, and write files only with --out')
    .action(async (file: string, flags: RunFlags) => (await import('./run.ts')).runCommand(file, flags));

  scenarioCommand(
    program,
    'check',
    'validate a scenario, and explain what it would do',
    'epiloom check flu.yaml',
  )
    .option('--json', 'print the explanation as JSON')
    .action(async (file: string, flags: ScenarioFlags) =>
      (await import('./check.ts')).checkCommand(file, flags),
    );

  program
    .command('init')
    .description('write a commented scenario to start from')
    .argument('[example]', 'the example to copy (default: a starter)')
    .option('--out <dir|file>', 'a folder to write into, or a name that ends in .yaml (default: this folder)')
    .addOption(new Option('--list', 'list the examples').conflicts('out'))
    .addHelpText('after', '\nExample:\n  epiloom init network-distancing')
    .action(async (example: string | undefined, flags: { out?: string; list?: boolean }) =>
      (await import('./init.ts')).initCommand(example, flags),
    );

  program
    .command('app')
    .description('serve the browser app on this computer')
    .argument('[file]', 'a scenario to open with the files that it names, or - for standard input')
    .option('--port <n>', 'the port, or 0 for any that is free (default: 4747)')
    .addHelpText('after', '\nExample:\n  epiloom app flu.yaml')
    .action(async (file: string | undefined, flags: { port?: string }) =>
      (await import('./app.ts')).appCommand(file, flags),
    );
}

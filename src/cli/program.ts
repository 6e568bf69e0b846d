import { Command, CommanderError } from 'commander';
import { formatProblem, InputError, reworded } from '../base/problem.ts';
import { VERSION } from '../base/version.ts';
import { Failure } from '../node/failure.ts';
import { guardingInputs } from '../node/results/inputs.ts';
import { addCalibrateCommand } from './calibrate/commands.ts';
import { addClusterCommands } from './cluster/commands.ts';
import { addGraphCommand } from './graph/commands.ts';
import { addOptimizeCommand } from './optimize/commands.ts';
import { checkFlags } from './options.ts';
import { addScenarioCommands } from './scenario/commands.ts';
import { addSensitivityCommand } from './sensitivity/commands.ts';
import { addSeriesCommands } from './series/commands.ts';
import { asFlag } from './task-flags.ts';

const BAD_INPUT = 2;
const SHARD_FLAG = /^error: unknown option '--shards?\b/;
const UNSHARDED =
  '  "epiloom run --shard" and "epiloom submit --shards" split a run. Other commands use one machine, so give them --threads, in one job of a cluster.\n';

/** Every command with its flags and help. Each loads its code on demand, which keeps the others quick to start. */
export function createProgram(): Command {
  const program = new Command('epiloom')
    .description('Simulate epidemics from a short scenario file.')
    .version(VERSION)
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(SHARD_FLAG.test(text) ? text + UNSHARDED : text) })
    .hook('preAction', (_, command) => checkFlags(command))
    .addHelpText('after', '\nExample:\n  epiloom init\n  epiloom run scenario.yaml');

  addScenarioCommands(program);
  addClusterCommands(program);
  addGraphCommand(program);
  addSeriesCommands(program);
  addCalibrateCommand(program);
  addOptimizeCommand(program);
  addSensitivityCommand(program);

  return program;
}

/** Carries out a command line, and sets the exit code. */
export async function runProgram(words: readonly string[]): Promise<void> {
  try {
    await guardingInputs(() => createProgram().parseAsync(words, { from: 'user' }));
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : BAD_INPUT;
    } else if (error instanceof InputError) {
      console.error(`error: ${formatProblem(reworded(error.problem, asFlag))}`);
      process.exitCode = BAD_INPUT;
    } else if (error instanceof Failure) {
      console.error(`error: ${error.message}`);
      process.exitCode = error.exitCode;
    } else {
      // The system's refusals, such as a full disk, explain themselves. Anything else is a bug and keeps its stack.
      console.error(error instanceof Error && 'syscall' in error ? `error: ${error.message}` : error);
      process.exitCode = 1;
    }
  }
}

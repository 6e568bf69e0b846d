/** Runs the manual's command lines without a shell, and cut down to be quick. */
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import type { Command } from 'commander';
import { afterAll, expect } from 'vitest';
import { createProgram } from '../../src/cli/program.ts';
import { ROOT } from '../support/cli.ts';

/** The words of each command in a shell script, with their quotes. */
export function commandsIn(script: string): string[][] {
  const lines = script.replaceAll('\\\n', ' ').split('\n');
  return lines.flatMap((line) => {
    const commands: string[][] = [[]];
    for (const [word] of line.matchAll(/(?:'[^']*'|"[^"]*"|[^\s'"])+/g)) {
      if (word.startsWith('#')) break;
      if (['|', '&&', ';'].includes(word)) commands.push([]);
      else commands.at(-1)!.push(word);
    }
    return commands.filter((words) => words.length > 0);
  });
}

export function unquoted(word: string): string {
  return word.replace(/'([^']*)'|"([^"]*)"/g, '$1$2');
}

/** Whether a shell would do more with a word than take off its quotes. */
export function needsShell(word: string): boolean {
  return /[$`*?<>()|&;{}[\]\\]/.test(word.replace(/'[^']*'|"[^"$`]*"/g, ''));
}

class Parsed extends Error {}

/** The command that these arguments name, with its flags read but nothing run. Undefined for help and the version. */
export async function parsed(args: readonly string[]): Promise<Command | undefined> {
  let command: Command | undefined;
  const silence = (each: Command): void => {
    each.configureOutput({ writeOut: () => undefined, writeErr: () => undefined }).commands.forEach(silence);
  };
  const program = createProgram().hook('preAction', (_, chosen) => {
    command = chosen;
    throw new Parsed();
  });
  silence(program);
  await program.parseAsync(args, { from: 'user' }).catch((error) => {
    if (!(error instanceof Parsed) && error.exitCode !== 0)
      throw new Error(`epiloom ${args.join(' ')}: ${error.message}`);
  });
  return command;
}

/** By command, flags that override the page's own. */
const CUTS: Record<string, string[]> = {
  run: ['--replicates', '2', '--threads', '1'],
  rates: ['--replicates', '20'],
  optimize: ['--replicates', '4', '--samples', '12', '--threads', '1'],
};

const LARGE_NETWORKS = /(network-distancing|isolation-and-tracing|whom-to-protect|village)\.yaml$/;
const QUIET = ['data', 'epochs', 'rates', 'rt', 'model', 'forecast', 'optimize'];

interface Terminal {
  /** Both resolve to what was printed, and expect success. */
  node(script: string, args: readonly string[], folder: string): Promise<string>;
  epiloom(args: readonly string[], folder: string, whole?: boolean): Promise<string>;
}

/** One process that runs the built command again and again, until the tests of this file end. */
export function openTerminal(): Terminal {
  const child = fork(join(import.meta.dirname, 'terminal-process.js'), {
    execArgv: [],
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  afterAll(async () => {
    if (child.kill('SIGKILL')) await once(child.removeAllListeners('exit'), 'exit');
  });
  const node: Terminal['node'] = async (script, args, folder) => {
    const { status, output } = await new Promise<{ status: number; output: string }>((resolve, reject) => {
      child.removeAllListeners('exit').once('exit', () => reject(new Error(`${script} ended the process.`)));
      child.once('message', resolve).send({ script, args, folder }, (error) => error && reject(error));
    });
    expect(status, `${script} ${args.join(' ')}\n${output}`).toBe(0);
    return output;
  };
  return {
    node,
    async epiloom(args, folder, whole = false) {
      const name = (await parsed(args))?.name() ?? '';
      // These would serve for ever, or reach a real cluster.
      if (name === 'app' || (name === 'submit' && !args.includes('--dry-run')))
        throw new Error(`Mark "epiloom ${args.join(' ')}" with <!-- not run: reason -->.`);
      if (args.some((arg) => /^https?:/.test(arg))) throw new Error(`Mark ${args.join(' ')} as not run.`);
      // Drawing is most of the time of these commands, and their own tests cover it.
      const quiet = QUIET.includes(name) && !args.includes('--out') ? ['--json'] : [];
      const smaller = LARGE_NETWORKS.test(args[1] ?? '') ? ['--set', 'population.size=600'] : [];
      const cuts = whole ? [] : [...(CUTS[name] ?? []), ...smaller, ...quiet];
      return node(join(ROOT, 'dist', 'cli.js'), [...args, ...cuts], folder);
    },
  };
}

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Command, Option } from 'commander';
import { expect, test } from 'vitest';
import { collect } from '../../src/cli/options.ts';
import { createProgram } from '../../src/cli/program.ts';
import { ROOT } from '../support/cli.ts';
import { expectReport } from './report.ts';

const treeOf = (command: Command): Command[] => [command, ...command.commands.flatMap(treeOf)];
const pathOf = (command: Command): string =>
  command.parent ? `${pathOf(command.parent)} ${command.name()}` : command.name();
const COMMANDS = treeOf(createProgram());

function helpOf(command: Command): string {
  let help = '';
  command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
  return help;
}

test('the commands and their flags are as reported', async () => {
  const flagLine = ({ flags, argChoices, mandatory, parseArg }: Option): string =>
    `  ${flags}${argChoices ? `: ${argChoices.join(' | ')}` : parseArg === collect ? ', repeatable' : ''}${mandatory ? ', required' : ''}`;
  const blocks = COMMANDS.map((command) =>
    [`${pathOf(command)} ${command.usage()}`, ...command.options.map(flagLine).sort(), ''].join('\n'),
  );
  await expectReport('commands', blocks.sort());
});

test.for(COMMANDS.map((command) => [pathOf(command), command] as const))(
  'the help of "%s" has an example, which uses flags that exist',
  ([path, command]) => {
    const examples =
      helpOf(command)
        .split(/^Examples?:$/m)[1]
        ?.trim()
        .split(/\n\s*/) ?? [];
    const own = examples.filter((example) => example.startsWith(path));
    expect(own).not.toEqual([]);
    for (const example of own) {
      const { options } = COMMANDS.findLast((each) => `${example} `.startsWith(`${pathOf(each)} `))!;
      expect(options.map(({ long }) => long)).toEqual(
        expect.arrayContaining(example.match(/(?<= )--[a-z\d-]+/g) ?? []),
      );
    }
    for (const { description } of [...command.options, ...command.registeredArguments])
      expect(description).toBeTruthy();
  },
);

test('a flag takes the same kind of value in every command', () => {
  const forms = new Map<string, Set<string>>();
  for (const { long = '', flags } of COMMANDS.flatMap(({ options }) => options))
    forms.set(long, (forms.get(long) ?? new Set()).add(flags));
  expect(
    [...forms.values()]
      .filter(({ size }) => size > 1)
      .map((set) => [...set].sort())
      .sort(),
  ).toEqual([
    // `init` can name its file. The others have the name of the Slurm option or the scenario key that they set.
    ['--out <dir>', '--out <dir|file>'],
    ['--target <column>', '--target <name>'],
    ['--time <column>', '--time <limit>'],
    ['--to <compartment>', '--to <date>'],
  ]);
});

test('a command that writes a folder has --force and --json', () => {
  for (const command of COMMANDS.slice(1).filter(({ commands }) => commands.length === 0)) {
    const flags = command.options.map((option) => option.flags);
    if (flags.includes('--out <dir>')) expect(flags).toEqual(expect.arrayContaining(['--force', '--json']));
  }
});

test('the manual has a row for every command', () => {
  const manual = readFileSync(join(ROOT, 'docs', 'commands.md'), 'utf8');
  expect(
    COMMANDS[0].commands.map((command) => command.name()).filter((name) => !manual.includes(`| [\`${name} `)),
  ).toEqual([]);
});

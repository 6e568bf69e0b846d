/**
 * Runs the code blocks of each page in order, in a scratch folder that holds examples/, and the commands that the
 * examples suggest. A YAML or CSV block whose first line is "# NAME" is saved under that name. A YAML block that is no
 * whole scenario is laid over BASE. An HTML comment above a block may say:
 *
 *   not run: REASON   Its commands and flags are only parsed, and its code is only checked for syntax.
 *   output            The command before it runs uncut, and must print these lines.
 *   with: YAML        Further keys that this fragment of a scenario needs.
 *   part of PATH      This YAML is taken from that file.
 */
import { spawnSync } from 'node:child_process';
import {
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test, type TestContext } from 'vitest';
import { parse, stringify } from 'yaml';
import { runFile } from '../../src/node/index.ts';
import { shellWords } from '../../src/node/slurm/scripts.ts';
import { ROOT, temporaryFolder } from '../support/cli.ts';
import { dataFile } from '../support/data.ts';
import { type Block, blocksOf, PAGES, readPage } from './markdown.ts';
import { PUBLIC_FILES } from './public-files.ts';
import { commandsIn, needsShell, openTerminal, parsed, unquoted } from './terminal.ts';

const BASE = {
  parameters: { beta: 0.1, r0: 2, sigma: 0.5, gamma: 0.2 },
  model: 'seir',
  population: { type: 'network', size: 300, graph: { type: 'erdos_renyi', mean_degree: 8 } },
  initial: { I: 1 },
  run: { days: 5 },
};
const SCRIPTS = Object.keys(JSON.parse(readPage('package.json')).scripts);
/** Of npm and Slurm. */
const OTHERS_FLAGS = ['--install-links'];
const terminal = openTerminal();

const publicFilesIn = (code: string): string[] =>
  Object.keys(PUBLIC_FILES).filter((name) => code.includes(name));
const isRun = ({ note }: Block): boolean => !note.startsWith('not run: ');
const linesOf = (text: string): string[] =>
  text.split('\n').flatMap((line) => line.trim().replace(/\s+/g, ' ') || []);

/** A page's blocks, with each line of a shell block as a block of its own. */
function stepsOf(page: string): Block[] {
  return blocksOf(readPage(page)).flatMap((block) =>
    block.language === 'sh'
      ? block.code.split(/(?<!\\)\n(?=[^])/).map((code) => ({ ...block, code }))
      : block,
  );
}

/** The project's own tools are not run from within its tests, but what they name must exist. */
function checkTool(words: string[]): void {
  const [tool, ...args] = words.slice(words.findIndex((word) => !/^[A-Z_]+=/.test(word)));
  const exists = (path: string): boolean =>
    ['', '.test.ts'].some((end) => existsSync(join(ROOT, path + end)));
  if (tool === 'npm')
    expect([...SCRIPTS, 'install', 'link', 'pack', 'ci']).toContain(args[args[0] === 'run' ? 1 : 0]);
  else if (tool === 'npx' && args[0] === 'vitest') expect(args[2]).toSatisfy(exists);
  else if (tool === 'node') expect(args[0]).toSatisfy(exists);
  else expect(tool, 'Mark this block with <!-- not run: reason -->').toSatisfy(exists);
}

async function runShell(block: Block, folder: string, whole: boolean): Promise<string> {
  let output = '';
  for (const words of commandsIn(block.code)) {
    const at = words.indexOf('epiloom');
    const args = words.slice(at + 1).map(unquoted);
    if (!isRun(block)) {
      if (at >= 0) await parsed(args.slice(0, args.includes('>') ? args.indexOf('>') : undefined));
    } else if (at === 0 || (at === 1 && words[0] === 'npx')) {
      expect(words.filter(needsShell), 'Quote these').toEqual([]);
      output += await terminal.epiloom(args, folder, whole);
    } else checkTool(words);
  }
  return output;
}

async function runYaml(block: Block, folder: string): Promise<void> {
  const given = parse(block.code);
  if (!isRun(block)) return;
  const [, source] = /^part of (.*)/.exec(block.note) ?? [];
  if (source) return expect(parse(readPage(source))).toMatchObject(given);
  const context = parse(/^with: (.*)/.exec(block.note)?.[1] ?? '{}');
  const parameters = { ...BASE.parameters, ...given.parameters };
  const isWhole = given.model && given.population && given.run;
  const path = join(folder, 'snippet.yaml');
  writeFileSync(path, isWhole ? block.code : stringify({ ...BASE, ...context, ...given, parameters }));
  const { cases } = await runFile(path, { replicates: 2, threads: 1 });
  for (const { daily } of cases) expect(daily.new_infections.mean.every(Number.isFinite)).toBe(true);
}

async function runCode(block: Block, folder: string): Promise<void> {
  let { code } = block;
  if (block.language === 'ts' || !isRun(block)) {
    const { default: ts } = await import('typescript');
    const compilerOptions = { target: ts.ScriptTarget.ESNext, module: ts.ModuleKind.ESNext };
    const { outputText, diagnostics } = ts.transpileModule(code, {
      compilerOptions,
      reportDiagnostics: true,
    });
    expect(diagnostics?.map(({ messageText }) => messageText)).toEqual([]);
    code = outputText;
  }
  if (!isRun(block)) return;
  const script = join(folder, 'snippet.mjs');
  writeFileSync(script, code.replace(/replicates: [\d_]+/g, 'replicates: 2'));
  await terminal.node(script, [], folder);
}

const INTERPRETERS = {
  r: {
    names: ['Rscript'],
    probe: ['-e', 'library(jsonlite); library(posterior)'],
    needs: 'R, jsonlite and posterior',
  },
  python: {
    names: ['python3', '/usr/bin/python3'],
    probe: ['-c', 'import pandas'],
    needs: 'Python and pandas',
  },
};

/** Runs a script that calls `epiloom` from the PATH, and prints its projection of the boarding school. */
function runScript({ language, code }: Block, folder: string, context: TestContext): void {
  const { names, probe, needs } = INTERPRETERS[language];
  const interpreter = names.find((name) => spawnSync(name, probe).status === 0);
  context.skip(!interpreter, `Needs ${needs}.`);
  const launcher = `#!/bin/sh\nexec ${shellWords([process.execPath, join(ROOT, 'dist', 'cli.js')])} "$@"\n`;
  writeFileSync(join(folder, 'epiloom'), launcher, { mode: 0o755 });
  writeFileSync(join(folder, 'snippet'), code);
  const env = { ...process.env, PATH: `${folder}${delimiter}${process.env.PATH}` };
  const { status, stdout, stderr } = spawnSync(interpreter, ['snippet'], {
    cwd: folder,
    env,
    encoding: 'utf8',
  });
  expect([status, /warning|error/i.test(stderr)], stderr).toEqual([0, false]);
  // On day 9, which the calibration did not see, 189 boys were in bed.
  const [low, median, high] = /^\d+ +9 +(\S+) +(\S+) +(\S+)$/m.exec(stdout).slice(1).map(Number);
  expect([low < 189, Math.abs(median / 189 - 1) < 0.2, high > 189], stdout).toEqual([true, true, true]);
}

async function follow(page: string, steps: Block[], context: TestContext): Promise<void> {
  const folder = temporaryFolder();
  cpSync(join(ROOT, 'examples'), join(folder, 'examples'), { recursive: true });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules', 'epiloom'), 'junction');
  for (const name of steps.filter(isRun).flatMap(({ code }) => publicFilesIn(code)))
    copyFileSync(dataFile(context, PUBLIC_FILES[name]), join(folder, name));
  let output = '';
  for (const [i, step] of steps.entries()) {
    const { language, code, note, line } = step;
    const [, name] = /^# (\S+\.(?:yaml|csv))\n/.exec(code) ?? [];
    if (name) writeFileSync(join(folder, name), code);
    try {
      expect(note).toMatch(/^(|not run: .+|output|with: .+|part of .+)$/);
      if (language === 'sh') output = await runShell(step, folder, steps[i + 1]?.note === 'output');
      else if (language === 'yaml') await runYaml(step, folder);
      else if (language === 'js' || language === 'ts') await runCode(step, folder);
      else if (language in INTERPRETERS) runScript(step, folder, context);
      else if (language === 'json') JSON.parse(code);
      else if (note === 'output') expect(linesOf(output)).toEqual(expect.arrayContaining(linesOf(code)));
      else expect(['text', 'csv']).toContain(language);
    } catch (error) {
      if (error instanceof Error) error.message = `${page}:${line}: ${error.message}`;
      throw error;
    }
  }
}

for (const page of PAGES) {
  const steps = stepsOf(page);
  const onPublicData = steps.filter((step) => isRun(step) && publicFilesIn(step.code).length > 0);
  // Without the data, such a command is still parsed.
  const others = steps.map((step) =>
    onPublicData.includes(step) ? { ...step, note: 'not run: data' } : step,
  );
  if (steps.length > 0) test(`${page} works as written`, (context) => follow(page, others, context));
  if (onPublicData.length > 0)
    test(`${page} works on public data`, (context) => follow(page, onPublicData, context));
}

test.for(PAGES)('the flags that %s mentions exist', async (page) => {
  const flagsOf = (command: NonNullable<Awaited<ReturnType<typeof parsed>>>): unknown[] => [
    ...command.options.map(({ long }) => long),
    ...command.commands.flatMap(flagsOf),
  ];
  const known = ['--help', ...OTHERS_FLAGS, ...flagsOf((await parsed(['init']))!.parent!)];
  const mentioned = [...readPage(page).matchAll(/(?<=^|[\s(])`((?:epiloom |--)[^`]*)`/gm)].flatMap(
    ([, text]) => text.match(/(?<=^| )--[a-z][\w-]*/g) ?? [],
  );
  expect(mentioned.filter((flag) => !known.includes(flag))).toEqual([]);
});

const SUGGESTED = readdirSync(join(ROOT, 'examples')).flatMap((name) =>
  [...readPage(`examples/${name}`).matchAll(/^#(?:.*Try:)? +(epiloom .*)/gm)].map(([, line]) => line),
);

test.for(SUGGESTED)('an example suggests %s, which works', async (line) => {
  const folder = temporaryFolder();
  cpSync(join(ROOT, 'examples'), folder, { recursive: true });
  await runShell({ language: 'sh', code: line, note: '', line: 1 }, folder, false);
});

/** Where a command's results go: as words, JSON or one table to standard output, and as files to a folder. */
import { dirname, join, parse, relative, resolve } from 'node:path';
import { listOf } from '../base/format.ts';
import { refuse } from '../base/problem.ts';
import { scenarioName } from '../node/host.ts';
import {
  checkDestination,
  type Content,
  type Destination,
  unusedFolder,
  writeFolder,
} from '../node/results/folder.ts';
import type { OutputFlags } from './options.ts';
import { printWarning } from './scenario/flags.ts';

export type Tables = Readonly<Record<string, Iterable<string>>>;

export interface Findings {
  readonly text: () => string | Promise<string>;
  readonly json: () => string;
  /** The tidy tables, by the names of their files. It is called once to write them, and once to print one. */
  readonly tables: () => Tables | Promise<Tables>;
}

const CHUNK_CHARACTERS = 1 << 16;

/** Whether standard output is for a program to read. Files are then written only with --out. */
export function isForProgram({ json, table }: OutputFlags): boolean {
  return Boolean(json) || table !== undefined;
}

/** Under results/, the folder that is named after an input. */
export function folderAfter(file: string, suffix = ''): string {
  return join('results', `${parse(scenarioName(file)).name}${suffix}`);
}

export function folderFor(file: string, command: string, flags: OutputFlags): string | undefined {
  return flags.out ?? (isForProgram(flags) ? undefined : unusedFolder(folderAfter(file, `-${command}`)));
}

/** Refuses an unusable folder before the work starts. */
export function destinationIn(
  folder: string | undefined,
  names: readonly string[],
  { force = false }: OutputFlags,
): Destination | undefined {
  if (folder === undefined) return undefined;
  const destination = { folder, names, overwrite: force };
  checkDestination(destination);
  return destination;
}

/** Turns a path in a scenario into one that a scenario written to `folder` can use. */
export function relocating(scenario: string, folder = '.'): (path: string) => string {
  return (path) => relative(folder, resolve(dirname(scenario), path)).replaceAll('\\', '/');
}

/** Prints what was found, and then writes it if there is a destination. Returns the folder written to. */
export async function deliver(
  findings: Findings,
  flags: OutputFlags,
  destination: Destination | undefined,
  otherFiles: () => Promise<Record<string, Content>>,
): Promise<string | undefined> {
  const write = async (): Promise<string | undefined> => {
    if (!destination) return undefined;
    const files = new Map(Object.entries({ ...(await findings.tables()), ...(await otherFiles()) }));
    const folder = await writeFolder(destination, files);
    if (folder !== destination.folder && flags.out)
      printWarning({ cause: `${flags.out} holds files of the same names, so the results went to ${folder}` });
    if (files.has('scenario.yaml')) notify(`Scenario: ${join(folder, 'scenario.yaml')}`, flags);
    printReportPath(folder, flags);
    return folder;
  };
  return printAndWrite(findings, flags, write);
}

/** Words and JSON come first, so that a failure to write loses neither. A table comes last, as it may not exist. */
export async function printAndWrite<T>(
  { text, json, tables }: Findings,
  flags: OutputFlags,
  write: () => Promise<T>,
): Promise<T> {
  if (flags.table === undefined) process.stdout.write(flags.json ? json() : await text());
  const written = await write();
  if (flags.table !== undefined) printTable(flags.table, await tables());
  return written;
}

function printTable(name: string, tables: Tables): void {
  const present = Object.keys(tables).flatMap((file) => /^(.*)\.csv$/.exec(file)?.[1] ?? []);
  if (!present.includes(name)) refuse(`this result has no table "${name}"`, `It has ${listOf(present)}.`);
  let chunk = '';
  for (const piece of tables[`${name}.csv`]) {
    if ((chunk += piece).length < CHUNK_CHARACTERS) continue;
    process.stdout.write(chunk);
    chunk = '';
  }
  process.stdout.write(chunk);
}

/** A line that is not a result, which must stay out of what a program reads. */
export function notify(line: string, flags: OutputFlags): void {
  (isForProgram(flags) ? process.stderr : process.stdout).write(`${line}\n`);
}

export function printReportPath(folder: string, flags: OutputFlags): void {
  notify(`Report: ${join(folder, 'report.html')}`, flags);
}

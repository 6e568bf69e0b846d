/** Keeping a command from writing over what it has read, as with a nodes.csv or a scenario.yaml in --out. */
import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { refuse } from '../../base/problem.ts';
import { quietly } from '../failure.ts';

/** Undefined for the library, whose callers may well replace a file that an earlier run read. */
let filesRead: Set<string> | undefined;

const realPathOf = (path: string): string | undefined => quietly(() => realpathSync.native(path));

export async function guardingInputs(command: () => Promise<unknown>): Promise<void> {
  filesRead = new Set();
  await command().finally(() => (filesRead = undefined));
}

export function noteInput(path: string): void {
  filesRead?.add(realPathOf(path) ?? path);
}

export function refuseToReplaceInputs({ folder, names }: { folder: string; names: readonly string[] }): void {
  const input = names
    .map((name) => join(folder, name))
    .find((path) => filesRead?.has(realPathOf(path) ?? ''));
  if (input === undefined) return;
  refuse(`the results would replace ${input}, which is one of their inputs`, 'Write them elsewhere.');
}

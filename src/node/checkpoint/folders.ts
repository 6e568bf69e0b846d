import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../base/problem.ts';
import { quietly } from '../failure.ts';
import { CHECKPOINT_NAME } from './records.ts';

/** The folder itself if it has a checkpoint, and otherwise those directly inside it that do. */
export function checkpointFoldersIn(folder: string): string[] {
  if (!quietly(() => statSync(folder).isDirectory()))
    throw new InputError({
      cause: `there is no folder ${folder}`,
      fix: 'Name a folder that was given as --out.',
    });
  const hasOne = (path: string): boolean => existsSync(join(path, CHECKPOINT_NAME));
  return hasOne(folder)
    ? [folder]
    : readdirSync(folder)
        .map((name) => join(folder, name))
        .filter(hasOne);
}

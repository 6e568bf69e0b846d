import { InputError } from '../base/problem.ts';
import { isMap } from '../scenario/tree.ts';

/** Refuses a file from a later version, whose keys may mean something else. `record` is the content of a JSON file. */
export function refuseLaterFormat(file: string, record: unknown): void {
  if (!isMap(record) || typeof record.version !== 'number' || record.version <= 1) return;
  throw new InputError({
    cause: `this file is in format ${record.version}, and this Epiloom reads format 1`,
    fix: 'Upgrade Epiloom.',
    place: { file },
  });
}

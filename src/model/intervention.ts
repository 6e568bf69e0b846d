/** What all kinds of intervention have. */
import { listOf } from '../base/format.ts';
import { fail, type Path } from '../base/problem.ts';
import type { InterventionCounters } from './layout.ts';
import type { Schedule } from './schedule.ts';

export interface Common {
  readonly name: string;
  readonly path: Path;
  readonly schedule: Schedule;
  readonly counters: InterventionCounters;
  /** The strata, and the layers or settings of contact, that it is limited to. */
  readonly strata?: readonly boolean[];
  readonly layers?: readonly boolean[];
}

export function exactlyOne<Key extends string>(
  spec: Partial<Record<Key, unknown>>,
  keys: readonly Key[],
  path: Path,
): Key {
  const given = keys.filter((key) => spec[key] !== undefined);
  if (given.length === 1) return given[0];
  fail(
    { path, onKey: true },
    given.length === 0 ? 'this does not say whom it reaches' : `this has both ${listOf(given)}`,
    `Give exactly one of ${listOf(keys, 'or')}.`,
  );
}

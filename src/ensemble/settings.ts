import { LIMITS } from '../base/limits.ts';
import type { Parameters } from '../scenario/parameters.ts';
import { whole } from '../scenario/ranges.ts';
import type { Definition } from '../scenario/schema/scenario.ts';

/** The `run` section, with defaults filled in. */
export interface Settings {
  readonly engine: NonNullable<Definition['run']['engine']>;
  readonly days: number;
  readonly seed: number;
  /** Undefined leaves it to whether anything is random. */
  readonly replicates: number | undefined;
}

export function settingsOf({ run }: Definition, parameters: Parameters): Settings {
  return {
    engine: run.engine ?? 'exact',
    days: parameters.number(run.days, ['run', 'days'], whole(1, LIMITS.days)),
    seed: parameters.number(run.seed ?? 1, ['run', 'seed'], whole(0, Number.MAX_SAFE_INTEGER)),
    replicates:
      run.replicates === undefined
        ? undefined
        : parameters.number(run.replicates, ['run', 'replicates'], whole(1, LIMITS.replicates)),
  };
}

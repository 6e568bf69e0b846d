/** What the page and its workers hand each other. */
import type { When } from '../../fit/options.ts';
import type { Schedule } from '../editing/schedule.ts';

export type Files = Readonly<Record<string, File>>;

/** What a scenario that was made from a fit must go on saying. */
export interface Projection {
  /** The last date of the data, or without dates the day of the run. */
  readonly dataEnd: When;
  /** Why the days after that are in doubt. */
  readonly doubts: readonly string[];
}

export interface FitSettings {
  readonly method: 'epochs' | 'rates' | 'rt' | 'infections' | 'nowcast' | 'forecast' | 'model';
  /** The names of the files of cases, and of a table of populations. */
  readonly cases: readonly string[];
  readonly populations?: string;
  /** Without a column, the file's usual ones. */
  readonly covariates: readonly { readonly file: string; readonly column?: string }[];
  /** As typed, by the name of each option. Stored work holds these names, so they must not change. */
  readonly fields: Readonly<Record<string, string | undefined>>;
  readonly byHand?: Schedule;
  /** What was set for each place but the chosen one, which it gets back when it is chosen again. */
  readonly otherPlaces?: readonly {
    readonly place?: string;
    readonly population?: string;
    readonly byHand?: Schedule;
  }[];
}

/** What the page hands to its workers. */
import type { When } from '../../fit/options.ts';

export type Files = Readonly<Record<string, File>>;

export interface FitSettings {
  readonly method: 'epochs' | 'rates' | 'rt' | 'model';
  /** The names of the files of cases, and of a table of populations. */
  readonly cases: readonly string[];
  readonly populations?: string;
  /** Without a column, the file's usual ones. */
  readonly covariates: readonly { readonly file: string; readonly column?: string }[];
  /** As typed, by the name of each option. Stored work holds these names, so they must not change. */
  readonly fields: Readonly<Record<string, string | undefined>>;
  /** Epochs that were set by hand. An R0 of null is fitted. */
  readonly byHand?: { readonly breaks: readonly When[]; readonly r0: readonly (number | null)[] };
}

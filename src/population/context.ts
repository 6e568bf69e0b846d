import type { Warn } from '../base/problem.ts';
import type { Parameters } from '../scenario/parameters.ts';
import type { Inputs } from './inputs.ts';

/** What building any population needs from its case. */
export interface PopulationContext {
  readonly parameters: Parameters;
  readonly inputs: Inputs;
  readonly seed: number;
  readonly warn: Warn;
}

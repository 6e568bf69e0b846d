import { LARGEST_EXACT_VALUE } from '../math/exact-moments.ts';
import type { Experiment } from '../model/experiment.ts';
import type { Strata } from '../population/strata/strata.ts';
import type { CountState } from './count-state.ts';
import type { Flows } from './flows.ts';
import type { Links } from './forces.ts';
import { HOST } from './host.ts';
import { type Value, when } from './language/code.ts';
import type { Memory } from './language/memory.ts';
import type { Observer, WithCounts } from './observer.ts';
import type { Rates } from './rates.ts';
import type { Terms } from './terms.ts';

/** What an engine's code is written from. */
export interface KernelParts {
  readonly experiment: Experiment;
  readonly strata: Strata;
  readonly memory: Memory;
  readonly terms: Terms;
  readonly countState: CountState;
  readonly rates: Rates;
  readonly flows: Flows;
  readonly links: Links | undefined;
  readonly observer: Observer;
}

/** An engine, as the main loop sees it. Each of these writes code. */
export interface EngineCode {
  /**
   * Goes from the time in the registers towards `stop`, which is no later than the end of the day, and leaves the
   * registers up to date. An engine with fixed steps goes on to the end of a step. Any may return sooner.
   */
  readonly advance: (stop: Value) => void;
  /** Brings the count state's counts up to date, if the engine does not keep them so. */
  readonly updateCounts?: () => void;
  /** Does `body` with the people of each compartment and stratum, if that is quicker than `updateCounts`. */
  readonly withCounts?: WithCounts;
  /** Comes after a rate has jumped, or people have been moved. */
  readonly restart?: () => void;
}

/** Stops a run whose numbers have exploded. */
export function checkSize({ experiment: { model }, terms: { registers } }: KernelParts): void {
  const totals = model.transitions.map(({ index }) => registers.at(model.layout.totals + index).times(1 / 4));
  const largest = totals.reduce((most, total) => most.atLeast(total), registers.at(model.layout.living));
  when(largest.is('<', LARGEST_EXACT_VALUE / 4).not(), () => HOST.refuseExplosion.call());
}

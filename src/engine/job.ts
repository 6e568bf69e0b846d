import type { Scratch } from '../base/scratch.ts';
import type { Random } from '../math/random.ts';
import type { Metrics } from '../model/metrics.ts';
import type { Model } from '../model/model.ts';
import type { Formula } from '../scenario/expression/formula.ts';
import type { Warn } from '../base/problem.ts';
import type { Isolate, Move } from '../model/interventions.ts';

/** Something recorded on every day. A `running` total is recorded as its rise since the day before. */
export interface Variable {
  readonly name: string;
  readonly formula: Formula;
  readonly running?: boolean;
}

/** What to simulate and what to note down, whatever the population and engine. */
export interface Job {
  readonly model: Model;
  readonly metrics: Metrics;
  readonly variables: readonly Variable[];
  readonly days: number;
  /** The relative error allowed in a step of the ode engine. */
  readonly tolerance: number;
  /** Where to write the daily values, if each replicate's are used up before the next. */
  readonly dailyBuffer?: Float64Array;
}

/** What one replicate works with. */
export interface Replicate {
  readonly registers: Float64Array;
  readonly scratch: Scratch;
  /** The replicate's own stream of random numbers for a purpose. */
  readonly stream: (purpose: string) => Random;
  readonly warn: Warn;
}

/** What one replicate gives. */
export interface Outcome {
  /** Variable v on day d is at `v * (days + 1) + d`. */
  readonly daily: Float64Array;
  /** The metrics, NaN where undefined, and then the burden and the costs. */
  readonly metrics: Float64Array;
}

/** An engine, as the driver sees it. */
export interface Dynamics {
  /**
   * Simulates from `from` to `until`, or for an engine with fixed steps to the first step end from there on,
   * and returns the time reached. It stops early when a trigger fires.
   */
  readonly advance: (from: number, until: number) => number;
  readonly wholePeople: boolean;
  /** Moves up to `people`, or the nodes that the intervention names. Returns how many moved. */
  readonly move: (move: Move, people: number) => number;
  readonly livingIn: (strata: readonly boolean[] | undefined) => number;
  readonly isolateNamed?: (isolate: Isolate) => void;
}

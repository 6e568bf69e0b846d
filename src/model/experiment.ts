import type { Formula } from '../scenario/expression/formula.ts';
import type { Metrics } from './metrics.ts';
import type { Model } from './model.ts';

/** Something recorded on every day. A `running` total is recorded as its rise since the day before. */
export interface Variable {
  readonly name: string;
  readonly formula: Formula;
  readonly running?: boolean;
}

/** A model, how long to run it and what to record, whatever the population and engine. */
export interface Experiment {
  readonly model: Model;
  readonly metrics: Metrics;
  readonly variables: readonly Variable[];
  readonly days: number;
  /** The relative error allowed in a step of the ode engine. */
  readonly tolerance: number;
}

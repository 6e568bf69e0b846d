/** What a sensitivity analysis gives. These types are the layout of sensitivity.json, hence their snake_case. */
import type { Problem } from '../base/problem.ts';
import type { Estimate } from '../math/statistics.ts';

/** How much one parameter matters to one metric. */
export interface Influence {
  /** Sobol's first-order index: the share of the metric's variance that knowing the parameter would remove. */
  first: Estimate;
  /** Sobol's total index: the share that it has a part in, alone or with other parameters. Chance is not in it. */
  total: Estimate;
  /** The partial rank correlation coefficient, from -1 to 1. */
  prcc: Estimate;
}

/** What drives the metrics of a case, or their differences from the baseline. */
export interface Influences {
  /** By metric, and then by parameter. */
  metrics: Record<string, Record<string, Influence>>;
  /** By metric, the share of its variance that would remain if every parameter were known. Absent if chance plays no part. */
  chance?: Record<string, Estimate>;
  /** By metric, the parameters with which it both rises and falls. Their PRCC means little. */
  not_monotonic: Record<string, string[]>;
  /** The metrics that have no Sobol indices, as they do not vary, or have no value in some runs. */
  withheld: Record<string, 'constant' | 'undefined'>;
}

/** The analysis of one variant or setting. */
export interface SensitivityCase extends Influences {
  /** Made of the variant and the swept values, or "default". */
  name: string;
  /** How many simulations it took. */
  runs: number;
  /** For every variant but the first: the same for its metrics less the baseline's. */
  differences?: Influences & { baseline: string };
}

/** The content of sensitivity.json. */
export interface Sensitivity {
  /** Of this layout. */
  version: 1;
  /** The scenario's title, or else the name of its file. */
  title: string;
  /** With `prcc`, the parameters are not independent, and every Sobol index is null. */
  method: 'sobol' | 'prcc';
  /** The number of base samples. */
  replicates: number;
  /** The seed of the design. */
  seed: number;
  /** In the order of the scenario. */
  cases: SensitivityCase[];
  /** What deserves a second look. */
  warnings: Problem[];
}

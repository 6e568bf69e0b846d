/** What a search finds. These types are the layout of optimize.json, hence their snake_case. */
import type { Problem } from '../base/problem.ts';
import type { Estimate, MetricSummary } from '../ensemble/result.ts';

export interface Objective {
  goal: 'minimize' | 'maximize';
  /** As it was written. */
  expression: string;
  /** The metric that holds it in the written scenario. */
  metric: string;
  /** The level of the quantile by which settings are judged. Without it, they are judged by the mean. */
  quantile?: number;
}

/** A variant of the written scenario, on replicates that the search never saw. */
export interface EvaluatedCase {
  name: string;
  metrics: Record<string, MetricSummary>;
  /** How much better the best is in the objective, replicate by replicate. Absent for the best itself. */
  gain_of_best?: MetricSummary;
}

interface Common {
  version: 1;
  title: string;
  objective: Objective;
  /** The best against the scenario as it was. Above 0 is better, whatever the goal. */
  gain: MetricSummary;
  /** The scenario as it was, the best, and then any rivals. */
  cases: EvaluatedCase[];
  replicates: number;
  seed: number;
  warnings: Problem[];
}

export interface Verdict {
  constraint: string;
  /** The metric on its left, and the mean of what is on its right. */
  metric: string;
  limit: number | null;
  /** Borderline if the 95% interval reaches to both sides of the limit. */
  verdict: 'met' | 'borderline' | 'missed';
}

export interface Tried {
  values: Record<string, number>;
  objective: MetricSummary;
  /** The objective's quantile, if settings are judged by one. */
  quantile?: Estimate;
  /** The left side of each constraint. */
  constraints: MetricSummary[];
  feasible: boolean;
}

export interface BestSettings extends Common {
  kind: 'settings';
  best: Record<string, number>;
  ranges: Record<string, { min: number; max: number; step: number; at_bound: 'min' | 'max' | null }>;
  /** If false, `best` is what came closest. */
  feasible: boolean;
  constraints: Verdict[];
  /** If settings are judged by a quantile: its values, and how much better the best is. `gain` stays that of the mean. */
  quantile?: { before: Estimate; best: Estimate; gain: Estimate };
  /** `draws` is the number of rows in the scenario's table of draws, which the search and the judging share. */
  search: { method: 'exhaustive' | 'search'; samples: number; draws?: number; tried: Tried[] };
}

export interface BestPeople extends Common {
  kind: 'people';
  action: 'vaccinate' | 'isolate';
  /** The most useful first. `distance` is in edges from the nearest named first case. */
  people: { person: string; contacts: number; distance: number | null; group?: string }[];
  /** By the name of a case, the objective if only the first `budget` of its list are protected. */
  budgets: Record<string, { budget: number; objective: MetricSummary }[]>;
  /** `reason` says why dominator trees would not have been exact. */
  search: { method: 'dominators' | 'simulation'; reason?: string; samples: number };
}

export type Optimum = BestSettings | BestPeople;

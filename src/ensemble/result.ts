/** What a run gives. The summary types are also the layout of summary.json, hence their snake_case. */
import type { Problem } from '../base/problem.ts';

export type Interval = [low: number, high: number];

/** A metric over the replicates in which it is defined. What cannot be estimated from `n` values is null. */
export interface MetricSummary {
  n: number;
  mean: number | null;
  sd: number | null;
  /** The 95% interval of the mean: Student's, or Wilson's for a proportion. */
  ci95: Interval | null;
  /** By level: "0.025", "0.25", "0.5", "0.75" and "0.975". */
  quantiles: Record<string, number | null>;
}

/** Whether outbreak sizes fall into two humps, and if so what each looks like. */
export type Outbreaks =
  | { humps: 1 }
  | {
      humps: 2;
      /** An outbreak with more infections than this is major. */
      threshold: number;
      /** The share of replicates that stayed minor. */
      contained: MetricSummary;
      /** The metrics over major outbreaks alone. */
      major: Record<string, MetricSummary>;
      /** The share of major outbreaks among those in which active cases reached a number. */
      chance_given_active: { active: number; chance: MetricSummary }[];
    };

/** A variant against the baseline, replicate by replicate. */
export interface Differences {
  baseline: string;
  /** This case less the baseline. */
  metrics: Record<string, MetricSummary>;
  infections_averted: MetricSummary;
  deaths_averted?: MetricSummary;
  peak_change: MetricSummary;
}

export interface CaseSummary {
  name: string;
  /** The parameters that are one number throughout. */
  parameters: Record<string, number>;
  replicates: number;
  /** Null for a model without contagion, or in which nobody stops being infectious. */
  r0: number | null;
  metrics: Record<string, MetricSummary>;
  outbreaks?: Outbreaks;
  differences?: Differences;
}

/** The content of summary.json. */
export interface Summary {
  version: 1;
  title: string;
  cases: CaseSummary[];
}

/** One variable from day 0 to the last day. */
export interface DailySeries {
  mean: Float64Array;
  /** The 95% interval of the mean; NaN with a single random replicate. */
  low: Float64Array;
  high: Float64Array;
  /** By level, as in a metric's summary. */
  quantiles: Record<string, Float64Array>;
}

export interface TransitionDescription {
  name: string;
  /** Null for arrivals. */
  from: string | null;
  /** None for departures. */
  to: { compartment: string; share: string }[];
  by: string[];
  /** Such as "rate gamma = 0.2". */
  speed: string;
}

/** What a case is, as far as can be said without running it. */
export interface CaseDescription {
  name: string;
  variant?: string;
  /** The swept values, as written. */
  point: Record<string, string>;
  parameters: Record<string, number>;
  r0: number | null;
  /** Further results of theory, as label and text. */
  analysis: [label: string, text: string][];
  compartments: { name: string; role: 'susceptible' | 'infected' | 'dead' | 'other' }[];
  transitions: TransitionDescription[];
  metrics: { name: string; definition: string; isProportion: boolean }[];
  population: { size: number; description: string };
  engine: string;
  isRandom: boolean;
  days: number;
  /** The date of day 0, if the scenario gives one. */
  start?: string;
  replicates: number;
  seed: number;
}

/** The graph of a case's first replicate. */
export interface GraphFacts {
  edges: number;
  directed: boolean;
  degrees: [degree: number, people: number][];
  erased: { selfLoops: number; repeats: number };
}

/** What is kept from a case's first replicate alone. */
export interface Specimen {
  graph?: GraphFacts;
}

export interface CaseResult extends CaseSummary {
  description: CaseDescription;
  /** By variable: each compartment, `new_infections`, and whatever else was recorded. */
  daily: Record<string, DailySeries>;
  /** By metric or drawn parameter, its value in each replicate; NaN where undefined. */
  values: Record<string, Float64Array>;
  /** The number of infections in each replicate. */
  outbreakSizes: Float64Array;
  specimen: Specimen;
}

/** What a scenario is, as far as can be said without running it. */
export interface Explanation {
  title: string;
  cases: CaseDescription[];
  warnings: Problem[];
  /** Roughly the bytes needed by each thread, and by the results. */
  memory: { perThread: number; results: number };
}

export interface Result {
  title: string;
  cases: CaseResult[];
  warnings: Problem[];
  provenance: Provenance;
}

/** What it takes to repeat a run. */
export interface Provenance {
  /** The scenario as it was given. */
  text: string;
  /** Each override, as `path=value`. */
  overrides: string[];
  /** By case, the scenario with overrides applied and presets spelled out. */
  resolved: { name: string; scenario: object }[];
  /** The SHA-256 of each file read. */
  inputs: { file: string; sha256: string }[];
  threads: number;
  seconds: { preparing: number; simulating: number };
}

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

/** What theory says of a case at the rates of day 0, without interventions. What it cannot say is absent. */
export interface Theory {
  /** 1 - 1 / R0: the share that must be immune, if chosen at random, to stop growth. */
  herd_immunity: number;
  /** The share infected in a major outbreak that starts from a few cases among susceptible people. */
  final_size?: number;
  /** Where infection settles if immunity wanes or people are born; null if it dies out. */
  equilibrium?: {
    /** By living compartment. */
    counts: Record<string, number>;
    stable: boolean;
    /** The days between waves near it; null if there are none. */
    period: number | null;
  } | null;
  /** On a network: the chance of infecting a given contact. */
  transmissibility?: number;
  /** On a network: the mean number of other contacts that a new case has. */
  onward_contacts?: number;
  /** Why these figures may mislead here. */
  caveat?: string;
}

/** What an intervention did: the days it was on, or the people it moved or cut off, and the person-days it cost. */
export interface InterventionSummary {
  total: MetricSummary;
  person_days?: MetricSummary;
}

/** What the transmission trees of all replicates show. Counts are pairs of a value and how often it occurs. */
export interface Transmission {
  /** How many others each case infected, over the cases that had ended by the last day. */
  offspring: { mean: number | null; variance: number | null; counts: [offspring: number, cases: number][] };
  /** The days from one infection to the next. */
  generation_time: { mean: number | null; counts: [days: number, cases: number][] };
  /** By day of infection: the cases, the mean number each infected, and how many could still have infected more. */
  by_day: { day: number; cases: number; r: number; unfinished: number }[];
}

/** One infection. A first or imported case has no infector. */
export interface TreeRow {
  day: number;
  person: string;
  infector?: string;
  transition?: string;
  generation: number;
  offspring: number;
}

/** One outbreak on a small network: before, at its height and after. */
export interface Story {
  /** From 0. */
  replicate: number;
  infections: number;
  /** Whether the scenario was shrunk for this picture alone. */
  isMiniature?: boolean;
  /** The two nodes of each edge in turn, and likewise of each route of infection. */
  edges: Int32Array;
  labels?: readonly string[];
  scenes: Scene[];
  /** Four numbers for each change, in order: the day, the node, its compartment, and 1 if it is cut off. */
  changes: Float64Array;
  /** Three numbers for each infection by a neighbour, in order: the day, the infector and the node. */
  routes: Float64Array;
}

/** A network at one moment. Each node's latest route of infection is its infector and itself, in turn. */
export interface Scene {
  day: number;
  compartments: Uint8Array;
  cutOff: Uint8Array;
  routes: number[];
}

export interface CaseSummary {
  name: string;
  /** The parameters that are one number throughout. */
  parameters: Record<string, number>;
  replicates: number;
  /** Null for a model without contagion, or in which nobody stops being infectious. */
  r0: number | null;
  metrics: Record<string, MetricSummary>;
  theory?: Theory;
  outbreaks?: Outbreaks;
  interventions?: Record<string, InterventionSummary>;
  /** New infections up to each of some days, as a share of the population. */
  horizons?: { day: number; share_infected: MetricSummary }[];
  transmission?: Transmission;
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
  theory?: Theory;
  compartments: { name: string; role: 'susceptible' | 'infected' | 'dead' | 'other' }[];
  transitions: TransitionDescription[];
  interventions: { name: string; type: string; text: string; from?: string; to?: string }[];
  metrics: { name: string; definition: string; isProportion: boolean }[];
  population: { size: number; description: string };
  engine: string;
  step?: number;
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

/** Infection over a grid or over patches. An area is a patch, a cell, or a block of cells on a large grid. */
export interface MapSpecimen {
  width: number;
  height: number;
  /** Cells along each side of an area; 0 for patches. */
  block: number;
  /** For each pixel, row by row from the north, its area or -1. */
  areaAt: Int32Array;
  /** By area. */
  people: Float32Array;
  frames: { day: number; infected: Float32Array }[];
}

/** The groups, patches or cells whose values are recorded, and on which days. */
export interface StrataLayout {
  kind: 'groups' | 'patches' | 'grid';
  labels: readonly string[];
  /** For each cell: its row and column, then its x and y if the grid has coordinates. */
  positions?: number[][];
  sizes: Float64Array;
  days: number[];
}

/** Means over replicates. Compartment c in stratum s on `days[k]` is at `(k * compartments + c) * strata + s`. */
export interface StrataResult extends StrataLayout {
  mean: Float64Array;
  /** Of the 95% interval of the mean. */
  halfWidth: Float64Array;
}

/** What is worked out with a case's first replicate alone. */
export interface Specimen {
  theory?: Theory;
  expected?: Float64Array;
  miniature?: Story;
  map?: MapSpecimen;
  graph?: GraphFacts;
}

export interface CaseResult extends CaseSummary {
  description: CaseDescription;
  /** By variable: each compartment, `new_infections`, and whatever else was recorded. */
  daily: Record<string, DailySeries>;
  /** By column of replicates.csv, its value in each replicate; NaN where undefined. */
  values: Record<string, Float64Array>;
  /** The number of infections in each replicate. */
  outbreakSizes: Float64Array;
  /** For each horizon, the share infected in each replicate. */
  sharesInfected: Float64Array[];
  /** The first few replicates, by variable. */
  samples: Record<string, Float64Array>[];
  /** By variable, the deterministic run at the expected rates. */
  expected?: Record<string, Float64Array>;
  strata?: StrataResult;
  /** The transmission trees of the first replicates, if they were asked for. */
  trees: TreeRow[][];
  story?: Story;
  specimen: Omit<Specimen, 'theory' | 'expected' | 'miniature'>;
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

/** What a run gives. Published keys are in snake_case, as in the files. The summary types are the layout of summary.json. */
import type { Problem } from '../base/problem.ts';
import type { Estimate } from '../math/statistics.ts';
import type { Theory } from '../analysis/theory.ts';
import type { Economics, EconomicsSettings } from './economics/result.ts';
import type { MetricSummary } from './metric-summary.ts';

export type { Estimate, MetricSummary };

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

/** The shares of paired replicates in which a variant has less of something than the baseline, and more. The rest tie. */
export interface Shares {
  /** The share in which it has less. */
  lower: number;
  /** The share in which it has more. */
  higher: number;
}

/** A variant against the baseline, replicate by replicate. */
export interface Differences {
  /** The name of the case that this one is compared with. */
  baseline: string;
  /** This case less the baseline. */
  metrics: Record<string, MetricSummary>;
  /** The baseline's infections less those of this case. */
  infections_averted: MetricSummary;
  /** The same for deaths, if the model has them. */
  deaths_averted?: MetricSummary;
  /** The peak of active cases less the baseline's. */
  peak_change: MetricSummary;
  /** How often the variant has less and more of each metric, of infections, of deaths and of the peak. */
  shares: { metrics: Record<string, Shares>; infections: Shares; deaths?: Shares; peak: Shares };
}

/** What an intervention did: the days it was on, or the people it moved or cut off, and the person-days it cost. */
export interface InterventionSummary {
  /** The days it was on, or the people it moved or cut off. */
  total: MetricSummary;
  /** The days that people spent cut off, added up. */
  person_days?: MetricSummary;
  /** The people that a move was to take, and for whom nobody eligible was left. */
  unmet?: MetricSummary;
  /** For a test, whose total is the tests done: the positive results, true and false. */
  positives?: MetricSummary;
  /** With a daily capacity: the most people who waited at once. */
  peak_backlog?: MetricSummary;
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

/** One simulated case, with the days of its events. A false positive has no infection, and an unreported case no test. */
export interface LineListRow {
  /** The label of the person. */
  person: string;
  /** Their label in each dimension when the case began. */
  labels: Record<string, string>;
  /** The label of the person who infected them. */
  infector?: string;
  /** When they were infected; 0 for a first case. */
  infection?: number;
  /** When they took the transition called onset, or without one, became infectious. */
  onset?: number;
  /** When their first positive sample was taken. */
  test?: number;
  /** When its result came. */
  report?: number;
}

/** One infection. A first or imported case has no infector. */
export interface TreeRow {
  /** When it happened. */
  day: number;
  /** The label of the person infected. */
  person: string;
  /** The label of the person who infected them. */
  infector?: string;
  /** The name of the contagion. */
  transition?: string;
  /** The number of links back to a first or imported case. */
  generation: number;
  /** How many others this case infected. */
  offspring: number;
}

/** One outbreak on a small network, with snapshots of its start, its peak and its end. */
export interface NetworkOutbreak {
  /** From 0. */
  replicate: number;
  infections: number;
  /** Whether the scenario was shrunk for this picture alone. */
  isMiniature?: boolean;
  /** The two nodes of each edge in turn, and likewise of each route of infection. */
  edges: Int32Array;
  labels?: readonly string[];
  scenes: NetworkSnapshot[];
  /** Four numbers for each change, in order: the day, the node, its compartment, and 1 if it is cut off. */
  changes: Float64Array;
  /** Three numbers for each infection by a neighbour, in order: the day, the infector and the node. */
  routes: Float64Array;
}

/** A network at one moment. Each node's latest route of infection is its infector and itself, in turn. */
export interface NetworkSnapshot {
  day: number;
  compartments: Uint8Array;
  cutOff: Uint8Array;
  routes: number[];
}

/** A case as it stands in summary.json. */
export interface CaseSummary {
  /** Made of the variant and the swept values, or "default". */
  name: string;
  /** The parameters that are one number throughout. */
  parameters: Record<string, number>;
  /** How many were run. */
  replicates: number;
  /** Null for a model without infection, or in which it has no end, or for which none can be worked out. */
  r0: number | null;
  /** By the name of each metric. */
  metrics: Record<string, MetricSummary>;
  /** What theory expects, where it applies. */
  theory?: Theory;
  /** Minor and major outbreaks, for a random run of a contagion. */
  outbreaks?: Outbreaks;
  /** By the name of each intervention. */
  interventions?: Record<string, InterventionSummary>;
  /** New infections up to each of some days, as a share of the population. */
  horizons?: { day: number; share_infected: MetricSummary }[];
  /** With `record: [tree]`: who infected how many, and how soon. */
  transmission?: Transmission;
  /** For every variant but the first. */
  differences?: Differences;
}

/** The content of summary.json. */
export interface Summary {
  version: 1;
  title: string;
  cases: CaseSummary[];
  economics?: Economics[];
}

/** One variable from day 0 to the last day. */
export interface DailySeries {
  /** The mean over replicates, by day. */
  mean: Float64Array;
  /** The lower end of the 95% interval of the mean; NaN with a single random replicate. */
  ci95_low: Float64Array;
  /** The upper end. */
  ci95_high: Float64Array;
  /** By level, as in a metric's summary. */
  quantiles: Record<string, Float64Array>;
}

/** A way in which people move between compartments. */
export interface TransitionDescription {
  /** Its key in the model. */
  name: string;
  /** Null for arrivals. */
  from: string | null;
  /** None for departures. */
  to: { compartment: string; share: string }[];
  /** The infectious compartments; none unless it is a contagion. */
  by: string[];
  /** Such as "rate gamma = 0.2". */
  speed: string;
}

/** A column of data, and the daily variable that holds the model's own reports of it. */
export interface ObservedSeries {
  name: string;
  variable: string;
  /** Whether values are shares of those tested. */
  isShare: boolean;
  /** The days of reports: those of the data, and then those to come. */
  days: number[];
  values: number[];
}

/** What a case is, as far as can be said without running it. */
export interface CaseDescription {
  /** Made of the variant and the swept values, or "default". */
  name: string;
  /** The name of its variant, if the scenario has any. */
  variant?: string;
  /** The swept values, as written. */
  point: Record<string, string>;
  /** The parameters that are one number throughout. */
  parameters: Record<string, number>;
  /** Null for a model without infection, or in which it has no end, or for which none can be worked out. */
  r0: number | null;
  /** What theory expects, where it applies. */
  theory?: Theory;
  /** In the model's order, each with the part it plays. */
  compartments: { name: string; role: 'susceptible' | 'infected' | 'dead' | 'other' }[];
  /** The names of the state that is not people, if there is any. */
  quantities?: string[];
  /** In the model's order. One that leaves several compartments is listed for each. */
  transitions: TransitionDescription[];
  /** Each with its settings in words. A move has the compartments `from` and `to`. */
  interventions: { name: string; type: string; text: string; from?: string; to?: string }[];
  /** @internal Where moves take people, if they have several compartments at either end. */
  moves?: TransitionDescription[];
  /** Each with its expression. */
  metrics: {
    name: string;
    definition: string;
    /** What reports call it. */
    label?: string;
    /** What it is counted in. */
    unit?: string;
    /** Which way a variant does better in it. */
    better?: 'lower' | 'higher';
    /** @internal Whether it is a condition, whose mean is a share of replicates. */
    isProportion: boolean;
  }[];
  /** By the name of a compartment or a parameter, what reports call it and what it is counted in. */
  labels?: Record<string, { label?: string; unit?: string }>;
  /** How its cost and loss are set against those of the other variants. */
  economics?: EconomicsSettings;
  /** The number of people on day 0, and their contacts in words. */
  population: { size: number; description: string };
  /** The value of `run.engine`, or its default. */
  engine: string;
  /** The days in a step, on an engine that has steps. */
  step?: number;
  /** @internal Whether replicates can differ. */
  isRandom: boolean;
  /** @internal */
  observed?: readonly ObservedSeries[];
  /** @internal Whether it has data, and no draws that were fitted to them. */
  isUncalibrated?: boolean;
  /** @internal Whether they can differ even with the same drawn parameters. Checkpoints of version 0.1 lack it. */
  hasChance?: boolean;
  /** The last day. */
  days: number;
  /** The date of day 0, if the scenario gives one. */
  start?: string;
  /** How many a run takes. */
  replicates: number;
  /** The seed of all random numbers. */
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
export interface MapFrames {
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
  /** The type of the population. A crossed one is `groups`, with `dimensions`. */
  kind: 'groups' | 'patches' | 'grid';
  /** The name of each stratum. */
  labels: readonly string[];
  /** Of a crossed population. Its strata are every combination of their labels, with the first changing slowest. */
  dimensions?: {
    name: string;
    labels: readonly string[];
    /** @internal Whether its labels tell of strains. */
    isOfStrains?: boolean;
  }[];
  /** @internal The names of `variables`. */
  further?: string[];
  /** For each cell: its row and column, then its x and y if the grid has coordinates. */
  positions?: number[][];
  /** The people in each stratum on day 0. */
  sizes: Float64Array;
  /** The days that are recorded. */
  days: number[];
}

/** Means over replicates. Compartment c in stratum s on `days[k]` is at `(k * compartments + c) * strata + s`. */
export interface StrataResult extends StrataLayout {
  /** The people in each compartment and stratum, on each recorded day. */
  mean: Float64Array;
  /** Half the width of the 95% interval of each mean. */
  half_width: Float64Array;
  /** Each quantity, and in a crossed population `total_infections` so far. Stratum s on `days[k]` is at `k * strata + s`. */
  variables?: Record<string, { mean: Float64Array; half_width: Float64Array }>;
}

/** What is worked out once for a case, with its first replicate. Results and checkpoints keep it as `specimen`. */
export interface CaseDetails {
  theory?: Theory;
  expected?: Float64Array;
  miniature?: NetworkOutbreak;
  map?: MapFrames;
  graph?: GraphFacts;
  /** With `record: [line_list]`. */
  lineList?: LineListRow[];
}

/** All that the replicates of one case gave. */
export interface CaseResult extends CaseSummary {
  /** What `check` says of the case. */
  description: CaseDescription;
  /** By variable: each compartment, `new_infections`, and whatever else was recorded. */
  daily: Record<string, DailySeries>;
  /** By column of replicates.csv, its value in each replicate; NaN where undefined. */
  values: Record<string, Float64Array>;
  /** @internal The number of infections in each replicate. */
  outbreakSizes: Float64Array;
  /** @internal Infections, deaths and the peak of active cases, once the run is complete. */
  burden?: Record<'infections' | 'deaths' | 'peak', MetricSummary>;
  /** @internal With two humps: the infections in major outbreaks, and the drawn parameter that most sets them apart. */
  contrast?: { major: MetricSummary; parameter?: { name: string; minor: number; major: number } };
  /** @internal For each horizon, the share infected in each replicate. */
  sharesInfected: Float64Array[];
  /** The first few replicates, by variable. */
  samples: Record<string, Float64Array>[];
  /** @internal By variable, the deterministic run at the expected rates. */
  expected?: Record<string, Float64Array>;
  /** Values for each group or patch, and with `record: [cells]` for each cell. */
  strata?: StrataResult;
  /** The transmission trees of the first replicates, if they were asked for. */
  trees: TreeRow[][];
  /** @internal */
  story?: NetworkOutbreak;
  /** @internal */
  specimen: Omit<CaseDetails, 'theory' | 'expected' | 'miniature'>;
}

/** What a scenario is, as far as can be said without running it. */
export interface Explanation {
  /** The scenario's title, or else the name of its file. */
  title: string;
  /** In the order in which they would run. */
  cases: CaseDescription[];
  /** What deserves a second look. The library prints nothing. */
  warnings: Problem[];
  /** Roughly the bytes needed by each thread, and by the results. */
  memory: { per_thread: number; results: number };
}

/** What a run gives. It may hold further keys for the report, which can change in any version. */
export interface Result {
  /** The scenario's title, or else the name of its file. */
  title: string;
  /** In the order of the scenario. */
  cases: CaseResult[];
  /** With `economics`: the variants compared by cost and loss, at each point of the sweep. */
  economics?: Economics[];
  /** What deserves a second look. The library prints nothing. */
  warnings: Problem[];
  /** What it takes to repeat the run. */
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
  /** How many threads ran replicates. */
  threads: number;
  /** The time taken before the first replicate, and by all of them. */
  seconds: { preparing: number; simulating: number };
}

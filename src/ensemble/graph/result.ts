/** What `epiloom graph` finds, as plain data. */
import type { Problem } from '../../base/problem.ts';
import type { GraphMeasures } from '../../population/graph/measures/measure.ts';
import type { GraphFacts } from '../result.ts';

export interface GraphSummary extends GraphFacts {
  /** The first case that has this graph, or the name of its file. */
  name: string;
  description: string;
  nodes: number;
  weighted: boolean;
  measures: GraphMeasures & {
    components: number;
    isolated_nodes: number;
    mean_local_clustering: number;
    /** The rate per unit of weight, over the recovery rate, above which an SIR disease has R0 > 1. */
    rate_threshold: number;
  };
  /** The sizes of the samples behind the figures that are not exact. */
  sampled: { path_sources?: number; clustering_pairs?: number };
  component_sizes: [size: number, components: number][];
  /** Among the pairs that a path joins. */
  path_lengths: [length: number, share: number][];
  groups: { name: string; nodes: number; edges_within: number; edges_out: number }[];
  layers: { name: string; edges: number }[];
  caveat?: string;
}

/** A whole graph, for drawing and export. */
export interface GraphContent {
  readonly labels: readonly string[];
  /** The source and the target of each edge in turn. */
  readonly ends: Int32Array;
  readonly directed: boolean;
  readonly weights?: Float64Array;
  readonly layers?: Uint8Array;
  readonly layerNames: readonly string[];
  readonly groupOf?: Int32Array;
  /** For each attribute, its value at each node; empty where there is none. */
  readonly attributes: ReadonlyMap<string, readonly string[]>;
}

export interface ExaminedGraph {
  readonly summary: GraphSummary;
  /** Built on demand, so that large graphs are not all in memory together. */
  readonly content: () => GraphContent;
}

export interface GraphResult {
  readonly title: string;
  readonly graphs: readonly ExaminedGraph[];
  readonly warnings: readonly Problem[];
}

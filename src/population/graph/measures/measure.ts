import type { Random } from '../../../math/random.ts';
import { measureBranching } from './branching.ts';
import { type Graph, isDirected } from '../graph.ts';
import { type Clustering, clusteringOf } from './clustering.ts';
import { componentSizes, spanningTreeWeight } from './components.ts';
import { type Paths, pathsOf } from './paths.ts';
import { averagedOverTime } from '../timetable.ts';

export const GRAPH_MEASURES = [
  'mean_degree',
  'max_degree',
  'excess_degree',
  'clustering',
  'largest_component',
  'mean_path_length',
  'diameter',
  'spanning_tree_weight',
  'threshold',
] as const;

export type GraphMeasure = (typeof GRAPH_MEASURES)[number];

/** NaN stands for a measure that the graph does not have, such as a path length without edges. */
export type GraphMeasures = Record<GraphMeasure, number>;

/** The measures, with the detail behind them. */
export interface DetailedMeasures {
  readonly measures: GraphMeasures;
  readonly components: Int32Array;
  readonly clustering: Clustering;
  readonly paths: Paths;
}

const STEPS_IN_A_REPLICATE = 1e7;

/** Cheap enough for every replicate: large graphs have their clustering and paths sampled with `random`. */
export function measureGraph(graph: Graph, random: Random): GraphMeasures {
  return measureInDetail(graph, random, STEPS_IN_A_REPLICATE).measures;
}

/** Clustering and path lengths are each exact if that takes no more than about `steps` steps. */
export function measureInDetail(graph: Graph, random: Random, steps: number): DetailedMeasures {
  const { size, outgoing } = graph;
  const { offsets } = outgoing;
  let greatest = 0;
  for (let node = 0; node < size; node++) greatest = Math.max(greatest, offsets[node + 1] - offsets[node]);
  const excess = excessDegree(graph);
  const components = componentSizes(graph);
  const clustering = clusteringOf(graph, random, steps);
  const paths = pathsOf(graph, random, steps);
  const measures = {
    mean_degree: offsets[size] / size,
    max_degree: greatest,
    excess_degree: excess,
    clustering: clustering.transitivity,
    largest_component: components[0] / size,
    mean_path_length: paths.mean,
    diameter: paths.diameter,
    spanning_tree_weight: spanningTreeWeight(averagedOverTime(graph), components.length),
    threshold: excess > 1 ? 1 / excess : NaN,
  };
  return { measures, components, clustering, paths };
}

/** The mean number of edges that lead on from a node reached along an edge, not counting the way back. */
function excessDegree(graph: Graph): number {
  const { size, outgoing, incoming } = graph;
  if (isDirected(graph)) {
    const [forth, back] = [outgoing, incoming].map(({ offsets, neighbours }) => ({ offsets, neighbours }));
    return measureBranching([{ ...graph, outgoing: forth, incoming: back }]).onward[0]?.[0] ?? NaN;
  }
  const { offsets } = outgoing;
  let squares = 0;
  for (let node = 0; node < size; node++) squares += (offsets[node + 1] - offsets[node]) ** 2;
  return squares / offsets[size] - 1;
}

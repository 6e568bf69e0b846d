import { spectralRadius } from '../../math/linear.ts';
import { Random } from '../../math/random.ts';
import { bisect } from '../../math/special.ts';
import { sum } from '../../math/statistics.ts';
import {
  CLUSTERING_CAVEAT,
  measureBranching,
  NOTABLE_CLUSTERING,
} from '../../population/graph/measures/branching.ts';
import { degreeCounts, edgeCount, type Graph, isDirected } from '../../population/graph/graph.ts';
import { measureInDetail } from '../../population/graph/measures/measure.ts';
import { averagedOverTime } from '../../population/graph/timetable.ts';
import type { Network } from '../../population/network.ts';
import type { GraphSummary } from './result.ts';

export type GraphTraits = Pick<Network, 'description' | 'groupNames' | 'layerNames' | 'caveat'>;

/** About a second of work. */
const STEPS = 2.5e8;

export function summariseGraph(name: string, graph: Graph, traits: GraphTraits, seed: number): GraphSummary {
  const { measures, components, clustering, paths } = measureInDetail(
    graph,
    new Random().restart(seed, 0, 'graph measures'),
    STEPS,
  );
  const bySize = new Map<number, number>();
  for (const size of components) bySize.set(size, (bySize.get(size) ?? 0) + 1);
  const pairs = sum(paths.counts);
  const { selfLoops, repeats } = graph.erased;
  return {
    name,
    description: traits.description,
    nodes: graph.size,
    edges: edgeCount(graph),
    directed: isDirected(graph),
    weighted: graph.outgoing.weights !== undefined,
    erased: { selfLoops, repeats },
    measures: {
      ...measures,
      components: components.length,
      isolated_nodes: bySize.get(1) ?? 0,
      mean_local_clustering: clustering.meanLocal,
      rate_threshold:
        measures.excess_degree > 1 ? rateThreshold(averagedOverTime(graph), measures.excess_degree) : NaN,
      ...(graph.partnerships && { threshold: NaN, rate_threshold: NaN }),
    },
    sampled: { path_sources: paths.sampledSources, clustering_pairs: clustering.sampledPairs },
    caveat: traits.caveat ?? (measures.clustering > NOTABLE_CLUSTERING ? CLUSTERING_CAVEAT : undefined),
    degrees: degreeCounts(graph),
    component_sizes: [...bySize],
    path_lengths: paths.counts.slice(1).map((count, i) => [i + 1, count / pairs]),
    groups: describeGroups(graph, traits.groupNames),
    layers: describeLayers(graph, traits.layerNames),
  };
}

/** At a ratio r of transmission to recovery, an edge of weight w transmits with chance r w / (1 + r w). */
function rateThreshold(graph: Graph, excessDegree: number): number {
  if (!graph.outgoing.weights) return 1 / (excessDegree - 1);
  const { weights, onward } = measureBranching([graph]);
  const spreads = (logRatio: number): boolean => {
    const chances = weights.map((weight) => 1 / (1 + Math.exp(-logRatio) / weight));
    return spectralRadius(onward.map((row) => row.map((edges, kind) => edges * chances[kind]))) > 1;
  };
  return spreads(300) ? Math.exp(bisect(-300, 300, spreads)) : NaN;
}

function describeGroups(graph: Graph, names: readonly string[]): GraphSummary['groups'] {
  const { size, groupOf, outgoing } = graph;
  if (!groupOf) return [];
  const groups = names.map((name) => ({ name, nodes: 0, edges_within: 0, edges_out: 0 }));
  const share = isDirected(graph) ? 1 : 0.5;
  for (let node = 0, edge = 0; node < size; node++) {
    const group = groups[groupOf[node]];
    group.nodes++;
    for (; edge < outgoing.offsets[node + 1]; edge++) {
      if (groupOf[outgoing.neighbours[edge]] === groupOf[node]) group.edges_within += share;
      else group.edges_out++;
    }
  }
  return groups;
}

function describeLayers({ outgoing: { layers } }: Graph, names: readonly string[]): GraphSummary['layers'] {
  const ends = new Int32Array(names.length);
  layers?.forEach((layer) => ends[layer]++);
  return names.map((name, layer) => ({ name, edges: ends[layer] / 2 }));
}

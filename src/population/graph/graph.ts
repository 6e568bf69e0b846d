/** Compressed sparse rows: node v's edges are positions `offsets[v]` up to `offsets[v + 1]`. */
export interface Adjacency {
  readonly offsets: Int32Array;
  /** In 16 bits where they fit, which halves the cache misses. */
  readonly neighbours: Int32Array | Uint16Array;
  /** Absent when every weight is 1. */
  readonly weights?: Float64Array;
  /** The layer of each edge, as a position in the network's `layerNames`. */
  readonly layers?: Uint8Array;
}

/** A simple graph. Infection passes along `outgoing`; `incoming` is the same object unless it is directed. */
export interface Graph {
  readonly size: number;
  readonly outgoing: Adjacency;
  readonly incoming: Adjacency;
  readonly erased: Erased;
  readonly labels?: readonly string[];
  /** The group of each node, as a position in the network's `groupNames`. */
  readonly groupOf?: Int32Array;
  /** When each edge is there. Absent if all are there all the time. */
  readonly timetable?: Timetable;
  /** The layers whose edges form and end. The graph holds them as they are on day 0. */
  readonly partnerships?: readonly PartnershipLayer[];
}

/** Each person has `places` for partners, and each pair of free places is joined at the same rate. */
export interface PartnershipLayer {
  readonly layer: number;
  readonly weight: number;
  /** Absent if everyone is in it. */
  readonly members?: Int32Array;
  readonly places: number;
  /** The rate at which a free place is filled, for each free place that another person has on average. */
  readonly formation: number;
  /** The mean, in days. */
  readonly duration: number;
}

/** Spells of contact in days from the start of a recording, sorted by start. Those of one pair never overlap. */
export interface Timetable {
  readonly sources: Int32Array;
  readonly targets: Int32Array;
  readonly starts: Float64Array;
  readonly ends: Float64Array;
  /** The whole number of days after which the recording starts again, or Infinity. */
  readonly period: number;
}

export interface Erased {
  readonly selfLoops: number;
  readonly repeats: number;
  /** Repeats whose weight was not that of the edge they repeat. */
  readonly conflicts: number;
}

export interface Edges {
  readonly size: number;
  /** The source and the target of each edge in turn. */
  readonly ends: Int32Array;
  readonly weights?: Float64Array;
  readonly layers?: Uint8Array;
  readonly groupOf?: Int32Array;
  readonly partnerships?: readonly PartnershipLayer[];
  readonly directed?: boolean;
  /** Set if the edges are known to have no self-loops or repeats. */
  readonly simple?: boolean;
}

export function isDirected(graph: Graph): boolean {
  return graph.outgoing !== graph.incoming;
}

export function edgeCount(graph: Graph): number {
  return graph.outgoing.offsets[graph.size] / (isDirected(graph) ? 1 : 2);
}

/** The same edges seen from their other ends, with every node's neighbours in rising order. */
export function transpose(adjacency: Adjacency): Adjacency {
  const size = adjacency.offsets.length - 1;
  const offsets = new Int32Array(size + 1);
  const neighbours = adjacency.neighbours.slice();
  const given = adjacency.weights;
  const weights = given && new Float64Array(neighbours.length);
  const givenLayers = adjacency.layers;
  const layers = givenLayers && new Uint8Array(neighbours.length);
  for (let edge = 0; edge < neighbours.length; edge++) offsets[adjacency.neighbours[edge]]++;
  for (let node = 0; node < size; node++) offsets[node + 1] += offsets[node];
  for (let node = size - 1, edge = neighbours.length - 1; node >= 0; node--) {
    for (; edge >= adjacency.offsets[node]; edge--) {
      const position = --offsets[adjacency.neighbours[edge]];
      neighbours[position] = node;
      if (weights) weights[position] = given[edge];
      if (layers) layers[position] = givenLayers[edge];
    }
  }
  return { offsets, neighbours, weights, layers };
}

/** Each edge once, in the order of its source. */
export function edgesOf(graph: Graph): Edges {
  const { size, outgoing } = graph;
  const directed = isDirected(graph);
  const count = edgeCount(graph);
  const ends = new Int32Array(2 * count);
  const weights = outgoing.weights && new Float64Array(count);
  const layers = outgoing.layers && new Uint8Array(count);
  for (let node = 0, edge = 0, at = 0; node < size; node++) {
    for (; edge < outgoing.offsets[node + 1]; edge++) {
      if (!directed && outgoing.neighbours[edge] < node) continue;
      ends[2 * at] = node;
      ends[2 * at + 1] = outgoing.neighbours[edge];
      if (weights && outgoing.weights) weights[at] = outgoing.weights[edge];
      if (layers && outgoing.layers) layers[at] = outgoing.layers[edge];
      at++;
    }
  }
  return { size, ends, weights, layers, directed, simple: true };
}

/** How many nodes have each degree; for a directed graph, each out-degree. */
export function degreeCounts({ size, outgoing: { offsets } }: Graph): [degree: number, nodes: number][] {
  const counts = new Int32Array(size);
  for (let node = 0; node < size; node++) counts[offsets[node + 1] - offsets[node]]++;
  const pairs: [number, number][] = [];
  counts.forEach((nodes, degree) => nodes > 0 && pairs.push([degree, nodes]));
  return pairs;
}

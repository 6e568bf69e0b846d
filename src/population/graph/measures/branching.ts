import { type Adjacency, type Graph, degreeCounts, isDirected } from '../graph.ts';

/**
 * How an outbreak can branch on a graph, by kinds of edge. `onward[a][b]` is the mean number of edges of kind b
 * that leave a node reached along an edge of kind a, not counting the way back.
 */
export interface Branching {
  readonly weights: readonly number[];
  readonly onward: readonly (readonly number[])[];
}

/** From this clustering up, R0 comes with a caveat. */
export const NOTABLE_CLUSTERING = 0.05;
export const CLUSTERING_CAVEAT =
  "R0 and the threshold ignore clustering. Here a case's contacts often share contacts, so the disease spreads less than they suggest.";

const MOST_KINDS = 48;

export function unweightedBranching(excessDegree: number): Branching {
  return { weights: [1], onward: [[excessDegree]] };
}

/** Measures the branching over several graphs, which are visited one at a time and share their weights. */
export function measureBranching(graphs: Iterable<Graph>): Branching {
  let kindOf: ((weight: number) => number) | undefined;
  const edges = new Float64Array(MOST_KINDS);
  const weightSums = new Float64Array(MOST_KINDS);
  const pairs = Array.from(edges, () => new Float64Array(MOST_KINDS));
  for (const graph of graphs) {
    const { outgoing, incoming } = graph;
    if (!outgoing.weights && !isDirected(graph)) {
      edges[0] += outgoing.neighbours.length;
      weightSums[0] += outgoing.neighbours.length;
      for (const [degree, nodes] of degreeCounts(graph)) pairs[0][0] += nodes * degree * (degree - 1);
      continue;
    }
    const classify = (kindOf ??= classifier(outgoing.weights));
    const kindAt = ({ weights }: Adjacency, edge: number): number => (weights ? classify(weights[edge]) : 0);
    const leaving = new Int32Array(MOST_KINDS);
    const wayBack = new Int32Array(isDirected(graph) ? graph.size : 0).fill(-1);
    const present: number[] = [];
    for (let node = 0; node < graph.size; node++) {
      const start = outgoing.offsets[node];
      for (let edge = start; edge < outgoing.offsets[node + 1]; edge++) {
        const kind = kindAt(outgoing, edge);
        if (leaving[kind]++ === 0) present.push(kind);
        edges[kind]++;
        weightSums[kind] += outgoing.weights ? outgoing.weights[edge] : 1;
        if (wayBack.length > 0) wayBack[outgoing.neighbours[edge]] = edge;
      }
      for (let edge = incoming.offsets[node]; edge < incoming.offsets[node + 1]; edge++) {
        const row = pairs[kindAt(incoming, edge)];
        for (const kind of present) row[kind] += leaving[kind];
        const back = wayBack.length > 0 ? wayBack[incoming.neighbours[edge]] : edge;
        if (back >= start) row[kindAt(outgoing, back)]--;
      }
      while (present.length > 0) leaving[present.pop() ?? 0] = 0;
    }
  }
  const kinds = [...edges.keys()].filter((kind) => edges[kind] > 0);
  return {
    weights: kinds.map((kind) => weightSums[kind] / edges[kind]),
    onward: kinds.map((a) => kinds.map((b) => pairs[a][b] / edges[a])),
  };
}

/** Each weight is a kind of its own if there are few; otherwise kinds are equal steps of the logarithm. */
function classifier(weights: Float64Array = new Float64Array()): (weight: number) => number {
  const distinct = new Map<number, number>();
  let least = Infinity;
  let greatest = 0;
  for (const weight of weights) {
    if (distinct.size <= MOST_KINDS && !distinct.has(weight)) distinct.set(weight, distinct.size);
    if (weight > 0) least = Math.min(least, weight);
    greatest = Math.max(greatest, weight);
  }
  if (distinct.size <= MOST_KINDS) return (weight) => distinct.get(weight) ?? 0;
  const span = Math.min(Math.log(greatest / least), 14);
  return (weight) => Math.min(MOST_KINDS - 1, Math.floor((MOST_KINDS * Math.log(greatest / weight)) / span));
}

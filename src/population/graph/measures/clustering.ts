/** How often two contacts of one person are in contact themselves. Direction and weights are ignored. */
import { Scratch } from '../../../base/scratch.ts';
import type { Random } from '../../../math/random.ts';
import { graphFromEdges } from '../from-edges.ts';
import { type Adjacency, edgesOf, type Graph, isDirected } from '../graph.ts';

export interface Clustering {
  /** The share of all pairs of contacts that are joined. NaN if nobody has two contacts. */
  readonly transitivity: number;
  /** The mean over people of their own share, which is 0 for those with fewer than two contacts. */
  readonly meanLocal: number;
  /** The number of pairs behind each figure, if they were sampled. */
  readonly sampledPairs?: number;
}

const SAMPLED_PAIRS = 50_000;

/** Exact if that takes no more than about `steps` steps. */
export function clusteringOf(graph: Graph, random: Random, steps: number): Clustering {
  const plain = undirected(graph);
  const { upward, work } = orientByDegree(plain.outgoing);
  if (work > steps) return sampledClustering(plain, random, SAMPLED_PAIRS);
  const { pairs, allPairs } = pairsOfContacts(plain);
  const triangles = trianglesAt(upward);
  let closed = 0;
  let local = 0;
  for (let node = 0; node < graph.size; node++) {
    closed += triangles[node];
    if (pairs[node] > 0) local += triangles[node] / pairs[node];
  }
  return { transitivity: closed / allPairs, meanLocal: local / graph.size };
}

function undirected(graph: Graph): Graph {
  return isDirected(graph)
    ? graphFromEdges({ size: graph.size, ends: edgesOf(graph).ends }, new Scratch())
    : graph;
}

function pairsOfContacts({ size, outgoing: { offsets } }: Graph): { pairs: Float64Array; allPairs: number } {
  const pairs = new Float64Array(size);
  let allPairs = 0;
  for (let node = 0; node < size; node++) {
    const degree = offsets[node + 1] - offsets[node];
    allPairs += pairs[node] = (degree * (degree - 1)) / 2;
  }
  return { pairs, allPairs };
}

/** Keeps each edge at its end of lower degree, which leaves hubs with short lists. */
function orientByDegree({ offsets, neighbours }: Adjacency): { upward: Adjacency; work: number } {
  const size = offsets.length - 1;
  const starts = new Int32Array(size + 1);
  const higher = new Int32Array(neighbours.length / 2);
  let work = 0;
  for (let node = 0, edge = 0, kept = 0; node < size; node++) {
    const degree = offsets[node + 1] - offsets[node];
    for (; edge < offsets[node + 1]; edge++) {
      const other = neighbours[edge];
      if ((offsets[other + 1] - offsets[other] - degree || other - node) > 0) higher[kept++] = other;
    }
    starts[node + 1] = kept;
    work += (kept - starts[node]) * (degree - kept + starts[node]);
  }
  return { upward: { offsets: starts, neighbours: higher }, work };
}

function trianglesAt({ offsets, neighbours }: Adjacency): Float64Array {
  const size = offsets.length - 1;
  const triangles = new Float64Array(size);
  const markedBy = new Int32Array(size).fill(-1);
  for (let node = 0; node < size; node++) {
    const end = offsets[node + 1];
    for (let edge = offsets[node]; edge < end; edge++) markedBy[neighbours[edge]] = node;
    for (let edge = offsets[node]; edge < end; edge++) {
      const second = neighbours[edge];
      for (let next = offsets[second]; next < offsets[second + 1]; next++) {
        if (markedBy[neighbours[next]] !== node) continue;
        triangles[node]++;
        triangles[second]++;
        triangles[neighbours[next]]++;
      }
    }
  }
  return triangles;
}

export function sampledClustering(graph: Graph, random: Random, draws: number): Clustering {
  const plain = undirected(graph);
  const { offsets, neighbours } = plain.outgoing;
  const { pairs, allPairs } = pairsOfContacts(plain);
  const degreeOf = (node: number): number => offsets[node + 1] - offsets[node];
  const isClosedAt = (node: number): boolean => {
    const degree = degreeOf(node);
    if (degree < 2) return false;
    const first = random.below(degree);
    const a = neighbours[offsets[node] + first];
    const b = neighbours[offsets[node] + ((first + 1 + random.below(degree - 1)) % degree)];
    const shorter = degreeOf(a) < degreeOf(b) ? a : b;
    return neighbours.subarray(offsets[shorter], offsets[shorter + 1]).includes(a + b - shorter);
  };
  let closed = 0;
  let local = 0;
  // One draw from each equal slice of all pairs, so that the nodes are passed only once.
  for (let draw = 0, node = 0, passed = pairs[0]; draw < draws; draw++) {
    const position = ((draw + random.uniform()) / draws) * allPairs;
    while (passed <= position && node < pairs.length - 1) passed += pairs[++node];
    if (isClosedAt(node)) closed++;
    if (isClosedAt(random.below(pairs.length))) local++;
  }
  return {
    transitivity: closed / draws,
    meanLocal: local / draws,
    sampledPairs: draws,
  };
}

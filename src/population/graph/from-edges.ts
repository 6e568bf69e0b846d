import type { Scratch } from '../../base/scratch.ts';
import { type Adjacency, type Edges, type Erased, type Graph, transpose } from './graph.ts';

export const NOTHING_ERASED: Erased = { selfLoops: 0, repeats: 0, conflicts: 0 };

export function roomForNeighbours(size: number, length: number, scratch: Scratch): Adjacency['neighbours'] {
  return size < 2 ** 16 ? scratch.shorts('neighbours', length) : scratch.integers('neighbours', length);
}

/** Builds a graph in `scratch`, erasing self-loops and all but the first of each repeated edge. */
export function graphFromEdges(edges: Edges, scratch: Scratch): Graph {
  const { size, directed, simple, groupOf, partnerships } = edges;
  const rows = gather(edges, scratch);
  const { adjacency, erased } = simple
    ? { adjacency: rows, erased: NOTHING_ERASED }
    : simplify(rows, directed ? 1 : 2, scratch);
  const incoming = directed ? transpose(adjacency) : adjacency;
  return { size, outgoing: adjacency, incoming, erased, groupOf, partnerships };
}

/** A counting sort of edge ends by node, which keeps each node's edges in their given order. */
function gather(edges: Edges, scratch: Scratch): Adjacency {
  const { size, ends, weights: given, directed } = edges;
  const step = directed ? 2 : 1;
  const offsets = scratch.integers('offsets', size + 1).fill(0);
  const neighbours = roomForNeighbours(size, ends.length / step, scratch);
  const weights = given && scratch.doubles('weights', neighbours.length);
  for (let i = 0; i < ends.length; i += step) offsets[ends[i]]++;
  for (let node = 0; node < size; node++) offsets[node + 1] += offsets[node];
  for (let i = ends.length - step; i >= 0; i -= step) {
    const position = --offsets[ends[i]];
    neighbours[position] = ends[i ^ 1];
    if (weights) weights[position] = given[i >> 1];
  }
  return { offsets, neighbours, weights, layers: gatherLayers(edges, offsets, scratch) };
}

/** A pass of its own, as even a test for layers slows the loop above by a tenth. */
function gatherLayers(
  { size, ends, layers: given, directed }: Edges,
  offsets: Int32Array,
  scratch: Scratch,
): Uint8Array | undefined {
  if (!given) return undefined;
  const layers = scratch.bytes('layers', offsets[size]);
  const next = scratch.integers('nextInRow', size + 1);
  next.set(offsets);
  for (let i = 0; i < ends.length; i += directed ? 2 : 1) layers[next[ends[i]]++] = given[i >> 1];
  return layers;
}

/** Erases self-loops and repeats in place. Each edge is in `copies` rows. */
export function simplify(
  rows: Adjacency,
  copies: number,
  scratch: Scratch,
): { adjacency: Adjacency; erased: Erased } {
  const { offsets, neighbours, weights, layers } = rows;
  const size = offsets.length - 1;
  const lastSeenAt = scratch.integers('lastSeenAt', size).fill(-1);
  let kept = 0;
  let selfLoops = 0;
  let conflicts = 0;
  for (let node = 0, edge = 0; node < size; node++) {
    const start = kept;
    // Most rows of a random graph need nothing erased, and a loop that does no more is twice as fast.
    for (const end = weights || layers ? edge : offsets[node + 1]; edge < end; edge++) {
      const neighbour = neighbours[edge];
      if (neighbour === node || lastSeenAt[neighbour] >= start) break;
      neighbours[(lastSeenAt[neighbour] = kept++)] = neighbour;
    }
    for (const end = offsets[node + 1]; edge < end; edge++) {
      const neighbour = neighbours[edge];
      if (neighbour === node) {
        selfLoops++;
      } else if (lastSeenAt[neighbour] < start) {
        lastSeenAt[neighbour] = kept;
        if (weights) weights[kept] = weights[edge];
        if (layers) layers[kept] = layers[edge];
        neighbours[kept++] = neighbour;
      } else if (weights && weights[edge] !== weights[lastSeenAt[neighbour]]) {
        conflicts++;
      }
    }
    offsets[node] = start;
  }
  offsets[size] = kept;
  return {
    adjacency: {
      offsets,
      neighbours: neighbours.subarray(0, kept),
      weights: weights?.subarray(0, kept),
      layers: layers?.subarray(0, kept),
    },
    erased: {
      selfLoops: selfLoops / copies,
      repeats: (neighbours.length - kept - selfLoops) / copies,
      conflicts: conflicts / copies,
    },
  };
}

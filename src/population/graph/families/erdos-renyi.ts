import { formatNumber } from '../../../base/format.ts';
import type { Scratch } from '../../../base/scratch.ts';
import type { Random } from '../../../math/random.ts';
import type { Expression } from '../../../scenario/expression/bind.ts';
import { between } from '../../../scenario/ranges.ts';
import type { GraphFamily, GraphContext } from './family.ts';
import { NOTHING_ERASED, roomForNeighbours } from '../from-edges.ts';
import type { Adjacency, Edges, Graph } from '../graph.ts';

/** G(n, p): every pair is joined with the same probability. */
export function erdosRenyi(
  spec: { mean_degree: Expression },
  { size, parameters, path }: GraphContext,
): GraphFamily {
  const meanDegree = parameters.number(spec.mean_degree, [...path, 'mean_degree'], between(0, size - 1));
  const probability = size > 1 ? meanDegree / (size - 1) : 0;
  return {
    key: `erdos_renyi ${size} ${meanDegree}`,
    description: `Erdős–Rényi graph with mean degree ${formatNumber(meanDegree)}`,
    expectedEdges: (size * meanDegree) / 2,
    excessDegree: probability * Math.max(0, size - 2),
    generate: (random, scratch) => asEdges(lowerRows(size, probability, random, scratch), scratch),
    build: (random, scratch) => asGraph(lowerRows(size, probability, random, scratch), scratch),
  };
}

/** Each node's neighbours of lower number, one node after another, in the upper half of the room for all neighbours. */
interface LowerRows {
  readonly counts: Int32Array;
  readonly room: Adjacency['neighbours'];
  readonly edges: number;
}

/** A longer gap is cut here and drawn afresh, which changes nothing, as gaps have no memory. */
const LONGEST_GAP = 2 ** 30;
const waits = new Float64Array(128);

/** Jumps from one chosen pair to the next by geometric gaps (Batagelj and Brandes), so the cost is per edge. */
function lowerRows(size: number, probability: number, random: Random, scratch: Scratch): LowerRows {
  const pairs = (size * (size - 1)) / 2;
  // Twelve standard deviations: more edges than this turn up less than once in 1e30 graphs.
  const most = Math.min(pairs, Math.ceil(pairs * probability + 12 * Math.sqrt(pairs * probability) + 60)) | 0;
  const room = roomForNeighbours(size, 2 * most, scratch);
  const counts = scratch.integers('lowerCounts', size).fill(0);
  const meanGap = -1 / Math.log1p(-probability);
  let edges = 0;
  for (let node = 1, other = -1; probability > 0 && node < size && edges < most;) {
    random.fillExponential(waits);
    for (let i = 0; i < waits.length && edges < most; i++) {
      const gap = waits[i] * meanGap;
      other = (other + (gap < LONGEST_GAP ? (gap | 0) + 1 : LONGEST_GAP)) | 0;
      // Moving on by one row is common and hard to predict, so a mask does it.
      const passed = (node - 1 - other) >> 31;
      other = (other - (node & passed)) | 0;
      node = (node - passed) | 0;
      while (other >= node && node < size) other = (other - node++) | 0;
      if (node >= size) break;
      if (!(gap < LONGEST_GAP)) continue;
      counts[node]++;
      room[most + edges++] = other;
    }
  }
  return { counts, room, edges };
}

function asEdges({ counts, room, edges }: LowerRows, scratch: Scratch): Edges {
  const ends = scratch.integers('ends', 2 * edges);
  for (let node = 0, from = room.length >> 1, at = 0; node < counts.length; node++) {
    for (const end = from + counts[node]; from < end; from++) {
      ends[at++] = node;
      ends[at++] = room[from];
    }
  }
  return { size: counts.length, ends, simple: true };
}

/** Sorts the edges into rows in place: all that is written for a node lies before what is still to be read. */
function asGraph({ counts, room, edges }: LowerRows, scratch: Scratch): Graph {
  const size = counts.length;
  const offsets = scratch.integers('offsets', size + 1).fill(0);
  const next = offsets.subarray(1);
  const first = room.length >> 1;
  countIn(next, room.subarray(first, first + edges));
  for (let node = 0, start = 0; node < size; node++) {
    const degree = next[node] + counts[node];
    next[node] = start;
    start += degree;
  }
  for (let node = 0, from = first; node < size; node++) {
    let at = next[node];
    for (const end = from + counts[node]; from < end; from++) {
      const other = room[from];
      room[at++] = other;
      room[next[other]++] = node;
    }
    next[node] = at;
  }
  const adjacency = {
    offsets,
    neighbours: room.subarray(0, 2 * edges),
    weights: undefined,
    layers: undefined,
  };
  return { size, outgoing: adjacency, incoming: adjacency, erased: NOTHING_ERASED, groupOf: undefined };
}

function countIn(counts: Int32Array, nodes: Adjacency['neighbours']): void {
  for (let i = 0; i < nodes.length; i++) counts[nodes[i]]++;
}

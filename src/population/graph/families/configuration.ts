import { LIMITS } from '../../../base/limits.ts';
import { fail, type Path } from '../../../base/problem.ts';
import type { Scratch } from '../../../base/scratch.ts';
import type { Random } from '../../../math/random.ts';
import type { DegreeSpec } from '../../../scenario/schema/graph.ts';
import { roomForNeighbours, simplify } from '../from-edges.ts';
import type { Adjacency } from '../graph.ts';
import { type Degrees, degreesOf } from './degrees.ts';
import type { GraphFamily, GraphContext } from './family.ts';

/**
 * The erased configuration model. Each node draws a number of stubs. `matching` pairs the stubs at random,
 * leaving one out if their number is odd. `permutation` joins the list of stubs to a shuffled copy of itself,
 * so that each stub is used twice.
 */
export function configuration(
  spec: { degree: DegreeSpec; pairing?: 'matching' | 'permutation' },
  { size, parameters, path }: GraphContext,
): GraphFamily {
  const { pairing = 'matching' } = spec;
  const degrees = degreesOf(spec.degree, size - 1, parameters, [...path, 'degree']);
  const { mean, variance } = degrees;
  const uses = pairing === 'permutation' ? 2 : 1;
  const fewErased = variance !== undefined && mean > 0 && uses * mean < size / 500;
  const shuffledStubs = (random: Random, scratch: Scratch): { counts: Int32Array; stubs: Int32Array } => {
    const counts = drawDegrees(size, degrees, random, scratch);
    const stubs = listStubs(counts, uses, path, scratch);
    random.shuffle(stubs);
    return { counts, stubs };
  };
  return {
    key: `configuration ${size} ${pairing} ${degrees.key}`,
    description: `configuration graph with degree ${uses === 2 ? 'twice ' : ''}${degrees.description}`,
    expectedEdges: (size * mean * uses) / 2,
    excessDegree: fewErased ? uses * (mean + variance / mean) - 1 : undefined,
    generate: (random, scratch) => {
      const { counts, stubs } = shuffledStubs(random, scratch);
      const ends = uses === 1 ? stubs.subarray(0, stubs.length & ~1) : besideOwners(stubs, counts, scratch);
      return { size, ends };
    },
    build: (random, scratch) => {
      const { counts, stubs } = shuffledStubs(random, scratch);
      const { adjacency, erased } = simplify(rowsOf(stubs, counts, uses, scratch), 2, scratch);
      return {
        size,
        outgoing: adjacency,
        incoming: adjacency,
        erased,
        groupOf: undefined,
        partnerships: undefined,
      };
    },
  };
}

/** The rows of the same edges as `generate` gives. Their lengths are known, which spares counting the ends. */
function rowsOf(stubs: Int32Array, counts: Int32Array, uses: number, scratch: Scratch): Adjacency {
  const size = counts.length;
  if (uses === 1 && stubs.length % 2 === 1) counts[stubs[stubs.length - 1]]--;
  const offsets = scratch.integers('offsets', size + 1);
  const next = scratch.integers('nextInRow', size);
  offsets[0] = 0;
  for (let node = 0; node < size; node++) {
    offsets[node + 1] = offsets[node] + uses * counts[node];
    next[node] = offsets[node + 1] - counts[node];
  }
  const neighbours = roomForNeighbours(size, offsets[size], scratch);
  if (uses === 1) {
    for (let at = 0; at < neighbours.length; at++) neighbours[next[stubs[at]]++] = stubs[at ^ 1];
  } else {
    for (let node = 0, at = 0; node < size; node++) {
      for (let edge = offsets[node], end = edge + counts[node]; edge < end; edge++)
        neighbours[next[(neighbours[edge] = stubs[at++])]++] = node;
    }
  }
  return { offsets, neighbours, weights: undefined, layers: undefined };
}

function drawDegrees(size: number, degrees: Degrees, random: Random, scratch: Scratch): Int32Array {
  const counts = scratch.integers('degrees', size);
  for (let node = 0; node < size; node++) counts[node] = degrees.sample(random);
  return counts;
}

function listStubs(counts: Int32Array, uses: number, path: Path, scratch: Scratch): Int32Array {
  let total = 0;
  for (let node = 0; node < counts.length; node++) total += counts[node];
  if (total * uses > 2 * LIMITS.edges)
    fail([...path, 'degree'], 'a graph came out with too many edges', 'Set a lower max.');
  const stubs = scratch.integers('stubs', total);
  for (let node = 0, at = 0; node < counts.length; node++) {
    for (const end = at + counts[node]; at < end; at++) stubs[at] = node;
  }
  return stubs;
}

/** Pairs each shuffled stub with the node that held its position before the shuffle. */
function besideOwners(shuffled: Int32Array, counts: Int32Array, scratch: Scratch): Int32Array {
  const ends = scratch.integers('ends', 2 * shuffled.length);
  for (let node = 0, at = 0; node < counts.length; node++) {
    for (const end = at + counts[node]; at < end; at++) {
      ends[2 * at] = node;
      ends[2 * at + 1] = shuffled[at];
    }
  }
  return ends;
}

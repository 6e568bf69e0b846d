import { formatNumber } from '../../../base/format.ts';
import { fail } from '../../../base/problem.ts';
import type { Scratch } from '../../../base/scratch.ts';
import type { Random } from '../../../math/random.ts';
import { PROBABILITY, whole } from '../../../scenario/ranges.ts';
import type { FamilySpec } from '../../../scenario/schema/graph.ts';
import { NOTABLE_CLUSTERING } from '../measures/branching.ts';
import type { GraphContext, GraphFamily } from './family.ts';
import type { Edges } from '../graph.ts';
import { PairSet } from './pair-set.ts';

/** A small world: a ring of people who know their nearest neighbours, with some edges moved at random. */
export function wattsStrogatz(
  spec: FamilySpec<'watts_strogatz'>,
  { size, parameters, path }: GraphContext,
): GraphFamily {
  const site = [...path, 'mean_degree'];
  const degree = parameters.number(spec.mean_degree, site, whole(0, size - 1));
  if (degree % 2 === 1) {
    fail(
      parameters.blame(spec.mean_degree, site),
      `a ring cannot have degree ${degree}, as everyone has as many neighbours on the left as on the right`,
      'Give an even number.',
    );
  }
  const rewiring = parameters.number(spec.rewiring, [...path, 'rewiring'], PROBABILITY);
  const ringClustering = degree > 2 ? (0.75 * (degree - 2)) / (degree - 1) : 0;
  return {
    key: `watts_strogatz ${size} ${degree} ${rewiring}`,
    description: `Watts–Strogatz graph with mean degree ${formatNumber(degree)} and rewiring ${formatNumber(rewiring)}`,
    expectedEdges: (size * degree) / 2,
    isConstant: rewiring === 0,
    isClustered: ringClustering * (1 - rewiring) ** 3 > NOTABLE_CLUSTERING,
    generate: (random, scratch) => rewiredRing(size, degree / 2, rewiring, random, scratch),
  };
}

/** Goes round the ring once for each distance, and moves the far end of an edge to anyone not yet a neighbour. */
function rewiredRing(size: number, reach: number, rewiring: number, random: Random, scratch: Scratch): Edges {
  const ends = scratch.integers('ends', 2 * size * reach);
  const degrees = scratch.integers('degrees', size).fill(2 * reach);
  // Only moved edges are hashed: a ring edge that is still there shows in `ends`.
  const expected = size * reach * rewiring;
  const moved = new PairSet(Math.ceil(expected + 12 * Math.sqrt(expected) + 60), scratch);
  const isOnRing = (from: number, to: number): boolean => {
    const distance = to > from ? to - from : to - from + size;
    return distance <= reach && ends[2 * ((distance - 1) * size + from) + 1] === to;
  };
  for (let distance = 1, at = 0; distance <= reach; distance++) {
    for (let node = 0; node < size; node++) {
      ends[at++] = node;
      ends[at++] = (node + distance) % size;
    }
  }
  for (let at = 0; at < ends.length; at += 2) {
    const node = ends[at];
    if (random.uniform() >= rewiring || degrees[node] === size - 1) continue;
    let other: number;
    do other = random.below(size);
    while (other === node || isOnRing(node, other) || isOnRing(other, node) || !moved.add(node, other));
    degrees[ends[at + 1]]--;
    degrees[other]++;
    ends[at + 1] = other;
  }
  return { size, ends, simple: true };
}

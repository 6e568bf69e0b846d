import { formatNumber } from '../../../base/format.ts';
import { fail } from '../../../base/problem.ts';
import type { Scratch } from '../../../base/scratch.ts';
import type { Random } from '../../../math/random.ts';
import { between } from '../../../scenario/ranges.ts';
import type { FamilySpec } from '../../../scenario/schema/graph.ts';
import type { GraphContext, GraphFamily } from './family.ts';
import type { Edges } from '../graph.ts';

/** Preferential attachment: each newcomer joins half the mean degree of earlier people, chosen by their degree. */
export function barabasiAlbert(
  spec: FamilySpec<'barabasi_albert'>,
  { size, parameters, path }: GraphContext,
): GraphFamily {
  if (size < 3) fail([...path, 'type'], 'this graph needs at least 3 people', 'Raise the size.');
  const meanDegree = parameters.number(spec.mean_degree, [...path, 'mean_degree'], between(2, size - 1));
  return {
    key: `barabasi_albert ${size} ${meanDegree}`,
    description: `Barabási–Albert graph with mean degree ${formatNumber(meanDegree)}`,
    expectedEdges: (size * meanDegree) / 2,
    generate: (random, scratch) => attach(size, meanDegree, random, scratch),
  };
}

/**
 * Starts from a clique, and each newcomer brings the edges that restore the mean degree, so that it need not
 * be even. A random end of an earlier edge is a person chosen in proportion to degree.
 */
function attach(size: number, meanDegree: number, random: Random, scratch: Scratch): Edges {
  const endsAmong = (nodes: number): number => 2 * Math.round((nodes * meanDegree) / 2);
  const ends = scratch.integers('ends', endsAmong(size));
  const chosenBy = scratch.integers('chosenBy', size).fill(0);
  let length = 0;
  for (let node = 1; node < size; node++) {
    const earlier = length;
    const inClique = node <= meanDegree;
    for (const wanted = inClique ? node * (node + 1) : endsAmong(node + 1); length < wanted;) {
      const other = inClique ? (length - earlier) / 2 : ends[random.below(earlier)];
      if (chosenBy[other] === node) continue;
      chosenBy[other] = node;
      ends[length++] = node;
      ends[length++] = other;
    }
  }
  return { size, ends: ends.subarray(0, length), simple: true };
}

import { formatNumber } from '../../base/format.ts';
import type { Scratch } from '../../base/scratch.ts';
import type { Random } from '../../math/random.ts';
import type { Expression } from '../../scenario/expression/bind.ts';
import { between } from '../../scenario/ranges.ts';
import type { GraphFamily, GraphContext } from './family.ts';
import type { Edges } from './graph.ts';

/** G(n, p): every pair is joined with the same chance. */
export function erdosRenyi(
  spec: { mean_degree: Expression },
  { size, parameters, path }: GraphContext,
): GraphFamily {
  const meanDegree = parameters.number(spec.mean_degree, [...path, 'mean_degree'], between(0, size - 1));
  const chance = size > 1 ? meanDegree / (size - 1) : 0;
  return {
    key: `erdos_renyi ${size} ${meanDegree}`,
    description: `Erdős–Rényi graph with mean degree ${formatNumber(meanDegree)}`,
    expectedEdges: (size * meanDegree) / 2,
    excessDegree: chance * Math.max(0, size - 2),
    generate: (random, scratch) => randomPairs(size, chance, random, scratch),
  };
}

/** Jumps from one chosen pair to the next by geometric gaps (Batagelj and Brandes), so the cost is per edge. */
function randomPairs(size: number, chance: number, random: Random, scratch: Scratch): Edges {
  const pairs = (size * (size - 1)) / 2;
  // Twelve standard deviations: more edges than this turn up less than once in 1e30 graphs.
  const room = Math.min(pairs, Math.ceil(pairs * chance + 12 * Math.sqrt(pairs * chance) + 60));
  const ends = scratch.integers('ends', 2 * room);
  const meanGap = -1 / Math.log1p(-chance);
  let length = 0;
  for (let node = 1, other = -1; chance > 0 && length < ends.length;) {
    other += 1 + Math.floor(random.exponential() * meanGap);
    while (other >= node && node < size) other -= node++;
    if (node >= size) break;
    ends[length++] = node;
    ends[length++] = other;
  }
  return { size, ends: ends.subarray(0, length), simple: true };
}

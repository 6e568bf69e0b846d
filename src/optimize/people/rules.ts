/** The simple ways to choose people. Each ranks everyone who is eligible, with ties at random. */
import type { Random } from '../../math/random.ts';
import type { Graph } from '../../population/graph/graph.ts';
import type { Cohort } from './cohort.ts';

export interface Rules {
  readonly random: readonly number[];
  readonly highest_degree: readonly number[];
  /** The contacts of the first cases, then theirs and so on, by degree within each ring. It needs named cases. */
  readonly ring?: readonly number[];
}

export function contactsOf({ outgoing: { offsets } }: Graph, node: number): number {
  return offsets[node + 1] - offsets[node];
}

/** By person, the edges from the nearest first case, or Infinity. */
export function distancesOf({ graph: { size, outgoing }, firstCases }: Cohort): Float64Array {
  const distances = new Float64Array(size).fill(Infinity);
  const queue = [...firstCases];
  for (const node of queue) distances[node] = 0;
  for (const node of queue) {
    for (const next of outgoing.neighbours.subarray(outgoing.offsets[node], outgoing.offsets[node + 1])) {
      if (distances[next] < Infinity) continue;
      distances[next] = distances[node] + 1;
      queue.push(next);
    }
  }
  return distances;
}

export function shuffled(people: readonly number[], random: Random): number[] {
  const order = Int32Array.from(people);
  random.shuffle(order);
  return [...order];
}

export function rulesFor(
  { graph, eligible, firstCases }: Cohort,
  distances: Float64Array,
  random: Random,
): Rules {
  const byDegree = shuffled(eligible, random).sort((a, b) => contactsOf(graph, b) - contactsOf(graph, a));
  return {
    random: shuffled(eligible, random),
    highest_degree: byDegree,
    ...(firstCases.length > 0 && { ring: byDegree.toSorted((a, b) => distances[a] - distances[b] || 0) }),
  };
}

/** Connected components and spanning trees. Both ignore the direction of edges. */
import type { Graph } from '../graph.ts';

/** Disjoint sets, by union by size and path halving. A root holds minus the size of its set. */
class Sets {
  readonly parents: Int32Array;

  constructor(size: number) {
    this.parents = new Int32Array(size).fill(-1);
  }

  rootOf(member: number): number {
    const { parents } = this;
    let node = member;
    while (parents[node] >= 0) {
      const parent = parents[node];
      if (parents[parent] < 0) return parent;
      node = parents[node] = parents[parent];
    }
    return node;
  }

  /** Whether the two were apart. */
  join(first: number, second: number): boolean {
    const { parents } = this;
    const a = this.rootOf(first);
    const b = this.rootOf(second);
    if (a === b) return false;
    const larger = parents[a] <= parents[b] ? a : b;
    parents[larger] = parents[a] + parents[b];
    parents[a + b - larger] = larger;
    return true;
  }
}

/** The number of nodes in each component, largest first. */
export function componentSizes({ size, outgoing, incoming }: Graph): Int32Array {
  const { offsets, neighbours } = outgoing;
  const sets = new Sets(size);
  for (let node = 0, edge = 0; node < size; node++) {
    for (; edge < offsets[node + 1]; edge++)
      if (neighbours[edge] < node || outgoing !== incoming) sets.join(node, neighbours[edge]);
  }
  return sets.parents
    .filter((parent) => parent < 0)
    .sort()
    .map((parent) => -parent);
}

/**
 * The least total weight of edges that keep every component connected. Borůvka's rounds need no sort: each
 * tree takes the lightest edge that leaves it, which at least halves the number of trees.
 */
export function spanningTreeWeight(graph: Graph, components = componentSizes(graph).length): number {
  const { size, outgoing, incoming } = graph;
  if (!outgoing.weights) return size - components;
  const sets = new Sets(size);
  const treeOf = new Int32Array(size);
  const lightest = new Float64Array(size);
  const leadsTo = new Int32Array(size);
  let total = 0;
  for (let trees = size; trees > components;) {
    for (let node = 0; node < size; node++) treeOf[node] = sets.rootOf(node);
    lightest.fill(Infinity);
    for (const { offsets, neighbours, weights = outgoing.weights } of new Set([outgoing, incoming])) {
      for (let node = 0, edge = 0; node < size; node++) {
        for (const tree = treeOf[node]; edge < offsets[node + 1]; edge++) {
          if (weights[edge] >= lightest[tree] || treeOf[neighbours[edge]] === tree) continue;
          lightest[tree] = weights[edge];
          leadsTo[tree] = neighbours[edge];
        }
      }
    }
    for (let tree = 0; tree < size; tree++) {
      if (lightest[tree] === Infinity || !sets.join(tree, leadsTo[tree])) continue;
      total += lightest[tree];
      trees--;
    }
  }
  return total;
}

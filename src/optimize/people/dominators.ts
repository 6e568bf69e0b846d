/**
 * Dominator trees. Case u dominates case v if every route of infection to v passes through u, so protecting u spares
 * exactly the cases in its subtree. They are found by Cooper, Harvey and Kennedy's iteration, from a breadth-first tree:
 * a node moves up to the common ancestor of all who could infect it, until none moves. The invariant is that its true
 * dominators are always among its ancestors. In a large outbreak most nodes reach the root at once, and are done.
 */
import type { Adjacency } from '../../population/graph/graph.ts';

/** Who would infect whom in one outbreak. Node 0 leads to the first cases, which are nodes 1 to `firstCases`. */
export interface Outbreak {
  /** The person at each node. Where nobody can be protected, it is one past the last person. */
  readonly people: Int32Array;
  readonly firstCases: number;
  readonly forward: Adjacency;
  readonly backward: Adjacency;
  /** If present, the last node stands for this many people in the gains. */
  readonly beyond?: number;
}

/** In place of a gain: infection comes up to this protected person, or does not come near. */
const SHIELDING = -1;
export const UNREACHED = -2;

export class Dominators {
  /** The nodes and edges visited so far. Unlike time, it is the same on every machine. */
  work = 0;
  /** By node, its number in the search. The other arrays go by that number, and a parent's is the lower. */
  private readonly numbers: Int32Array;
  private readonly nodes: Int32Array;
  private readonly parents: Int32Array;
  private readonly sizes: Int32Array;

  constructor(mostNodes: number) {
    [this.numbers, this.nodes, this.parents, this.sizes] = Array.from(
      { length: 4 },
      () => new Int32Array(mostNodes),
    );
  }

  /** The infections that are left when those marked in `blocked` are protected. */
  infections(outbreak: Outbreak, blocked: Uint8Array): number {
    const { numbers } = this;
    let count = this.search(outbreak, blocked) - 1;
    for (let node = 1; node <= outbreak.firstCases; node++) if (numbers[node] >= 0) count--;
    return count;
  }

  /** Fills `gains`, by node, with the infections that protecting it too would avert. */
  gains(outbreak: Outbreak, blocked: Uint8Array, gains: Int32Array): void {
    const count = this.search(outbreak, blocked);
    const { numbers, nodes, parents, sizes } = this;
    // Going to and fro lets a change run along a chain in either direction within one pass.
    for (let forwards = true; this.lift(outbreak.backward, count, forwards);) forwards = !forwards;
    for (let v = 0; v < count; v++) sizes[v] = nodes[v] > outbreak.firstCases ? 1 : 0;
    if (outbreak.beyond !== undefined && numbers[gains.length - 1] > 0)
      sizes[numbers[gains.length - 1]] = outbreak.beyond;
    for (let v = count - 1; v > 0; v--) sizes[parents[v]] += sizes[v];
    for (let node = 0; node < gains.length; node++)
      gains[node] = numbers[node] < 0 ? numbers[node] : sizes[numbers[node]];
  }

  /** Numbers the nodes that infection reaches, breadth first, and returns how many there are. */
  private search({ people, forward: { offsets, neighbours } }: Outbreak, blocked: Uint8Array): number {
    const { numbers, nodes, parents } = this;
    numbers.fill(UNREACHED, 0, people.length);
    numbers[0] = 0;
    let count = 1;
    let work = 20 + (people.length >> 2);
    for (let v = 0; v < count; v++) {
      const start = offsets[nodes[v]];
      const end = offsets[nodes[v] + 1];
      work += 1 + end - start;
      for (let edge = start; edge < end; edge++) {
        const next = neighbours[edge];
        if (numbers[next] !== UNREACHED) continue;
        numbers[next] = blocked[people[next]] ? SHIELDING : count;
        nodes[count] = next;
        parents[count] = v;
        count += 1 - blocked[people[next]];
      }
    }
    this.work += work;
    return count;
  }

  /** One pass over the nodes. True if any moved. */
  private lift({ offsets, neighbours }: Adjacency, count: number, forwards: boolean): boolean {
    const { numbers, nodes, parents } = this;
    let moved = false;
    for (let i = 1; i < count; i++) {
      const v = forwards ? i : count - i;
      let parent = parents[v];
      if (parent === 0) continue;
      for (let edge = offsets[nodes[v]], end = offsets[nodes[v] + 1]; edge < end && parent > 0; edge++) {
        for (let other = numbers[neighbours[edge]]; other >= 0 && other !== parent;) {
          if (other > parent) other = parents[other];
          else parent = parents[parent];
        }
      }
      moved ||= parent !== parents[v];
      parents[v] = parent;
    }
    return moved;
  }
}

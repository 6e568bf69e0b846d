import type { Replicate } from '../replicate.ts';
import type { Strengths } from './strengths.ts';

/** Who is in each compartment, listed by class of strength, for drawing and moving people in constant time. */
export class CompartmentLists {
  readonly classCount: number;
  readonly bounds: Float64Array;
  /** The list for compartment c and class k is number `c * classCount + k`. */
  readonly starts: Int32Array;
  readonly sizes: Int32Array;
  readonly members: Int32Array;
  /** By list, the size beyond which `move` reports that it has outgrown its places. */
  readonly limits: Int32Array;
  readonly classOf: Uint8Array;
  readonly positions: Int32Array;

  constructor(
    state: Uint8Array,
    compartments: number,
    { classOf, bounds, sizes }: Strengths,
    { scratch, saved }: Replicate,
  ) {
    this.classOf = scratch.copyOf('class of member', classOf);
    this.bounds = bounds;
    this.classCount = bounds.length;
    this.starts = scratch.integers('list starts', compartments * bounds.length).fill(0);
    this.sizes = saved.keep(scratch.integers('list sizes', this.starts.length).fill(0));
    this.limits = scratch.integers('list limits', this.starts.length).fill(0);
    for (let list = 1; list < this.starts.length; list++)
      this.starts[list] = this.starts[list - 1] + sizes[(list - 1) % bounds.length];
    // An empty place may hold any node of this graph, but not one of an earlier, larger graph.
    this.members = saved.keep(scratch.integers('members', compartments * classOf.length + 1).fill(0));
    this.positions = saved.keep(scratch.integers('positions', classOf.length));
    for (let node = 0; node < classOf.length; node++)
      this.add(node, state[node] * this.classCount + classOf[node]);
  }

  /** True if the list that the node joins is now over its limit. */
  move(node: number, from: number, to: number): boolean {
    const kind = this.classOf[node];
    const left = from * this.classCount + kind;
    const last = this.members[this.starts[left] + --this.sizes[left]];
    const position = this.positions[node];
    this.members[position] = last;
    this.positions[last] = position;
    const joined = to * this.classCount + kind;
    this.add(node, joined);
    return this.sizes[joined] > this.limits[joined];
  }

  /** As `move` for many, in one flat loop, and sets their `state`. Each record of `moves` starts with a node and where it goes. */
  moveAll(moves: Int32Array, fields: number, state: Uint8Array): void {
    const { classOf, classCount, members, positions, starts, sizes } = this;
    for (let at = 0; at < moves.length; at += fields) {
      const node = moves[at];
      const left = state[node] * classCount + classOf[node];
      const joined = (state[node] = moves[at + 1]) * classCount + classOf[node];
      const last = (members[positions[node]] = members[starts[left] + --sizes[left]]);
      positions[last] = positions[node];
      members[(positions[node] = starts[joined] + sizes[joined]++)] = node;
    }
  }

  countOf(compartment: number): number {
    let count = 0;
    for (let kind = 0; kind < this.classCount; kind++)
      count += this.sizes[compartment * this.classCount + kind];
    return count;
  }

  /** The sum of the bounds on strength over a compartment's members. */
  reach(compartment: number): number {
    let reach = 0;
    for (let kind = 0; kind < this.classCount; kind++)
      reach += this.sizes[compartment * this.classCount + kind] * this.bounds[kind];
    return reach;
  }

  /** The member of a compartment at a position from 0, or -1 if it has fewer. */
  memberAt(compartment: number, position: number): number {
    let rest = position;
    for (let list = compartment * this.classCount, end = list + this.classCount; list < end; list++) {
      if (rest < this.sizes[list]) return this.members[this.starts[list] + rest];
      rest -= this.sizes[list];
    }
    return -1;
  }

  /** Reads what moving the node will need, to have it in the cache by then. */
  warm(node: number): number {
    return this.classOf[node] ^ this.members[this.positions[node]];
  }

  private add(node: number, list: number): void {
    const position = this.starts[list] + this.sizes[list]++;
    this.members[position] = node;
    this.positions[node] = position;
  }
}

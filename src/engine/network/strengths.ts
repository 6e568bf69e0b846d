import type { Scratch } from '../../base/scratch.ts';
import { type Adjacency, type Graph, isDirected } from '../../population/graph/graph.ts';

/**
 * Nodes sorted into classes by strength, the sum of their edge weights. No node is stronger than its class's
 * bound, and most are close to it, so a weighted edge can be drawn in constant time by rejection, hubs or not.
 */
export interface Strengths {
  readonly classOf: Uint8Array;
  /** Heaviest class first, as draws scan them in order. */
  readonly bounds: Float64Array;
  readonly sizes: Int32Array;
  /** For each edge, the sum of its node's weights up to and including it. Absent without weights. */
  readonly outgoingSums?: Float64Array;
  readonly incomingSums?: Float64Array;
}

/** Nodes weaker than the strongest by more than this share the lowest class. */
const WIDEST_RATIO = 2 ** 21;

/** By person, what multiplies the weights of the edges along which they infect, and are infected. */
export interface EndShares {
  readonly source: Float64Array;
  readonly target: Float64Array;
}

/** The result lives in `scratch`, apart from any that has another `name`. */
export function strengthsOf(graph: Graph, scratch: Scratch, name = '', shares?: EndShares): Strengths {
  const { size } = graph;
  const strengths = scratch.doubles('strengths', size).fill(0);
  const outgoingSums = addUp(
    graph.outgoing,
    strengths,
    scratch,
    `${name} outgoingSums`,
    shares?.source,
    shares?.target,
  );
  const incomingSums =
    isDirected(graph) || shares
      ? addUp(graph.incoming, strengths, scratch, `${name} incomingSums`, shares?.target, shares?.source)
      : outgoingSums;
  const ladder = ladderFor(strengths);
  const classOf = scratch.bytes(`${name} classOf`, size);
  const counts = new Int32Array(ladder.length);
  for (let node = 0, rung = 0; node < size; node++) {
    const strength = strengths[node];
    while (strength > ladder[rung]) rung++;
    while (rung > 0 && strength <= ladder[rung - 1]) rung--;
    classOf[node] = rung;
    counts[rung]++;
  }
  const order = [...ladder.keys()]
    .filter((rung) => counts[rung] > 0)
    .sort((a, b) => counts[b] * ladder[b] - counts[a] * ladder[a]);
  const classOfRung = Uint8Array.from(ladder, (_, rung) => order.indexOf(rung));
  for (let node = 0; node < size; node++) classOf[node] = classOfRung[classOf[node]];
  return {
    classOf,
    bounds: Float64Array.from(order, (rung) => ladder[rung]),
    sizes: Int32Array.from(order, (rung) => counts[rung]),
    outgoingSums,
    incomingSums,
  };
}

/** Raises `strengths` to each node's sum in this direction, and returns the running sums. */
function addUp(
  { offsets, neighbours, weights }: Adjacency,
  strengths: Float64Array,
  scratch: Scratch,
  name: string,
  own?: Float64Array,
  others?: Float64Array,
): Float64Array | undefined {
  const sums = (weights ?? own) && scratch.doubles(name, neighbours.length);
  for (let node = 0; node < strengths.length; node++) {
    let strength = offsets[node + 1] - offsets[node];
    if (sums) {
      strength = 0;
      for (let edge = offsets[node]; edge < offsets[node + 1]; edge++)
        sums[edge] = strength +=
          (weights ? weights[edge] : 1) * (own && others ? own[node] * others[neighbours[edge]] : 1);
    }
    if (strength > strengths[node]) strengths[node] = strength;
  }
  return sums;
}

/** Rising bounds from 0. One sits just above most nodes, so that a draw usually needs no other. */
function ladderFor(strengths: Float64Array): Float64Array {
  let total = 0;
  let squares = 0;
  let greatest = 0;
  for (let node = 0; node < strengths.length; node++) {
    const strength = strengths[node];
    total += strength;
    squares += strength * strength;
    if (strength > greatest) greatest = strength;
  }
  if (greatest === 0) return Float64Array.of(0);
  const mean = total / strengths.length;
  const sd = Math.sqrt(Math.max(0, squares / strengths.length - mean * mean));
  const lowest = Math.max((2 * greatest) / WIDEST_RATIO, 1e-300);
  const wanted = Math.max(lowest, Math.min(mean + 1.3 * sd, 2 * mean, greatest));
  const ladder = [Number.isInteger(total) && wanted > 1 ? Math.round(wanted) : wanted];
  while (ladder[0] / 4 >= lowest) ladder.unshift(ladder[0] / 4);
  while (ladder[ladder.length - 1] < greatest) ladder.push(Math.min(greatest, 2 * ladder[ladder.length - 1]));
  return Float64Array.of(0, ...ladder);
}

/** The edge of `node` that covers `point` when its edges are laid end to end by weight, or -1 if past them all. */
export function edgeAt(
  offsets: Int32Array,
  sums: Float64Array | undefined,
  node: number,
  point: number,
): number {
  const start = offsets[node];
  const end = offsets[node + 1];
  let edge = sums === undefined ? start + (point | 0) : start;
  // A binary search with masks, as a branch would be mispredicted half of the time.
  for (let left = end - start; sums !== undefined && left > 0;) {
    const half = (left + 1) >> 1;
    edge += half & -Number(sums[edge + half - 1] <= point);
    left -= half;
  }
  return edge < end ? edge : -1;
}

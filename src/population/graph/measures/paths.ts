/** Shortest paths, counted in edges and following their direction. */
import type { Random } from '../../../math/random.ts';
import type { Adjacency, Graph } from '../graph.ts';

export interface Paths {
  /** Over the pairs that a path joins. NaN if there are none. */
  readonly mean: number;
  /** The longest of the shortest paths; with sampling, a lower bound. */
  readonly diameter: number;
  /** `counts[d]` of the pairs looked at are d edges apart. */
  readonly counts: readonly number[];
  /** The number of people that paths were followed from, if that was not everyone. */
  readonly sampledSources?: number;
}

const WORD = 32;

/** Starts from as many people as about `steps` steps allow, and from at least 32. */
export function pathsOf({ size, outgoing, incoming }: Graph, random: Random, steps: number): Paths {
  const { offsets, neighbours } = outgoing;
  const candidates = new Int32Array(size);
  let available = 0;
  for (let node = 0; node < size; node++)
    if (offsets[node + 1] > offsets[node]) candidates[available++] = node;
  const wanted = Math.min(
    available,
    WORD * Math.max(1, Math.floor(steps / (WORD * (size + neighbours.length)))),
  );
  const sampled = wanted < available;
  if (sampled) random.shuffle(candidates.subarray(0, available));
  const counts = [0];
  let farthest = 0;
  for (let from = 0; from < wanted; from += WORD) {
    const known = counts.length;
    const last = search(outgoing, candidates.subarray(from, Math.min(wanted, from + WORD)), counts);
    if (counts.length > known) farthest = last;
  }
  // The end of a long path is a good start for a longer one.
  const back = [0];
  if (sampled) search(incoming, Int32Array.of(farthest), back);
  const pairs = counts.reduce((total, count) => total + count, 0);
  return {
    mean: counts.reduce((total, count, length) => total + count * length, 0) / pairs,
    diameter: Math.max(counts.length, back.length) - 1,
    counts,
    sampledSources: sampled ? wanted : undefined,
  };
}

/**
 * Breadth-first search from up to 32 sources at once, each a bit of a word. Adds the pairs found at each
 * distance to `counts`, and returns one of the nodes found last.
 */
function search({ offsets, neighbours }: Adjacency, sources: Int32Array, counts: number[]): number {
  const size = offsets.length - 1;
  // Side by side, to share a cache line: the sources that have reached a node, and those that just did.
  const reached = new Int32Array(2 * size);
  const carried = new Int32Array(size);
  let frontier = new Int32Array(size);
  let next = new Int32Array(size);
  sources.forEach((node, bit) => {
    frontier[bit] = node;
    reached[2 * node] = carried[bit] = 1 << bit;
  });
  for (let length = sources.length, distance = 1; ; distance++) {
    let found = 0;
    for (let i = 0; i < length; i++) {
      const bits = carried[i];
      for (let edge = offsets[frontier[i]], end = offsets[frontier[i] + 1]; edge < end; edge++) {
        const at = 2 * neighbours[edge];
        const fresh = bits & ~reached[at];
        if (fresh === 0) continue;
        if (reached[at + 1] === 0) next[found++] = neighbours[edge];
        reached[at] |= fresh;
        reached[at + 1] |= fresh;
      }
    }
    if (found === 0) return frontier[0];
    // Listing a large frontier again in order costs one pass, and saves a cache miss or two for each node.
    if (found > size / 32) {
      for (let node = 0, i = 0; i < found; node++) if (reached[2 * node + 1] !== 0) next[i++] = node;
    }
    let pairs = 0;
    for (let i = 0; i < found; i++) {
      carried[i] = reached[2 * next[i] + 1];
      reached[2 * next[i] + 1] = 0;
      pairs += bitCount(carried[i]);
    }
    counts[distance] = (counts[distance] ?? 0) + pairs;
    [frontier, next, length] = [next, frontier, found];
  }
}

function bitCount(word: number): number {
  const twos = word - ((word >>> 1) & 0x55555555);
  const fours = (twos & 0x33333333) + ((twos >>> 2) & 0x33333333);
  return Math.imul((fours + (fours >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

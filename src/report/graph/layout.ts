import { forceCollide, forceLink, forceManyBody, forceSimulation, forceX, forceY } from 'd3-force';

/** Beyond these, a drawing is a tangle and slow to lay out. */
export const MOST_NODES_DRAWN = 500;
export const MOST_EDGES_DRAWN = 10_000;

const TICKS = 300;

/**
 * The x and the y of each node in turn, in no particular unit. `ends` holds the two nodes of each edge in turn.
 * Nodes start on a spiral and d3 seeds its own jitter, so a graph always gets the same layout.
 */
export function layOut(size: number, ends: ArrayLike<number>): Float64Array {
  const nodes = Array.from({ length: size }, () => ({ x: NaN, y: NaN }));
  const links = Array.from({ length: ends.length / 2 }, (_, i) => ({
    source: ends[2 * i],
    target: ends[2 * i + 1],
  }));
  // The pull to the middle keeps small components near, and is weaker across because charts are wide.
  forceSimulation(nodes)
    .force('edges', forceLink(links).distance(24))
    .force('repulsion', forceManyBody().strength(-60))
    .force('room', forceCollide(7))
    .force('across', forceX().strength(0.06))
    .force('down', forceY().strength(0.09))
    .stop()
    .tick(TICKS);
  return Float64Array.from(nodes.flatMap(({ x, y }) => [x, y]));
}

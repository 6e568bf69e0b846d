import { forceCollide, forceLink, forceManyBody, forceSimulation, forceX, forceY } from 'd3-force';

/** Beyond these, a drawing is a tangle and slow to lay out. */
export const MOST_NODES_DRAWN = 500;
export const MOST_EDGES_DRAWN = 10_000;

const TICKS = 300;
const EDGE_LENGTH = 24;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
const POWER_STEPS = 40;

/**
 * The x and the y of each node in turn, in no particular unit. `ends` holds the two nodes of each edge in turn.
 * The start is not random and d3 seeds its own jitter, so a graph always gets the same layout.
 */
export function layOut(size: number, ends: ArrayLike<number>): Float64Array {
  const [xs, ys] = principalAxes(squaredDistances(size, ends));
  // The offsets separate nodes that have the same neighbours.
  const nodes = xs.map((x, node) => ({
    x: EDGE_LENGTH * x + 5 * Math.cos(GOLDEN_ANGLE * node),
    y: EDGE_LENGTH * ys[node] + 5 * Math.sin(GOLDEN_ANGLE * node),
  }));
  const links = Array.from({ length: ends.length / 2 }, (_, i) => ({
    source: ends[2 * i],
    target: ends[2 * i + 1],
  }));
  // The pull to the middle keeps small components near, and is weaker across because charts are wide.
  forceSimulation(nodes)
    .force('edges', forceLink(links).distance(EDGE_LENGTH))
    .force('repulsion', forceManyBody().strength(-60))
    .force('room', forceCollide(7))
    .force('across', forceX().strength(0.06))
    .force('down', forceY().strength(0.09))
    .stop()
    .tick(TICKS);
  return Float64Array.from(nodes.flatMap(({ x, y }) => [x, y]));
}

/** In edges. Nodes that no path joins count as a little further apart than any that one does. */
function squaredDistances(size: number, ends: ArrayLike<number>): number[][] {
  const neighbours = Array.from({ length: size }, (): number[] => []);
  for (let at = 0; at < ends.length; at++) neighbours[ends[at]].push(ends[at ^ 1]);
  let longest = 0;
  const rows = neighbours.map((_, source) => {
    const distances = new Array<number>(size).fill(-1).with(source, 0);
    const queue = [source];
    for (const node of queue) {
      longest = Math.max(longest, distances[node]);
      for (const other of neighbours[node]) {
        if (distances[other] >= 0) continue;
        distances[other] = distances[node] + 1;
        queue.push(other);
      }
    }
    return distances;
  });
  return rows.map((row) => row.map((distance) => (distance < 0 ? longest + 1 : distance) ** 2));
}

/** Classical scaling by power iteration. Forces alone leave rings twisted and lattices folded. */
function principalAxes(squares: readonly number[][]): number[][] {
  const dot = (a: readonly number[], b: readonly number[]): number =>
    a.reduce((total, value, i) => total + value * b[i], 0);
  const found = [squares.map(() => 1 / Math.sqrt(squares.length))];
  const apart = (vector: number[]): number[] =>
    found.reduce((rest, axis) => {
      const along = dot(rest, axis);
      return rest.map((value, i) => value - along * axis[i]);
    }, vector);
  return [1, 2].map((turn) => {
    let axis = apart(squares.map((_, node) => Math.sin(turn * GOLDEN_ANGLE * (node + 1))));
    let variance = 0;
    for (let step = 0; step < POWER_STEPS; step++) {
      const next = apart(squares.map((row) => -0.5 * dot(row, axis)));
      variance = Math.sqrt(dot(next, next));
      axis = next.map((value) => (variance > 1e-9 ? value / variance : 0));
    }
    found.push(axis);
    return axis.map((value) => value * Math.sqrt(variance));
  });
}

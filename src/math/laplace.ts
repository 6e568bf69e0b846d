/**
 * Laplace's approximation to a posterior with many unknowns, each of which meets only a few others. The mode is found
 * by Gauss and Newton's method. Hyperparameters are summed out over a lattice, which leaves a mixture of normals.
 */
import { EnvelopeMatrix } from './envelope.ts';
import { dot } from './normal-equations.ts';

/**
 * Takes one term of the objective, which depends on the unknowns through one quantity. `slopes` are that quantity's
 * derivatives by the unknowns at the rising `positions`, and `first` and `second` are the term's derivatives by it.
 */
export type AddTerm = (
  positions: readonly number[],
  slopes: readonly number[],
  first: number,
  second: number,
) => void;

/** Minus the log of a joint density. It hands each term to `add`, with positions that do not depend on `x`. */
export type Objective = (x: Float64Array, add: AddTerm) => number;

interface Approximation {
  readonly mode: Float64Array;
  /** The log of the density's integral over the unknowns, up to a constant. -Infinity if no mode was found. */
  readonly logEvidence: number;
  readonly variances: () => Float64Array;
}

const MOST_STEPS = 200;
const SHORTEST_STEP = 1e-6;
/** The squared distance from the mode, in posterior SDs, at which the search ends. */
const TOLERANCE = 1e-3;

function laplace(objective: Objective, start: Float64Array): Approximation {
  const envelope = Int32Array.from(start.keys());
  objective(start, (positions) => {
    for (const at of positions) envelope[at] = Math.min(envelope[at], positions[0]);
  });
  const curvature = new EnvelopeMatrix(envelope);
  const gradient = new Float64Array(start.length);
  const expand = (x: Float64Array): number => {
    curvature.clear();
    gradient.fill(0);
    return objective(x, (positions, slopes, first, second) => {
      for (let i = 0; i < positions.length; i++) gradient[positions[i]] += first * slopes[i];
      curvature.addOuter(positions, slopes, second);
    });
  };
  const variances = (): Float64Array => curvature.inverseDiagonal();
  let [mode, value] = [start, expand(start)];
  for (let steps = 0, length = 1; steps < MOST_STEPS && length > SHORTEST_STEP; steps++) {
    const logDeterminant = curvature.factor();
    const step = curvature.solve(gradient);
    const decrement = dot(step, gradient);
    if (decrement < TOLERANCE) return { mode, logEvidence: -value - logDeterminant / 2, variances };
    for (length = Math.min(1, 2 * length); length > SHORTEST_STEP; length /= 2) {
      const trial = mode.map((x, i) => x - length * step[i]);
      const reached = expand(trial);
      if (!(reached <= value - 0.1 * length * decrement)) continue;
      [mode, value] = [trial, reached];
      break;
    }
  }
  return { mode, logEvidence: -Infinity, variances };
}

export interface Component {
  /** The weights of a mixture add up to 1. */
  readonly weight: number;
  readonly point: readonly number[];
  readonly mode: Float64Array;
  readonly variances: Float64Array;
}

/** Points whose log evidence is further than this below the best are left out. */
const NEGLIGIBLE = 3;

/**
 * Climbs a lattice of hyperparameters from the origin to the greatest evidence, then sums over the first `summed` axes
 * with the others held there. `objectiveAt` includes their prior, and is undefined off the lattice.
 * The components are in order of weight, and there are none if no mode was found.
 */
export function latticeMixture(
  objectiveAt: (point: readonly number[]) => Objective | undefined,
  start: Float64Array,
  { axes, summed }: { axes: number; summed: number },
): Component[] {
  type Node = Approximation & { point: readonly number[] };
  const nodes = new Map<string, Node | undefined>();
  const visit = (point: readonly number[], from: Float64Array): Node | undefined => {
    const key = point.join();
    const objective = nodes.has(key) ? undefined : objectiveAt(point);
    if (objective) nodes.set(key, { ...laplace(objective, from), point });
    return nodes.get(key);
  };
  const beside = ({ point, mode }: Node, axis: number, step: number): Node | undefined =>
    visit(point.with(axis, point[axis] + step), mode);
  const origin = visit(Array<number>(axes).fill(0), start);
  if (!origin) return [];
  let best = origin;
  for (let before; before !== best;) {
    before = best;
    for (let axis = axes - 1; axis >= 0; axis--)
      for (const step of [1, -1])
        for (let next; (next = beside(best, axis, step)) && next.logEvidence > best.logEvidence;) best = next;
  }
  if (best.logEvidence === -Infinity) return [];
  const kept = new Set([best]);
  for (const node of kept)
    for (let axis = 0; axis < summed; axis++)
      for (const next of [beside(node, axis, 1), beside(node, axis, -1)])
        if (next && next.logEvidence > best.logEvidence - NEGLIGIBLE) kept.add(next);
  const weightOf = ({ logEvidence }: Node): number => Math.exp(logEvidence - best.logEvidence);
  const total = [...kept].reduce((all, node) => all + weightOf(node), 0);
  return [...kept]
    .map((node) => ({
      weight: weightOf(node) / total,
      point: node.point,
      mode: node.mode,
      variances: node.variances(),
    }))
    .sort((a, b) => b.weight - a.weight);
}

/** Formula 26.2.17 of Abramowitz and Stegun, which is within 1e-7. */
function normalCdf(z: number): number {
  const t = 1 / (1 + 0.2316419 * Math.abs(z));
  const series =
    t * (0.31938153 + t * (-0.356563782 + t * (1.781477937 + t * (-1.821255978 + t * 1.330274429))));
  const tail = (series * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI);
  return z > 0 ? 1 - tail : tail;
}

/** A quantile of the unknown at `position`, for a level from 0.001 to 0.999. */
export function mixtureQuantile(mixture: readonly Component[], position: number, level: number): number {
  const normals = mixture.map(({ weight, mode, variances }) => ({
    weight,
    mean: mode[position],
    sd: Math.sqrt(variances[position]),
  }));
  let low = Math.min(...normals.map(({ mean, sd }) => mean - 4 * sd));
  let high = Math.max(...normals.map(({ mean, sd }) => mean + 4 * sd));
  for (let halvings = 0; halvings < 24; halvings++) {
    const middle = (low + high) / 2;
    let below = 0;
    for (const { weight, mean, sd } of normals) below += weight * normalCdf((middle - mean) / sd);
    if (below < level) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

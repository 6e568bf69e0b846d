import { Cholesky, dot, gram } from './normal-equations.ts';

export interface Evaluation {
  /** NaN anywhere rejects the point. */
  readonly residuals: Float64Array;
  /** The derivative of the residuals by each parameter. */
  readonly jacobian: () => Float64Array[];
}

export interface LeastSquares<T extends Evaluation> {
  readonly evaluate: (point: Float64Array) => T;
  /** Where each parameter may go in one step from `point`. Equal bounds fix it. */
  readonly bounds: (point: Float64Array) => readonly (readonly [low: number, high: number])[];
  /** Stops when a step gains less than this share of the sum of squares. */
  readonly tolerance?: number;
  readonly mostSteps?: number;
}

export interface Minimum<T> {
  readonly point: Float64Array;
  readonly evaluation: T;
  readonly squares: number;
  readonly converged: boolean;
}

/** Levenberg and Marquardt's method. A parameter that presses on its bound is held there for the step. */
export function leastSquares<T extends Evaluation>(
  start: Float64Array,
  { evaluate, bounds, tolerance = 1e-10, mostSteps = 200 }: LeastSquares<T>,
): Minimum<T> {
  const at = (point: Float64Array): Omit<Minimum<T>, 'converged'> => {
    const evaluation = evaluate(point);
    return { point, evaluation, squares: dot(evaluation.residuals, evaluation.residuals) };
  };
  let best = at(start);
  let damping = 1e-4;
  for (let step = 0; step < mostSteps && Number.isFinite(best.squares); step++) {
    const { point, evaluation, squares } = best;
    const limits = bounds(point);
    const columns = evaluation.jacobian();
    const descent = columns.map((column) => -dot(column, evaluation.residuals));
    const free = [...point.keys()].filter((i) =>
      descent[i] > 0 ? point[i] < limits[i][1] : point[i] > limits[i][0],
    );
    const products = gram(free.map((i) => columns[i]));
    for (; ; damping *= 6) {
      // Not even a tiny step downhill helps, so this is the minimum as far as rounding shows it.
      if (damping > 1e8) return { ...best, converged: true };
      const moves = new Cholesky(products, damping).solve(free.map((i) => descent[i]));
      const next = point.slice();
      free.forEach((i, k) => (next[i] = Math.min(limits[i][1], Math.max(limits[i][0], point[i] + moves[k]))));
      const trial = at(next);
      if (trial.squares < squares) {
        best = trial;
        break;
      }
      if (trial.squares <= squares * (1 + tolerance) && damping < 1e-3) return { ...best, converged: true };
    }
    if (squares - best.squares <= tolerance * squares) return { ...best, converged: true };
    damping = Math.max(1e-10, damping / 10);
  }
  return { ...best, converged: false };
}

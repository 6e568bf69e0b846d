/** Maximum likelihood for any curve, and what the data can and cannot say about its parameters. */
import { InputError } from '../../base/problem.ts';
import { NORMAL_975, student975 } from '../../math/statistics.ts';
import { type Evaluation, leastSquares, type Minimum } from '../../math/least-squares.ts';
import { Cholesky, dot, gram } from '../../math/normal-equations.ts';
import { Random } from '../../math/random.ts';
import type { Likelihood } from '../options.ts';
import { countLaw, type ErrorLaw, likeliestDispersion, SQUARES } from './likelihood.ts';

export interface Curve {
  readonly observed: Float64Array;
  /** The expected values at a point of the search. May throw an InputError where the model cannot be run. */
  readonly predict: (point: Float64Array) => Float64Array;
  readonly limits: readonly (readonly [low: number, high: number])[];
  /** How many starts to try besides the origin. */
  readonly restarts: number;
}

export interface Estimate {
  readonly point: Float64Array;
  readonly means: Float64Array;
  /** The negative binomial's k, and otherwise infinite. */
  readonly dispersion: number;
  readonly converged: boolean;
  readonly covariance: readonly Float64Array[];
  /** The multiple of a standard error that makes half a 95% interval. */
  readonly factor: number;
  /** The standard error of each mean. */
  readonly errors: Float64Array;
  /** Observed less expected, in standard deviations. */
  readonly residuals: Float64Array;
}

type Predicted = Evaluation & { readonly means: Float64Array };

const DIFFERENCE = 1e-4;
const LONGEST_STEP = 1;

function tryPredict({ predict, observed }: Curve, point: Float64Array): Float64Array {
  try {
    return predict(point);
  } catch (error) {
    if (error instanceof InputError) return observed.map(() => NaN);
    throw error;
  }
}

/** Central differences, or one-sided ones at a limit, where the model stops running, or if rough ones will do. */
function slopesOf(curve: Curve, point: Float64Array, means: Float64Array, isRough = false): Float64Array[] {
  return curve.limits.map(([low, high], i) => {
    const here = { at: point[i], values: means };
    const probe = (at: number): typeof here => {
      const values = tryPredict(curve, point.with(i, at));
      return values.every(Number.isFinite) ? { at, values } : here;
    };
    const above = probe(Math.min(high, point[i] + DIFFERENCE));
    const below = isRough && above.at > here.at ? here : probe(Math.max(low, point[i] - DIFFERENCE));
    return above.values.map((value, k) => (value - below.values[k]) / (above.at - below.at) || 0);
  });
}

function descend(curve: Curve, law: ErrorLaw, start: Float64Array, isRough: boolean): Minimum<Predicted> {
  const { observed, limits } = curve;
  const evaluate = (point: Float64Array): Predicted => {
    const means = tryPredict(curve, point);
    const residuals = observed.map((count, i) => law.residual(count, means[i]));
    const steepness = (i: number): number =>
      Math.abs(residuals[i]) > 1e-4
        ? (means[i] - observed[i]) / (law.variance(means[i]) * residuals[i])
        : 1 / Math.sqrt(law.variance(means[i]));
    return {
      means,
      residuals,
      jacobian: () =>
        slopesOf(curve, point, means, isRough).map((slopes) =>
          slopes.map((slope, i) => slope * steepness(i)),
        ),
    };
  };
  const bounds = (point: Float64Array): [number, number][] =>
    limits.map(([low, high], i) => [
      Math.max(low, point[i] - LONGEST_STEP),
      Math.min(high, point[i] + LONGEST_STEP),
    ]);
  return leastSquares(start, {
    evaluate,
    bounds,
    tolerance: isRough ? 1e-5 : 1e-11,
    mostSteps: isRough ? 30 : 200,
  });
}

export function estimate(curve: Curve, likelihood: Likelihood): Estimate {
  const { observed, limits, restarts } = curve;
  const random = new Random().restart(1, 0, 'starts');
  const scattered = (): Float64Array =>
    Float64Array.from(limits, ([low, high]) => Math.min(high, Math.max(low, 3 * random.uniform() - 1.5)));
  const starts = [new Float64Array(limits.length), ...Array.from({ length: restarts }, scattered)];
  const isDispersed = likelihood === 'negative-binomial';
  let dispersion = isDispersed ? 10 : Infinity;
  const lawNow = (): ErrorLaw => (likelihood === 'least-squares' ? SQUARES : countLaw(dispersion));
  // Another start must do clearly better, so that along a ridge the estimate stays near the user's guess.
  const rough = starts
    .map((start) => descend(curve, lawNow(), start, true))
    .reduce((a, b) => (b.squares < 0.999 * a.squares ? b : a));
  let best = descend(curve, lawNow(), rough.point, false);
  for (let round = 0, change = Infinity; isDispersed && change > 1e-4 && round < 20; round++) {
    const next = likeliestDispersion(observed, best.evaluation.means);
    [change, dispersion] = [Math.abs(Math.log(next / dispersion)), next];
    best = descend(curve, lawNow(), best.point, false);
  }
  const {
    point,
    converged,
    squares,
    evaluation: { means },
  } = best;
  const freedom = observed.length - limits.length;
  // A spread that is estimated along with the curve comes out too small by the degrees of freedom used up.
  const scale = {
    'least-squares': squares / freedom,
    poisson: 1,
    'negative-binomial': observed.length / freedom,
  }[likelihood];
  const law = lawNow();
  const spreads = means.map((mean) => Math.sqrt(law.variance(mean)));
  const slopes = slopesOf(curve, point, means);
  const information = gram(slopes.map((column) => column.map((slope, i) => slope / spreads[i])));
  const covariance = new Cholesky(information).inverse().map((row) => row.map((value) => scale * value));
  // A parameter that moves the curve by no more than the solver's own error is not determined at all.
  const size = dot(
    means.map((mean, i) => mean / spreads[i]),
    means.map((mean, i) => mean / spreads[i]),
  );
  const errors = means.map((_, k) => {
    const gradient = Float64Array.from(slopes, (column) => column[k]);
    return Math.sqrt(
      Math.max(
        0,
        dot(
          gradient,
          Float64Array.from(covariance, (row) => dot(row, gradient)),
        ),
      ),
    );
  });
  information.forEach((row, i) => row[i] <= 1e-10 * size && (covariance[i][i] = Infinity));
  const unit = likelihood === 'least-squares' ? Math.sqrt(scale) || 1 : 1;
  return {
    point,
    means,
    dispersion,
    converged,
    covariance,
    factor: likelihood === 'poisson' ? NORMAL_975 : student975(freedom),
    errors,
    residuals: observed.map((count, i) => (count - means[i]) / (unit * spreads[i])),
  };
}

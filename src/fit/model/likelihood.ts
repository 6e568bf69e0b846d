/** How far counts are from their expected values, under each distribution of errors. */
import { logCountProbability } from '../../math/densities.ts';
import { nelderMead } from '../../math/nelder-mead.ts';
import { sum } from '../../math/statistics.ts';

export interface ErrorLaw {
  /** The signed root of the deviance, so that least squares on it is maximum likelihood. */
  readonly residual: (observed: number, mean: number) => number;
  /** Up to a factor, for least squares. */
  readonly variance: (mean: number) => number;
}

/** Above this, a negative binomial is as good as a Poisson distribution. */
export const MOST_DISPERSION = 1e6;
/** A count where the model expects none is very unlikely, but must not end the search. */
const LEAST_MEAN = 1e-9;

export const SQUARES: ErrorLaw = { residual: (observed, mean) => mean - observed, variance: () => 1 };

/** The negative binomial with variance mean + mean²/k, which is Poisson for an infinite k. */
export function countLaw(k: number): ErrorLaw {
  return {
    residual: (observed, expected) => {
      const mean = Math.max(LEAST_MEAN, expected);
      const own = observed > 0 ? observed * Math.log(observed / mean) : 0;
      const rest =
        k === Infinity ? observed - mean : (observed + k) * Math.log1p((observed - mean) / (mean + k));
      return Math.sign(mean - observed) * Math.sqrt(2 * Math.max(0, own - rest));
    },
    variance: (mean) => Math.max(LEAST_MEAN, mean + (mean * mean) / k),
  };
}

export function countLogLikelihood(observed: Float64Array, means: Float64Array, k: number): number {
  return sum(observed.map((count, i) => logCountProbability(count, Math.max(LEAST_MEAN, means[i]), k)));
}

export function likeliestDispersion(observed: Float64Array, means: Float64Array): number {
  const kOf = ([logK]: readonly number[]): number =>
    Math.min(MOST_DISPERSION, Math.max(1e-3, Math.exp(logK)));
  return kOf(
    nelderMead((point) => -countLogLikelihood(observed, means, kOf(point)), [2.1], { tolerance: 1e-10 })
      .point,
  );
}

import { digamma, logBeta, trigamma } from './gamma-beta.ts';
import { meanAndSd, sum } from './statistics.ts';

export interface BetaFit {
  readonly a: number;
  readonly b: number;
  /** From the Fisher information, which takes the values to be independent. */
  readonly errors: { readonly a: number; readonly b: number };
  readonly logLikelihood: number;
}

const MOST_ITERATIONS = 200;

/**
 * Maximum likelihood by Fisher scoring, from the moment estimates. A step is halved until it keeps both shapes
 * positive and does not lower the likelihood. Values must lie strictly between 0 and 1. Gives undefined if
 * they are too alike for a maximum to exist.
 */
export function fitBeta(values: Float64Array): BetaFit | undefined {
  const count = values.length;
  const { mean, sd } = meanAndSd(values);
  if (!(sd > 1e-5 * Math.min(mean, 1 - mean))) return undefined;
  const logs = sum(values.map(Math.log)) / count;
  const logsOfRest = sum(values.map((value) => Math.log1p(-value))) / count;
  const likelihood = (a: number, b: number): number => (a - 1) * logs + (b - 1) * logsOfRest - logBeta(a, b);
  const size = (mean * (1 - mean) * count) / (sd * sd * (count - 1)) - 1;
  let [a, b] = [mean * size, (1 - mean) * size];
  for (let iterations = 1; iterations <= MOST_ITERATIONS; iterations++) {
    const scoreA = digamma(a + b) - digamma(a) + logs;
    const scoreB = digamma(a + b) - digamma(b) + logsOfRest;
    const shared = trigamma(a + b);
    const [forA, forB] = [trigamma(a) - shared, trigamma(b) - shared];
    const determinant = forA * forB - shared * shared;
    let stepA = (forB * scoreA + shared * scoreB) / determinant;
    let stepB = (shared * scoreA + forA * scoreB) / determinant;
    const current = likelihood(a, b);
    // ln Γ of a large shape is only known to this many places.
    const slack = 1e-15 * (a + b + 10) * Math.log(a + b + 10) * 10;
    if (!Number.isFinite(stepA + stepB)) return undefined;
    if (Math.abs(stepA) < (1e-10 + slack) * a && Math.abs(stepB) < (1e-10 + slack) * b) {
      const errors = { a: Math.sqrt(forB / determinant / count), b: Math.sqrt(forA / determinant / count) };
      return { a, b, errors, logLikelihood: count * current };
    }
    while (!(a + stepA > 0 && b + stepB > 0 && likelihood(a + stepA, b + stepB) >= current - slack))
      [stepA, stepB] = [stepA / 2, stepB / 2];
    [a, b] = [a + stepA, b + stepB];
  }
  return undefined;
}

/** Distributions of delays in whole days, as the probability of each lag from 0. */
import { gammaCdf } from './gamma-beta.ts';
import { sum } from './statistics.ts';

/**
 * The probability that the dates of two events are at most `lag` days apart, when the time between them is gamma and
 * the first falls at any hour of its day. The lags have the same mean as the time.
 */
export function gammaLagCdf(mean: number, sd: number): (lag: number) => number {
  const [shape, scale] = [(mean / sd) ** 2, sd ** 2 / mean];
  const integral = (x: number): number =>
    x * gammaCdf(x / scale, shape) - mean * gammaCdf(x / scale, shape + 1);
  return (lag) => (lag < 0 ? 0 : Math.min(1, Math.max(0, integral(lag + 1) - integral(lag))));
}

/** The probabilities of `gammaLagCdf`, until less than a millionth is left. */
export function gammaLags(mean: number, sd: number): number[] {
  const cdf = gammaLagCdf(mean, sd);
  const lags: number[] = [];
  while (cdf(lags.length - 1) < 1 - 1e-6) lags.push(Math.max(0, cdf(lags.length) - cdf(lags.length - 1)));
  return lags;
}

/** The lags of one delay after another. */
export function convolve(a: readonly number[], b: readonly number[]): number[] {
  const lags = Array<number>(a.length + b.length - 1).fill(0);
  a.forEach((first, i) => b.forEach((second, j) => (lags[i + j] += first * second)));
  return lags;
}

/** Drops the longest lags, up to the probability `tail`, and rescales the rest. */
export function withoutTail(lags: readonly number[], tail: number): number[] {
  let [length, dropped] = [lags.length, 0];
  while (dropped + lags[length - 1] <= tail) dropped += lags[--length];
  const total = sum(lags) - dropped;
  return lags.slice(0, length).map((probability) => probability / total);
}

export function lagMoments(lags: readonly number[]): { mean: number; sd: number } {
  const mean = sum(lags.map((probability, lag) => probability * lag));
  return { mean, sd: Math.sqrt(sum(lags.map((probability, lag) => probability * (lag - mean) ** 2))) };
}

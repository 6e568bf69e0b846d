/** Rank-normalised R-hat and effective sample sizes, as Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021) define them. */
import { normalCdf } from '../math/gamma-beta.ts';
import { dot } from '../math/normal-equations.ts';
import { HALF_LOG_TWO_PI } from '../math/special.ts';
import { meanAndSd, quantile, sum } from '../math/statistics.ts';

type Chains = readonly Float64Array[];

/** Each is NaN if the draws are all alike, or too few. */
export interface Diagnostics {
  readonly rhat: number;
  readonly bulk: number;
  readonly tail: number;
}

/** `chains` are of one length. */
export function diagnose(chains: Chains): Diagnostics {
  const sorted = pooled(chains).sort();
  const at = (level: number): number => quantile(level, sorted.length, (rank) => sorted[rank]);
  const half = chains[0].length >> 1;
  if (half < 3 || !(sorted[0] < sorted[sorted.length - 1])) return { rhat: NaN, bulk: NaN, tail: NaN };
  const halves = chains.flatMap((chain) => [chain.slice(0, half), chain.slice(-half)]);
  const mapped = (f: (value: number) => number): Chains => halves.map((chain) => chain.map(f));
  const [scores, median] = [
    normalScores(halves),
    (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2,
  ];
  return {
    rhat: Math.max(rhatOf(scores), rhatOf(normalScores(mapped((value) => Math.abs(value - median)))) || 0),
    bulk: effectiveSize(scores),
    tail: Math.min(
      ...[at(0.05), at(0.95)].map(
        (cut) => effectiveSize(mapped((value) => Number(value <= cut))) || Infinity,
      ),
      10 * sorted.length,
    ),
  };
}

export function pooled(chains: Chains): Float64Array {
  const all = new Float64Array(chains.length * chains[0].length);
  chains.forEach((chain, i) => all.set(chain, i * chain.length));
  return all;
}

/** By twice the rank, for the number of draws last asked about. */
let knownScores = new Float64Array();

/** Each value's rank among all, as a normal deviate. Ties share their mean rank. */
export function normalScores(chains: Chains): Chains {
  const all = pooled(chains);
  const count = all.length;
  const order = new Int32Array(count).map((_, i) => i).sort((a, b) => all[a] - all[b]);
  if (knownScores.length !== 2 * count + 1) knownScores = new Float64Array(2 * count + 1);
  const scores = new Float64Array(count);
  for (let first = 0, end = 0, score = -3; first < count; first = end) {
    while (end < count && (end === first || all[order[end]] === all[order[first]])) end++;
    const doubled = first + end + 1;
    score = knownScores[doubled] ||= normalQuantile((doubled / 2 - 3 / 8) / (count + 1 / 4), score);
    for (let i = first; i < end; i++) scores[order[i]] = score;
  }
  return chains.map(({ length }, i) => scores.subarray(i * length, (i + 1) * length));
}

/** By Newton's method. */
function normalQuantile(level: number, guess: number): number {
  let z = guess;
  for (let step = 1; Math.abs(step) > 1e-8; z -= step)
    step = Math.max(-0.5, Math.min(0.5, (normalCdf(z) - level) * Math.exp(0.5 * z * z + HALF_LOG_TWO_PI)));
  return z;
}

/** The mean variance within chains, and the estimate of the whole variance. */
function variances(chains: Chains): { within: number; whole: number; means: number[] } {
  const moments = chains.map(meanAndSd);
  const [{ length }] = chains;
  const means = moments.map(({ mean }) => mean);
  const within = sum(moments.map(({ sd }) => sd * sd)) / chains.length;
  return {
    within,
    whole: (within * (length - 1)) / length + meanAndSd(Float64Array.from(means)).sd ** 2,
    means,
  };
}

function rhatOf(chains: Chains): number {
  const { within, whole } = variances(chains);
  return Math.sqrt(whole / within);
}

/** By Geyer's initial monotone sequence of autocorrelations. */
function effectiveSize(chains: Chains): number {
  const { within, whole, means } = variances(chains);
  const [{ length }] = chains;
  const count = chains.length * length;
  const centred = chains.map((chain, i) => chain.map((value) => value - means[i]));
  const correlation = (lag: number): number =>
    1 - (within - sum(centred.map((chain) => dot(chain.subarray(lag), chain))) / count) / whole;
  let [even, odd, total, least, lag] = [1, correlation(1), 0, Infinity, 0];
  if (Number.isNaN(odd)) return NaN;
  for (; lag < length - 5 && even + odd > 0; lag += 2) {
    total += least = Math.min(least, even + odd);
    [even, odd] = [correlation(lag + 2), correlation(lag + 3)];
  }
  const last = even > 0 || even + odd >= 0 ? even : 0;
  return count / Math.max(-1 + 2 * (lag === 0 ? 1 : total) + last, 1 / Math.log10(count));
}

import { gammaCdf } from './gamma-beta.ts';
import type { Random } from './random.ts';
import { HALF_LOG_TWO_PI, logGamma, stirlingError } from './special.ts';

/** Gamma with scale 1, by Marsaglia and Tsang's squeeze. */
export function gamma(random: Random, shape: number): number {
  if (shape < 1) return gamma(random, shape + 1) * Math.exp(-random.exponential() / shape);
  const d = shape - 1 / 3;
  const c = 1 / Math.sqrt(9 * d);
  for (;;) {
    const x = random.normal();
    const root = 1 + c * x;
    if (root <= 0) continue;
    const v = root * root * root;
    const u = random.uniform();
    const square = x * x;
    if (u < 1 - 0.0331 * square * square || Math.log(u) < 0.5 * square + d * (1 - v + Math.log(v)))
      return d * v;
  }
}

/** The sum of `count` exponentials with mean 1. */
export function erlang(random: Random, count: number): number {
  if (count > 4) return gamma(random, count);
  let total = 0;
  for (let i = 0; i < count; i++) total += random.exponential();
  return total;
}

export function beta(random: Random, a: number, b: number): number {
  if (a >= 1 && b >= 1) {
    const x = gamma(random, a);
    return x / (x + gamma(random, b));
  }
  // Small shapes underflow to 0 / 0 unless the two draws stay as logarithms.
  const logDraw = (shape: number): number =>
    Math.log(gamma(random, shape + 1)) - random.exponential() / shape;
  return 1 / (1 + Math.exp(logDraw(b) - logDraw(a)));
}

/** Poisson: inversion for small means, Hörmann's transformed rejection (PTRS) for the rest. */
export function poisson(random: Random, mean: number): number {
  if (mean < 10) {
    let count = 0;
    let term = Math.exp(-mean);
    for (let u = random.uniform() - term; u >= 0 && term > 0; u -= term) term *= mean / ++count;
    return term > 0 ? count : poisson(random, mean);
  }
  const b = 0.931 + 2.53 * Math.sqrt(mean);
  const a = -0.059 + 0.02483 * b;
  const sure = 0.9277 - 3.6224 / (b - 2);
  for (;;) {
    const u = random.uniform() - 0.5;
    const v = random.uniform();
    const margin = 0.5 - Math.abs(u);
    const count = Math.floor(((2 * a) / margin + b) * u + mean + 0.43);
    if (margin >= 0.07 && v <= sure) return count;
    if (count < 0 || (margin < 0.013 && v > margin)) continue;
    const hat = (v * (1.1239 + 1.1328 / (b - 3.4))) / (a / (margin * margin) + b);
    if (Math.log(hat) <= logPoissonMass(count, mean)) return count;
  }
}

/** Written around the mean, because terms of size mean x ln(mean) would cancel away the digits that matter. */
function logPoissonMass(count: number, mean: number): number {
  if (count < 10) return count * Math.log(mean) - mean - logGamma(count + 1);
  const excess = count - mean;
  return (
    excess -
    count * Math.log1p(excess / mean) -
    0.5 * Math.log(count) -
    HALF_LOG_TWO_PI -
    stirlingError(count)
  );
}

/** Probability proportional to k^-exponent for k = 1, 2, ..., by Devroye's rejection. Needs an exponent above 1. */
export function zeta(random: Random, exponent: number): number {
  const power = exponent - 1;
  const atOne = -Math.expm1(-power * Math.LN2);
  for (;;) {
    const k = Math.floor(Math.exp(random.exponential() / power));
    if (k === Infinity) return Number.MAX_VALUE;
    if (random.uniform() * k * -Math.expm1(-power * Math.log1p(1 / k)) <= atOne) return k;
  }
}

/**
 * The count whose level in a binomial distribution is that of `deviate` in the standard normal, found by adding up
 * probabilities around a `guess`. With infinitely many trials it is Poisson.
 */
export function countAtDeviate(deviate: number, mean: number, trials: number, guess: number): number {
  const level = 0.5 + 0.5 * Math.sign(deviate) * gammaCdf((deviate * deviate) / 2, 0.5);
  const isPoisson = trials === Infinity;
  /** The probability of k + 1 over that of k. */
  const ratio = (k: number): number => (mean * (isPoisson ? 1 : (trials - k) / (trials - mean))) / (k + 1);
  let count = Math.max(0, Math.min(trials, guess));
  // A binomial probability is a product of Poisson probabilities, which keep their digits.
  const rest = isPoisson ? 0 : logPoissonMass(trials - count, trials - mean) - logPoissonMass(trials, trials);
  let probability = Math.exp(logPoissonMass(count, mean) + rest);
  let below = 0;
  for (let k = count, term = probability; k > 0 && (k > mean || term > 1e-18);) below += term /= ratio(--k);
  while (count > 0 && below >= level) below -= probability /= ratio(--count);
  while (below + probability < level && count < trials && (count < mean || probability > 1e-18)) {
    below += probability;
    probability *= ratio(count++);
  }
  return count;
}

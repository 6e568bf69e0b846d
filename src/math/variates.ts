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
    if (Math.log(hat) <= logPoissonChance(count, mean)) return count;
  }
}

/** Written around the mean, because terms of size mean x ln(mean) would cancel away the digits that matter. */
export function logPoissonChance(count: number, mean: number): number {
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

/** Chance proportional to k^-exponent for k = 1, 2, ..., by Devroye's rejection. Needs an exponent above 1. */
export function zeta(random: Random, exponent: number): number {
  const power = exponent - 1;
  const atOne = -Math.expm1(-power * Math.LN2);
  for (;;) {
    const k = Math.floor(Math.exp(random.exponential() / power));
    if (k === Infinity) return Number.MAX_VALUE;
    if (random.uniform() * k * -Math.expm1(-power * Math.log1p(1 / k)) <= atOne) return k;
  }
}

/** Binomial: inversion while few successes are expected, and otherwise Hörmann's transformed rejection (BTRS). */
export function binomial(random: Random, trials: number, chance: number): number {
  if (trials === 0 || chance <= 0) return 0;
  if (chance > 0.5) return trials - binomial(random, trials, 1 - chance);
  const mean = trials * chance;
  if (mean < 10) {
    const odds = chance / (1 - chance);
    let count = 0;
    let term = Math.exp(trials * Math.log1p(-chance));
    for (let u = random.uniform() - term; u >= 0 && term > 0; u -= term)
      term *= (odds * (trials - count)) / ++count;
    return term > 0 ? count : binomial(random, trials, chance);
  }
  const sd = Math.sqrt(mean * (1 - chance));
  const b = 1.15 + 2.53 * sd;
  const a = -0.0873 + 0.0248 * b + 0.01 * chance;
  const sure = 0.92 - 4.2 / b;
  for (;;) {
    const u = random.uniform() - 0.5;
    const v = random.uniform();
    const margin = 0.5 - Math.abs(u);
    const count = Math.floor(((2 * a) / margin + b) * u + mean + 0.5);
    if (count < 0 || count > trials) continue;
    if (margin >= 0.07 && v <= sure) return count;
    // A binomial chance is proportional to the product of two Poisson chances, which keep their digits.
    const logChance = (k: number): number =>
      logPoissonChance(k, mean) + logPoissonChance(trials - k, trials - mean);
    const hat = (v * (2.83 + 5.1 / b) * sd) / (a / (margin * margin) + b);
    if (Math.log(hat) <= logChance(count) - logChance(Math.floor(mean + chance))) return count;
  }
}

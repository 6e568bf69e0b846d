/** The gamma and beta distributions: the functions that it takes to fit them and to read off their quantiles. */
import { bisect, logGamma } from './special.ts';
import { NORMAL_975 } from './statistics.ts';

/** Above this shape, Wilson and Hilferty's cube root gives gamma quantiles to eight digits. */
const NEARLY_NORMAL = 2e4;

export function digamma(x: number): number {
  if (x < 12) return digamma(x + 1) - 1 / x;
  const r = 1 / (x * x);
  return Math.log(x) - 0.5 / x - (1 / 12 - (1 / 120 - (1 / 252 - (1 / 240 - r / 132) * r) * r) * r) * r;
}

export function trigamma(x: number): number {
  if (x < 12) return trigamma(x + 1) + 1 / (x * x);
  const r = 1 / (x * x);
  return (1 + 0.5 / x + (1 / 6 - (1 / 30 - (1 / 42 - (1 / 30 - (5 / 66) * r) * r) * r) * r) * r) / x;
}

/** a1 / (b1 + a2 / (b2 + ...)), by Lentz's method. */
function continuedFraction(term: (n: number) => readonly [a: number, b: number]): number {
  const tiny = 1e-300;
  let [value, c, d] = [tiny, tiny, 0];
  for (let n = 1; n < 1e5; n++) {
    const [a, b] = term(n);
    d = 1 / (b + a * d || tiny);
    c = b + a / c || tiny;
    value *= c * d;
    if (Math.abs(c * d - 1) < 1e-15) break;
  }
  return value;
}

/** P(X <= x) for a gamma distribution with scale 1. */
export function gammaCdf(x: number, shape: number): number {
  if (x <= 0 || x === Infinity) return x <= 0 ? 0 : 1;
  const front = Math.exp(shape * Math.log(x) - x - logGamma(shape));
  if (x > shape + 1)
    return (
      1 - front * continuedFraction((n) => [n === 1 ? 1 : (n - 1) * (shape - n + 1), x + 2 * n - 1 - shape])
    );
  let total = 0;
  for (let n = 1, term = 1 / shape; term > 1e-17 * total; term *= x / (shape + n++)) total += term;
  return front * total;
}

/** For the standard normal distribution. The lower tail keeps its digits, however far out. */
export function normalCdf(z: number): number {
  if (z > 0) return 1 - normalCdf(-z);
  if (z > -3) return 0.5 - 0.5 * gammaCdf((z * z) / 2, 0.5);
  if (z < -40) return 0;
  return (
    (Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI)) * continuedFraction((n) => [Math.max(1, n - 1), -z])
  );
}

/** The central 95% of a gamma distribution with scale 1. */
export function gammaInterval(shape: number): [low: number, high: number] {
  const point = (level: number, z: number): number =>
    shape > NEARLY_NORMAL
      ? shape * (1 - 1 / (9 * shape) + z / Math.sqrt(9 * shape)) ** 3
      : bisect(0, shape + 3 * Math.sqrt(shape) + 5, (x) => gammaCdf(x, shape) >= level);
  return [point(0.025, -NORMAL_975), point(0.975, NORMAL_975)];
}

export function logBeta(a: number, b: number): number {
  return logGamma(a) + logGamma(b) - logGamma(a + b);
}

export function betaDensity(x: number, a: number, b: number): number {
  return Math.exp((a - 1) * Math.log(x) + (b - 1) * Math.log1p(-x) - logBeta(a, b));
}

export function betaCdf(x: number, a: number, b: number): number {
  if (x <= 0 || x >= 1) return x <= 0 ? 0 : 1;
  const front = x * (1 - x) * betaDensity(x, a, b);
  const tail = (y: number, p: number, q: number): number =>
    continuedFraction((n) => {
      const m = (n - 1) >> 1;
      const above = n % 2 === 0 ? -(p + m) * (p + q + m) : m * (q - m);
      return [n === 1 ? 1 : (above * y) / ((p + n - 2) * (p + n - 1)), 1];
    }) / p;
  return x < (a + 1) / (a + b + 2) ? front * tail(x, a, b) : 1 - front * tail(1 - x, b, a);
}

export function betaQuantile(level: number, a: number, b: number): number {
  return bisect(0, 1, (x) => betaCdf(x, a, b) >= level);
}

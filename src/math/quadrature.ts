/**
 * Adaptive quadrature by the four-point Lobatto rule and its seven-point Kronrod extension (Gander and Gautschi, 2000).
 * Both rules look at the ends of a piece, so a single jump anywhere in it makes them disagree. Both are symmetric, and
 * so blind to two equal jumps that mirror each other: a third rule, which gives 0 for a quartic, looks for those.
 */

/** The ends are read this far inside, as a share of the piece, so that a jump that lies on one costs nothing. */
const INSET = 1e-11;
const [OUTER, INNER] = [Math.sqrt(2 / 3) / 2, Math.sqrt(1 / 5) / 2];

const ODD = [7, -6 / OUTER, 2.5 / INNER].map((weight) => weight * 1e-4);

export const QUADRATURE = {
  nodes: [INSET, 0.5 - OUTER, 0.5 - INNER, 0.5, 0.5 + INNER, 0.5 + OUTER, 1 - INSET],
  fine: [77, 432, 625, 672, 625, 432, 77].map((weight) => weight / 2940),
  rough: [1, 0, 5, 0, 5, 0, 1].map((weight) => weight / 12),
  odd: [...ODD, 0, ...ODD.map((weight) => -weight).reverse()],
  /** The largest difference between the rules, relative to the integral of the absolute value. */
  tolerance: 1e-8,
  /** A piece this short is taken as it is, as it holds a jump. */
  shortest: 1e-9,
  /** The rules never agree on rounding noise, so pieces are halved only this often in one call. */
  mostHalvings: 1000,
} as const;

/** The integral of `f` from `from` to `to`. No piece reaches across one of the `breaks`. */
export function integrate(
  f: (x: number) => number,
  from: number,
  to: number,
  breaks: readonly number[] = [],
): number {
  const { nodes, fine, rough, odd, tolerance, shortest, mostHalvings } = QUADRATURE;
  let [total, halvings] = [0, 0];
  for (let start = from, length = to - from; start < to;) {
    let end = Math.min(start + length, to);
    for (const point of breaks) if (point > start && point < end) end = point;
    const width = end - start;
    let [mean, other, skew, size] = [0, 0, 0, 0];
    for (let i = 0; i < nodes.length; i++) {
      const value = f(start + nodes[i] * width);
      mean += fine[i] * value;
      other += rough[i] * value;
      skew += odd[i] * value;
      size += fine[i] * Math.abs(value);
    }
    if (
      Math.abs(mean - other) + Math.abs(skew) > tolerance * size &&
      width > shortest &&
      halvings < mostHalvings
    ) {
      halvings++;
      length = width / 2;
    } else {
      total += mean * width;
      start = end;
      length *= 2;
    }
  }
  return total;
}

/**
 * Shares `total` out in proportion to `weights`. With an `offset` from 0 to 1 the shares are whole numbers that
 * still add up, each within one of its exact share; a random offset makes them right on average (systematic sampling).
 */
export function apportion(total: number, weights: Float64Array, offset?: number): Float64Array {
  const weightSum = weights.reduce((a, b) => a + b, 0);
  if (weightSum === 0) return new Float64Array(weights.length);
  if (total === weightSum && (offset === undefined || weights.every(Number.isInteger)))
    return weights.slice();
  if (offset === undefined) return weights.map((weight) => total * (weight / weightSum));
  let running = 0;
  let given = 0;
  return weights.map((weight) => {
    running += weight;
    const before = given;
    given =
      running === weightSum ? total : Math.min(total, Math.floor(total * (running / weightSum) + offset));
    return given - before;
  });
}

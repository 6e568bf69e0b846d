import { sum } from './statistics.ts';

/**
 * Shares `total` out in proportion to `weights`. With an `offset` from 0 to 1 the shares are whole numbers that
 * still add up, each within one of its exact share; a random offset makes them right on average (systematic sampling).
 */
export function apportion(total: number, weights: Float64Array, offset?: number): Float64Array {
  const shares = new Float64Array(weights.length);
  const weightSum = sum(weights);
  if (weightSum === 0) return shares;
  if (total === weightSum && (offset === undefined || weights.every(Number.isInteger)))
    return weights.slice();
  for (let i = 0, running = 0, given = 0; i < weights.length; given += shares[i++]) {
    running += weights[i];
    if (offset === undefined) shares[i] = total * (weights[i] / weightSum);
    else if (running === weightSum) shares[i] = total - given;
    else shares[i] = Math.min(total, Math.floor(total * (running / weightSum) + offset)) - given;
  }
  return shares;
}

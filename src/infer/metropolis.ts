/**
 * Metropolis and Hastings' sampler. It keeps the estimate of the density at its current point, so that a noisy but
 * unbiased one still gives the exact distribution (Andrieu and Roberts' pseudo-marginal method).
 */
import type { Random } from '../math/random.ts';
import { gamma } from '../math/variates.ts';
import { moved, squaredDistance } from './covariance.ts';
import type { Density, Point, Rows } from './density.ts';

export interface MetropolisRequest {
  readonly point: Point;
  /** The estimate at the point. Without it, one is made. */
  readonly logDensity?: number;
  /** A step of the random walk is `scale` x `factor` x standard normal numbers. */
  readonly factor: Rows;
  readonly scale: number;
  /** If given, every other proposal is independent of the point: Student's t about `centre`. `inverse` is that of `factor`. */
  readonly global?: { readonly centre: Point; readonly inverse: Rows };
  /** How many points to keep, each after `thinning` proposals. */
  readonly count: number;
  readonly thinning: number;
  /** During warm-up the scale is tuned, and an estimate that has held the chain for long is made again. */
  readonly isWarmUp?: boolean;
}

export interface MetropolisResult {
  readonly points: number[][];
  readonly logDensities: number[];
  readonly scale: number;
  readonly accepted: number;
}

const DEGREES = 5;
const WANTED_ACCEPTANCE = 0.2;
const LONGEST_STAY = 15;

export function sampleMetropolis(
  density: Density,
  request: MetropolisRequest,
  random: Random,
): MetropolisResult {
  const { factor, global, count, thinning, isWarmUp } = request;
  let point: Float64Array = Float64Array.from(request.point);
  let { scale, logDensity = density.logDensity(point) } = request;
  const logProposal = (at: Float64Array): number =>
    global
      ? (-(DEGREES + at.length) / 2) *
        Math.log1p(squaredDistance(global.inverse, at, global.centre) / DEGREES)
      : 0;
  const [points, logDensities]: [number[][], number[]] = [[], []];
  let [accepted, stay] = [0, 0];
  for (let turn = 1; turn <= count * thinning; turn++) {
    const normals = point.map(() => random.normal());
    const isGlobal = global && turn % 2 === 0;
    const proposal = isGlobal
      ? moved(global.centre, factor, normals, Math.sqrt(DEGREES / (2 * gamma(random, DEGREES / 2))))
      : moved(point, factor, normals, scale);
    const proposed = density.logDensity(proposal);
    const logRatio = proposed - logDensity + (isGlobal ? logProposal(point) - logProposal(proposal) : 0);
    const moves = logRatio > -random.exponential();
    if (moves) [point, logDensity, accepted] = [proposal, proposed, accepted + 1];
    stay = moves ? 0 : stay + 1;
    if (isWarmUp && !isGlobal) scale *= Math.exp((Number(moves) - WANTED_ACCEPTANCE) * 0.1);
    if (isWarmUp && stay % LONGEST_STAY === LONGEST_STAY - 1) {
      const again = density.logDensity(point);
      if (again > -Infinity) logDensity = again;
    }
    if (turn % thinning > 0) continue;
    points.push(Array.from(point));
    logDensities.push(logDensity);
  }
  return { points, logDensities, scale, accepted };
}

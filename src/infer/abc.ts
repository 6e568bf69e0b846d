/**
 * Sequential approximate Bayesian computation, by Lenormand, Jabot and Deffuant's adaptive population Monte Carlo. Each
 * round proposes points around those that are kept, and keeps the closest of the old and the new together.
 */
import { Matrix } from 'ml-matrix';
import type { Random } from '../math/random.ts';
import { HALF_LOG_TWO_PI } from '../math/special.ts';
import { sum } from '../math/statistics.ts';
import { meanOf, moved, rootsOf, spectral } from './covariance.ts';
import type { Point } from './density.ts';
import { resample, reweigh } from './filter.ts';

export interface Proposal {
  readonly point: Point;
  /** The density of the prior over that of the proposal. */
  readonly logWeight: number;
}

export interface AbcProblem<Trial extends { readonly distance: number }> {
  readonly drawFromPrior: (random: Random) => Point;
  /** With its normalising constant. */
  readonly logPrior: (point: Point) => number;
  /** Simulates at each point, and measures how far from the data that comes. */
  readonly simulate: (points: readonly Point[], round: number) => Promise<Trial[]>;
}

export interface AbcResult<Trial> {
  /** Of equal weight, so that some repeat. */
  readonly draws: (Trial & Proposal)[];
  readonly tolerance: number;
  readonly effective: number;
  readonly simulations: number;
  /** Whether it ended because few proposals came any closer. */
  readonly isSettled: boolean;
}

const MOST_ROUNDS = 60;
const LEAST_ACCEPTANCE = 0.03;
/** For each point that is kept. */
const PROPOSALS = 2;

export async function sampleAbc<Trial extends { readonly distance: number }>(
  problem: AbcProblem<Trial>,
  count: number,
  random: Random,
): Promise<AbcResult<Trial>> {
  let kept: (Trial & Proposal)[] = [];
  let [tolerance, round, isSettled] = [Infinity, 0, false];
  for (; round < MOST_ROUNDS && !isSettled; round++) {
    const proposals =
      kept.length < count
        ? Array.from({ length: PROPOSALS * count }, () => ({
            point: problem.drawFromPrior(random),
            logWeight: 0,
          }))
        : proposalsAround(kept, problem.logPrior, random);
    const trials = await problem.simulate(
      proposals.map(({ point }) => point),
      round,
    );
    const limit = tolerance;
    const closer = trials
      .map((trial, i) => ({ ...trial, ...proposals[i] }))
      .filter(({ distance, logWeight }) => distance < limit && logWeight > -Infinity);
    if (kept.length + closer.length === 0)
      return { draws: [], tolerance, effective: 0, simulations: trials.length, isSettled };
    isSettled = kept.length === count && closer.length < LEAST_ACCEPTANCE * trials.length;
    kept = [...kept, ...closer].sort((a, b) => a.distance - b.distance).slice(0, count);
    if (kept.length === count) tolerance = kept[count - 1].distance;
  }
  const weights = Float64Array.from(kept, ({ logWeight }) => logWeight);
  const { effective } = reweigh(weights);
  const chosen = new Int32Array(count);
  resample(weights, random.uniform(), chosen);
  random.shuffle(chosen);
  return {
    draws: Array.from(chosen, (i) => kept[i]),
    tolerance,
    effective,
    simulations: round * PROPOSALS * count,
    isSettled,
  };
}

/** Each is a kept point, moved by a normal step with their covariance. */
function proposalsAround(
  kept: readonly Proposal[],
  logPrior: (point: Point) => number,
  random: Random,
): Proposal[] {
  const raw = Float64Array.from(kept, ({ logWeight }) => logWeight);
  reweigh(raw);
  const total = sum(raw);
  const weights = Array.from(raw, (weight) => weight / total);
  const points = kept.map(({ point }) => point);
  const centred = new Matrix(points).subRowVector(meanOf(points, weights));
  const { factor, inverse } = rootsOf(centred.clone().mulColumnVector(weights).transpose().mmul(centred));
  let logScale = 0;
  spectral(new Matrix(factor), (sd) => (logScale += Math.log(sd) + HALF_LOG_TWO_PI));
  const origin = new Float64Array(factor.length);
  const whitened = points.map((point) => moved(origin, inverse, point));
  const parents = new Int32Array(PROPOSALS * kept.length);
  resample(raw, random.uniform(), parents);
  return Array.from(parents, (parent) => {
    const point = Array.from(
      moved(
        points[parent],
        factor,
        origin.map(() => random.normal()),
      ),
    );
    const own = moved(origin, inverse, point);
    let density = 0;
    for (let i = 0; i < whitened.length; i++) {
      let squares = 0;
      for (let j = 0; j < own.length; j++) squares += (own[j] - whitened[i][j]) ** 2;
      density += weights[i] * Math.exp(-squares / 2);
    }
    return { point, logWeight: logPrior(point) - Math.log(density) + logScale };
  });
}

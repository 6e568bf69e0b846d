/**
 * Sequential approximate Bayesian computation, by Lenormand, Jabot and Deffuant's adaptive population Monte Carlo. Each
 * round proposes points around those that are kept, and keeps the closest of the old and the new together.
 * A point is weighed against the proposals of all rounds (Cornuet, Marin, Mira and Robert's multiple importance sampling).
 * Against those of its own round alone, one lucky point from an early round would outweigh all the rest.
 */
import { Matrix } from 'ml-matrix';
import type { Random } from '../math/random.ts';
import { HALF_LOG_TWO_PI } from '../math/special.ts';
import { sum } from '../math/statistics.ts';
import { meanOf, moved, rootsOf, spectral } from './covariance.ts';
import type { Point } from './density.ts';
import { resample, reweigh } from './filter.ts';

interface Placed {
  readonly point: Point;
}

interface Kept<Trial> extends Placed {
  readonly trial: Trial;
  readonly logPrior: number;
  /** The sum over the rounds so far of the density of their proposals here, over that of the prior. */
  proposed: number;
}

/** Where a round takes its points from. */
interface Proposals {
  readonly points: Point[];
  readonly logDensity: (point: Point) => number;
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
  readonly draws: (Trial & Placed)[];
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
  const rounds: Proposals['logDensity'][] = [];
  let kept: Kept<Trial>[] = [];
  let [tolerance, isSettled] = [Infinity, false];
  while (rounds.length < MOST_ROUNDS && !isSettled) {
    const { points, logDensity } =
      kept.length < count
        ? {
            points: Array.from({ length: PROPOSALS * count }, () => problem.drawFromPrior(random)),
            logDensity: problem.logPrior,
          }
        : proposalsAround(kept, random);
    const trials = await problem.simulate(points, rounds.length);
    rounds.push(logDensity);
    const limit = tolerance;
    const closer = trials
      .map((trial, i) => ({ trial, point: points[i], logPrior: problem.logPrior(points[i]), proposed: 0 }))
      .filter(({ trial, logPrior }) => trial.distance < limit && logPrior > -Infinity);
    if (kept.length + closer.length === 0)
      return { draws: [], tolerance, effective: 0, simulations: trials.length, isSettled };
    isSettled = kept.length === count && closer.length < LEAST_ACCEPTANCE * trials.length;
    kept = [...kept, ...closer].sort((a, b) => a.trial.distance - b.trial.distance).slice(0, count);
    if (kept.length === count) tolerance = kept[count - 1].trial.distance;
    for (const each of kept)
      for (const own of each.proposed === 0 ? rounds : [logDensity])
        each.proposed += Math.exp(own(each.point) - each.logPrior);
  }
  const weights = logWeightsOf(kept);
  const { effective } = reweigh(weights);
  const chosen = new Int32Array(count);
  resample(weights, random.uniform(), chosen);
  random.shuffle(chosen);
  return {
    draws: Array.from(chosen, (i) => ({ ...kept[i].trial, point: kept[i].point })),
    tolerance,
    effective,
    simulations: rounds.length * PROPOSALS * count,
    isSettled,
  };
}

function logWeightsOf(kept: readonly Kept<unknown>[]): Float64Array {
  return Float64Array.from(kept, ({ proposed }) => -Math.log(proposed));
}

/** Each is a kept point, moved by a normal step with their covariance. */
function proposalsAround(kept: readonly Kept<unknown>[], random: Random): Proposals {
  const raw = logWeightsOf(kept);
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
  const step = (): Float64Array => origin.map(() => random.normal());
  return {
    points: Array.from(parents, (parent) => Array.from(moved(points[parent], factor, step()))),
    logDensity: (point) => {
      const own = moved(origin, inverse, point);
      let density = 0;
      for (let i = 0; i < whitened.length; i++) {
        let squares = 0;
        for (let j = 0; j < own.length; j++) squares += (own[j] - whitened[i][j]) ** 2;
        density += weights[i] * Math.exp(-squares / 2);
      }
      return Math.log(density) - logScale;
    },
  };
}

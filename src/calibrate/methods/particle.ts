/**
 * Calibration of a stochastic model, by particle marginal Metropolis-Hastings. The warm-up fits the proposals to all chains
 * together, and sets the number of particles so that the estimate of the log-likelihood has a variance of about 1.
 */
import { Matrix } from 'ml-matrix';
import { formatNumber } from '../../base/format.ts';
import { type Finding, mention } from '../../base/problem.ts';
import { meanOf, pooledCovariance, rootsOf } from '../../infer/covariance.ts';
import type { Point, Rows } from '../../infer/density.ts';
import type { MetropolisRequest, MetropolisResult } from '../../infer/metropolis.ts';
import { meanAndSd, sum } from '../../math/statistics.ts';
import { stepName } from '../../scenario/draws.ts';
import { inBatches, type Posterior, refuseZeroLikelihood, type Session } from '../session.ts';
import { sampleUntilMixed } from './chains.ts';

const FIRST_PARTICLES = 100;
const PARTICLES = { least: 32, most: 10_000 };
const WANTED_VARIANCE = 0.8;
/** Above this SD of the log-likelihood, chains stick, and running on is of no use. */
const MOST_NOISE = 2.5;
const THINNING = 4;
const ROUNDS = { least: 4, most: 15 };

type Chain = Pick<MetropolisRequest, 'point' | 'logDensity' | 'scale'>;

interface Noise {
  readonly sd: number;
  /** Set if the filter collapses. */
  readonly trouble?: Finding;
}

export async function byParticles(
  session: Session,
  chainCount: number,
  draws: number,
  given: number | undefined,
  isRandom: boolean,
): Promise<Posterior> {
  const { priors, nominal, seed, observations } = session.target;
  const size = priors.names.length;
  const fixed = isRandom ? given : 1;
  const scale = 2.4 / Math.sqrt(size);
  let particles = fixed ?? FIRST_PARTICLES;
  let chains: Chain[] = (await startingPoints(session, chainCount, particles, isRandom)).map((point) => ({
    point,
    scale,
  }));
  let covariance = Matrix.eye(size).mul(0.02);
  let proposal: Pick<MetropolisRequest, 'factor' | 'global'> = { factor: rootsOf(covariance).factor };
  const advance = async (count: number, thinning: number, isWarmUp = false): Promise<MetropolisResult[]> => {
    const results = await session.all(
      'metropolis',
      chains.map((chain) => ({ ...chain, ...proposal, count, thinning, isWarmUp, particles })),
    );
    chains = results.map(({ points, logDensities, scale: own }) => ({
      point: points[count - 1],
      logDensity: logDensities[count - 1],
      scale: own,
    }));
    return results;
  };

  let [warmUp, height, noise]: [number, number, Noise] = [0, -Infinity, { sd: 0 }];
  const settled: Point[][] = chains.map(() => []);
  for (let round = 0, steady = 0; round < ROUNDS.most && (round < ROUNDS.least || steady < 2); round++) {
    const length = Math.ceil((60 + 20 * size) * Math.max(1, 4 / chainCount));
    session.stage(`warming up, round ${round + 1}`, chainCount);
    const results = await advance(length, 1, true);
    warmUp += length;
    const heights = results.map(
      ({ logDensities }) => sum(logDensities.slice(length >> 1)) / (length - (length >> 1)),
    );
    const best = heights.indexOf(Math.max(...heights));
    // A chain that is left far below the others has found a minor peak, and joins the best.
    const leaders = heights.map((own, i) => (own > heights[best] - 8 - size ? i : best));
    steady = heights[best] < height + 1.5 && leaders.every((leader, i) => leader === i) ? steady + 1 : 0;
    height = heights[best];
    leaders.forEach(
      (leader, i) =>
        (settled[i] = [
          ...(steady > 0 ? settled[i] : []),
          ...results[leader].points.slice(steady > 0 ? 0 : length >> 1),
        ]),
    );
    const tuned = covariance.mul((chains[best].scale / scale) ** 2);
    covariance = pooledCovariance(settled).mul(0.95).add(tuned.mul(0.05));
    const { factor, inverse } = rootsOf(covariance);
    proposal = { factor, global: steady > 0 ? { centre: meanOf(settled.flat()), inverse } : undefined };
    chains = leaders.map((leader) => ({
      ...chains[leader],
      scale: steady > 0 ? Math.min(scale, chains[leader].scale) : scale,
    }));
    if (!isRandom) continue;
    noise = await noiseAt(session, priors.valuesAt(meanOf(settled[best])), particles);
    // Far from the peak the noise is no guide, so the particles grow slowly until the chains have settled.
    const wanted = particles * Math.min(steady > 0 ? 8 : 1.5, Math.max(0.5, noise.sd ** 2 / WANTED_VARIANCE));
    const next = fixed ?? Math.round(Math.max(PARTICLES.least, Math.min(PARTICLES.most, wanted)));
    if (next > 2 * particles) [steady, height] = [1, Infinity];
    particles = next;
  }
  if (isRandom) noise = await noiseAt(session, priors.valuesAt(meanOf(settled[0])), particles);

  let [accepted, proposed] = [0, 0];
  const plan = {
    chains: chainCount,
    draws,
    longest: noise.sd < MOST_NOISE ? 25 : 0,
    batch: 50,
  };
  const sampled = await sampleUntilMixed(session, plan, async (count) => {
    const results = await advance(count, THINNING);
    accepted += sum(results.map((result) => result.accepted));
    proposed += chainCount * count * THINNING;
    return results.map(({ points }) => points);
  });
  const summary = {
    warm_up: warmUp,
    thinning: THINNING * sampled.thinning,
    acceptance: accepted / proposed,
    particles,
  };
  if (!isRandom) return { names: priors.names, chains: sampled.chains, summary, faults: [], warnings: [] };

  const batches = inBatches(sampled.chains.flat(), 50);
  session.stage('filtering each draw', batches.length);
  const traces = (
    await session.all(
      'traces',
      batches.map((rows) => ({ rows, particles: Math.max(FIRST_PARTICLES, 2 * particles) })),
    )
  ).flat();
  const days = [...new Set(observations.map(({ day }) => day))].sort((a, b) => a - b);
  const steps = nominal.parameters.walks.flatMap(({ name, settings }) =>
    settings.days.slice(1).map((_, i) => stepName(name, i + 1)),
  );
  const collapse = collapseOf(noise, particles);
  return {
    names: [...priors.names, ...steps],
    chains:
      steps.length === 0
        ? sampled.chains
        : sampled.chains.map((rows, c): Rows =>
            rows.map((row, i) => [...row, ...traces[c * rows.length + i].steps]),
          ),
    summary: { ...summary, log_likelihood_sd: Number.isFinite(noise.sd) ? noise.sd : null },
    faults: noise.sd < MOST_NOISE ? [] : collapse,
    warnings: noise.sd < MOST_NOISE ? collapse : [],
    histories: {
      version: 1,
      day: days[days.length - 1],
      legs: days,
      seed,
      rows: traces.map(({ seeds, check }) => ({ seeds, check })),
    },
  };
}

async function startingPoints(
  session: Session,
  count: number,
  particles: number,
  isRandom: boolean,
): Promise<Point[]> {
  let failure: Finding | undefined;
  for (const own of isRandom ? [particles, Math.max(particles, 1000)] : [1]) {
    session.stage('searching the priors', count);
    const starts = await session.all(
      'survey',
      Array.from({ length: count }, () => own),
    );
    const found = starts.filter((start) => 'point' in start);
    if (found.length > 0) return starts.map((_, i) => found[i % found.length].point);
    failure = starts.find((start) => 'failure' in start)?.failure;
  }
  refuseZeroLikelihood(failure);
}

async function noiseAt(session: Session, values: Point, particles: number): Promise<Noise> {
  const runs = await session.all(
    'estimates',
    [0, 1, 2, 3].map(() => ({ values, particles, count: 8 })),
  );
  const logs = Float64Array.from(runs.flatMap(({ logLikelihoods }) => logLikelihoods));
  const finite = logs.filter((log) => log > -Infinity);
  const fewest = runs.flatMap((run) => run.fewest).sort((a, b) => a - b);
  // An estimate that is zero with probability p has a relative variance of at least p / (1 - p).
  const sd =
    finite.length > 1 ? Math.sqrt(meanAndSd(finite).sd ** 2 + logs.length / finite.length - 1) : Infinity;
  const worst = runs.find((run) => run.fewest.includes(fewest[0]));
  return { sd, trouble: fewest[fewest.length >> 1] < 2 || sd >= MOST_NOISE ? worst?.trouble : undefined };
}

function collapseOf({ sd, trouble }: Noise, particles: number): Finding[] {
  if (!trouble) return [];
  const noise = Number.isFinite(sd)
    ? `its log-likelihood has an SD of ${formatNumber(sd, 2)}`
    : 'its likelihood is mostly zero';
  return [
    {
      ...trouble,
      cause: `the filter collapses: ${trouble.cause}. With ${formatNumber(particles)} particles ${noise}`,
      fix: `${trouble.fix} Or raise ${mention('particles')}.`,
    },
  ];
}

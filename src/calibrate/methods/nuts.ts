/**
 * Calibration of a deterministic model. Searches from many draws of the prior find its peaks, chains start around those
 * that have mass, and a warm-up that they share fits the metric. Divergences bring another attempt, with smaller steps.
 */
import { countOf, listOf } from '../../base/format.ts';
import { type Finding, mention } from '../../base/problem.ts';
import { moved, refinedFactor } from '../../infer/covariance.ts';
import type { Point, Rows } from '../../infer/density.ts';
import { majorModes, type Mode } from '../../infer/modes.ts';
import type { NutsResult } from '../../infer/nuts.ts';
import { sum } from '../../math/statistics.ts';
import type { Geometry } from '../jobs.ts';
import { type Posterior, refuseZeroLikelihood, type Session } from '../session.ts';
import { sampleUntilMixed } from './chains.ts';

const SEARCHES = 12;
/** The iterations of each chain between two changes of the metric. The last window only tunes the step. */
const WINDOWS = [15, 25, 50, 100, 60];
const ACCEPTANCES = [0.8, 0.95];
/** More of the transitions than this may not diverge. */
const MOST_DIVERGENT = 0.001;

export async function byNuts(session: Session, chainCount: number, draws: number): Promise<Posterior> {
  const { priors } = session.target;
  let geometry: Geometry = { isCentred: false, differenced: [] };
  let modes = await findModes(session, geometry);
  geometry = { ...geometry, differenced: await missedByTape(session, modes[0]) };
  if (geometry.differenced.length > 0) modes = await findModes(session, geometry);
  const near = ({ centre, factor }: Mode): Point =>
    Array.from(
      moved(
        centre,
        factor,
        centre.map(() => session.random.normal()),
        0.5,
      ),
    );
  let values = await startsAround(session, geometry, modes, chainCount, near);
  const peak = priors.valuesAt(modes[0].centre);
  let factor: Rows = modes[0].factor;
  let wantsCentred = isWalkWellKnown(session, modes[0]);

  for (let attempt = 0; ; attempt++) {
    if (wantsCentred !== geometry.isCentred) {
      geometry = { ...geometry, isCentred: (priors.isCentred = wantsCentred) };
      [{ factor }] = await session.all('curvature', [{ geometry, point: priors.pointOf(peak) }]);
    }
    const chains = values.map((own) => ({
      point: priors.pointOf(own) as Point,
      step: 0.5 / own.length ** 0.25,
    }));
    const advance = async (count: number, thinning: number, acceptance?: number): Promise<NutsResult[]> => {
      const results = await session.all(
        'nuts',
        chains.map((chain) => ({ ...chain, geometry, factor, count, thinning, acceptance })),
      );
      results.forEach(({ points, step }, i) => (chains[i] = { point: points[count - 1], step }));
      return results;
    };
    const windows = WINDOWS.map((length) =>
      Math.ceil(length * Math.max(1, 4 / chainCount) * (attempt > 0 ? 1.5 : 1)),
    );
    session.stage(
      attempt > 0 ? 'warming up again, with smaller steps' : 'warming up',
      windows.length * chainCount,
    );
    for (const [i, length] of windows.entries()) {
      const results = await advance(length, 1, ACCEPTANCES[attempt]);
      if (i < windows.length - 1)
        factor = refinedFactor(
          factor,
          results.map(({ points }) => points),
          results.map(({ gradients }) => gradients),
        );
    }
    const step = Math.exp(sum(chains.map((chain) => Math.log(chain.step))) / chainCount);
    if (modes.length === 1) for (const chain of chains) chain.step = Math.min(chain.step, step);

    const tally = { iterations: 0, divergences: 0, evaluations: 0 };
    const isLast = attempt === ACCEPTANCES.length - 1;
    const diverges = (): boolean =>
      tally.divergences > MOST_DIVERGENT * Math.max(tally.iterations, chainCount * draws);
    const sampled = await sampleUntilMixed(
      session,
      { chains: chainCount, draws, thinning: 1, mostDoublings: 3, batch: 200 },
      async (count, thinning) => {
        const results = await advance(count, thinning);
        tally.iterations += chainCount * count * thinning;
        for (const key of ['divergences', 'evaluations'] as const)
          tally[key] += sum(results.map((result) => result[key]));
        return results.map(({ points }) => points);
      },
      () => diverges() && (!isLast || tally.iterations === chainCount * draws),
    );
    if (!diverges() || isLast) {
      const divergence = divergenceOf(tally.divergences, tally.iterations);
      return {
        names: priors.names,
        chains: sampled.chains,
        summary: {
          warm_up: sum(windows),
          thinning: sampled.thinning,
          divergences: tally.divergences,
          gradients: tally.evaluations,
        },
        faults: diverges() ? [divergence] : [],
        warnings: [
          ...(tally.divergences > 0 && !diverges() ? [divergence] : []),
          ...differencesNote(priors.names, geometry),
        ],
      };
    }
    values = chains.map(({ point }) => priors.valuesAt(point));
    // A walk whose steps may be tiny has a funnel in its centred form.
    wantsCentred = false;
  }
}

async function findModes(session: Session, geometry: Geometry): Promise<Mode[]> {
  session.stage('searching for peaks', SEARCHES);
  const starts = await session.all(
    'mode',
    Array.from({ length: SEARCHES }, () => geometry),
  );
  const found = starts.filter((start) => 'centre' in start);
  if (found.length > 0) return majorModes(found);
  refuseZeroLikelihood(starts.find((start) => 'failure' in start)?.failure);
}

/** The values whose derivatives from the tape are not those that differences give, at most of a few points about a peak. */
async function missedByTape(session: Session, { centre, factor }: Mode): Promise<number[]> {
  const points = [0, 1, 2].map(() =>
    Array.from(
      moved(
        centre,
        factor,
        centre.map(() => session.random.normal()),
        0.5,
      ),
    ),
  );
  const comparisons = (await session.all('derivatives', points)).filter((pairs) => pairs.length > 0);
  return [...centre.keys()].filter((i) => {
    const misses = comparisons.filter((pairs) => {
      const [taped, measured] = pairs[i];
      return Math.abs(taped - measured) > 0.02 * Math.abs(measured) + 0.02 / Math.hypot(...factor[i]);
    });
    return 2 * misses.length > comparisons.length;
  });
}

/** The values at which the chains start: near each peak in turn, or on it if the density there is far lower. */
async function startsAround(
  session: Session,
  geometry: Geometry,
  modes: readonly Mode[],
  count: number,
  near: (mode: Mode) => Point,
): Promise<number[][]> {
  const own = Array.from({ length: count }, (_, i) => modes[i % modes.length]);
  const points = own.map(near);
  const heights = await session.all(
    'height',
    points.map((point) => ({ geometry, point })),
  );
  return own.map(({ centre, logDensity }, i) =>
    session.target.priors.valuesAt(heights[i] > logDensity - 50 - 5 * centre.length ? points[i] : centre),
  );
}

/** Where the data pin a walk down, its values are easier to sample than its steps. That shows in how well its SD is known. */
function isWalkWellKnown({ target: { priors } }: Session, { factor }: Mode): boolean {
  const spreads = priors.walks.flatMap(({ sd }) => priors.mentionedIn(sd));
  return spreads.length > 0 && spreads.every((i) => Math.hypot(...factor[i]) < 0.5);
}

function divergenceOf(divergences: number, iterations: number): Finding {
  return {
    cause: `${countOf(divergences, 'transition')} of ${iterations} diverged, so the chains may miss a part of the posterior`,
    fix: `Narrow the priors, keep them away from values that the model refuses, or use ${mention('method', 'particle')}, which needs no gradients.`,
  };
}

function differencesNote(names: readonly string[], { differenced }: Geometry): Finding[] {
  if (differenced.length === 0) return [];
  const own = listOf([...new Set(differenced.map((i) => names[i].replace(/\[.*/, '')))]);
  return [
    {
      cause: `the derivatives by ${own} come from differences, which is slower. The posterior is the same`,
      fix: 'This happens with triggers, and with a condition on t. A dated intervention is quicker.',
    },
  ];
}

/** Where the chains of a deterministic model start: searches from many draws of the prior find the peaks that have mass. */
import { moved } from '../../infer/covariance.ts';
import type { Point } from '../../infer/density.ts';
import { majorModes, type Mode } from '../../infer/modes.ts';
import type { Geometry } from '../jobs.ts';
import { refuseZeroLikelihood, type Session } from '../session.ts';

const SEARCHES = 12;

export interface Peaks {
  /** Greatest first. Their coordinates have the steps of walks in standard deviations. */
  readonly modes: readonly Mode[];
  readonly differenced: readonly number[];
  /** The values at which each chain starts. */
  readonly starts: readonly Point[];
}

export async function findPeaks(session: Session, chains: number): Promise<Peaks> {
  let modes = await findModes(session, { axes: [], differenced: [] });
  const geometry = { axes: [], differenced: await missedByTape(session, modes[0]) };
  if (geometry.differenced.length > 0) modes = await findModes(session, geometry);
  // Chains take the peaks in turn. Each starts near its own, or on it if the density nearby is far lower.
  const own = Array.from({ length: chains }, (_, i) => modes[i % modes.length]);
  const points = own.map((mode) => near(mode, session));
  const heights = await session.all(
    'height',
    points.map((point) => ({ geometry, point })),
  );
  const starts = own.map(({ centre, logDensity }, i) =>
    session.target.priors.valuesAt(heights[i] > logDensity - 50 - 5 * centre.length ? points[i] : centre),
  );
  return { modes, differenced: geometry.differenced, starts };
}

function near({ centre, factor }: Mode, { random }: Session): Point {
  return Array.from(
    moved(
      centre,
      factor,
      centre.map(() => random.normal()),
      0.5,
    ),
  );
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
async function missedByTape(session: Session, mode: Mode): Promise<number[]> {
  const comparisons = (
    await session.all(
      'derivatives',
      [0, 1, 2].map(() => near(mode, session)),
    )
  ).filter((pairs) => pairs.length > 0);
  return [...mode.centre.keys()].filter((i) => {
    const misses = comparisons.filter((pairs) => {
      const [taped, measured] = pairs[i];
      return Math.abs(taped - measured) > 0.02 * Math.abs(measured) + 0.02 / Math.hypot(...mode.factor[i]);
    });
    return 2 * misses.length > comparisons.length;
  });
}

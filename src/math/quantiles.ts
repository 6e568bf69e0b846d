import { densityOf } from './densities.ts';
import { cdfOf, type Distribution, momentsOf, quantileOf, shareKept } from './distribution.ts';

const MOST_STEPS = 6;

/** The quantiles at many levels. In rising order, each is a few of Newton's steps from the last, or else is bisected. */
export function quantilesOf(distribution: Distribution, levels: Float64Array): Float64Array {
  const { mean, variance } = momentsOf(distribution);
  if (variance === 0) return levels.map(() => mean);
  const [cdf, bisected, kept] = [cdfOf(distribution), quantileOf(distribution), shareKept(distribution)];
  const { logDensity, slope } = densityOf(distribution);
  const values = new Float64Array(levels.length);
  let [x, reached] = [NaN, NaN];
  for (const i of Int32Array.from(levels.keys()).sort((a, b) => levels[a] - levels[b])) {
    const level = levels[i];
    const isFound = (): boolean =>
      slope ? Math.abs(reached - level) < 1e-11 * Math.min(level, 1 - level) + 1e-15 : reached >= level;
    for (let step = 0; slope && step < MOST_STEPS && !isFound(); step++) {
      x += ((level - reached) * kept) / Math.exp(logDensity(x));
      if (!Number.isFinite(x)) break;
      reached = cdf(x);
    }
    if (!isFound() || !Number.isFinite(x)) reached = cdf((x = bisected(level)));
    values[i] = x;
  }
  return values;
}

/** A delay of reporting, as the shares that are reported after 0, 1, 2 and more whole days. */
import { fail, type Path } from '../base/problem.ts';
import { densityOf } from '../math/densities.ts';
import { boundsOf, cdfOf, type Distribution, quantileOf, shareKept } from '../math/distribution.ts';
import { sum } from '../math/statistics.ts';
import type { Parameters } from '../scenario/parameters.ts';
import { between, NON_NEGATIVE } from '../scenario/ranges.ts';
import type { ObservationSpec } from '../scenario/schema/calibrate.ts';

const LONGEST = 1000;
const LAST_LEVEL = 0.9999;
/** A delay that is written with parameters has room to grow by this factor. What would come later is reported on the last day. */
const ROOM = 3;

/** The function gives the shares at the current parameters, and always as many. */
export function delayOf(
  spec: NonNullable<ObservationSpec['delay']>,
  path: Path,
  parameters: Parameters,
): () => Float64Array {
  const { slots } = parameters;
  if (Array.isArray(spec)) {
    const shares = (): Float64Array => {
      const weights = Float64Array.from(spec, (each, i) =>
        parameters.number(each, [...path, i], NON_NEGATIVE),
      );
      const total =
        sum(weights) ||
        fail(path, 'these are all 0', 'Give the share of reports that takes each number of days.');
      return weights.map((weight) => weight / total);
    };
    const made = slots.following(() => ({ shares: shares() }));
    return () => made.shares;
  }
  const resolve = (): number | Distribution => {
    if (typeof spec !== 'object') return parameters.number(spec, path, between(0, LONGEST));
    const law = parameters.distribution(spec, path);
    if (boundsOf(law)[0] < 0)
      fail(path, 'a delay cannot be negative', 'Add "min: 0", or use a gamma distribution.');
    return 'sd' in law && law.sd === 0 ? law.mean : law;
  };
  const settings =
    typeof spec === 'object' ? Object.entries(spec).filter(([key]) => key !== 'distribution') : [['', spec]];
  const room = settings.every(([, value]) => typeof value === 'number') ? 1 : ROOM;
  const usual = slots.afresh(resolve);
  const length =
    2 +
    Math.ceil(Math.min(LONGEST, room * (typeof usual === 'number' ? usual : quantileOf(usual)(LAST_LEVEL))));
  // A gradient shifts a value and then puts it back, so the shares before the last are wanted again.
  let recent: { key: string; shares: Float64Array }[] = [];
  const made = slots.following(() => {
    const delay = resolve();
    const key = JSON.stringify(delay);
    const found = recent.find((each) => each.key === key) ?? { key, shares: sharesOf(delay, length) };
    if (found !== recent[0]) recent = [found, ...recent.slice(0, 1)];
    return { shares: found.shares };
  });
  return () => made.shares;
}

/**
 * An event happens at any time of its day, so a delay of x is split between the whole days on either side of x, and the
 * mean is kept. The share within d days is then the mean of the distribution function from d to d + 1.
 */
function sharesOf(delay: number | Distribution, length: number): Float64Array {
  const integral = typeof delay === 'number' ? (x: number) => Math.max(0, x - delay) : integralOfCdf(delay);
  const shares = new Float64Array(length);
  for (let day = 0, before = 0, area = 0; day < length; day++) {
    const next = integral(day + 1);
    const within = day === length - 1 ? 1 : next - area;
    shares[day] = Math.max(0, within - before);
    [before, area] = [within, next];
  }
  return shares;
}

function integralOfCdf(law: Distribution): (x: number) => number {
  const [cdf, { below, slope }, [least, greatest], kept] = [
    cdfOf(law),
    densityOf(law),
    boundsOf(law),
    shareKept(law),
  ];
  const cut = below(slope ? least : least - 1, 1);
  return (x) => (x < least ? 0 : x * cdf(x) - (below(Math.min(x, greatest), 1) - cut) / kept);
}

/**
 * Places learn from each other. One ridge regression over all of them corrects each place's own forecast, and is
 * refitted week by week, so the forecast from any week has learned only from the outcomes known by then.
 */
import { Cholesky, dot } from '../../math/normal-equations.ts';
import { FadingMean, isScored, type Outlook } from './predict.ts';
import { HORIZONS, type Signals, WEEKS_IN_YEAR } from './signals.ts';

export interface Member {
  /** The number of its first week, on a scale that all members share. */
  readonly firstWeek: number;
  readonly signals: readonly Signals[];
  /** By week and horizon, from its own past alone. */
  readonly outlooks: readonly (readonly Outlook[])[];
}

/** Places err together, so the ridge grows with their number. */
const RIDGE = { perPlace: 3, leastPlaces: 15 };
/** A count with this relative error is trusted by half. */
const HALF_TRUSTED_ERROR = 0.3;
/** The mean errors that set the spread: how much of them is kept each week, and the weeks that their prior is worth. */
const ERRORS = { memory: 0.96, priorWeeks: 3 };

/** A member in one week. */
interface Present {
  readonly member: number;
  readonly t: number;
  readonly signal: Signals;
  /** Of this week, and of the week before. */
  readonly growth: readonly [number, number];
  /** How far the level is above its mean so far, which counts in full after a year. */
  readonly height: number;
}

function presentByWeek(members: readonly Member[]): [week: number, present: Present[]][] {
  const byWeek = new Map<number, Present[]>();
  members.forEach(({ firstWeek, signals }, member) => {
    let total = 0;
    signals.forEach((signal, t) => {
      total += signal.level;
      if (signal.isInterpolated) return;
      const growthAt = (at: number): number =>
        at > 0 ? Math.tanh(signals[at].level - signals[at - 1].level) : 0;
      const height = (signal.level - total / (t + 1)) * Math.min(1, (t + 1) / 52);
      const present = byWeek.get(firstWeek + t) ?? [];
      present.push({ member, t, signal, growth: [growthAt(t), growthAt(t - 1)], height });
      byWeek.set(firstWeek + t, present);
    });
  });
  return [...byWeek].sort(([a], [b]) => a - b);
}

/** The terms of each member that is present. `changeOf` is the change that its own forecast expects. */
function termsOf(
  week: number,
  present: readonly Present[],
  changeOf: (each: Present) => number,
): Float64Array[] {
  const weightOf = ({ signal }: Present): number => 1 / (signal.countingError ** 2 + 0.05);
  const shared = (valueOf: (each: Present) => number): number =>
    present.reduce((total, each) => total + weightOf(each) * valueOf(each), 0) /
    present.reduce((total, each) => total + weightOf(each), 0);
  const growths = [0, 1].map((back) => shared(({ growth }) => growth[back]));
  const [change, height] = [shared(changeOf), shared((each) => each.height)];
  const angle = (2 * Math.PI * week) / WEEKS_IN_YEAR;
  return present.map((each) => {
    const trust = 1 / (1 + (each.signal.countingError / HALF_TRUSTED_ERROR) ** 2);
    const apart = growths.map((growth, back) => each.growth[back] - growth);
    // The time of year counts from half a year of history, and in full from a year and a half.
    const seasoned = Math.min(1, Math.max(0, (each.t - 25) / 52));
    return Float64Array.of(
      changeOf(each),
      change,
      ...growths,
      Math.max(0, growths[0]),
      ...apart.flatMap((growth) => [trust * growth, (1 - trust) * growth]),
      height,
      each.height - height,
      seasoned * Math.sin(angle),
      seasoned * Math.cos(angle),
    );
  });
}

function correct(
  members: readonly Member[],
  weeks: ReturnType<typeof presentByWeek>,
  horizon: number,
  pooled: Outlook[][][],
): void {
  const at = horizon - 1;
  const ownOf = (member: number, t: number): Outlook => members[member].outlooks[t][at];
  const past = members.map(() => new Map<number, Float64Array>());
  const ridge = RIDGE.perPlace * Math.max(RIDGE.leastPlaces, members.length);
  const errors = [0, 1].map(() => new FadingMean(ERRORS.memory, 1, ERRORS.priorWeeks));
  let normal: Float64Array[] | undefined;
  let right: Float64Array | undefined;
  for (const [week, present] of weeks) {
    const terms = termsOf(week, present, ({ member, t, signal }) => ownOf(member, t).centre - signal.level);
    normal ??= Array.from(terms[0], (_, i) => terms[0].map((__, j) => (i === j ? ridge : 0)));
    right ??= terms[0].map(() => 0);
    const misses = { own: 0, pooled: 0, count: 0 };
    for (const { member, t, signal } of present) {
      const then = past[member].get(t - horizon);
      if (!then || !isScored(members[member].signals, t, horizon)) continue;
      const { centre, spread } = ownOf(member, t - horizon);
      const miss = Math.abs(signal.reported - pooled[member][t - horizon][at].centre);
      // Huber's weight tames outliers. Forecasts `horizon` weeks long overlap, and so share their evidence.
      const weight = 1 / (spread * Math.max(spread, miss) * horizon);
      for (let i = 0; i < then.length; i++) {
        right[i] += weight * then[i] * (signal.reported - centre);
        for (let j = 0; j <= i; j++) normal[i][j] += weight * then[i] * then[j];
      }
      misses.own += Math.abs(signal.reported - centre) / spread;
      misses.pooled += miss / spread;
      misses.count++;
    }
    if (misses.count > 0)
      [misses.own, misses.pooled].forEach((total, i) => errors[i].add(total / misses.count));
    const weights = new Cholesky(normal).solve(right);
    present.forEach(({ member, t }, i) => {
      const { centre, spread } = ownOf(member, t);
      past[member].set(t, terms[i]);
      pooled[member][t][at] = {
        centre: Math.max(0, centre + dot(terms[i], weights)),
        spread: (spread * errors[1].value) / errors[0].value,
      };
    });
  }
}

/** By member, week and horizon. */
export function pooledOutlooks(members: readonly Member[]): Outlook[][][] {
  const pooled = members.map(({ outlooks }) => outlooks.map((each) => [...each]));
  const weeks = presentByWeek(members);
  for (const horizon of HORIZONS) correct(members, weeks, horizon, pooled);
  return pooled;
}

/**
 * Places learn from each other. One ridge regression over all of them corrects each place's own forecast, and is
 * refitted week by week, so the forecast from any week has learned only from the outcomes known by then.
 */
import { Cholesky, dot } from '../../math/normal-equations.ts';
import { sum } from '../../math/statistics.ts';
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
/** How much of the record of corrections is kept each week, and the weeks that its prior is worth. */
const RECORD = { memory: 0.96, priorWeeks: 3 };
/** The length of each array of `termsOf`. */
const TERMS = 13;

/** Tames an error that is beyond its spread. */
const huberWeight = (error: number): number => 1 / Math.max(1, Math.abs(error));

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

/** How past corrections have fared, as means over places that fade with the weeks. */
class CorrectionRecord {
  private readonly means = [0, 1, 2, 3].map(() => new FadingMean(RECORD.memory, 1, RECORD.priorWeeks));

  /** Each outcome is on the scale of its spread: the own forecast's error, the pooled one's, and the full correction. */
  add(outcomes: readonly { own: number; pooled: number; correction: number }[]): void {
    if (outcomes.length === 0) return;
    const parts = outcomes.map(({ own, pooled, correction }) => {
      const weight = huberWeight(pooled);
      return [Math.abs(own), Math.abs(pooled), weight * correction * own, weight * correction ** 2];
    });
    this.means.forEach((mean, i) => mean.add(sum(parts.map((each) => each[i])) / parts.length));
  }

  /** The pooled errors over the places' own. */
  get errorRatio(): number {
    return this.means[1].value / this.means[0].value;
  }

  /** The share of the correction that would have done best, from 0 to 1. */
  get share(): number {
    return Math.min(1, Math.max(0, this.means[2].value / this.means[3].value));
  }
}

function correct(
  members: readonly Member[],
  weeks: ReturnType<typeof presentByWeek>,
  horizon: number,
  pooled: Outlook[][][],
): void {
  const at = horizon - 1;
  const ownOf = (member: number, t: number): Outlook => members[member].outlooks[t][at];
  const past = members.map(() => new Map<number, { terms: Float64Array; correction: number }>());
  const ridge = RIDGE.perPlace * Math.max(RIDGE.leastPlaces, members.length);
  const right = new Float64Array(TERMS);
  const normal = Array.from(right, (_, i) => right.map((__, j) => (i === j ? ridge : 0)));
  const record = new CorrectionRecord();
  for (const [week, present] of weeks) {
    const outcomes = present.flatMap(({ member, t, signal: { reported } }) => {
      const then = past[member].get(t - horizon);
      if (!then || !isScored(members[member].signals, t, horizon)) return [];
      const { centre, spread } = ownOf(member, t - horizon);
      const miss = (reported - pooled[member][t - horizon][at].centre) / spread;
      // Forecasts `horizon` weeks long overlap, and so share their evidence.
      const weight = huberWeight(miss) / (spread ** 2 * horizon);
      then.terms.forEach((term, i) => {
        right[i] += weight * term * (reported - centre);
        for (let j = 0; j <= i; j++) normal[i][j] += weight * term * then.terms[j];
      });
      return { own: (reported - centre) / spread, pooled: miss, correction: then.correction / spread };
    });
    record.add(outcomes);
    const weights = new Cholesky(normal).solve(right);
    const terms = termsOf(week, present, ({ member, t, signal }) => ownOf(member, t).centre - signal.level);
    present.forEach(({ member, t }, i) => {
      const { centre, spread } = ownOf(member, t);
      const correction = dot(terms[i], weights);
      past[member].set(t, { terms: terms[i], correction });
      pooled[member][t][at] = {
        centre: Math.max(0, centre + record.share * correction),
        spread: spread * record.errorRatio,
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

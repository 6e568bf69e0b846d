/**
 * Quantiles of the coming weeks. A damped trend with fixed weights is corrected by a ridge regression on the series'
 * own past errors, and the spread follows the size of those errors.
 */
import { Cholesky, dot } from '../../math/normal-equations.ts';
import { asOdds, fromOdds } from './bounds.ts';
import { LEVELS } from './score.ts';
import { type CommonTerm, HORIZONS, type Signals, signalsOf } from './signals.ts';
import { areCounts, unitOf, type Week } from './weeks.ts';
import { WEIGHTS } from './weights.ts';

/** Six years and a little: enough for every seasonal term, and it bounds the work of a backtest. */
const MOST_WEEKS = 320;
/** How far from 0 a series' own weight is expected to lie: for the common trend, then for each of `Signals.own`. */
const PRIOR_SDS = [0.3, 0.5, 0.2, 0.07, 0.5, 0.2];
/** The mean error for each week ahead that a series is assumed to have until it shows its own. */
const USUAL_ERROR = 0.17;
const LARGEST_ERROR = 2.5;
const WIDEST_SPREAD = 2;
const NOTABLE_CHANGE = 0.1;

/** Student's t with four degrees of freedom, whose quantiles have a closed form. */
const SHAPE = LEVELS.map((level) => {
  const root = Math.sqrt(4 * level * (1 - level));
  return 2 * Math.sign(level - 0.5) * Math.sqrt(Math.max(0, Math.cos(Math.acos(root) / 3) / root - 1));
});

/** A mean that forgets, and that leans on a prior value worth `priorWeight` observations. */
export class FadingMean {
  private total = 0;
  private weight = 0;
  private readonly memory: number;
  private readonly prior: number;
  private readonly priorWeight: number;

  constructor(memory: number, prior: number, priorWeight: number) {
    this.memory = memory;
    this.prior = prior;
    this.priorWeight = priorWeight;
  }

  add(value: number): void {
    this.total = this.memory * this.total + value;
    this.weight = this.memory * this.weight + 1;
  }

  get value(): number {
    return (this.total + this.prior * this.priorWeight) / (this.weight + this.priorWeight);
  }
}

interface Prediction {
  readonly terms: Float64Array;
  /** Before the series' own correction. */
  readonly common: number;
  readonly centre: number;
}

/** Forecasts every week in turn at one horizon, each with what the outcomes known by then have taught. */
function replay(signals: readonly Signals[], horizon: number): Prediction[] {
  const normal = PRIOR_SDS.map((sd, i) => Float64Array.from(PRIOR_SDS, (_, j) => (i === j ? sd ** -2 : 0)));
  const right = new Float64Array(PRIOR_SDS.length);
  const names = Object.keys(WEIGHTS) as CommonTerm[];
  const predictions: Prediction[] = [];
  signals.forEach(({ reported, level, common, own }, t) => {
    if (isScored(signals, t, horizon)) {
      const past = predictions[t - horizon];
      const scale = 0.7 * (signals[t - horizon].noise + 0.05) * horizon ** 0.7;
      // Huber's weight tames outliers. Forecasts `horizon` weeks long overlap, and so share their evidence.
      const weight = 1 / (scale * Math.max(scale, Math.abs(reported - past.centre)) * horizon);
      past.terms.forEach((term, i) => {
        right[i] += weight * term * (reported - past.common);
        for (let j = 0; j < right.length; j++) normal[i][j] += weight * term * past.terms[j];
      });
    }
    const trend = names.reduce((total, name) => total + WEIGHTS[name][horizon - 1] * common[name], 0);
    const terms = Float64Array.of(trend, ...own[horizon - 1]);
    const correction = dot(terms, new Cholesky(normal).solve(right));
    predictions.push({ terms, common: level + trend, centre: Math.max(0, level + trend + correction) });
  });
  return predictions;
}

/** Whether week `t` tests a forecast that had three weeks behind it. */
export function isScored(signals: readonly Signals[], t: number, horizon: number): boolean {
  return t - horizon >= 2 && !Number.isNaN(signals[t].reported + signals[t - horizon].reported);
}

/** A history on the scale that is forecast. */
interface Scaled {
  readonly weeks: readonly Week[];
  readonly signals: readonly Signals[];
  readonly unit: number;
  readonly maximum?: number;
  readonly isWhole: boolean;
}

export function prepared(
  history: readonly Week[],
  maximum: number | undefined,
  given: { mostWeeks?: number; unit?: number } = {},
): Scaled {
  const recent = history.slice(-(given.mostWeeks ?? MOST_WEEKS));
  const own = recent.slice(recent.findIndex(({ value }) => !Number.isNaN(value)));
  const [weeks, unit] = [asOdds(own, maximum), given.unit ?? unitOf(own)];
  return { weeks, signals: signalsOf(weeks, unit), unit, maximum, isWhole: areCounts(own) };
}

/** The value that stands in for the last week, if that was set aside as a dump or a lapse in reporting. */
export function irregularLastWeek(history: readonly Week[], maximum: number | undefined): number | undefined {
  const { weeks, unit, signals } = prepared(history, maximum);
  const { level } = signals[signals.length - 1];
  const isSetAside = Math.abs(Math.log1p(weeks[weeks.length - 1].value / unit) - level) > NOTABLE_CHANGE;
  return isSetAside ? fromOdds(unit * Math.expm1(level), maximum) : undefined;
}

/** On the scale of log(1 + value / unit). */
export interface Outlook {
  readonly centre: number;
  readonly spread: number;
}

/** For each week, and each horizon, the forecast that the weeks up to it give. */
export function outlooksOf(signals: readonly Signals[]): Outlook[][] {
  const replays = HORIZONS.map((horizon) => replay(signals, horizon));
  const lasting = HORIZONS.map((horizon) => new FadingMean(0.96, USUAL_ERROR * horizon, 3));
  const recent = new FadingMean(0.75, USUAL_ERROR, 0.3);
  return signals.map(({ reported, countingError, nowcastError, doubt }, t) => {
    HORIZONS.forEach((horizon, i) => {
      if (!isScored(signals, t, horizon)) return;
      const error = Math.min(LARGEST_ERROR, Math.abs(reported - replays[i][t - horizon].centre));
      lasting[i].add(error);
      if (horizon === 1) recent.add(error);
    });
    const meanError = ({ value }: FadingMean): number => value + 0.02 + 0.1 * countingError;
    const usual = lasting.map(meanError);
    // Errors one week ahead are the first to show that a series has become calmer or wilder.
    const unrest = (meanError(recent) / usual[0]) ** 0.6 * Math.exp(0.8 * doubt);
    return replays.map((predictions, i) => ({
      centre: predictions[t].centre,
      spread: Math.min(WIDEST_SPREAD, Math.hypot(unrest * Math.max(...usual.slice(0, i + 1)), nowcastError)),
    }));
  });
}

/** The value at each of `LEVELS`. */
export function quantilesOf({ centre, spread }: Outlook, { unit, maximum, isWhole }: Scaled): number[] {
  return SHAPE.map((t) => {
    const value = fromOdds(unit * Math.expm1(Math.max(0, centre + spread * t)), maximum);
    return Math.min(maximum ?? Infinity, isWhole ? Math.round(value) : Number(value.toPrecision(6)));
  });
}

/** For each horizon, the value at each of `LEVELS`. */
export function predict(history: readonly Week[], maximum: number | undefined): number[][] {
  const scaled = prepared(history, maximum);
  return outlooksOf(scaled.signals)[scaled.signals.length - 1].map((outlook) => quantilesOf(outlook, scaled));
}

/** Forecasts from a history of weeks, and their replay over the past. */
import { formatDate } from '../../base/dates.ts';
import { flatBaseline, LEVELS, type Scored, type Skill, skillOf, weightedIntervalScore } from './score.ts';
import { HORIZONS } from './signals.ts';
import { unitOf, type Week } from './weeks.ts';

/** The forecast of one week. */
export interface WeekAhead {
  /** The end of the last week that the forecast knew. */
  reference_date: string;
  /** Weeks ahead, from 1 to 4. */
  horizon: number;
  /** `horizon` weeks after `reference_date`. */
  target_end_date: string;
  /** The point forecast. */
  median: number;
  /** The central 50% prediction interval. */
  ci50: [low: number, high: number];
  /** The central 95% prediction interval. */
  ci95: [low: number, high: number];
  /** One for each of the forecast's `levels`. */
  quantiles: number[];
}

/** A past forecast, with its outcome. */
export type Replayed = WeekAhead & Scored;

/** The scores of past forecasts. */
export interface TrackRecord {
  /** The first reference date that was scored. */
  from: string | null;
  /** The last. */
  to: string | null;
  /** Over all horizons. */
  overall: Skill;
  /** For each number of weeks ahead. */
  horizons: (Skill & { horizon: number })[];
}

/** With fewer, the baseline has no spread at the longest horizon. */
export const LEAST_WEEKS_REPLAYED = 6;

/** `shift` is the days by which dates are moved from the true ends of their weeks. */
export function weeksAhead(
  history: readonly Week[],
  shift: number,
  predicted: readonly number[][],
): WeekAhead[] {
  const reference = history[history.length - 1].end + shift;
  return predicted.map((quantiles, i) => {
    const at = (level: number): number => quantiles[LEVELS.indexOf(level)];
    return {
      reference_date: formatDate(reference),
      horizon: HORIZONS[i],
      target_end_date: formatDate(reference + 7 * HORIZONS[i]),
      median: at(0.5),
      ci50: [at(0.25), at(0.75)],
      ci95: [at(0.025), at(0.975)],
      quantiles,
    };
  });
}

/** Scores the forecast from one history against the weeks that followed, the next of which comes first. */
export function replayed(
  history: readonly Week[],
  following: readonly Week[],
  shift: number,
  predicted: readonly number[][],
): Replayed[] {
  const unit = unitOf(history);
  const log = (value: number): number => Math.log1p(value / unit);
  const logs = history.map(({ observed, value }) => log(Number.isNaN(observed) ? value : observed));
  return weeksAhead(history, shift, predicted).flatMap((ahead) => {
    const outcome = following.at(ahead.horizon - 1);
    const observed = outcome && outcome.nowcastError === undefined ? outcome.observed : NaN;
    const baseline = flatBaseline(logs, ahead.horizon);
    if (Number.isNaN(observed) || !baseline) return [];
    return {
      ...ahead,
      observed,
      score: weightedIntervalScore(log(observed), ahead.quantiles.map(log)),
      baseline_score: weightedIntervalScore(log(observed), baseline),
    };
  });
}

export function trackRecordOf(all: readonly Replayed[]): TrackRecord {
  const dates = all.map((each) => each.reference_date).sort();
  return {
    from: dates.at(0) ?? null,
    to: dates.at(-1) ?? null,
    overall: skillOf(all),
    horizons: HORIZONS.map((horizon) => ({
      horizon,
      ...skillOf(all.filter((each) => each.horizon === horizon)),
    })),
  };
}

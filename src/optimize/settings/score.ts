/** How good a setting is, and whether it meets the constraints, from its replicates. */
import type { MetricSummary } from '../../ensemble/result.ts';
import { summarise } from '../../ensemble/merging/summarise.ts';
import type { Constraint, Goal } from '../goal.ts';
import type { Tried, Verdict } from '../result.ts';
import type { Columns } from '../trials.ts';
import { quantileEstimate } from './quantile.ts';
import type { Score } from './search.ts';

export type ScoredTrial = Score & { trial: Tried };

/** The cost of a setting whose objective has no value. */
export const UNDEFINED = Number.MAX_VALUE;
/** A setting must clear a limit by this many standard errors. Of many near a limit, some clear it by luck. */
const MARGIN = 1.645;

/** By how much each replicate is on the right side of the limit. */
function slackOf({ metric, limit, side }: Constraint, columns: Columns, isRandom: boolean): MetricSummary {
  const slack = columns[metric].map(
    (value, i) => side * (value - (typeof limit === 'number' ? limit : columns[limit][i])),
  );
  return summarise(slack, { isRandom });
}

function limitOf({ limit }: Constraint, columns: Columns): number | null {
  return typeof limit === 'number' ? limit : summarise(columns[limit]).mean;
}

/** A value that is meant to be at its limit may come out a rounding error to either side. */
function clears({ isStrict }: Constraint, slack: number, limit: number | null): boolean {
  const rounding = 1e-12 * Math.abs(limit ?? 0);
  return isStrict ? slack > rounding : slack >= -rounding;
}

export function scoreOf(
  values: Tried['values'],
  columns: Columns,
  goal: Goal,
  isRandom: boolean,
): ScoredTrial {
  const summaryOf = (metric: string): MetricSummary =>
    summarise(columns[metric], { isRandom, isProportion: goal.proportions.has(metric) });
  let violation = 0;
  for (const constraint of goal.constraints) {
    const { mean, sd, n } = slackOf(constraint, columns, isRandom);
    const sure = mean === null ? -Infinity : mean - (MARGIN * (sd ?? 0)) / Math.sqrt(n);
    const limit = limitOf(constraint, columns);
    if (!clears(constraint, sure, limit)) violation += Number.EPSILON + Math.abs(sure / (limit || 1));
  }
  const objective = summaryOf(goal.objective.metric);
  const constraints = goal.constraints.map(({ metric }) => summaryOf(metric));
  const { quantile: level, metric } = goal.objective;
  const quantile = level === undefined ? undefined : quantileEstimate(level, columns[metric]);
  const cost = goal.sign * ((quantile ? quantile.estimate : objective.mean) ?? NaN);
  return {
    violation: Math.min(violation, UNDEFINED),
    cost: Number.isNaN(cost) ? UNDEFINED : cost,
    trial: { values, objective, quantile, constraints, feasible: violation === 0 },
  };
}

export function verdictOn(constraint: Constraint, columns: Columns, goal: Goal, isRandom: boolean): Verdict {
  const { text, metric, limit, side } = constraint;
  const { ci95, mean } = slackOf(constraint, columns, isRandom);
  const share = summarise(columns[metric], { isRandom, isProportion: true }).ci95;
  // Wilson's interval, where there is one, keeps a width when every replicate agrees.
  const ends =
    goal.proportions.has(metric) && typeof limit === 'number' && share
      ? share.map((end) => side * (end - limit))
      : (ci95 ?? [mean ?? -Infinity]);
  const level = limitOf(constraint, columns);
  const cleared = ends.filter((end) => clears(constraint, end, level)).length;
  const verdict = cleared === ends.length ? 'met' : cleared > 0 ? 'borderline' : 'missed';
  return { constraint: text, metric, limit: level, verdict };
}

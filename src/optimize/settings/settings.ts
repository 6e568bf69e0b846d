/** The best setting of some values. */
import { countOf, formatNumber, listOf } from '../../base/format.ts';
import { fail, type Problem } from '../../base/problem.ts';
import type { MetricSummary } from '../../ensemble/result.ts';
import { summarise } from '../../ensemble/summarise.ts';
import { Random } from '../../math/random.ts';
import { expandCases } from '../../scenario/cases.ts';
import type { Constraint, Goal } from '../goal.ts';
import { type Answer, draftWith, judge } from '../judge.ts';
import { affordable, type Question, SEARCH_REPLICATES } from '../question.ts';
import type { BestSettings, Tried, Verdict } from '../result.ts';
import { type Columns, runTrials } from '../trials.ts';
import { axesOf, type Axis } from './axes.ts';
import { LatticeSearch, type Point, type Score } from './search.ts';

const THOROUGHNESS = {
  certain: { exhaustive: 500, scan: 50, dips: 3, population: 10, generations: 60 },
  random: { exhaustive: 25, scan: 8, dips: 1, population: 5, generations: 4 },
};

/** A setting must clear a limit by this many standard errors. Of many near a limit, some clear it by luck. */
const MARGIN = 1.645;
/** With chance, the ranges are explored on this many times fewer replicates than the finalists get. */
const ROUGHNESS = 4;
const FINALISTS = 4;
const UNDEFINED = Number.MAX_VALUE;

export async function bestSettings(question: Question, goal: Goal): Promise<Answer<BestSettings>> {
  const { isRandom, settings } = question.simulation;
  const axes = axesOf(question);
  const replicates = isRandom ? (settings.replicates ?? affordable(question, 1e7, 200, 1000)) : 1;
  const samples = isRandom ? (question.samples ?? ROUGHNESS * replicates) : 1;
  const { ranked, isExhaustive } = await explore(question, goal, axes, samples);
  if (ranked.every(({ cost }) => cost === UNDEFINED)) {
    const { goal: key, expression } = goal.objective;
    fail(
      ['optimize', key],
      `${expression} has no value at any setting tried`,
      'Check that what it waits for can happen within run.days.',
    );
  }
  const [{ point, trial }] = ranked;
  const { summary, ...judgement } = await judge(question, goal, {
    comment: `The variant "best" has ${settingText(trial.values)}.`,
    changes: trial.values,
    variants: { before: Object.fromEntries(axes.map(({ key, before }) => [key, before])), best: {} },
    replicates,
  });
  const constraints = goal.constraints.map((each) =>
    verdictOn(each, judgement.runs[1].values, goal, isRandom),
  );
  const optimum: BestSettings = {
    ...summary,
    kind: 'settings',
    best: trial.values,
    ranges: Object.fromEntries(
      axes.map(({ key, step, last, valueAt }, i) => [
        key,
        {
          min: valueAt(0),
          max: valueAt(last),
          step,
          at_bound: point[i] === 0 ? 'min' : point[i] === last ? 'max' : null,
        },
      ]),
    ),
    feasible: constraints.every(({ verdict }) => verdict !== 'missed'),
    constraints,
    search: {
      method: isExhaustive ? 'exhaustive' : 'search',
      samples,
      tried: ranked.map((each) => each.trial),
    },
  };
  return { ...judgement, optimum: { ...optimum, warnings: [...summary.warnings, ...doubtsAbout(optimum)] } };
}

type Outcome = Score & { trial: Tried };

/** Every setting tried, the best first. */
async function explore(
  question: Question,
  goal: Goal,
  axes: readonly Axis[],
  samples: number,
): Promise<{ ranked: (Outcome & { point: Point })[]; isExhaustive: boolean }> {
  const {
    subject,
    simulation: { isRandom, settings },
    crew,
    onStatus,
  } = question;
  let count = 0;
  const searchOn = (first: number, replicates: number): LatticeSearch<Outcome> => {
    const evaluate = async (points: Point[]): Promise<Outcome[]> => {
      onStatus?.(`Searching: ${countOf(count, 'setting')} tried`);
      count += points.length;
      const values = points.map((point) =>
        Object.fromEntries(axes.map(({ key, valueAt }, i) => [key, valueAt(point[i])])),
      );
      const candidates = values.map((each) => ({
        ...expandCases(draftWith(question, goal, each)).cases[0],
        name: settingText(each),
      }));
      const columns = await runTrials(crew, subject, candidates, SEARCH_REPLICATES + first, replicates);
      return columns.map((each, i) => scoreOf(values[i], each, goal, isRandom));
    };
    return new LatticeSearch(
      axes.map(({ last }) => last),
      evaluate,
      THOROUGHNESS[isRandom ? 'random' : 'certain'],
    );
  };
  const rough = searchOn(samples, Math.ceil(samples / ROUGHNESS));
  const { isExhaustive } = rough;
  const found = await rough.run(new Random().restart(settings.seed, 0, 'optimize'));
  if (!isRandom) return { ranked: found, isExhaustive };
  // The leaders were partly lucky, so they start again on replicates of their own.
  const finalists = await searchOn(0, samples).refine(found.slice(0, FINALISTS).map(({ point }) => point));
  const refined = new Set(finalists.map(({ point }) => point.join()));
  const others = (await rough.cross(finalists[0].point)).filter(({ point }) => !refined.has(point.join()));
  return { ranked: [...finalists, ...others], isExhaustive };
}

function settingText(values: Record<string, number>): string {
  return listOf(Object.entries(values).map(([key, value]) => `${key} = ${value}`));
}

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

function scoreOf(values: Tried['values'], columns: Columns, goal: Goal, isRandom: boolean): Outcome {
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
  const cost = goal.sign * (objective.mean ?? NaN);
  return {
    violation: Math.min(violation, UNDEFINED),
    cost: Number.isNaN(cost) ? UNDEFINED : cost,
    trial: { values, objective, constraints, feasible: violation === 0 },
  };
}

function verdictOn(constraint: Constraint, columns: Columns, goal: Goal, isRandom: boolean): Verdict {
  const { text, metric, limit, side } = constraint;
  const { ci95, mean } = slackOf(constraint, columns, isRandom);
  const share = summarise(columns[metric], { isRandom, isProportion: true }).ci95;
  // Wilson's interval, where there is one, stays honest when every replicate agrees.
  const ends =
    goal.proportions.has(metric) && typeof limit === 'number' && share
      ? share.map((end) => side * (end - limit))
      : (ci95 ?? [mean ?? -Infinity]);
  const level = limitOf(constraint, columns);
  const cleared = ends.filter((end) => clears(constraint, end, level)).length;
  const verdict = cleared === ends.length ? 'met' : cleared > 0 ? 'borderline' : 'missed';
  return { constraint: text, metric, limit: level, verdict };
}

function doubtsAbout({
  best,
  ranges,
  constraints,
  feasible,
  objective,
  search: { tried },
}: BestSettings): Problem[] {
  const doubts: Problem[] = [];
  for (const { constraint, verdict } of constraints) {
    if (verdict === 'missed' && tried[0].feasible)
      doubts.push({
        cause: `${constraint} held in the search, but not on fresh seeds`,
        fix: 'Raise --samples, or tighten the constraint.',
      });
    else if (verdict === 'missed')
      doubts.push({
        cause: `no setting tried meets every constraint, and the closest misses ${constraint}`,
        fix: 'Widen the ranges, vary more, or relax the constraint.',
      });
  }
  const outcomes = new Set(tried.map((each) => JSON.stringify([each.objective, each.constraints])));
  if (outcomes.size === 1)
    return [
      ...doubts,
      {
        cause: `${objective.expression} is the same at every setting tried`,
        fix: 'Check that the scenario uses what is varied.',
      },
    ];
  for (const [key, { at_bound }] of Object.entries(ranges)) {
    if (at_bound && feasible)
      doubts.push({
        cause: `${key} is best at ${formatNumber(best[key], 8)}, the ${at_bound === 'min' ? 'lower' : 'upper'} end of its range`,
        fix: 'Widen the range, if values beyond it are possible.',
      });
  }
  return doubts;
}

/** The best setting of some values. */
import { countOf, formatNumber, listOf } from '../../base/format.ts';
import { mention, type Problem } from '../../base/problem.ts';
import { Random } from '../../math/random.ts';
import { expandCases } from '../../scenario/cases.ts';
import { type Goal, refuseUndefined } from '../goal.ts';
import { type Answer, draftWith, evaluateOnFreshSeeds } from '../final-evaluation.ts';
import { affordable, type Question, SEARCH_REPLICATES } from '../question.ts';
import type { BestSettings } from '../result.ts';
import { runTrials } from '../trials.ts';
import { axesOf, type Axis } from './axes.ts';
import { quantileDifference, quantileEstimate } from './quantile.ts';
import { type ScoredTrial, scoreOf, UNDEFINED, verdictOn } from './score.ts';
import { LatticeSearch, type Point, THOROUGHNESS } from './search.ts';

/** In a stochastic scenario, the ranges are explored on this many times fewer replicates than the finalists get. */
const ROUGHNESS = 4;
const FINALISTS = 4;

export async function bestSettings(question: Question, goal: Goal): Promise<Answer<BestSettings>> {
  const { isRandom, hasChance, settings, parameters } = question.simulation;
  const axes = axesOf(question);
  const draws = parameters.draws?.rows;
  const replicates = isRandom ? (settings.replicates ?? draws ?? affordable(question, 1e7, 200, 1000)) : 1;
  // Without chance, a second pass through a table of draws would add little or nothing.
  const samples = isRandom
    ? (question.samples ?? (hasChance ? undefined : draws) ?? ROUGHNESS * replicates)
    : 1;
  const { ranked, isExhaustive } = await explore(question, goal, axes, samples);
  if (ranked.every(({ cost }) => cost === UNDEFINED)) refuseUndefined(goal, 'at any setting tried');
  const [{ point, trial }] = ranked;
  const { summary, ...evaluation } = await evaluateOnFreshSeeds(question, goal, {
    comment: `The variant "best" has ${settingText(trial.values)}.`,
    changes: trial.values,
    variants: { before: Object.fromEntries(axes.map(({ key, before }) => [key, before])), best: {} },
    replicates,
  });
  const [before, constraints] = evaluation.runs.map(({ values }) =>
    goal.constraints.map((each) => verdictOn(each, values, goal, isRandom)),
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
    quantile: quantilesIn(evaluation.runs, goal, settings.seed),
    search: {
      method: isExhaustive ? 'exhaustive' : 'search',
      samples,
      draws,
      tried: ranked.map((each) => each.trial),
    },
  };
  const doubts = doubtsAbout(
    optimum,
    before.every(({ verdict }) => verdict === 'met'),
  );
  return { ...evaluation, optimum: { ...optimum, warnings: [...summary.warnings, ...doubts] } };
}

function quantilesIn(
  runs: Answer['runs'],
  { objective, sign }: Goal,
  seed: number,
): BestSettings['quantile'] {
  const { quantile: level, metric } = objective;
  if (level === undefined) return undefined;
  const [before, best] = runs.map(({ values }) => values[metric]);
  return {
    before: quantileEstimate(level, before),
    best: quantileEstimate(level, best),
    gain:
      sign > 0
        ? quantileDifference(level, before, best, seed)
        : quantileDifference(level, best, before, seed),
  };
}

/** Every setting tried, the best first. */
async function explore(
  question: Question,
  goal: Goal,
  axes: readonly Axis[],
  samples: number,
): Promise<{ ranked: (ScoredTrial & { point: Point })[]; isExhaustive: boolean }> {
  const {
    subject,
    simulation: { isRandom, settings },
    workers,
    onStatus,
  } = question;
  let count = 0;
  const searchOn = (first: number, replicates: number): LatticeSearch<ScoredTrial> => {
    const evaluate = async (points: Point[]): Promise<ScoredTrial[]> => {
      onStatus?.(`Searching: ${countOf(count, 'setting')} tried`);
      count += points.length;
      const values = points.map((point) =>
        Object.fromEntries(axes.map(({ key, valueAt }, i) => [key, valueAt(point[i])])),
      );
      const candidates = values.map((each) => ({
        ...expandCases(draftWith(question, goal, each)).cases[0],
        name: settingText(each),
      }));
      const columns = await runTrials(workers, subject, candidates, SEARCH_REPLICATES + first, replicates);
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
  // The leaders were selected partly by noise, so they are run again on new replicates.
  const finalists = await searchOn(0, samples).refine(found.slice(0, FINALISTS).map(({ point }) => point));
  const refined = new Set(finalists.map(({ point }) => point.join()));
  const others = (await rough.cross(finalists[0].point)).filter(({ point }) => !refined.has(point.join()));
  return { ranked: [...finalists, ...others], isExhaustive };
}

function settingText(values: Record<string, number>): string {
  return listOf(Object.entries(values).map(([key, value]) => `${key} = ${value}`));
}

function doubtsAbout(optimum: BestSettings, wasFeasible: boolean): Problem[] {
  const { best, ranges, constraints, feasible, objective, cases, quantile } = optimum;
  const gain = quantile?.gain ?? { estimate: optimum.gain.mean, ci95: optimum.gain.ci95 };
  const { tried } = optimum.search;
  const doubts: Problem[] = [];
  const accuracy = 1e-6 * Math.abs(cases[0].metrics[objective.metric].mean ?? 0);
  if (wasFeasible && (gain.ci95?.[1] ?? gain.estimate ?? 0) < -accuracy)
    doubts.push({
      cause: 'the scenario as it was does better than the setting found',
      fix: 'Keep it, or search a narrow range around its values.',
    });
  if (quantile && quantile.best.estimate !== null && !quantile.best.ci95)
    doubts.push({
      cause: `too few replicates lie beyond the quantile ${objective.quantile} to say how precise it is`,
      fix: `Raise ${mention('replicates')} and ${mention('samples')}.`,
    });
  for (const { constraint, verdict } of constraints) {
    if (verdict === 'missed' && tried[0].feasible)
      doubts.push({
        cause: `${constraint} held in the search, but not on fresh seeds`,
        fix: `Raise ${mention('samples')}, or tighten the constraint.`,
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

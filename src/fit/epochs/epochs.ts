/** R0 through an epidemic: one SIR trajectory that follows active cases, with R0 constant within each epoch. */
import { formatNumber, formatPercent, listOf } from '../../base/format.ts';
import { mention, type Problem } from '../../base/problem.ts';
import { dayAt } from '../../data/series/calendar.ts';
import type { Series } from '../../data/series/dataset.ts';
import { type Interval, meanAndSd, quantile, sum } from '../../math/statistics.ts';
import { register } from '../../scenario/expression/term.ts';
import type { Tree } from '../../scenario/tree.ts';
import { orNull } from '../describe.ts';
import type { ActiveRule, EpochsOptions, When } from '../options.ts';
import { dailyValues, definitionOf, rounded, scenarioText, Solver } from '../simulate.ts';
import { about, whenOf } from '../window.ts';
import { marginsOf } from './margins.ts';
import { type EpochProblem, MOST_R0, refine, type Schedule, sketch, type Trajectory } from './problem.ts';
import { problemOf, startOf } from './setup.ts';

/** A stretch of days with one R0. */
export interface Epoch {
  /** The first day. */
  start: When;
  /** The last day, inclusive. */
  end: When;
  /** The estimate, or the value set by hand. */
  r0: number;
  /** The 95% interval of R0; null for a value set by hand. */
  ci95: Interval | null;
  /** R0 times the mean susceptible share in the epoch. */
  effective_r: number;
  /** Its 95% interval; null for a value set by hand. */
  effective_r_ci95: Interval | null;
  /** The estimate is at 0 or at the largest value tried, so the model cannot follow the data here. */
  at_bound: boolean;
  /** The epoch holds a batch dump, which may be what its R0 describes. */
  has_dump: boolean;
}

/** An SIR model whose R0 changes from epoch to epoch. */
export interface EpochsFit {
  /** The name of the place; empty if the file names none. */
  place: string;
  /** The number of people. */
  population: number;
  /** How long a case is active. */
  infectious_days: number;
  /** What stands for active cases: a rule, or `level` for a column that holds them. */
  active: ActiveRule | 'level';
  /** How the epochs were placed. */
  chosen: 'automatically' | 'by number' | 'by hand';
  /** In order of time. */
  epochs: Epoch[];
  /** Active cases by day, observed and fitted. */
  curve: { date: When; observed: number | null; fitted: number; r0: number; effective_r: number }[];
  /** The share of variance that the curve explains. */
  r_squared: number;
  /** The median of |fitted / observed - 1|. */
  median_error: number;
  /** Of the errors, from one day to the next. */
  autocorrelation: number;
  /** A scenario file that gives the fitted curve as its compartment I. */
  scenario: string;
  /** What deserves a second look. The library prints nothing. */
  warnings: Problem[];
}

export function fitEpochs(series: Series, options: EpochsOptions = {}): EpochsFit {
  const { infectiousDays = 14, active: rule = 'window' } = options;
  const { problem, origin } = problemOf(series, options, infectiousDays, rule);
  const { days, observed, lastDay, population } = problem;
  const { start, fixed, chosen } = startOf(series, options, problem, origin);
  const when = (day: number): When => whenOf(series, origin + day);
  const scenarioOf = (
    [initial, ...r0s]: readonly (number | string)[],
    breaks: readonly number[],
    removed: number,
    more = {},
  ): Tree => ({
    version: 1,
    title: `R0 by epoch${about(series)}`,
    parameters: {
      r0: {
        steps: Object.fromEntries([0, ...breaks].map((day, i) => [series.dated ? when(day) : day, r0s[i]])),
      },
      gamma: `1/${infectiousDays}`,
      beta: 'r0 * gamma',
      ...more,
    },
    model: 'sir',
    population: { type: 'mixed', size: population },
    initial: { I: initial, R: removed },
    run: { engine: 'ode', ...(series.dated && { start: when(0) }), days: lastDay },
  });
  const unknowns = ({ initial, r0s }: Schedule): number[] => [initial, ...r0s];
  const names = unknowns(start).map((_, i) => `x${i}`);
  const guesses = Object.fromEntries(names.map((name) => [name, 1]));
  const countsAt = new Solver().functionOf(
    definitionOf(scenarioOf(names, start.breaks, problem.removed, guesses)),
    names,
    (simulation) => {
      const { counts } = simulation.experiment.model.layout;
      return dailyValues(simulation, [register(counts), register(counts + 1)]);
    },
  );
  const simulate = (schedule: Schedule): Trajectory => {
    const [susceptible, infectious] = countsAt(unknowns(schedule));
    return { susceptible, infectious };
  };
  const near = refine(problem, start, (schedule) => sketch(problem, schedule), {
    movesBreaks: false,
    fixed,
    tolerance: 1e-7,
  });
  const { evaluation, converged } = refine(problem, near.evaluation.schedule, simulate, {
    movesBreaks: false,
    fixed,
    tolerance: 1e-6,
  });
  const { schedule, trajectory } = evaluation;
  const { margins, autocorrelation } = marginsOf(problem, evaluation, fixed, chosen !== 'by hand');
  const edges = [0, ...schedule.breaks, lastDay + 1];
  const dumps = series.cases.irregularities
    .filter(({ kind }) => kind === 'dump')
    .map(({ index }) => dayAt(series, index) - origin);
  const epochs = schedule.r0s.map((r0, i): Epoch => {
    const share = meanAndSd(trajectory.susceptible.subarray(edges[i], edges[i + 1])).mean / population;
    // Rounding the breaks to whole days moved the estimate, and the interval takes that in.
    const margin = margins[i] && margins[i] + (chosen === 'by hand' ? 0 : Math.abs(r0 - start.r0s[i]));
    const ci95: Interval | null =
      margin === undefined ? null : [Math.max(0, r0 - margin), Math.min(MOST_R0, r0 + margin)];
    return {
      start: when(edges[i]),
      end: when(edges[i + 1] - 1),
      r0,
      ci95,
      effective_r: r0 * share,
      effective_r_ci95: ci95 && [ci95[0] * share, ci95[1] * share],
      at_bound: ci95 !== null && (r0 <= 0 || r0 >= MOST_R0),
      has_dump: dumps.some((day) => day >= edges[i] && day < edges[i + 1]),
    };
  });
  const seen = new Float64Array(lastDay + 1).fill(NaN);
  days.forEach((day, i) => (seen[day] = observed[i]));
  const fit: EpochsFit = {
    place: series.place.name,
    population,
    infectious_days: infectiousDays,
    active: series.cases.kind === 'level' ? 'level' : rule,
    chosen,
    epochs,
    curve: Array.from(trajectory.infectious, (fitted, day) => {
      const r0 = schedule.r0s[edges.findLastIndex((edge) => edge <= day)];
      return {
        date: when(day),
        observed: orNull(seen[day]),
        fitted,
        r0,
        effective_r: (r0 * trajectory.susceptible[day]) / population,
      };
    }),
    ...goodnessOf(problem, trajectory),
    autocorrelation,
    scenario: scenarioText(
      'epochs',
      'I follows the active cases.\nFor a stochastic version, set run.engine to binomial and run.step to 0.1.',
      scenarioOf(unknowns(schedule).map(rounded), schedule.breaks, rounded(problem.removed)),
    ),
    warnings: [],
  };
  return { ...fit, warnings: warningsOf(series, fit, converged) };
}

function goodnessOf(
  { days, observed }: EpochProblem,
  { infectious }: Trajectory,
): Pick<EpochsFit, 'r_squared' | 'median_error'> {
  const misses = observed.map((count, i) => infectious[days[i]] - count);
  const spread = meanAndSd(observed).sd ** 2 * (observed.length - 1);
  const relative = misses
    .map((miss, i) => Math.abs(miss) / observed[i])
    .filter(Number.isFinite)
    .sort();
  return {
    r_squared: spread > 0 ? 1 - sum(misses.map((miss) => miss * miss)) / spread : 0,
    median_error: quantile(0.5, relative.length, (rank) => relative[rank]),
  };
}

function warningsOf(series: Series, fit: EpochsFit, converged: boolean): Problem[] {
  const warnings: Problem[] = [];
  const starts = (test: (epoch: Epoch) => boolean): string =>
    listOf(fit.epochs.filter(test).map(({ start }) => (series.dated ? String(start) : `day ${start}`)));
  const [low, high] = [
    starts(({ at_bound, r0 }) => at_bound && r0 <= 0),
    starts(({ at_bound, r0 }) => at_bound && r0 > 0),
  ];
  if (low) {
    const cause = `R0${about(series)} is at its bound of 0 from ${low}: active cases fall faster than ${formatNumber(fit.infectious_days)} infectious days allow`;
    warnings.push({ cause, fix: `Read it as "very low", or lower ${mention('infectiousDays')}.` });
  }
  if (high)
    warnings.push({
      cause: `R0${about(series)} is at its bound of ${MOST_R0} from ${high}`,
      fix: `Look for a batch dump there, and check ${mention('population')}.`,
    });
  if (fit.r_squared < 0.8 && fit.median_error > 0.15) {
    const cause = `the model follows the cases${about(series)} poorly (R² ${formatNumber(fit.r_squared, 2)}, median error ${formatPercent(fit.median_error)})`;
    warnings.push({ cause, fix: `Raise ${mention('epochs')}, or try a window without batch dumps.` });
  }
  if (!converged)
    warnings.push({
      cause: `the fit${about(series)} was still improving when it stopped`,
      fix: 'Try fewer epochs, or other breaks.',
    });
  return warnings;
}

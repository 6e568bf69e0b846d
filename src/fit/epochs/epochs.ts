/** R0 through an epidemic: one SIR trajectory that follows active cases, with R0 constant within each epoch. */
import { countOf, formatNumber, formatPercent, listOf } from '../../base/format.ts';
import type { Problem } from '../../base/problem.ts';
import type { Series } from '../../data/series/dataset.ts';
import { labelOfDay } from '../../data/series/table.ts';
import { type Interval, meanAndSd, quantile, student975, sum } from '../../math/statistics.ts';
import { register } from '../../scenario/expression/term.ts';
import type { Tree } from '../../scenario/tree.ts';
import { orNull } from '../describe.ts';
import { fitErrors, standardErrors, withLocalSpread } from '../errors.ts';
import { definitionOf, rounded, scenarioText, Solver } from '../simulate.ts';
import {
  about,
  dayAt,
  dayOf,
  populationOf,
  refuse,
  type When,
  whenOf,
  windowOf,
  type PopulationOptions,
} from '../window.ts';
import { activeCases, type ActiveRule } from './active.ts';
import {
  type EpochProblem,
  MOST_R0,
  refine,
  type Schedule,
  sensitivities,
  sketch,
  type Solved,
  type Trajectory,
} from './problem.ts';
import { mostEpochs, residualsOf, searchBreaks, searchEpochs } from './search.ts';
import { Spline } from './spline.ts';

/** How epochs are placed and fitted. */
export interface EpochsOptions extends PopulationOptions {
  /** How long a case is active. Default: 14. */
  readonly infectiousDays?: number;
  /** What stands for active cases. Default: `window`. */
  readonly active?: ActiveRule;
  /** How many epochs to place. Without this and `breaks`, their number is chosen too. */
  readonly epochs?: number;
  /** The first day of each epoch after the first. */
  readonly breaks?: readonly When[];
  /** With `breaks`, a value for each epoch, or undefined to fit it. */
  readonly r0?: readonly (number | undefined)[];
}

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

/** Without `from`, the fit begins when there are this many active cases. */
const LEAST_ACTIVE = 10;
const LEAST_OBSERVATIONS = 8;
const LEAST_FREEDOM = 8;
const MOST_DAYS = 4000;

export function fitEpochs(series: Series, options: EpochsOptions = {}): EpochsFit {
  const { infectiousDays = 14, active: rule = 'window' } = options;
  if (!(infectiousDays >= 1 && infectiousDays <= 365))
    refuse(`--infectious-days is ${infectiousDays}`, 'Give between 1 and 365.');
  const { problem, origin } = problemOf(series, options, infectiousDays, rule);
  const { days, observed, lastDay, population } = problem;
  const { start, fixed, chosen } = startOf(series, options, problem, origin);
  const when = (day: number): When => whenOf(series, origin + day);
  const scenarioOf = (
    { initial, r0s, breaks }: Schedule,
    digits = (value: number): number => value,
  ): Tree => ({
    version: 1,
    title: `R0 by epoch${about(series)}`,
    parameters: {
      r0: {
        steps: Object.fromEntries(
          [0, ...breaks].map((day, i) => [series.dated ? when(day) : day, digits(r0s[i])]),
        ),
      },
      gamma: `1/${infectiousDays}`,
      beta: 'r0 * gamma',
    },
    model: 'sir',
    population: { type: 'mixed', size: population },
    initial: { I: digits(initial), R: digits(problem.removed) },
    run: { engine: 'ode', ...(series.dated && { start: when(0) }), days: lastDay },
  });
  const solver = new Solver();
  const simulate = (schedule: Schedule): Trajectory => {
    const simulation = solver.compile(definitionOf(scenarioOf(schedule)));
    const { counts } = simulation.job.model.layout;
    const [susceptible, infectious] = solver
      .solve(simulation, [register(counts), register(counts + 1)])
      .map((daily) => daily.map((count) => Math.max(0, count)));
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
      'I follows the active cases.\nFor a stochastic version, run it with --set run.engine=binomial --set run.step=0.1.',
      scenarioOf(schedule, rounded),
    ),
    warnings: [],
  };
  return { ...fit, warnings: warningsOf(series, fit, converged) };
}

function problemOf(
  series: Series,
  options: EpochsOptions,
  infectiousDays: number,
  rule: ActiveRule,
): { problem: EpochProblem; origin: number } {
  const [from, to] = windowOf(series, options);
  const { active, cumulative } = activeCases(series, infectiousDays, rule);
  const known = [...active.keys()].filter((i) => i >= from && i <= to && !Number.isNaN(active[i]));
  const opens = known.findIndex((i) => active[i] >= (options.from === undefined ? LEAST_ACTIVE : 1));
  const used = known.slice(Math.max(0, opens));
  if (used.length < LEAST_OBSERVATIONS) {
    const hasGaps =
      series.cases.kind === 'new' && series.cases.values.subarray(from, to + 1).some(Number.isNaN);
    const fix = hasGaps
      ? 'A missing count leaves them unknown for a whole infectious period. If days without a report had no cases, pass --missing zero.'
      : 'Use a longer series or window, or fewer --infectious-days.';
    refuse(
      `the active cases${about(series)} are known on ${countOf(used.length, 'date')}, and a fit needs ${LEAST_OBSERVATIONS}`,
      fix,
    );
  }
  if (!used.some((i) => active[i] >= LEAST_ACTIVE))
    refuse(
      `there are never ${LEAST_ACTIVE} active cases${about(series)} in the window`,
      'A deterministic model says nothing about so few. Try "fit rt".',
    );
  const [first, last] = [used[0], used[used.length - 1]];
  const days = Int32Array.from(used, (i) => (i - first) * series.stepDays);
  const lastDay = days[days.length - 1];
  if (lastDay > MOST_DAYS)
    refuse(
      `the window is ${countOf(lastDay, 'day')} long`,
      `Narrow it to ${formatNumber(MOST_DAYS)} with --from and --to.`,
    );
  const problem = {
    days,
    observed: Float64Array.from(used, (i) => active[i]),
    lastDay,
    population: populationOf(series, options.population, last),
    removed: Math.max(0, cumulative[first] - active[first]),
    gamma: 1 / infectiousDays,
    shortestEpoch: series.stepDays > 1 ? 2 * series.stepDays : 7,
  };
  return { problem, origin: dayAt(series, first) };
}

function startOf(
  series: Series,
  options: EpochsOptions,
  problem: EpochProblem,
  origin: number,
): { start: Schedule; fixed: readonly (number | undefined)[]; chosen: EpochsFit['chosen'] } {
  const { epochs, r0: fixed = [] } = options;
  if (options.breaks === undefined && fixed.length === 0) {
    const most = mostEpochs(problem);
    const found =
      epochs === undefined
        ? searchEpochs(problem)
        : Number.isInteger(epochs) && epochs >= 1 && epochs <= most
          ? searchBreaks(problem, epochs)
          : undefined;
    if (!found)
      refuse(
        `${epochs} epochs do not fit in the ${countOf(problem.lastDay + 1, 'day')}${about(series)}`,
        `Give between 1 and ${most}.`,
      );
    return {
      start: { ...found, breaks: found.breaks.map(Math.round) },
      fixed,
      chosen: epochs === undefined ? 'automatically' : 'by number',
    };
  }
  const breaks = (options.breaks ?? []).map((when) => dayOf(series, when, '--breaks') - origin);
  const label = (day: number): string => labelOfDay(origin + day, series.dated);
  breaks.forEach((day, i) => {
    if (day <= 0 || day >= problem.lastDay)
      refuse(
        `the break on ${label(day)} is not inside the fitted days${about(series)}`,
        `Give days after ${label(0)} and before ${label(problem.lastDay)}.`,
      );
    if (day <= breaks[i - 1])
      refuse(
        `the break on ${label(day)} does not come after the one before it`,
        'List the breaks in rising order.',
      );
  });
  const made = `${countOf(breaks.length, 'break')} make${breaks.length === 1 ? 's' : ''} ${countOf(breaks.length + 1, 'epoch')}`;
  if (epochs !== undefined && epochs !== breaks.length + 1)
    refuse(`${made}, and --epochs is ${epochs}`, 'Give the dates with --breaks, and leave out --epochs.');
  if (fixed.length > 0 && fixed.length !== breaks.length + 1)
    refuse(
      `${made}, and --r0 has ${countOf(fixed.length, 'value')}`,
      'Give --breaks, and a value or "fit" for each epoch.',
    );
  if (fixed.some((value) => value !== undefined && !(value >= 0 && value <= MOST_R0)))
    refuse('a value of --r0 is out of range', `Give values between 0 and ${MOST_R0}.`);
  if (breaks.length + 5 > problem.days.length)
    refuse(`${made}, too many for ${countOf(problem.days.length, 'observation')}`, 'Give fewer.');
  return { start: new Spline(problem).schedule(breaks), fixed, chosen: 'by hand' };
}

/** Half of each 95% interval. Where the breaks were searched for, their uncertainty is part of it. */
function marginsOf(
  problem: EpochProblem,
  solved: Solved,
  fixed: readonly (number | undefined)[],
  withBreaks: boolean,
): { margins: (number | undefined)[]; autocorrelation: number } {
  const all = sensitivities(problem, solved.schedule, solved.trajectory, withBreaks);
  const columns = all.filter((_, i) => fixed[i - 1] === undefined);
  const model = fitErrors(residualsOf(problem, solved), columns);
  const errors = standardErrors(problem.days, columns, withLocalSpread(problem.days, model));
  const autocorrelation = model.persistence * (1 - model.independent);
  // The spread itself is estimated from fewer independent errors than there are days.
  const freedom = Math.max(
    LEAST_FREEDOM,
    Math.round(((problem.days.length - columns.length) * (1 - autocorrelation)) / (1 + autocorrelation)),
  );
  const factor = student975(Math.min(freedom, problem.days.length - columns.length));
  const margins = solved.schedule.r0s.map((_, i) => {
    // An epoch that no observation depends on has no error to compute, and could be anything.
    return fixed[i] === undefined ? factor * errors[columns.indexOf(all[i + 1])] || MOST_R0 : undefined;
  });
  return { margins, autocorrelation };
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
    warnings.push({ cause, fix: 'Read it as "very low", or try fewer --infectious-days.' });
  }
  if (high)
    warnings.push({
      cause: `R0${about(series)} is at its bound of ${MOST_R0} from ${high}`,
      fix: 'Look for a batch dump there, and check --population.',
    });
  if (fit.r_squared < 0.8 && fit.median_error > 0.15) {
    const cause = `the model follows the cases${about(series)} poorly (R² ${formatNumber(fit.r_squared, 2)}, median error ${formatPercent(fit.median_error)})`;
    warnings.push({ cause, fix: 'Try more --epochs, or a window without batch dumps.' });
  }
  if (!converged)
    warnings.push({
      cause: `the fit${about(series)} was still improving when it stopped`,
      fix: 'Try fewer epochs, or other breaks.',
    });
  return warnings;
}

/** Chooses the breaks, and if asked their number. */
import { autocorrelation } from '../../math/correlation.ts';
import type { Minimum } from '../../math/least-squares.ts';
import { dot } from '../../math/normal-equations.ts';
import { fitErrors, type Residuals } from './errors.ts';
import { type EpochProblem, POWER, refine, type Schedule, sketch, type Solved } from './problem.ts';
import { Spline } from './spline.ts';

const MOST_EPOCHS = 60;
const MOST_CHOSEN = 40;
/** The search for a number of epochs ends after this many in a row that do not pay for themselves. */
const PATIENCE = 5;
/** From day to day. What lasts much longer than a fortnight is a change in R0, and not noise. */
const MOST_PERSISTENCE = 0.93;
/** Errors that are both this large and this alike call for another epoch, whatever it costs. */
const MISFIT = { size: 0.07, weekToWeek: 0.4 };
/** Without this, a clean curve would get epochs for the chance in its own transmission. */
const CLOSE_ENOUGH = 0.01;

export function mostEpochs({ days, lastDay, shortestEpoch }: EpochProblem): number {
  return Math.max(
    1,
    Math.min(MOST_EPOCHS, Math.floor(lastDay / (1.5 * shortestEpoch)), Math.floor(days.length / 4)),
  );
}

export function residualsOf({ days }: EpochProblem, { residuals, trajectory }: Solved): Residuals {
  return {
    values: residuals,
    days,
    logLevels: Float64Array.from(days, (day) => Math.log(trajectory.infectious[day] + 1)),
  };
}

function best(problem: EpochProblem, starts: readonly Schedule[]): Minimum<Solved> {
  const distinct = new Map(starts.map((start) => [start.breaks.join(), start]));
  const simulate = (schedule: Schedule): Solved['trajectory'] => sketch(problem, schedule);
  const fits = [...distinct.values()].map((start) =>
    refine(problem, start, simulate, { movesBreaks: true, tolerance: 1e-4 }),
  );
  return fits.reduce((a, b) => (b.squares < a.squares || Number.isNaN(a.squares) ? b : a));
}

/** For 1, 2, 3... epochs, the breaks from dynamic programming and those grown from one epoch fewer. */
function* candidates(spline: Spline): Generator<(readonly number[])[], void> {
  let grown: readonly number[] | undefined = [];
  for (const breaks of spline.partitions()) {
    yield grown ? [breaks, grown] : [breaks];
    const next: readonly number[] | undefined = spline.extended(grown ?? breaks)?.breaks;
    grown = next && spline.settled(next);
  }
}

function startsOf(spline: Spline, options: readonly (readonly number[])[]): Schedule[] {
  return options.map((breaks) => spline.schedule(spline.settled(breaks)));
}

/** The best schedule found with `count` epochs, or undefined if they do not fit in the window. */
export function searchBreaks(problem: EpochProblem, count: number): Schedule | undefined {
  const spline = new Spline(problem);
  for (const options of candidates(spline))
    if (options[0].length === count - 1) return best(problem, startsOf(spline, options)).evaluation.schedule;
  return undefined;
}

/**
 * The number of epochs with the least Schwarz criterion, among those that leave no lasting misfit. The likelihood
 * allows for autocorrelated errors, or every wobble would earn an epoch. An epoch costs four parameters and not two,
 * because its break is the best of many days and soaks up some of that autocorrelation.
 */
export function searchEpochs(problem: EpochProblem): Schedule {
  const { days } = problem;
  const spline = new Spline(problem);
  const price = 4 * Math.log(days.length);
  const most = Math.min(mostEpochs(problem), MOST_CHOSEN);
  const history: number[] = [];
  let chosen = { schedule: spline.schedule([]), score: Infinity };
  for (const options of candidates(spline)) {
    const count = options[0].length + 1;
    if (count > most || count > chosen.schedule.r0s.length + PATIENCE) break;
    const { evaluation, squares } = best(problem, startsOf(spline, options));
    // No number of epochs mends a fall that is faster than recovery.
    const isMending = squares < 0.9 * (history.at(-3) ?? Infinity);
    history.push(squares);
    const residuals = residualsOf(problem, evaluation);
    if (isWithin(residuals, CLOSE_ENOUGH)) return evaluation.schedule;
    const isMisfit =
      isMending &&
      !isWithin(residuals, MISFIT.size) &&
      autocorrelation(weeklyMeans(residuals)) > MISFIT.weekToWeek;
    const score = isMisfit ? Infinity : fitErrors(residuals, [], MOST_PERSISTENCE).deviance + price * count;
    if (score <= chosen.score) chosen = { schedule: evaluation.schedule, score };
  }
  return chosen.schedule;
}

/** Without the weekly rhythm of reporting, which would hide a lasting misfit. */
function weeklyMeans({ values, days }: Residuals): Float64Array {
  const [totals, counts] = [0, 1].map(() => new Float64Array(Math.floor(days[days.length - 1] / 7) + 1));
  values.forEach((value, i) => {
    totals[Math.floor(days[i] / 7)] += value;
    counts[Math.floor(days[i] / 7)]++;
  });
  return totals.map((total, week) => total / counts[week]);
}

/** Whether the errors are below this share of the fitted curve, in the root mean square. */
function isWithin({ values, logLevels }: Residuals, share: number): boolean {
  const sizes = logLevels.map((level) => share * Math.exp(POWER * level));
  return dot(values, values) <= dot(sizes, sizes);
}

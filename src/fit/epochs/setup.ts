/** From a series and the user's options to a least-squares problem, and the schedule from which to solve it. */
import { countOf, formatNumber } from '../../base/format.ts';
import { mention, refuse } from '../../base/problem.ts';
import { dayAt, labelOfDay } from '../../data/series/calendar.ts';
import type { Series } from '../../data/series/dataset.ts';
import type { ActiveRule, EpochsOptions } from '../options.ts';
import { about, dayOf, expectPeriod, FIT_A_MODEL, populationOf, windowOf } from '../window.ts';
import { activeCases } from './active.ts';
import { type EpochProblem, MOST_R0, type Schedule } from './problem.ts';
import { mostEpochs, searchBreaks, searchEpochs } from './search.ts';
import { Spline } from './spline.ts';

interface Start {
  readonly start: Schedule;
  /** By epoch, a value that was set by hand. */
  readonly fixed: readonly (number | undefined)[];
  readonly chosen: 'automatically' | 'by number' | 'by hand';
}

/** Without `from`, the fit begins when there are this many active cases. */
const LEAST_ACTIVE = 10;
const LEAST_OBSERVATIONS = 8;
const MOST_DAYS = 4000;

export function problemOf(
  series: Series,
  options: EpochsOptions,
  infectiousDays: number,
  rule: ActiveRule,
): { problem: EpochProblem; origin: number } {
  const { kind, column } = series.cases;
  if (series.isDerived)
    refuse(
      `"${column}" seems to be a rate or an average, and this needs numbers of people`,
      `Choose another column with ${mention('column')}, or say what it holds: ${mention('counts', 'new')} for cases by day, or ${mention('counts', 'level')} for active cases.`,
    );
  if (kind === 'level' && options.active !== undefined)
    refuse(
      `${mention('active')} makes active cases from new ones, and "${column}" is read as the active cases themselves`,
      `Leave it out, or say what the column holds with ${mention('counts')}.`,
    );
  if (kind !== 'level' && series.period.days > infectiousDays)
    expectPeriod(
      series,
      7,
      `to know who is active for ${countOf(infectiousDays, 'day')}, epochs need`,
      FIT_A_MODEL,
    );
  const [from, to] = windowOf(series, options);
  const { active, cumulative } = activeCases(series, infectiousDays, rule);
  const known = [...active.keys()].filter((i) => i >= from && i <= to && !Number.isNaN(active[i]));
  const opens = known.findIndex((i) => active[i] >= (options.from === undefined ? LEAST_ACTIVE : 1));
  const used = known.slice(Math.max(0, opens));
  if (used.length < LEAST_OBSERVATIONS) {
    const hasGaps = kind === 'new' && series.cases.values.subarray(from, to + 1).some(Number.isNaN);
    const fix = hasGaps
      ? `A missing count leaves them unknown for a whole infectious period. If days without a report had no cases, use ${mention('missing', 'zero')}.`
      : `Use a longer series or window, or lower ${mention('infectiousDays')}.`;
    refuse(
      `the active cases${about(series)} are known on ${countOf(used.length, 'date')}, and a fit needs ${LEAST_OBSERVATIONS}`,
      fix,
    );
  }
  if (!used.some((i) => active[i] >= LEAST_ACTIVE))
    refuse(
      `there are never ${LEAST_ACTIVE} active cases${about(series)} in the window`,
      'A deterministic model says nothing about so few. Estimate Rt instead.',
    );
  const [first, last] = [used[0], used[used.length - 1]];
  const days = Int32Array.from(used, (i) => dayAt(series, i) - dayAt(series, first));
  const lastDay = days[days.length - 1];
  if (lastDay > MOST_DAYS)
    refuse(
      `the window is ${countOf(lastDay, 'day')} long`,
      `Narrow it to ${formatNumber(MOST_DAYS)} with ${mention('from')} and ${mention('to')}.`,
    );
  const problem = {
    days,
    observed: Float64Array.from(used, (i) => active[i]),
    lastDay,
    population: populationOf(series, options.population, last),
    removed: Math.max(0, cumulative[first] - active[first]),
    gamma: 1 / infectiousDays,
    shortestEpoch: Math.max(7, 2 * series.period.days),
  };
  return { problem, origin: dayAt(series, first) };
}

export function startOf(
  series: Series,
  options: EpochsOptions,
  problem: EpochProblem,
  origin: number,
): Start {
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
  const breaks = (options.breaks ?? []).map((when) => dayOf(series, when, 'breaks') - origin);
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
    refuse(
      `${made}, and ${mention('epochs')} is ${epochs}`,
      `Give the dates with ${mention('breaks')}, and leave out ${mention('epochs')}.`,
    );
  if (fixed.length > 0 && fixed.length !== breaks.length + 1)
    refuse(
      `${made}, and ${mention('r0')} has ${countOf(fixed.length, 'value')}`,
      `Give ${mention('breaks')}, and an entry for each epoch, whether held or fitted.`,
    );
  if (fixed.some((value) => value !== undefined && !(value >= 0 && value <= MOST_R0)))
    refuse(`a value of ${mention('r0')} is out of range`, `Give values between 0 and ${MOST_R0}.`);
  if (breaks.length + 5 > problem.days.length)
    refuse(`${made}, too many for ${countOf(problem.days.length, 'observation')}`, 'Give fewer.');
  return { start: new Spline(problem).schedule(breaks), fixed, chosen: 'by hand' };
}

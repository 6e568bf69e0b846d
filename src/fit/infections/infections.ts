/** R and infections by date of infection, from the renewal equation. docs/rt.md describes the method. */
import { countOf, formatNumber } from '../../base/format.ts';
import { mention, type Problem, refuse } from '../../base/problem.ts';
import { dayAt } from '../../data/series/calendar.ts';
import type { Dataset, Series } from '../../data/series/dataset.ts';
import { lagMoments } from '../../math/lags.ts';
import { type Component, latticeMixture, mixtureQuantile, type Objective } from '../../math/laplace.ts';
import { type Interval, sum } from '../../math/statistics.ts';
import { weekdayOf } from '../forecast/weeks.ts';
import { importsOf } from '../imported.ts';
import { incompleteEnd } from '../incomplete.ts';
import { type InfectionsOptions, type MeanAndSd, type Weekday, WEEKDAYS, type When } from '../options.ts';
import { serialChances } from '../rt.ts';
import { about, expectCounts, expectPeriod, FIT_A_MODEL, whenOf } from '../window.ts';
import {
  expectedCount,
  type Hyperparameters,
  infectionsAt,
  rAt,
  type Renewal,
  renewalObjective,
  startOf,
  truncationError,
  weekdayFactors,
} from './renewal.ts';
import { setUp } from './setup.ts';

/** A posterior median with central credible intervals. They take the delays and the generation time as known. */
export interface Credible {
  /** The posterior median. */
  median: number;
  /** The 90% credible interval. */
  ci90: Interval;
  /** The 95% credible interval. */
  ci95: Interval;
}

/** The estimates for those infected on one day. */
export interface InfectionDay {
  /** The date of infection. */
  date: When;
  /** The effective reproduction number. Null with fewer than one case within a generation of the day. */
  r: Credible | null;
  /** Local infections that are, or will be, counted in the file. Null where `r` is. */
  infections: Credible | null;
  /** The share of them that the counts so far can show. Below a half, the estimates mostly continue the trend. */
  observed_share: number;
}

/** R and infections by date of infection. */
export interface InfectionsFit {
  /** The name of the place; empty if the file names none. */
  place: string;
  /** The generation time in days, with the chance of each lag from 0. */
  serial_interval: MeanAndSd & { chances: number[] };
  /** From infection to the date in the file, one after another. */
  delays: MeanAndSd[];
  /** From the date in the file to the report, as it was given. */
  truncation: MeanAndSd | null;
  /** The k of the counts, whose variance is mean + mean² / k. */
  dispersion: number;
  /** The factor of each weekday's counts. Null unless there are two weeks of dated daily counts. */
  weekday_effects: Record<Weekday, number> | null;
  /** In order of time. */
  days: InfectionDay[];
  /** The counts that were fitted, each by its last day, and their means at the posterior mode. */
  curve: { date: When; reported: number; fitted: number }[];
  /** What deserves a second look. The library prints nothing. */
  warnings: Problem[];
}

const PERSISTENCES = [0, 0.6, 0.85, 0.95];
const USUAL = { drift: 0.2, size: 30 };
const LATTICE_STEPS = { drift: 0.5, size: 0.5 };
const FEW_CASES = 12;
const ERRATIC_SIZE = 2;
/** Two prior SDs. */
const NOTABLE_TRUNCATION_ERROR = 0.2;

function hyperparametersAt([drift, persistence, size]: readonly number[]): Hyperparameters {
  return {
    drift: USUAL.drift * Math.exp(LATTICE_STEPS.drift * drift),
    persistence: PERSISTENCES[persistence + 2],
    size: USUAL.size * Math.exp(LATTICE_STEPS.size * size),
  };
}

/** The drift and the size have lognormal priors with SDs of 1 and 2.5, and each persistence is as likely. */
function objectiveAt(model: Renewal, point: readonly number[]): Objective | undefined {
  const [drift, size] = [LATTICE_STEPS.drift * point[0], LATTICE_STEPS.size * point[2]];
  if (!(point[1] + 2 in PERSISTENCES) || Math.abs(drift) > 3 || size < -6 || size > 8) return undefined;
  const objective = renewalObjective(model, hyperparametersAt(point));
  return (x, add) => objective(x, add) + (drift ** 2 + (size / 2.5) ** 2) / 2;
}

const rounded = (value: number): number => Number(value.toPrecision(5));

function credible(mixture: readonly Component[], position: number): Credible {
  const at = (level: number): number => rounded(Math.exp(mixtureQuantile(mixture, position, level)));
  return { median: at(0.5), ci90: [at(0.05), at(0.95)], ci95: [at(0.025), at(0.975)] };
}

export function fitInfections(
  dataset: Dataset,
  series: Series,
  options: InfectionsOptions,
  place?: string,
): InfectionsFit {
  expectCounts(series);
  expectPeriod(series, 7, 'to follow one generation of cases to the next, Rt needs', FIT_A_MODEL);
  const { delays = [], truncation } = options;
  const chances = serialChances(options.serialInterval);
  const imports = importsOf(dataset, series, options.imported, place);
  const asOf = Math.max(...dataset.tables.map(({ days, reports }) => reports?.asOf ?? days[days.length - 1]));
  const { model, origin, shown, warnings } = setUp(series, options, chances, { imports, asOf });
  const mixture = latticeMixture((point) => objectiveAt(model, point), startOf(model), {
    axes: 3,
    summed: 2,
  });
  if (mixture.length === 0)
    refuse(
      `no course of R explains the counts${about(series)}`,
      `Check the delays, or leave out stretches without cases with ${mention('from')} and ${mention('to')}.`,
    );
  const [{ mode, point }] = mixture;
  const serial = lagMoments(chances);
  const exposure = new Float64Array(model.guess.length);
  for (const { from, to } of model.observations)
    exposure.set(model.completeness.subarray(from, to + 1), from);
  const reach = Math.max(3, Math.round(serial.mean));
  const near = (day: number): number => {
    let total = 0;
    for (let other = Math.max(0, day - reach); other <= Math.min(exposure.length - 1, day + reach); other++)
      total += Math.exp(mode[infectionsAt(other)]) + model.imported[other];
    return total;
  };
  const modelled = [...exposure.keys()].slice(shown);
  const days = modelled.map((day): InfectionDay => {
    const hasCases = near(day) >= 1;
    return {
      date: whenOf(series, origin + day),
      r: hasCases ? credible(mixture, rAt(day)) : null,
      infections: hasCases ? credible(mixture, infectionsAt(day)) : null,
      observed_share: Number(
        sum(model.delay.map((share, lag) => share * (exposure[day + lag] ?? 0))).toFixed(3),
      ),
    };
  });
  const sparse = modelled.filter((day) => near(day) < FEW_CASES).length;
  if (sparse > 0)
    warnings.push({
      cause: `${formatNumber(sparse)} of ${countOf(days.length, 'day')}${about(series)} ${sparse === 1 ? 'has' : 'have'} fewer than ${FEW_CASES} infections within ${reach} days, so R there rests on the days around`,
    });
  if (truncation && Math.abs(truncationError(mode)) > NOTABLE_TRUNCATION_ERROR)
    warnings.push({
      cause: `the last counts${about(series)} were reported ${truncationError(mode) > 0 ? 'more slowly' : 'faster'} than ${mention('truncation')} says, so the last estimates are in doubt`,
      fix: 'Check its mean and SD, and that the file ends on the day of its last reports.',
    });
  else if (truncation && leapsAtEnd(days, truncation))
    warnings.push({
      cause: `R${about(series)} leaps in the last days, whose counts ${mention('truncation')} inflates, so those estimates are in doubt`,
      fix: 'Leave it out if the counts are complete, as those by date of report are. If reports are in up to a later day, add a row for that day with the count NA.',
    });
  const counted = dayAt(
    series,
    series.cases.values.findLastIndex((value) => !Number.isNaN(value)),
  );
  if (truncation && !series.reports && options.to === undefined && asOf > counted)
    warnings.push({
      cause: `the counts${about(series)} end on ${whenOf(series, counted)}, and their reports are taken to be in up to ${whenOf(series, asOf)}`,
      fix: 'If they are not, remove the later rows.',
    });
  const { size } = hyperparametersAt(point);
  if (size < ERRATIC_SIZE)
    warnings.push({
      cause: `the counts${about(series)} scatter widely around the fit, as when the days of reporting change, so R is heavily smoothed`,
      fix: `Use weekly counts, or fit a stretch of regular reporting with ${mention('from')}.`,
    });
  const factors = weekdayFactors(mode);
  const factorOf = (name: Weekday): number =>
    factors[factors.findIndex((_, i) => weekdayOf(origin + i) === name)];
  return {
    place: series.place.name,
    serial_interval: { ...serial, chances },
    delays: [...delays],
    truncation: truncation ?? null,
    dispersion: rounded(size),
    weekday_effects: model.hasWeekdays
      ? (Object.fromEntries(WEEKDAYS.map((name) => [name, rounded(factorOf(name))])) as Record<
          Weekday,
          number
        >)
      : null,
    days,
    curve: model.observations
      .filter(({ to }) => to >= shown)
      .map((each) => ({
        date: whenOf(series, origin + each.to),
        reported: each.count,
        fitted: rounded(expectedCount(model, each, mode)),
      })),
    warnings: [...(truncation ? [] : incompleteEnd(series)), ...(imports?.warnings ?? []), ...warnings],
  };
}

/** Whether R more than doubles from its highest in the week before the counts that are incomplete. */
function leapsAtEnd(days: InfectionsFit['days'], { mean, sd }: MeanAndSd): boolean {
  const medians = days.flatMap(({ r }) => r?.median ?? []);
  const incomplete = Math.ceil(mean + 2 * sd) + 7;
  const before = medians.slice(-incomplete - 7, -incomplete);
  return before.length > 0 && medians[medians.length - 1] > 2 * Math.max(1, ...before);
}

/** Beta distributions for the daily transmission and removal rates of an SIR model. */
import { countOf, formatNumber } from '../../base/format.ts';
import { mention, type Problem, refuse } from '../../base/problem.ts';
import type { Counts } from '../../data/series/corrections.ts';
import type { Series } from '../../data/series/dataset.ts';
import { dayAt, labelOfDay } from '../../data/series/calendar.ts';
import { ROLES } from '../../data/series/options.ts';
import { fitBeta } from '../../math/beta-fit.ts';
import { autocorrelation } from '../../math/correlation.ts';
import { betaDensity, betaQuantile } from '../../math/gamma-beta.ts';
import { orNull } from '../describe.ts';
import type { Estimator, RatesOptions, When } from '../options.ts';
import { about, expectCounts, expectPeriod, FIT_A_MODEL, populationOf, whenOf, windowOf } from '../window.ts';

/** A beta distribution fitted to daily rates by maximum likelihood. */
export interface RateLaw {
  /** The first shape parameter. */
  a: number;
  /** The second. */
  b: number;
  /** The standard error of each. */
  se: { a: number; b: number };
  /** The mean rate per day. */
  mean: number;
  /** At the estimate. */
  log_likelihood: number;
  /** The days that were fitted. */
  used: number;
  /** The days left out for a rate outside (0, 1) or a missing count. */
  dropped: number;
  /** Of the rates, from one day to the next. */
  autocorrelation: number;
  /** @internal The rates in rising order, each with the quantile that the distribution expects there. */
  quantiles: [observed: number, expected: number][];
  /** @internal Points on the fitted density. */
  density: [rate: number, density: number][];
}

/** The distributions of the daily rates of one place. */
export interface RateEstimates {
  /** The name of the place; empty if the file names none. */
  place: string;
  /** The number of people. */
  population: number;
  /** The estimator that was used. */
  estimator: Estimator;
  /** The first day used. */
  from: When;
  /** The last day used. */
  to: When;
  /** The rate of transmission. */
  beta: RateLaw;
  /** The rate of removal. */
  gamma: RateLaw;
  /** The ratio of the mean rates. */
  r0: number;
  /** One over the mean rate of removal. */
  infectious_days: number;
  /** The reported state on each day. `new_cases` counts from the first. Null where a count is missing. */
  reported: { date: When; active: number | null; removed: number | null; new_cases: number | null }[];
  /** What deserves a second look. The library prints nothing. */
  warnings: Problem[];
}

const LEAST_DAYS = 10;
const PLAUSIBLE_DAYS = [1, 30];

export function estimateRates(series: Series, options: RatesOptions = {}): RateEstimates {
  expectCounts(series);
  const { estimator = 'default' } = options;
  expectPeriod(
    series,
    1,
    'daily rates need',
    series.period.days === 7 ? 'Fit epochs or Rt, which take weekly counts.' : FIT_A_MODEL,
  );
  if (!series.recovered)
    refuse(
      `there are no counts of the recovered${about(series)}`,
      `Add a file that has them, or name their column with ${mention('recoveredColumn')}. A fit of epochs needs cases only.`,
    );
  const warnings: Problem[] = [];
  const [confirmed, recovered] = [series.cases, series.recovered].map(totalsOf);
  const deaths = series.deaths ? totalsOf(series.deaths) : confirmed.map(() => 0);
  if (!series.deaths)
    warnings.push({
      cause: `there are no counts of deaths${about(series)}, so only the recovered leave the active cases`,
    });
  const active = confirmed.map((total, i) => total - recovered[i] - deaths[i]);
  const [first, last] = usableWindow(series, options, active, warnings);
  warnings.push(...gapWarnings(series, last));
  const population = populationOf(series, options.population, last);
  const days = Array.from({ length: last - first }, (_, i) => first + i + 1);
  const rise = (totals: Float64Array, day: number): number => totals[day] - totals[day - 1];
  const exposed = (day: number): number => (active[day - 1] > 0 ? active[day - 1] : NaN);
  const isPerCapita = estimator === 'per-capita';
  const beta = lawOf(
    'transmission',
    series,
    days.map(
      (day) =>
        rise(confirmed, day) /
        (isPerCapita ? population : exposed(day) * (1 - confirmed[day - 1] / population)),
    ),
  );
  const gamma = lawOf(
    'removal',
    series,
    days.map((day) =>
      isPerCapita
        ? rise(recovered, day) / population
        : (rise(recovered, day) + rise(deaths, day)) / exposed(day),
    ),
  );
  const infectiousDays = 1 / gamma.mean;
  if (isPerCapita) {
    const cause =
      'the per-capita estimator divides daily counts by the whole population, which gives no transmission or recovery rate';
    warnings.push({ cause, fix: 'Use it only to repeat work that did the same.' });
  }
  if (infectiousDays < PLAUSIBLE_DAYS[0] || infectiousDays > PLAUSIBLE_DAYS[1]) {
    const cause = `the removal rate${about(series)} means ${formatNumber(infectiousDays, 2)} days of illness, which is implausible for an acute infection`;
    warnings.push({
      cause,
      fix: 'Recoveries are often reported late or never, which inflates the active cases and shrinks both rates.',
    });
  }
  const alike = Math.max(beta.autocorrelation, gamma.autocorrelation);
  if (alike > Math.max(0.3, 2 / Math.sqrt(days.length))) {
    const cause = `successive daily rates${about(series)} are alike (autocorrelation ${formatNumber(alike, 2)}), and the model draws them independently`;
    warnings.push({ cause, fix: 'The standard errors and the simulated range are too narrow.' });
  }
  const when = (index: number): When => whenOf(series, dayAt(series, index));
  return {
    place: series.place.name,
    population,
    estimator,
    from: when(first),
    to: when(last),
    beta,
    gamma,
    r0: beta.mean / gamma.mean,
    infectious_days: infectiousDays,
    reported: [first, ...days].map((day) => ({
      date: when(day),
      active: orNull(active[day]),
      removed: orNull(recovered[day] + deaths[day]),
      new_cases: orNull(confirmed[day] - confirmed[first]),
    })),
    warnings,
  };
}

/** Totals before corrections, as the rates come from raw differences. */
function totalsOf({ raw, opening, irregularities }: Counts): Float64Array {
  const opened = irregularities.find(({ kind }) => kind === 'opening');
  let total = opened?.size ?? opening;
  return raw.map((value, index) =>
    Number.isNaN(value) ? (index === opened?.index ? total : NaN) : (total += value),
  );
}

/** A running total makes up for a missing report, and new counts never do. */
function gapWarnings(series: Series, last: number): Problem[] {
  return ROLES.flatMap((role) => {
    if (series[role]?.kind !== 'new') return [];
    const { raw, column } = series[role];
    const opens = raw.findIndex((count) => !Number.isNaN(count));
    const missing = raw.subarray(opens, last + 1).filter(Number.isNaN).length;
    if (missing === 0) return [];
    return {
      cause: `"${column}"${about(series)} has no count on ${countOf(missing, 'day')}, which the active cases take as none from then on`,
      fix: `If that is right, use ${mention('missing', 'zero')}. Otherwise use cumulative counts.`,
    };
  });
}

/** From the first day with active cases, and up to any reset. */
function usableWindow(
  series: Series,
  options: RatesOptions,
  active: Float64Array,
  warnings: Problem[],
): [number, number] {
  const [asked, end] = windowOf(series, options);
  let last = end;
  const label = (index: number): string => labelOfDay(dayAt(series, index), series.dated);
  const [reset] = ROLES.flatMap((role) =>
    (series[role]?.irregularities ?? []).map((each) => ({ role, ...each })),
  )
    .filter(
      ({ kind, index }) => kind === 'reset' && index <= end && (index > asked || Number.isNaN(active[asked])),
    )
    .sort((a, b) => a.index - b.index);
  if (reset) {
    const cause = `the count of ${reset.role}${about(series)} resets from ${formatNumber(-reset.size)} on ${label(reset.index)}`;
    if (reset.index - asked <= LEAST_DAYS)
      refuse(
        cause,
        `Choose a window of more than ${LEAST_DAYS} days that ends by ${label(reset.index - 1)}.`,
      );
    last = reset.index - 1;
    warnings.push({ cause: `${cause}, so the window was cut to end on ${label(last)}` });
  }
  const first = active.findIndex((count, index) => index >= asked && count >= 1);
  while (last > first && Number.isNaN(active[last])) last--;
  if (first < 0 || first >= last)
    refuse(
      `there are no active cases${about(series)} in the window`,
      `Check ${mention('from')} and ${mention('to')}, and that the recovered are reported then.`,
    );
  return [first, last];
}

function lawOf(name: string, series: Series, daily: readonly number[]): RateLaw {
  const kept = Float64Array.from(daily, (rate) => (rate > 0 && rate < 1 ? rate : NaN));
  const rates = kept.filter((rate) => !Number.isNaN(rate)).sort();
  if (rates.length < LEAST_DAYS)
    refuse(
      `only ${countOf(rates.length, 'day')}${about(series)} gave a ${name} rate between 0 and 1`,
      `Choose a window with at least ${LEAST_DAYS}.`,
    );
  const { a, b, errors, logLikelihood } =
    fitBeta(rates) ??
    refuse(
      `the ${name} rate${about(series)} does not vary, so no Beta law fits it`,
      'For constant rates, fit the parameters of a scenario.',
    );
  const widest = 1.02 * rates[rates.length - 1];
  return {
    a,
    b,
    se: errors,
    mean: a / (a + b),
    log_likelihood: logLikelihood,
    used: rates.length,
    dropped: daily.length - rates.length,
    autocorrelation: autocorrelation(kept),
    quantiles: Array.from(rates, (rate, i) => [rate, betaQuantile((i + 0.5) / rates.length, a, b)]),
    density: Array.from({ length: 200 }, (_, i) => Math.min(widest, 1) * ((i + 0.5) / 200)).map((rate) => [
      rate,
      betaDensity(rate, a, b),
    ]),
  };
}

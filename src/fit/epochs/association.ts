/** How a covariate moves with the fitted R0. This measures association, and says nothing about cause. */
import { parseDate, formatDate } from '../../base/dates.ts';
import { mention, refuse } from '../../base/problem.ts';
import type { Covariate } from '../../data/series/covariates.ts';
import type { Series } from '../../data/series/dataset.ts';
import type { Points } from '../../data/series/variables.ts';
import { correlate } from '../../math/correlation.ts';
import type { Interval } from '../../math/statistics.ts';
import { about } from '../window.ts';
import type { EpochsFit } from './epochs.ts';

export interface LaggedCorrelation {
  /** How long before R0 the covariate is taken. Negative where it is taken after. */
  lag_days: number;
  r: number;
  ci95: Interval;
  weeks: number;
  /** The number of independent weeks that would tell as much. */
  effective_weeks: number;
}

export interface Association {
  name: string;
  /** Weekly means over the fitted days, each dated by its middle. */
  weekly: { date: string; value: number | null; r0: number }[];
  /** Leaves out the lags at which there are too few weeks, or either side is constant. */
  lags: LaggedCorrelation[];
}

const LAG_WEEKS = [-4, -3, -2, -1, 0, 1, 2, 3, 4];
const LEAST_WEEKS = 8;

export function associate({ curve }: EpochsFit, name: string, points: Points): Association {
  const origin = parseDate(String(curve[0].date)) ?? NaN;
  const weekly = (valueOn: (day: number) => number | undefined): Float64Array =>
    Float64Array.from({ length: Math.floor(curve.length / 7) }, (_, week) => {
      const values = Array.from({ length: 7 }, (__, i) => valueOn(7 * week + i)).filter(
        (value) => value !== undefined,
      );
      return values.reduce((total, value) => total + value, 0) / values.length;
    });
  const r0s = weekly((day) => curve[day].r0);
  const covariate = (lagDays: number): Float64Array => weekly((day) => points.get(origin + day - lagDays));
  const lags = LAG_WEEKS.flatMap((lag): LaggedCorrelation[] => {
    const found = correlate(r0s, covariate(7 * lag));
    if (!found || found.pairs < LEAST_WEEKS) return [];
    return [
      {
        lag_days: 7 * lag,
        r: found.r,
        ci95: found.ci95,
        weeks: found.pairs,
        effective_weeks: found.effectivePairs,
      },
    ];
  });
  return {
    name,
    weekly: Array.from(covariate(0), (value, week) => ({
      date: formatDate(origin + 7 * week + 3),
      value: Number.isNaN(value) ? null : value,
      r0: r0s[week],
    })),
    lags,
  };
}

export interface EpochsWithCovariates extends EpochsFit {
  covariates: Association[];
}

export function withCovariates(
  series: Series,
  fit: EpochsFit,
  covariates: readonly Covariate[],
): EpochsWithCovariates {
  if (covariates.length > 0 && !series.dated)
    refuse('covariates need a case series with dates', `Date its first row with ${mention('start')}.`);
  const warnings = [...fit.warnings];
  const associations = covariates.flatMap(({ name, pointsAt }) => {
    const points = pointsAt(series.place);
    const association = points && associate(fit, name, points);
    if (association?.weekly.some(({ value }) => value !== null)) return [association];
    const cause = `the covariate "${name}" has no values${about(series)}${points ? ' within the fitted days' : ''}`;
    warnings.push({
      cause,
      fix: points ? undefined : 'Places are matched by name, postal code, FIPS code or ISO code.',
    });
    return [];
  });
  return { ...fit, covariates: associations, warnings };
}

/** What a fit of a scenario's parameters gives, and the reasons to doubt it. */
import { formatNumber, listOf } from '../../base/format.ts';
import { mention, type Problem } from '../../base/problem.ts';
import { autocorrelation } from '../../math/correlation.ts';
import { dot } from '../../math/normal-equations.ts';
import type { Interval } from '../../math/statistics.ts';
import type { Likelihood, ObservedColumn, When } from '../options.ts';
import type { Estimate } from './estimate.ts';
import { MOST_DISPERSION } from './likelihood.ts';

/** What the data say of one parameter. */
export interface FittedParameter {
  /** The best value. */
  estimate: number;
  /** Null if the data do not determine the parameter. */
  ci95: Interval | null;
  /** The value in the scenario, from which the search began. */
  start: number;
  /** The estimate is at an end of its range. */
  at_bound: boolean;
}

/** A scenario's parameters, fitted to observations. */
export interface ModelFit {
  /** The scenario's title. */
  title: string;
  /** The name of the place; empty if the file names none. */
  place: string;
  /** The likelihood that was used. */
  likelihood: Likelihood;
  /** By the name of each free parameter. */
  parameters: Record<string, FittedParameter>;
  /** Between the estimates, in the order of `parameters`. */
  correlations: number[][];
  /** Of the differences between observed and fitted values. */
  sum_of_squares: number;
  /** At the estimates. */
  log_likelihood: number;
  /** The negative binomial's k. */
  dispersion: number | null;
  /** At the estimates; null for a model that has none. */
  r0: number | null;
  /** How dates were turned into the scenario's days. */
  alignment: string;
  /** For each target, its observations with the fitted values and their 95% band. */
  curves: (ObservedColumn & {
    points: { date: When; observed: number; fitted: number; ci95: Interval; residual: number }[];
  })[];
  /** The scenario file, with the estimates in place. */
  scenario: string;
  /** What deserves a second look. The library prints nothing. */
  warnings: Problem[];
}

const ENTANGLED = 0.995;

export function doubtsAbout(
  { parameters, correlations, curves, likelihood, dispersion }: ModelFit,
  { converged, residuals }: Estimate,
): Problem[] {
  const names = Object.keys(parameters);
  const warnings: Problem[] = [];
  const entangled = names.filter((_, i) =>
    correlations[i].some((value, j) => i !== j && Math.abs(value) > ENTANGLED),
  );
  const loose = names.filter((name) => !parameters[name].ci95 && !entangled.includes(name));
  const bound = names.filter((name) => parameters[name].at_bound);
  const narrow = `Fix one of them and leave it out of ${mention('free')}, or observe more of the model.`;
  if (entangled.length > 0)
    warnings.push({
      cause: `the data cannot tell ${listOf(entangled)} apart: a change in one is made up for by another`,
      fix: narrow,
    });
  if (loose.length > 0)
    warnings.push({
      cause: `the data do not determine ${listOf(loose)}`,
      fix:
        loose.length > 1
          ? narrow
          : `Leave it out of ${mention('free')}, or observe something that it affects.`,
    });
  if (bound.length > 0)
    warnings.push({
      cause: `${listOf(bound)} ended at the edge of the range searched`,
      fix: `Widen the range in ${mention('free')}, or check the model. The intervals do not hold there.`,
    });
  if (!converged)
    warnings.push({
      cause: 'the fit was still improving when it stopped',
      fix: 'Run it again from the scenario it wrote, or fit fewer parameters.',
    });
  const spread = dot(residuals, residuals) / (residuals.length - names.length);
  if (likelihood === 'poisson' && spread > 1 + 3 * Math.sqrt(2 / (residuals.length - names.length)))
    warnings.push({
      cause: `the counts vary ${formatNumber(spread, 2)} times as much as a Poisson law allows, so the intervals are too narrow`,
      fix: `Use ${mention('likelihood', 'negative-binomial')}.`,
    });
  if (dispersion !== null && dispersion >= MOST_DISPERSION)
    warnings.push({
      cause: 'the counts vary no more than a Poisson law allows, so the dispersion is at its limit',
    });
  for (const { column, points } of curves) {
    const alike = autocorrelation(Float64Array.from(points, ({ residual }) => residual));
    if (alike > Math.max(0.3, 2 / Math.sqrt(points.length)))
      warnings.push({
        cause: `successive residuals of "${column}" are alike (autocorrelation ${formatNumber(alike, 2)}), so the intervals are too narrow`,
        fix: 'The model may lack something that the data show.',
      });
  }
  return warnings;
}

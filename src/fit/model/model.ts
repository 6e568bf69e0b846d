/** The free parameters of any count model, against observed compartments or flows. */
import { countOf, listOf } from '../../base/format.ts';
import { LIMITS } from '../../base/limits.ts';
import { mention, type Problem, refuse } from '../../base/problem.ts';
import type { Dataset, Series } from '../../data/series/dataset.ts';
import type { Plan } from '../../ensemble/planning/plan.ts';
import { dot } from '../../math/normal-equations.ts';
import type { Simulation } from '../../ensemble/simulation/simulation.ts';
import type { Definition } from '../../scenario/schema/scenario.ts';
import { relocated } from '../../ensemble/planning/relocate.ts';
import { orNull } from '../describe.ts';
import type { ModelOptions, ObservedColumn } from '../options.ts';
import { rounded, scenarioText, Solver } from '../simulate.ts';
import { estimate } from './estimate.ts';
import { type Free, freeParameters } from './free.ts';
import { countLogLikelihood } from './likelihood.ts';
import { expectedValues, observe, seriesFor } from './observations.ts';
import { doubtsAbout, type FittedParameter, type ModelFit } from './result.ts';
import { evidentTargets } from './targets.ts';

const RESTARTS = 7;
/** A model that costs more than this, in the units of a plan's effort, is fitted from the user's guess alone. */
const MOST_EFFORT_RESTARTED = 2e5;
/** On the scale of the search: an interval that reaches 50 times the estimate says nothing. */
const WIDEST_MARGIN = 4;

/** The scenario of a plan, as it will be written with its estimates. */
function definitionToFit({ cases }: Plan, population?: number): Definition {
  if (cases.length > 1)
    refuse(
      `the scenario has ${cases.length} cases, and a fit needs one`,
      `Choose with ${mention('cases')}, such as "${cases[0].name}".`,
    );
  // Draws would replace the estimates in the written scenario.
  const definition = { ...cases[0].definition, draws: undefined, histories: undefined };
  const { population: spec } = definition;
  if (spec.type === 'network')
    refuse(
      'a network has no deterministic solution to fit',
      'Calibrate it, with priors and a "calibrate" key. Or fit with a mixed population, and then swap the network in.',
    );
  if (population === undefined) return definition;
  if (spec.type !== 'mixed' && spec.type !== 'grid')
    refuse(`${mention('population')} cannot replace the sizes of ${spec.type}`, 'Set them in the scenario.');
  return { ...definition, population: { ...spec, size: population } };
}

function simulationOf(plan: Plan): Simulation {
  return plan.cases[0].draft.locating(() =>
    new Solver(plan.inputs).compile(deterministic(definitionToFit(plan))),
  );
}

/** What `fitPlan` observes if it is not told. */
export function targetsToFit(plan: Plan, dataset: Dataset): readonly ObservedColumn[] {
  return evidentTargets(simulationOf(plan).experiment.model, dataset).targets;
}

export function seriesObserved(plan: Plan, dataset: Dataset, target: ObservedColumn, place?: string): Series {
  return seriesFor(simulationOf(plan), dataset, target, place);
}

export function fitPlan(plan: Plan, dataset: Dataset, options: ModelOptions = {}): ModelFit {
  const { likelihood = 'least-squares' } = options;
  const written = definitionToFit(plan, options.population);
  const { draft } = plan.cases[0];
  const solver = new Solver(plan.inputs);
  const first = draft.locating(() => solver.compile(deterministic(written)));
  const free = freeParameters(written, first, options.free);
  const given = options.observe
    ? { targets: options.observe, warnings: [] }
    : evidentTargets(first.experiment.model, dataset);
  const { observed, alignment, start, warnings } = observe(written, first, dataset, given.targets, options);
  const points = observed.flatMap((each) => each.points);
  const values = Float64Array.from(points, ({ value }) => value);
  if (points.length <= free.length + 1)
    refuse(
      `${countOf(points.length, 'value')} cannot determine ${countOf(free.length, 'parameter')}`,
      `Use more data, or name fewer parameters with ${mention('free')}.`,
    );
  const negative = points.find(({ value }) => value < 0);
  if (negative && likelihood !== 'least-squares')
    refuse(
      `the value on ${negative.date} is negative, and ${likelihood} is for counts`,
      'Use least-squares.',
    );
  const days = points.reduce((last, { day }) => Math.max(last, day), 1);
  if (days > LIMITS.days) refuse(`the data end ${countOf(days, 'day')} after day 0`, 'Check run.start.');
  const expectedAt = draft.locating(() =>
    solver.functionOf(
      deterministic(written, days),
      free.map(({ name }) => name),
      (simulation) => expectedValues(simulation, observed),
    ),
  );
  const predict = (point: Float64Array): Float64Array =>
    expectedAt(free.map(({ valueAt }, i) => valueAt(point[i])));
  if (!draft.locating(() => predict(new Float64Array(free.length))).every(Number.isFinite))
    refuse(
      'what is observed is not a number at the starting values',
      `Look for a division by zero in ${mention('observe')}.`,
    );
  const restarts =
    (first.simulator.effort * days) / first.experiment.days > MOST_EFFORT_RESTARTED ? 0 : RESTARTS;
  const found = estimate(
    { observed: values, predict, limits: free.map(({ limits }) => limits), restarts },
    likelihood,
  );
  const { point, means, covariance, factor, dispersion } = found;
  const misses = values.map((value, i) => value - means[i]);
  const squares = dot(misses, misses);
  const estimates = free.map(({ name, valueAt }, i) => [name, rounded(valueAt(point[i]))] as const);
  const fitted = { ...written, parameters: { ...written.parameters, ...Object.fromEntries(estimates) } };
  let at = 0;
  const fit: ModelFit = {
    title: plan.explanation.title,
    place: observed[0].series.place.name,
    likelihood,
    parameters: Object.fromEntries(
      free.map((each, i) => [each.name, parameterOf(each, point[i], factor * Math.sqrt(covariance[i][i]))]),
    ),
    correlations: covariance.map((row, i) =>
      Array.from(row, (value, j) =>
        i === j ? 1 : value / Math.sqrt(covariance[i][i] * covariance[j][j]) || 0,
      ),
    ),
    sum_of_squares: squares,
    log_likelihood:
      likelihood === 'least-squares'
        ? (-values.length / 2) * (Math.log((2 * Math.PI * squares) / values.length) + 1)
        : countLogLikelihood(values, means, dispersion),
    dispersion: orNull(dispersion),
    r0: orNull(solver.compile(deterministic(fitted, days)).simulator.r0() ?? NaN),
    alignment,
    curves: observed.map(({ observes, column, points: own }) => ({
      observes,
      column,
      points: own.map(({ date, value }) => {
        const i = at++;
        const margin = factor * found.errors[i];
        return {
          date,
          observed: value,
          fitted: means[i],
          ci95: [Math.max(Math.min(0, means[i]), means[i] - margin), means[i] + margin],
          residual: found.residuals[i],
        };
      }),
    })),
    scenario: scenarioText('model', `The estimates are ${listOf(free.map(({ name }) => name))}.`, {
      version: 1,
      ...(relocated(fitted, plan, options.locate) as Definition),
      ...(typeof draft.data.model === 'string' && { model: draft.data.model }),
      run: { ...fitted.run, ...(start && { start }), ...(days > first.experiment.days && { days }) },
    }),
    warnings,
  };
  return {
    ...fit,
    warnings: [...given.warnings, ...warnings, ...heldFixed(written), ...doubtsAbout(fit, found)],
  };
}

function heldFixed({ parameters = {} }: Definition): Problem[] {
  const names = Object.keys(parameters).filter((name) => {
    const spec = parameters[name];
    return typeof spec === 'object' && ('distribution' in spec || 'random_walk' in spec);
  });
  if (names.length === 0) return [];
  const cause = `${listOf(names)} ${names.length > 1 ? 'are' : 'is'} drawn at random, and held at the mean or the first value here, so the intervals leave that uncertainty out`;
  return [{ cause, fix: 'To use a distribution as a prior, run "epiloom calibrate".' }];
}

/** The scenario on a deterministic engine, without what only a report would need. */
function deterministic(definition: Definition, days = definition.run.days): Definition {
  const { engine, step, tolerance, start, seed } = definition.run;
  const run = engine === 'euler' ? { engine, step } : { engine: 'ode' as const, tolerance };
  return { ...definition, calibrate: undefined, metrics: {}, run: { ...run, start, seed, days } };
}

function parameterOf(
  { start, valueAt, limits: [low, high] }: Free,
  position: number,
  margin: number,
): FittedParameter {
  return {
    estimate: valueAt(position),
    ci95: margin <= WIDEST_MARGIN ? [valueAt(position - margin), valueAt(position + margin)] : null,
    start,
    at_bound: position <= low || position >= high,
  };
}

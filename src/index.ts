/** The library, for browsers and Node alike. `epiloom/node` adds files and threads, and `epiloom/fit` case data. */
import * as z from 'zod';
import { expectArgument, fileContent, recordOf } from './base/arguments.ts';
import { CALIBRATION_OPTIONS, type CalibrationOptions } from './calibrate/library.ts';
import type { Calibration, LikelihoodEstimate } from './calibrate/result.ts';
import { expectResult, expectScenario, RUN_OPTIONS } from './ensemble/planning/arguments.ts';
import { onThisThread, type RunOptions, runPlan } from './ensemble/ensemble.ts';
import { memoryHost } from './ensemble/planning/host.ts';
import { planRequest, type ScenarioOptions } from './ensemble/planning/request.ts';
import { explain, type Plan, planScenario } from './ensemble/planning/plan.ts';
import type { Explanation, Result } from './ensemble/result.ts';
import type { Scenario } from './scenario/schema/published.ts';
import { scenarioJsonSchema } from './scenario/schema/scenario.ts';
import { designOf } from './sensitivity/design.ts';
import { poolOfThisThread } from './sensitivity/evaluate.ts';
import { SENSITIVITY_OPTIONS } from './sensitivity/options.ts';
import type { Sensitivity } from './sensitivity/result.ts';
import { analyseSensitivity } from './sensitivity/sensitivity.ts';

export { InputError, type Place, type Problem } from './base/problem.ts';
export type { CalibrationMethod, CalibrationProgress } from './calibrate/options.ts';
export type {
  Calibration,
  LikelihoodEstimate,
  PosteriorSummary,
  SamplerSummary,
} from './calibrate/result.ts';
export type { Progress } from './ensemble/ensemble.ts';
export type {
  CaseDescription,
  CaseResult,
  DailySeries,
  Differences,
  Explanation,
  InterventionSummary,
  MetricSummary,
  Outbreaks,
  Provenance,
  Result,
  Shares,
  StrataResult,
  TransitionDescription,
  Transmission,
  TreeRow,
} from './ensemble/result.ts';
export type { Theory } from './analysis/theory.ts';
export type { Decision, Economics, EconomicsSettings, Strategy } from './ensemble/economics/result.ts';
export type { Estimate, Interval } from './math/statistics.ts';
export type { Influence, Influences, Sensitivity, SensitivityCase } from './sensitivity/result.ts';
export { type Scenario, scenarioJsonSchema };

/** Changes to a scenario, its files, and ways to watch and stop its run. */
export interface Options extends ScenarioOptions, RunOptions {
  /** The content of each file that the scenario names. */
  files?: Record<string, string | Uint8Array>;
}

const runOptions = z.strictObject({ ...RUN_OPTIONS, files: recordOf(fileContent).optional() });

function planOf(scenario: Scenario | string, options: Options): Promise<Plan> {
  expectScenario(scenario);
  expectArgument(runOptions, options, 'options');
  options.signal?.throwIfAborted();
  return planScenario(planRequest(scenario, options), memoryHost(options.files));
}

/** Runs every case of a scenario, given as an object or as YAML or JSON text, on the calling thread. */
export async function run(scenario: Scenario | string, options: Options = {}): Promise<Result> {
  const plan = await planOf(scenario, options);
  return runPlan(plan, onThisThread(plan), options);
}

/** Checks a scenario and explains it, without running it. It takes the options that its run will have. */
export async function check(scenario: Scenario | string, options: Options = {}): Promise<Explanation> {
  return explain(await planOf(scenario, options));
}

/** Finds which of the drawn parameters each metric depends on. `replicates` is the number of base samples. */
export async function sensitivity(scenario: Scenario | string, options: Options = {}): Promise<Sensitivity> {
  expectArgument(runOptions.extend(SENSITIVITY_OPTIONS), options, 'options');
  const plan = await planOf(scenario, { ...options, replicates: undefined });
  return analyseSensitivity(plan, designOf(plan, options.replicates), poolOfThisThread(plan.inputs), options);
}

/** The report on a result as `run` or `runFile` gave it: one HTML page that works offline. */
export async function report(result: Result): Promise<string> {
  expectResult(result);
  return (await import('./report/run/pictures.ts')).picturesOf(result).report;
}

/** Changes to a scenario, its files, and how to sample its posterior. */
export interface CalibrateOptions extends CalibrationOptions, Pick<Options, 'files'> {}

/** Changes to a scenario, its files, and how to estimate its likelihood. */
export interface LikelihoodOptions extends Omit<CalibrateOptions, 'method' | 'draws' | 'chains'> {
  /** Runs of the particle filter. Default: 10, or 1 if nothing is random. */
  replicates?: number;
}

const calibrateOptions = z.strictObject({ ...CALIBRATION_OPTIONS, files: runOptions.shape.files });
const likelihoodOptions = calibrateOptions
  .omit({ method: true, draws: true, chains: true })
  .extend({ replicates: z.number().int().min(1, 'at least 1').max(1e5, 'at most 100,000').optional() });

/** Estimates each parameter that has a distribution from the data of the scenario's `calibrate` section, on the calling thread. */
export async function calibrate(
  scenario: Scenario | string,
  options: CalibrateOptions = {},
): Promise<Calibration> {
  expectArgument(calibrateOptions, options, 'options');
  const { set, seed, cases, files, signal } = options;
  const plan = await planOf(scenario, { set, seed, cases, files, signal });
  return (await import('./calibrate/calibrate.ts')).calibratePlan(plan, options);
}

/** The log-likelihood of the data of the scenario's `calibrate` section, at fixed values and the means of priors. */
export async function logLikelihood(
  scenario: Scenario | string,
  options: LikelihoodOptions = {},
): Promise<LikelihoodEstimate> {
  expectArgument(likelihoodOptions, options, 'options');
  const { set, seed, cases, files, signal } = options;
  const plan = await planOf(scenario, { set, seed, cases, files, signal });
  return (await import('./calibrate/calibrate.ts')).evaluatePlan(plan, options);
}

/** The report on a calibration as `calibrate` or `calibrateFile` gave it: one HTML page that works offline. */
export async function calibrationReport(calibration: Calibration): Promise<string> {
  const isWhole = (value: unknown): boolean =>
    Object.values((value as Partial<Calibration> | undefined)?.values ?? [0]).every((draws) =>
      ArrayBuffer.isView(draws),
    );
  expectArgument(
    z.custom(isWhole, 'the result of a calibration itself, not a copy made through JSON'),
    calibration,
    'the calibration',
  );
  return (await import('./report/calibrate/page.ts')).calibrationPage(calibration);
}

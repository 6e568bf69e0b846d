/** The library for Node: scenario files, worker threads and result folders. */
import * as z from 'zod';
import { expectArgument } from '../base/arguments.ts';
import { CALIBRATION_OPTIONS, type CalibrationOptions } from '../calibrate/library.ts';
import type { Calibration } from '../calibrate/result.ts';
import { expectResult, RUN_OPTIONS } from '../ensemble/planning/arguments.ts';
import type { RunOptions } from '../ensemble/ensemble.ts';
import type { ScenarioOptions } from '../ensemble/planning/request.ts';
import { explain, type Plan } from '../ensemble/planning/plan.ts';
import type { Explanation, Result } from '../ensemble/result.ts';
import { SENSITIVITY_OPTIONS } from '../sensitivity/options.ts';
import type { Sensitivity } from '../sensitivity/result.ts';
import { planFile } from './plan-file.ts';
import { checkDestination } from './results/folder.ts';
import { resultDestination, saveResult } from './results/run-results.ts';
import { sensitivityOnThreads } from './threads/sensitivity-pool.ts';
import { runOnThreads, threadsFor } from './threads/threads.ts';

/** Changes to a scenario, and how to run it. */
export interface FileOptions extends ScenarioOptions, RunOptions {
  /** Worker threads. Default: all cores, as far as memory allows. The result is the same for any number. */
  threads?: number;
}

/** The options of `writeResults`. */
export interface WriteOptions {
  /** Replace results that are already in the folder. Other files there are left alone. */
  force?: boolean;
}

const aPath = z.string('a path, as a string').min(1);
const fileOptions = z.strictObject({ ...RUN_OPTIONS, threads: z.number().optional() });
const writeOptions = z.strictObject({ force: z.boolean().optional() });

async function prepare(path: string, options: FileOptions): Promise<{ plan: Plan; threads: number }> {
  expectArgument(aPath, path, 'the path');
  expectArgument(fileOptions, options, 'options');
  options.signal?.throwIfAborted();
  const plan = await planFile(path, options);
  return { plan, threads: threadsFor(plan, options.threads) };
}

/** Runs every case of a scenario file on worker threads. */
export async function runFile(path: string, options: FileOptions = {}): Promise<Result> {
  const { plan, threads } = await prepare(path, options);
  return runOnThreads(plan, threads, options);
}

/** Checks a scenario file and explains it, without running it. It takes the options that its run will have. */
export async function checkFile(path: string, options: FileOptions = {}): Promise<Explanation> {
  return explain((await prepare(path, options)).plan);
}

/** Finds which of the drawn parameters each metric depends on, on worker threads. `replicates` is the number of base samples. */
export async function sensitivityFile(path: string, options: FileOptions = {}): Promise<Sensitivity> {
  expectArgument(fileOptions.extend(SENSITIVITY_OPTIONS), options, 'options');
  const { plan } = await prepare(path, { ...options, replicates: undefined });
  return sensitivityOnThreads(plan, options);
}

/** Writes the files that `epiloom run` writes, and returns their folder. Earlier results need `force`. */
export async function writeResults(
  result: Result,
  folder: string,
  options: WriteOptions = {},
): Promise<string> {
  expectResult(result);
  expectArgument(aPath, folder, 'the folder');
  expectArgument(writeOptions, options, 'options');
  const destination = resultDestination(folder, options.force ?? false);
  checkDestination(destination);
  return saveResult(result, destination);
}

/** Changes to a scenario, and how to sample its posterior. */
export interface CalibrateFileOptions extends CalibrationOptions, Pick<FileOptions, 'threads'> {}

/** Calibrates a scenario file on worker threads. The scenario that it gives names its files as the file does. */
export async function calibrateFile(path: string, options: CalibrateFileOptions = {}): Promise<Calibration> {
  expectArgument(
    z.strictObject({ ...CALIBRATION_OPTIONS, threads: fileOptions.shape.threads }),
    options,
    'options',
  );
  const { set, seed, cases, signal } = options;
  const { plan } = await prepare(path, { set, seed, cases, signal });
  const [{ calibrateQuestion }, { questionOf }, { withJobRunner }] = await Promise.all([
    import('../calibrate/calibrate.ts'),
    import('../calibrate/question.ts'),
    import('./threads/calibrate-pool.ts'),
  ]);
  const question = questionOf(plan, options);
  return withJobRunner(question, options, (runner) => calibrateQuestion(question, { ...options, runner }));
}

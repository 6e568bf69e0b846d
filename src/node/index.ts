/** The library for Node: scenario files, worker threads and result folders. */
import type { RunOptions } from '../ensemble/ensemble.ts';
import type { ScenarioOptions } from '../ensemble/order.ts';
import type { Explanation, Result } from '../ensemble/result.ts';
import { checkDestination } from './results/folder.ts';
import { planFile } from './plan-file.ts';
import { resultDestination, saveResult } from './results/run-results.ts';
import { runOnThreads, threadsFor } from './threads/threads.ts';
import { explain } from '../ensemble/plan.ts';

/** Changes to a scenario, and how to run it. */
export interface FileOptions extends ScenarioOptions, RunOptions {
  /** Worker threads. Default: all cores, as far as memory allows. The result is the same for any number. */
  threads?: number;
}

/** Runs every case of a scenario file on worker threads. */
export async function runFile(path: string, options: FileOptions = {}): Promise<Result> {
  const plan = await planFile(path, options);
  return runOnThreads(plan, threadsFor(plan, options.threads), options);
}

/** Checks a scenario file and explains it, without running it. */
export async function checkFile(path: string, options: ScenarioOptions = {}): Promise<Explanation> {
  return explain(await planFile(path, options));
}

/** Writes the files that `epiloom run` writes, and returns their folder. Earlier results need `overwrite`. */
export async function writeResults(
  result: Result,
  folder: string,
  { overwrite = false }: { overwrite?: boolean } = {},
): Promise<string> {
  const destination = resultDestination(folder, overwrite);
  checkDestination(destination);
  return saveResult(result, destination);
}

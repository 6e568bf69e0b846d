/** What the library's calibrations have in common, with and without threads. */
import * as z from 'zod';
import type { Shape } from '../base/arguments.ts';
import { RUN_OPTIONS } from '../ensemble/planning/arguments.ts';
import type { ScenarioOptions } from '../ensemble/planning/request.ts';
import { type CalibrationProgress, SAMPLING_OPTIONS, type SamplingOptions } from './options.ts';

/** Changes to a scenario, how to sample its posterior, and ways to watch and stop that. */
export interface CalibrationOptions extends SamplingOptions, Omit<ScenarioOptions, 'replicates'> {
  /** Called as each stage begins, and as its parts finish. */
  onProgress?: (progress: CalibrationProgress) => void;
  /** Aborting makes the calibration reject with the signal's reason. */
  signal?: AbortSignal;
}

const { set, seed, cases, signal } = RUN_OPTIONS;

export const CALIBRATION_OPTIONS: Shape<CalibrationOptions> = {
  ...SAMPLING_OPTIONS,
  set,
  seed,
  cases,
  signal,
  onProgress: z.custom<() => void>((value) => typeof value === 'function', 'a function').optional(),
};

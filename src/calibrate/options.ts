import * as z from 'zod';
import type { Shape } from '../base/arguments.ts';
import { option } from '../base/options.ts';

/** `nuts` needs a deterministic model, and `particle` a counted population. `abc` takes any. */
export type CalibrationMethod = 'nuts' | 'particle' | 'abc';

/** How far a calibration has come. How many stages it needs is not known ahead. */
export interface CalibrationProgress {
  /** In words, such as "warming up". */
  stage: string;
  /** The finished parts of this stage. */
  done: number;
  /** All its parts. */
  total: number;
}

/** How to sample the posterior. */
export interface SamplingOptions {
  /** Default: `abc` on a network or a grid, `particle` if anything else is random, and otherwise `nuts`. */
  method?: CalibrationMethod;
  /** The particles of the filter. Default: chosen during the warm-up. */
  particles?: number;
  /** The draws to keep from each chain, at least. Default: 1,000 for `nuts`, and otherwise 500. */
  draws?: number;
  /** Default: 4. `abc` has one. */
  chains?: number;
}

const whole = (least: number, most: number): z.ZodNumber => {
  const wanted = `a whole number from ${least} to ${most}`;
  return z.number(wanted).int(wanted).min(least, wanted).max(most, wanted);
};

export const SAMPLING_OPTIONS: Shape<SamplingOptions> = {
  method: option(z.enum(['nuts', 'particle', 'abc']), '<name>', 'how to sample', {
    usual: 'by the engine and the population',
  }),
  particles: option(whole(1, 1e7), '<n>', 'particles of the filter', { usual: 'chosen during the warm-up' }),
  draws: option(whole(20, 1e5), '<n>', 'draws to keep from each chain, at least', {
    usual: '1000 for nuts, and otherwise 500',
  }),
  chains: option(whole(1, 64), '<n>', 'independent chains', { usual: '4' }),
};

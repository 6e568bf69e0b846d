/** What every engine is given for a replicate, and what it gives back. */
import type { Scratch } from '../base/scratch.ts';
import type { ParameterSchedule } from '../compile/parameter-schedule.ts';
import type { BulkSampler } from '../math/distribution.ts';
import type { Random } from '../math/random.ts';
import type { Metric } from '../model/metrics.ts';
import type { Experiment } from '../model/experiment.ts';
import { evaluate } from '../scenario/expression/formula.ts';
import { DAYS_PER_DRAW, type Parameters } from '../scenario/parameters.ts';
import type { SavedState } from './network/saved-state.ts';

/** A replicate's own stream of random numbers for a purpose, from its start. */
export type Streams = (purpose: string) => Random;

/** A stretch of a run, from the end of one day to that of another, whose random numbers come from a stream of its own. */
export interface Leg {
  readonly after: number;
  readonly until: number;
  readonly random: Random;
}

/** What one replicate on a network works with. */
export interface Replicate {
  readonly registers: Float64Array;
  readonly scratch: Scratch;
  readonly stream: Streams;
  /** What must be saved for the replicate to go on, with its random numbers apart. */
  readonly saved: SavedState;
  readonly savedRandom: SavedState;
}

/** What one replicate gives. The next may overwrite it. */
export interface Outcome {
  /** Variable v on day d is at `v * (days + 1) + d`. */
  readonly daily: Float64Array;
  /** The metrics, NaN where undefined, and then the burden and the costs. */
  readonly metrics: readonly number[];
}

/** The metrics, the burden and the costs, from the registers of a finished run. */
export function metricsOf(
  { metrics: { list, burden, costs } }: Experiment,
  registers: Float64Array,
): number[] {
  const values: number[] = [];
  const add = ({ value, when }: Metric): void => {
    const result = evaluate(value, registers);
    values.push(Number.isFinite(result) && (!when || evaluate(when, registers)) ? result : NaN);
  };
  list.forEach(add);
  burden.forEach(add);
  costs.forEach(add);
  return values;
}

/** A function that draws a replicate's daily parameters, for the whole run, into the schedule's memory. */
export function dailyDrawer(
  { daily }: Parameters,
  { draws }: ParameterSchedule,
  buffer: ArrayBufferLike,
  fillerOf: (fill: BulkSampler, name: string) => BulkSampler = (fill) => fill,
): (streams: Streams) => void {
  const inputs = daily.map(({ name, fill }, i) => ({
    purpose: `parameter ${name}`,
    fill: fillerOf(fill, name),
    stretches: Array.from({ length: draws[i].length / DAYS_PER_DRAW }, (_, k) =>
      draws[i].slice(k * DAYS_PER_DRAW, DAYS_PER_DRAW).doubles(buffer),
    ),
  }));
  return (streams) => {
    for (const { purpose, fill, stretches } of inputs) {
      const random = streams(purpose);
      for (const stretch of stretches) fill(random, stretch);
    }
  };
}

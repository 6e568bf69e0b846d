import type { Finding } from '../base/problem.ts';
import type { Scratch } from '../base/scratch.ts';
import { MeanAccumulator } from './merging/means.ts';
import type { ReplicateOutput } from './simulation/simulator.ts';
import type { Batch } from './task.ts';

const NONE = new Float64Array();

/** Gathers one case's replicates of a task. Its buffers are named by the case's position in the task. */
export class BatchBuilder {
  private readonly batch: Omit<Batch, 'strata' | 'warnings'>;
  private readonly strata: Float64Array | MeanAccumulator;
  private readonly scratch: Scratch;
  private readonly name: string;

  /** The first output gives the sizes, and has yet to be stored. */
  constructor(
    { daily, metrics, measures = [], strata = NONE, specimen }: ReplicateOutput,
    count: number,
    sumsStrata: boolean,
    scratch: Scratch,
    position: number,
  ) {
    this.scratch = scratch;
    this.name = `batch strata ${position}`;
    this.batch = {
      daily: scratch.doubles(`batch ${position}`, count * daily.length),
      rows: new Float64Array(count * (metrics.length + measures.length)),
      specimen,
      histories: [],
    };
    this.strata =
      sumsStrata && strata.length > 0
        ? new MeanAccumulator(strata.length, Infinity)
        : scratch.doubles(this.name, count * strata.length);
  }

  store({ daily, metrics, measures = [], strata = NONE, history }: ReplicateOutput, i: number): void {
    const { batch } = this;
    const start = i * (metrics.length + measures.length);
    batch.daily.set(daily, i * daily.length);
    batch.rows.set(metrics, start);
    batch.rows.set(measures, start + metrics.length);
    if (this.strata instanceof MeanAccumulator) this.strata.add(strata);
    else this.strata.set(strata, i * strata.length);
    if (history) batch.histories[i] = history;
  }

  finish(warnings: Finding[]): Batch {
    const { batch, strata } = this;
    if (!(strata instanceof MeanAccumulator)) return { ...batch, strata: { values: strata }, warnings };
    const limbs = this.scratch.copyOf(this.name, strata.sums().limbs);
    strata.scratch.release();
    return { ...batch, strata: { limbs }, warnings };
  }
}

import type { Path, Warn } from '../../base/problem.ts';
import { Scratch } from '../../base/scratch.ts';
import type { System } from '../../engine/counts/system.ts';
import type { Outcome, Streams } from '../../engine/job.ts';
import type { Job, Variable } from '../../model/job.ts';
import type { Model } from '../../model/model.ts';
import type { PopulationContext } from '../../population/network.ts';
import type { Definition } from '../../scenario/schema/scenario.ts';
import type { Specimen, Story, StrataLayout, Theory, TreeRow } from '../result.ts';
import type { Settings } from './settings.ts';
import type { TreeTally } from './trees.ts';
import { Arena } from '../../simd/arena.ts';

/** A population that is waiting for its model. */
export interface Habitat {
  /** Of its groups or patches, and of its layers. */
  readonly labels: readonly string[];
  readonly layers: readonly string[];
  readonly settle: (model: Model) => World;
}

export interface HabitatContext extends PopulationContext {
  readonly definition: Definition;
  readonly settings: Settings;
  readonly workspace: Workspace;
}

/** A model in a population, on an engine: all that differs between networks and counts. */
export interface World {
  /** With every `r0` turned into a rate. */
  readonly model: Model;
  readonly size: number;
  readonly description: string;
  /** Cases with the same key can share the work of building their population. */
  readonly key: string;
  readonly isRandom: boolean;
  /** Roughly the bytes that a thread needs. */
  readonly bytes: number;
  /** Roughly the work in a replicate, in events. */
  readonly effort: number;
  /** Recorded daily, beside the compartments. */
  readonly variables: readonly Variable[];
  /** The names of further numbers that each replicate gives. */
  readonly measures: readonly string[];
  /** Present if values are recorded for each group, patch or cell. */
  readonly strata?: StrataLayout;
  readonly r0: () => number | undefined;
  /** This may take as long as a replicate. */
  readonly theory: (r0: number) => Theory;
  readonly simulate: (job: Job, streams: Streams, warn: Warn, number: number) => Findings;
  /** In a counted population: `size` replicates that can be stopped, saved and reordered. */
  readonly system?: (job: Job, size: number) => System;
}

export interface Findings extends Outcome {
  readonly measures?: readonly number[];
  /** By snapshot, compartment and stratum. */
  readonly strata?: Float64Array;
  readonly history?: History;
  readonly specimen?: Specimen;
}

/** What is kept of the course of one replicate on a network. */
export interface History {
  readonly tally?: TreeTally;
  readonly tree?: TreeRow[];
  readonly story?: Story;
}

export function joinCaveats(...caveats: (string | false | undefined)[]): string | undefined {
  return caveats.filter(Boolean).join(' ') || undefined;
}

const BYTES_WORTH_KERNELS = 1e5;
const MOST_SPARE_BYTES = 5e7;

/** What one thread keeps from replicate to replicate, and from case to case. */
export class Workspace {
  readonly scratch = new Scratch();
  /** Refuses a need for more memory than there is, before any of it is taken. */
  readonly afford: (bytes: number, path: Path, advice: string) => void;
  /** Offers something large for all threads to hold once, as an input. True if it is taken. */
  readonly share: (key: string, bytes: number, make: () => unknown) => boolean;
  private arena: Arena | undefined;
  private readonly slots = new Map<string, { key: unknown; value: unknown }>();

  constructor(afford: Workspace['afford'] = () => undefined, share: Workspace['share'] = () => false) {
    this.share = share;
    this.afford = afford;
  }

  /** Scratch buffers for a job that needs about this many bytes, in reach of the kernels unless it is tiny. */
  scratchFor(bytes: number): Scratch {
    if (bytes < BYTES_WORTH_KERNELS) return this.scratch;
    // A buffer that grows leaves its old place unused. The spare room is limited, as `ulimit -d` counts all of it.
    const spare = Math.min(bytes, MOST_SPARE_BYTES);
    if (!this.arena || this.arena.capacity < bytes + spare / 2) this.arena = new Arena(bytes + spare);
    return this.arena;
  }

  /** The value last made for `slot` if its key is unchanged, and otherwise a new one. */
  latest<T>(slot: string, key: unknown, make: () => T): T {
    if (this.slots.get(slot)?.key !== key) {
      this.slots.delete(slot);
      this.slots.set(slot, { key, value: make() });
    }
    return this.slots.get(slot)?.value as T;
  }
}

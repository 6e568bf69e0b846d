import type { Path } from '../base/problem.ts';
import { Scratch } from '../base/scratch.ts';
import type { Job, Outcome, Replicate, Variable } from '../engine/job.ts';
import type { Model } from '../model/model.ts';
import type { Specimen } from './result.ts';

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
  readonly analyse: () => Analysis;
  readonly simulate: (job: Job, replicate: Replicate, number: number) => Outcome & { specimen?: Specimen };
}

export interface Analysis {
  readonly r0: number | undefined;
  readonly findings: [label: string, text: string][];
}

/** What one thread keeps from replicate to replicate, and from case to case. */
export class Workspace {
  readonly scratch = new Scratch();
  /** Refuses a need for more memory than there is, before any of it is taken. */
  readonly afford: (bytes: number, path: Path, advice: string) => void;
  private readonly slots = new Map<string, { key: string; value: unknown }>();

  constructor(afford: Workspace['afford'] = () => undefined) {
    this.afford = afford;
  }

  /** The value last made for `slot` if its key is unchanged, and otherwise a new one. */
  latest<T>(slot: string, key: string, make: () => T): T {
    if (this.slots.get(slot)?.key !== key) {
      this.slots.delete(slot);
      this.slots.set(slot, { key, value: make() });
    }
    return this.slots.get(slot)?.value as T;
  }
}

import type { Warn } from '../../base/problem.ts';
import type { Kernel } from '../../compile/kernel.ts';
import type { System } from '../../engine/counts/system.ts';
import type { NetworkSystem } from '../../engine/network/system.ts';
import type { Leg, Outcome, Streams } from '../../engine/replicate.ts';
import type { Experiment, Variable } from '../../model/experiment.ts';
import type { Model } from '../../model/model.ts';
import type { PopulationContext } from '../../population/context.ts';
import type { Dimensions } from '../../scenario/dimensions.ts';
import type { Definition } from '../../scenario/schema/scenario.ts';
import type { CaseDetails, NetworkOutbreak, StrataLayout, TreeRow } from '../result.ts';
import type { Theory } from '../../analysis/theory.ts';
import type { RunSettings } from './settings.ts';
import type { TreeTally } from './trees.ts';
import type { Workspace } from './workspace.ts';

/** A population as it is built before the model, which is compiled against its labels and layers. */
export interface Population {
  readonly dimensions: Dimensions;
  readonly isSingle: boolean;
  readonly layers: readonly string[];
  readonly simulatorFor: (model: Model) => Simulator;
}

export interface SimulatorContext extends PopulationContext {
  readonly definition: Definition;
  readonly settings: RunSettings;
  readonly workspace: Workspace;
}

/** Runs one model in one population. It hides all that differs between networks and counted populations. */
export interface Simulator {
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
  /** Warns of a run that will be slow, and refuses one that would not finish. */
  readonly checkEffort?: () => void;
  /** Recorded daily, beside the compartments. */
  readonly variables: readonly Variable[];
  /** The names of further numbers that each replicate gives. */
  readonly measures: readonly string[];
  /** Present if values are recorded for each group, patch or cell. */
  readonly strata?: StrataLayout;
  readonly r0: () => number | undefined;
  /** This may take as long as a replicate. */
  readonly theory: (r0: number) => Theory;
  readonly simulate: (
    experiment: Experiment,
    streams: Streams,
    warn: Warn,
    number: number,
    replay?: Replay,
  ) => ReplicateOutput;
  /** In a counted population: `size` replicates that can be stopped, saved and reordered. */
  readonly system?: (experiment: Experiment, size: number) => System;
  /** The same on a network, all on the graph of its first replicate. */
  readonly networkSystem?: (experiment: Experiment, size: number) => NetworkSystem;
  /** In a counted population: one replicate, on a kernel of its own that `extend` may add code and memory to. */
  readonly extended?: (experiment: Experiment, extend: (kernel: Kernel) => void, engine?: string) => System;
}

/** What it takes, beside its streams, for a replicate to repeat a stored history. */
export interface Replay {
  readonly legs: readonly Leg[];
  /** The replicate whose graph it has. */
  readonly graph: number;
}

/** An engine's outcome, with what the population adds to it. */
export interface ReplicateOutput extends Outcome {
  readonly measures?: readonly number[];
  /** By snapshot, compartment and stratum. */
  readonly strata?: Float64Array;
  readonly history?: History;
  readonly specimen?: CaseDetails;
}

/** Who infected whom in one replicate on a network. */
export interface History {
  readonly tally?: TreeTally;
  readonly tree?: TreeRow[];
  readonly story?: NetworkOutbreak;
}

import type { Path } from '../../../base/problem.ts';
import type { Scratch } from '../../../base/scratch.ts';
import type { Random } from '../../../math/random.ts';
import type { Parameters } from '../../../scenario/parameters.ts';
import type { FamilySpec } from '../../../scenario/schema/graph.ts';
import type { PeopleLabels } from '../../attributes.ts';
import type { Edges, Graph } from '../graph.ts';

/** A family of random graphs with all its settings worked out. */
export interface GraphFamily {
  /** Equal for families that make the same graph from the same stream. */
  readonly key: string;
  readonly description: string;
  readonly expectedEdges: number;
  /** The mean number of other neighbours that a node has when reached along an edge, if theory gives it. */
  readonly excessDegree?: number;
  /** Makes the same graph from every stream. */
  readonly isConstant?: boolean;
  /** Read from a file, so that its people cannot be renumbered. */
  readonly isMeasured?: boolean;
  /** Its edges depend on people's strata, which `generate` must then be given. */
  readonly followsLabels?: boolean;
  /** If edges form and end: the places for partners, and the expected changes in a day. */
  readonly changes?: { readonly places: number; readonly perDay: number };
  /** Full of short loops, which R0 takes no account of. */
  readonly isClustered?: boolean;
  readonly layers?: readonly { readonly name: string; readonly weight: number }[];
  /** Runs of consecutive nodes, which are the network's groups. */
  readonly communities?: { readonly names: readonly string[]; readonly sizes: readonly number[] };
  /** The edges may live in `scratch`. */
  readonly generate: (random: Random, scratch: Scratch, strata?: Int32Array) => Edges;
  /** A quicker way to the graph of those edges. */
  readonly build?: (random: Random, scratch: Scratch) => Graph;
}

/** What a graph family needs to read its settings. */
export interface GraphContext {
  readonly size: number;
  readonly parameters: Parameters;
  readonly path: Path;
  /** For a graph over some of the people, the number of all. */
  readonly everyone?: number;
  readonly labels?: PeopleLabels;
  /** By name, the layers that are read from files. */
  readonly files?: ReadonlyMap<string, GraphFamily>;
}

/** How a family that holds other graphs reads them. */
export type FamilyReader = (spec: FamilySpec, context: GraphContext) => GraphFamily;

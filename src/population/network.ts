import { formatNumber } from '../base/format.ts';
import { LIMITS } from '../base/limits.ts';
import { fail, findingAt, type Warn } from '../base/problem.ts';
import { Scratch } from '../base/scratch.ts';
import type { Attributes } from '../data/network/network-file.ts';
import { Random } from '../math/random.ts';
import type { Parameters } from '../scenario/parameters.ts';
import { whole } from '../scenario/ranges.ts';
import type { NetworkSpec } from '../scenario/schema/population.ts';
import {
  type Branching,
  CLUSTERING_CAVEAT,
  measureBranching,
  unweightedBranching,
} from './graph/measures/branching.ts';
import { familyOf } from './graph/families/families.ts';
import type { GraphFamily } from './graph/families/family.ts';
import { graphFromEdges } from './graph/from-edges.ts';
import { edgeCount, type Graph } from './graph/graph.ts';
import { layerFilesOf } from './graph/layer-files.ts';
import { averagedOverTime } from './graph/timetable.ts';
import { inputOf, type Inputs, keyOf } from './inputs.ts';

/** People as the nodes of a graph. */
export interface Network {
  /** Equal for networks that have the same graph in the same replicate. */
  readonly key: string;
  readonly size: number;
  readonly expectedEdges: number;
  readonly description: string;
  /** Whether every replicate has the same graph. */
  readonly fixed: boolean;
  readonly labels?: readonly string[];
  /** Empty if the graph has no layers. */
  readonly layerNames: readonly string[];
  /** Empty if the graph has no groups. */
  readonly groupNames: readonly string[];
  /** Those of a file's nodes. */
  readonly attributes?: Attributes;
  /** Present if edges form and end. */
  readonly changes?: GraphFamily['changes'];
  /** Whether the graph has a timetable to replay. */
  readonly timed: boolean;
  /** Why an R0 from `branching` may mislead on this network, as a sentence. */
  readonly caveat?: string;
  /** A generated graph lives in `scratch`, until the next is built there, unless the inputs hold it under `key`. */
  readonly build: (replicate: number, scratch: Scratch) => Graph;
  readonly branching: () => Branching;
}

export interface PopulationContext {
  readonly parameters: Parameters;
  readonly inputs: Inputs;
  readonly seed: number;
  readonly warn: Warn;
}

const SIZE = ['population', 'size'];
const GRAPH = ['population', 'graph'];
const SNAPSHOT_CAVEAT = 'These are the partnerships of day 0. They change, so the graph sets no threshold.';
/** Where theory gives no R0, it is measured on enough graphs to hold this many edges. */
const CALIBRATION_EDGES = 1e6;

export function networkOf(spec: NetworkSpec, { parameters, inputs, seed, warn }: PopulationContext): Network {
  const given =
    spec.size === undefined ? undefined : parameters.number(spec.size, SIZE, whole(1, LIMITS.nodes));
  const sizeOfFile = (people: number): number => {
    const cause = `the file has ${formatNumber(people)} people, and that is the size used`;
    if (given !== undefined && given !== people) warn(findingAt(SIZE, cause, 'Remove size.'));
    return people;
  };
  if ('file' in spec.graph) {
    const { graph, description, groupNames, caveat, attributes } = inputOf(inputs, 'graph', spec.graph);
    return {
      key: keyOf('graph', spec.graph),
      size: sizeOfFile(graph.size),
      expectedEdges: edgeCount(graph),
      description,
      fixed: true,
      labels: graph.labels,
      layerNames: [],
      groupNames,
      attributes,
      timed: graph.timetable !== undefined,
      caveat,
      build: () => graph,
      branching: () => measureBranching([averagedOverTime(graph)]),
    };
  }
  const files = layerFilesOf(spec.graph, inputs, warn);
  const size = files ? sizeOfFile(files.labels.length) : given;
  if (size === undefined)
    fail(
      { path: ['population'], onKey: true },
      '"size" is missing',
      'A generated graph needs the number of people.',
    );
  const family = familyOf(spec.graph, { size, parameters, path: GRAPH, files: files?.families });
  const { expectedEdges, excessDegree, description } = family;
  if ((family.changes?.places ?? 0) > 2 * LIMITS.edges)
    fail(SIZE, 'there would be too many places for partners', 'Lower the size or max_degree.');
  if (expectedEdges > LIMITS.edges) {
    const cause = `the graph would have about ${formatNumber(Math.round(expectedEdges))} edges`;
    fail(SIZE, cause, `Lower the size or the degree: the limit is ${formatNumber(LIMITS.edges)} edges.`);
  }
  const ownSeed =
    spec.graph.seed === undefined
      ? undefined
      : parameters.number(spec.graph.seed, [...GRAPH, 'seed'], whole(0, Number.MAX_SAFE_INTEGER));
  if (ownSeed !== undefined && spec.graph.fixed === false)
    fail([...GRAPH, 'fixed'], 'a graph with a seed of its own is fixed', 'Remove "fixed" or "seed".');
  const fixed = Boolean(spec.graph.fixed || family.isConstant) || ownSeed !== undefined;
  const key = `${family.key} ${ownSeed ?? seed} ${fixed}`;
  const build = (replicate: number, scratch: Scratch): Graph => {
    const random = new Random().restart(ownSeed ?? seed, fixed ? 0 : replicate, 'graph');
    const graph =
      (inputs.get(key) as Graph | undefined) ??
      family.build?.(random, scratch) ??
      graphFromEdges(family.generate(random, scratch), scratch);
    return files ? { ...graph, labels: files.labels, groupOf: files.groupOf } : graph;
  };
  const branching = (): Branching => {
    if (fixed) return measureBranching([build(0, new Scratch())]);
    return excessDegree === undefined
      ? measureBranching(calibrationGraphs(family, size))
      : unweightedBranching(excessDegree);
  };
  return {
    key,
    size,
    expectedEdges,
    description,
    fixed,
    layerNames: family.layers?.map(({ name }) => name) ?? [],
    groupNames: files?.groupNames ?? family.communities?.names ?? [],
    labels: files?.labels,
    attributes: files?.attributes,
    changes: family.changes,
    timed: false,
    caveat: family.changes ? SNAPSHOT_CAVEAT : family.isClustered ? CLUSTERING_CAVEAT : undefined,
    build,
    branching,
  };
}

/** Graphs from a stream of their own, so that the rate behind an `r0` does not move with the seed. */
function* calibrationGraphs(family: GraphFamily, size: number): Generator<Graph> {
  const random = new Random().restart(0, 0, 'calibration');
  const scratch = new Scratch();
  const count = Math.min(2000, Math.ceil(CALIBRATION_EDGES / (family.expectedEdges + size)));
  for (let i = 0; i < count; i++) yield graphFromEdges(family.generate(random, scratch), scratch);
}

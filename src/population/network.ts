import { formatNumber } from '../base/format.ts';
import { LIMITS } from '../base/limits.ts';
import { fail, findingAt } from '../base/problem.ts';
import { Scratch } from '../base/scratch.ts';
import type { Attributes } from '../data/network/network-file.ts';
import { Random } from '../math/random.ts';
import { whole } from '../scenario/ranges.ts';
import type { NetworkSpec } from '../scenario/schema/population.ts';
import type { GraphSpec } from '../scenario/schema/graph.ts';
import { type PeopleLabels, peopleLabelsOf } from './attributes.ts';
import type { PopulationContext } from './context.ts';
import {
  type Branching,
  CLUSTERING_CAVEAT,
  measureBranching,
  unweightedBranching,
} from './graph/measures/branching.ts';
import { divide } from './graph/families/communities.ts';
import { familyOf } from './graph/families/families.ts';
import type { GraphContext, GraphFamily } from './graph/families/family.ts';
import { graphFromEdges } from './graph/from-edges.ts';
import { edgeCount, type Graph } from './graph/graph.ts';
import { layerFilesOf } from './graph/layer-files.ts';
import type { Groups } from './graph/node-groups.ts';
import { averagedOverTime } from './graph/timetable.ts';
import { inputOf, keyOf } from './inputs.ts';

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
  /** What sets its people apart. The groups are their first dimension. */
  readonly people: PeopleLabels;
  /** Whether who meets whom depends on the labels that are drawn. */
  readonly followsLabels: boolean;
  /** Each person's stratum at the start of a replicate, unless there is only one. It may live in `scratch`. */
  readonly strataIn: (replicate: number, scratch: Scratch) => Int32Array | undefined;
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

const SIZE = ['population', 'size'];
const GRAPH = ['population', 'graph'];
const SNAPSHOT_CAVEAT = 'These are the partnerships of day 0. They change, so the graph sets no threshold.';
/** Where theory gives no R0, it is measured on enough graphs to hold this many edges. */
const CALIBRATION_EDGES = 1e6;

export function networkOf(spec: NetworkSpec, context: PopulationContext): Network {
  const { parameters, inputs, seed, warn } = context;
  const dealer = new Random();
  const given =
    spec.size === undefined ? undefined : parameters.number(spec.size, SIZE, whole(1, LIMITS.nodes));
  const sizeOfFile = (people: number): number => {
    const cause = `the file has ${formatNumber(people)} people, and that is the size used`;
    if (given !== undefined && given !== people) warn(findingAt(SIZE, cause, 'Remove size.'));
    return people;
  };
  if ('file' in spec.graph) {
    const { graph, description, groupNames, caveat, attributes } = inputOf(inputs, 'graph', spec.graph);
    const people = peopleLabelsOf(
      spec.dimensions,
      graph.size,
      { groupOf: graph.groupOf, groupNames },
      attributes,
      context,
    );
    return {
      key: keyOf('graph', spec.graph),
      size: sizeOfFile(graph.size),
      expectedEdges: edgeCount(graph),
      description: [description, people.description].filter(Boolean).join('; '),
      people,
      followsLabels: false,
      strataIn: (replicate, scratch) => people.deal(dealer.restart(seed, replicate, 'labels'), scratch),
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
  const groups = files?.groupOf ? files : communitiesIn(spec.graph, { size, parameters, path: GRAPH });
  const people = peopleLabelsOf(spec.dimensions, size, groups, files?.attributes, context);
  const family = familyOf(spec.graph, {
    size,
    parameters,
    path: GRAPH,
    files: files?.families,
    labels: people,
  });
  const followsLabels = Boolean(family.followsLabels);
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
  // Labels that a graph follows belong to that graph, and are as fixed as it is.
  const strataIn: Network['strataIn'] = (replicate, scratch) =>
    people.deal(
      followsLabels
        ? dealer.restart(ownSeed ?? seed, fixed ? 0 : replicate, 'labels')
        : dealer.restart(seed, replicate, 'labels'),
      scratch,
    );
  const build = (replicate: number, scratch: Scratch): Graph => {
    const random = new Random().restart(ownSeed ?? seed, fixed ? 0 : replicate, 'graph');
    const graph =
      (inputs.get(key) as Graph | undefined) ??
      family.build?.(random, scratch) ??
      graphFromEdges(
        family.generate(random, scratch, followsLabels ? strataIn(replicate, scratch) : undefined),
        scratch,
      );
    return files ? { ...graph, labels: files.labels, groupOf: files.groupOf } : graph;
  };
  const branching = (): Branching => {
    if (fixed) return measureBranching([build(0, new Scratch())]);
    return excessDegree === undefined
      ? measureBranching(calibrationGraphs(family, size, people))
      : unweightedBranching(excessDegree);
  };
  return {
    key,
    size,
    expectedEdges,
    description: [description, people.description].filter(Boolean).join('; '),
    people,
    followsLabels,
    strataIn,
    fixed,
    layerNames: family.layers?.map(({ name }) => name) ?? [],
    groupNames: groups.groupNames,
    labels: files?.labels,
    attributes: files?.attributes,
    changes: family.changes,
    timed: false,
    caveat: family.changes ? SNAPSHOT_CAVEAT : family.isClustered ? CLUSTERING_CAVEAT : undefined,
    build,
    branching,
  };
}

/** The groups that communities make, as the graph or as one of its layers. */
function communitiesIn(spec: GraphSpec, context: GraphContext): Groups {
  const [name, own] =
    spec.type === 'layers'
      ? (Object.entries(spec.layers).find(([, { type }]) => type === 'communities') ?? [])
      : [undefined, spec];
  if (own?.type !== 'communities') return { groupNames: [] };
  const { names, sizes } = divide(
    own,
    name === undefined ? context : { ...context, path: [...GRAPH, 'layers', name] },
  );
  const groupOf = new Int32Array(context.size);
  let first = 0;
  sizes.forEach((people, group) => groupOf.fill(group, first, (first += people)));
  return { groupNames: names, groupOf };
}

/** Graphs from a stream of their own, so that the rate behind an `r0` does not move with the seed. */
function* calibrationGraphs(family: GraphFamily, size: number, people: PeopleLabels): Generator<Graph> {
  const random = new Random().restart(0, 0, 'calibration');
  const scratch = new Scratch();
  const count = Math.min(2000, Math.ceil(CALIBRATION_EDGES / (family.expectedEdges + size)));
  for (let i = 0; i < count; i++) {
    const strata = family.followsLabels ? people.deal(random, scratch) : undefined;
    yield graphFromEdges(family.generate(random, scratch, strata), scratch);
  }
}

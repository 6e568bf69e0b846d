/** Turns a network file, as read, into a graph with its groups, layers and timetable. */
import { countOf, listOf } from '../../base/format.ts';
import { fail, type Path, type Warn } from '../../base/problem.ts';
import { Scratch } from '../../base/scratch.ts';
import { readEdgeList } from '../../data/network/edge-list.ts';
import { withAttributeTable } from '../../data/network/attribute-table.ts';
import { formatOf, inDeclaredEncoding, readDeclared } from '../../data/network/formats/formats.ts';
import { warnOfTwoSpellings } from '../../data/network/warnings.ts';
import type { Attributes, NetworkFile } from '../../data/network/network-file.ts';
import { decode, type Open, type OpenedFile } from '../../data/text.ts';
import { Random } from '../../math/random.ts';
import type { GraphFileSpec } from '../../scenario/schema/graph.ts';
import { CLUSTERING_CAVEAT, NOTABLE_CLUSTERING } from './measures/branching.ts';
import { graphFromEdges } from './from-edges.ts';
import { edgeCount, type Graph, isDirected, transpose } from './graph.ts';
import { sampledClustering } from './measures/clustering.ts';
import { groupsOf } from './node-groups.ts';
import { checkTimeKeys, withTimes } from './timed-file.ts';

export interface LoadedGraph {
  readonly graph: Graph;
  readonly description: string;
  readonly groupNames: readonly string[];
  readonly attributes: Attributes;
  readonly caveat?: string;
}

const REPLAY_CAVEAT =
  'R0 and the threshold take contacts to be spread evenly over time, and ignore clustering, so they are only a guide.';
const EDGE_LIST_KEYS = ['header', 'source', 'target', 'timed', 'time'] as const;

export async function graphFromFile(
  spec: GraphFileSpec,
  path: Path,
  open: Open,
  warn: Warn,
): Promise<LoadedGraph> {
  checkTimeKeys(spec, path);
  const opened = await open(spec.file, [...path, 'file']);
  let network = await readNetwork(opened, spec, path, warn);
  if (spec.attributes !== undefined) {
    const { name, bytes } = await open(spec.attributes, [...path, 'attributes']);
    network = withAttributeTable(network, decode(bytes, name, warn), warn);
  }
  const attributes = network.attributes ?? new Map<string, string[]>();
  const { groupOf, groupNames } = groupsOf(attributes, spec.groups, [...path, 'groups']);
  warnOfTwoSpellings(groupNames, 'groups', spec.attributes ?? spec.file, warn);
  const pairs = { ...simpleGraph(network, spec.directed ?? network.directed, opened.name, warn), groupOf };
  const timed = spec.timed ? withTimes(pairs, network, spec, path, warn) : undefined;
  const graph = timed?.graph ?? pairs;
  const phrases = [
    `${spec.file}, read as ${network.reading}`,
    timed?.description,
    describeEdges(graph),
    groupOf && countOf(groupNames.length, 'group'),
  ];
  return {
    graph,
    description: phrases.filter(Boolean).join('; '),
    groupNames,
    attributes,
    caveat: graph.timetable ? REPLAY_CAVEAT : isClustered(graph) ? CLUSTERING_CAVEAT : undefined,
  };
}

async function readNetwork(
  { name, bytes, memoryBytes }: OpenedFile,
  spec: GraphFileSpec,
  path: Path,
  warn: Warn,
): Promise<NetworkFile> {
  const file = decode(inDeclaredEncoding(bytes), name, warn);
  const namesColumns =
    (spec.source ?? spec.target ?? spec.time ?? spec.timed ?? spec.header) !== undefined ||
    typeof spec.weight === 'number';
  const format = formatOf(file, namesColumns);
  if (format === undefined) return readEdgeList(file, spec, warn);
  const misplaced = EDGE_LIST_KEYS.find((key) => spec[key] !== undefined);
  if (misplaced)
    fail(
      { path: [...path, misplaced], onKey: true },
      `this is for edge lists, and the file is ${format}`,
      'Remove it.',
    );
  return readDeclared(format, file, { ...spec, memoryBytes }, warn);
}

function simpleGraph(network: NetworkFile, directed: boolean | undefined, file: string, warn: Warn): Graph {
  const { labels, ends, weights, timed } = network;
  const graph = graphFromEdges({ size: labels.length, ends, weights, directed }, new Scratch());
  if (graph.erased.conflicts > 0) {
    warn({
      cause: `${countOf(graph.erased.conflicts, 'row repeats', 'rows repeat')} an edge with a different weight; the first weight is kept`,
      fix: `Give each pair once${directed ? '' : ', or add "directed: true" if each direction has its own weight'}.`,
      place: { file },
    });
  }
  // Where every edge is listed both ways, direction makes no difference.
  if (network.claimsDirection && directed === undefined && graph.erased.repeats < edgeCount(graph))
    warn({
      cause: 'the file says that its edges have a direction, and they are read as leading both ways',
      fix: 'Add "directed: true" to the graph to follow the file, or "directed: false".',
      place: { file },
    });
  // Transposing sorts each node's neighbours, so the order of the rows makes no difference to a result.
  const outgoing = transpose(graph.incoming);
  return {
    ...graph,
    outgoing,
    incoming: directed ? graph.incoming : outgoing,
    erased: timed ? { ...graph.erased, repeats: 0 } : graph.erased,
    labels,
  };
}

function isClustered(graph: Graph): boolean {
  return (
    sampledClustering(graph, new Random().restart(0, 0, 'caveat'), 2000).transitivity > NOTABLE_CLUSTERING
  );
}

function describeEdges(graph: Graph): string {
  const { selfLoops, repeats } = graph.erased;
  const erased = [
    ...(selfLoops > 0 ? [countOf(selfLoops, 'self-loop')] : []),
    ...(repeats > 0 ? [countOf(repeats, 'repeat')] : []),
  ];
  const edges = countOf(edgeCount(graph), isDirected(graph) ? 'directed edge' : 'edge');
  return erased.length > 0 ? `${edges} after erasing ${listOf(erased)}` : edges;
}

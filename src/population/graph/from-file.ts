import { countOf, listOf } from '../../base/format.ts';
import type { Path, Warn } from '../../base/problem.ts';
import { Scratch } from '../../base/scratch.ts';
import { readEdgeList } from '../../data/edge-list.ts';
import { decode, type Open } from '../../data/text.ts';
import type { GraphFileSpec } from '../../scenario/schema/graph.ts';
import { edgeCount, type Graph, graphFromEdges, isDirected, transpose } from './graph.ts';

export interface LoadedGraph {
  readonly graph: Graph;
  readonly description: string;
  readonly groupNames: readonly string[];
  readonly caveat?: string;
}

export async function graphFromFile(
  spec: GraphFileSpec,
  path: Path,
  open: Open,
  warn: Warn,
): Promise<LoadedGraph> {
  const { name, bytes } = await open(spec.file, [...path, 'file']);
  const file = decode(bytes, name, warn);
  const { labels, ends, weights, timed, reading } = readEdgeList(file, spec, warn);
  const { directed } = spec;
  const graph = graphFromEdges({ size: labels.length, ends, weights, directed }, new Scratch());
  if (graph.erased.conflicts > 0) {
    warn({
      cause: `${countOf(graph.erased.conflicts, 'row repeats', 'rows repeat')} an edge with a different weight; the first weight is kept`,
      fix: `Give each pair once${directed ? '' : ', or add "directed: true" if each direction has its own weight'}.`,
      place: { file: file.name },
    });
  }
  // Transposing sorts each node's neighbours, so the order of the rows makes no difference to a result.
  const outgoing = transpose(graph.incoming);
  const sorted = {
    ...graph,
    outgoing,
    incoming: directed ? graph.incoming : outgoing,
    erased: timed ? { ...graph.erased, repeats: 0 } : graph.erased,
    labels,
  };
  return {
    graph: sorted,
    groupNames: [],
    description: `${spec.file}, read as ${reading}; ${describeEdges(sorted)}`,
  };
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

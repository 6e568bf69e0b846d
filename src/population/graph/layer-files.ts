/** The layers that are read from files, over all the people whom any of them names. */
import { countOf, formatNumber } from '../../base/format.ts';
import { LIMITS } from '../../base/limits.ts';
import { fail, findingAt, type Path, type Warn } from '../../base/problem.ts';
import type { Attributes } from '../../data/network/network-file.ts';
import type { GraphSpec } from '../../scenario/schema/graph.ts';
import { inputOf, type Inputs, keyOf, layerFilesIn } from '../inputs.ts';
import type { GraphFamily } from './families/family.ts';
import { edgeCount, edgesOf, type Graph, isDirected } from './graph.ts';
import { edgeBetween } from './timetable.ts';
import { groupsOf } from './node-groups.ts';

export interface LayerFiles {
  readonly labels: readonly string[];
  readonly attributes: Attributes;
  readonly groupOf?: Int32Array;
  readonly groupNames: readonly string[];
  /** By the name of the layer. */
  readonly families: ReadonlyMap<string, GraphFamily>;
}

export function layerFilesOf(spec: GraphSpec, inputs: Inputs, warn: Warn): LayerFiles | undefined {
  const files = layerFilesIn(spec).map((file) => ({ ...file, ...inputOf(inputs, 'graph', file.spec) }));
  if (files.length === 0) return undefined;
  const labels = everyoneIn(files);
  const numbers = new Map(labels.map((label, node) => [label, node]));
  const attributes = new Map<string, string[]>();
  const families = new Map<string, GraphFamily>();
  for (const { name, path, spec: own, graph, description, caveat, attributes: columns } of files) {
    if (isDirected(graph))
      fail(
        [...path, 'file'],
        'this graph is directed, and the edges of a layer lead both ways',
        'Add "directed: false".',
      );
    const nodes = Int32Array.from(graph.labels ?? [], (label) => numbers.get(label) ?? 0);
    for (const [column, values] of columns) {
      const merged = attributes.get(column) ?? labels.map(() => '');
      values.forEach((value, node) => (merged[nodes[node]] ||= value));
      const other = values.findIndex((value, node) => value && value !== merged[nodes[node]]);
      if (other >= 0) {
        const person = nodes[other];
        const cause = `"${labels[person]}" has ${column} "${values[other]}" here, and "${merged[person]}" in an earlier layer, which is the one used`;
        warn(findingAt({ path, onKey: true }, cause, 'Give "attributes" to one layer only.'));
      }
      attributes.set(column, merged);
    }
    families.set(name, {
      key: keyOf('graph', own),
      description,
      expectedEdges: edgeCount(graph),
      isConstant: true,
      isMeasured: true,
      isClustered: caveat !== undefined,
      generate: () => {
        const edges = edgesOf(graph);
        return { ...edges, size: labels.length, ends: edges.ends.map((node) => nodes[node]) };
      },
    });
  }
  files.forEach(({ name, path, graph }, i) => {
    for (const first of files.slice(0, i)) {
      const shared = pairsInBoth(first.graph, graph);
      if (shared === 0) continue;
      const cause = `${countOf(shared, 'pair')} of ${name} ${shared > 1 ? 'are' : 'is'} in ${first.name} too, and will count there alone`;
      warn(findingAt({ path, onKey: true }, cause, 'Put first the layer in which such a pair should count.'));
    }
  });
  const grouped = files.find(({ spec: { groups } }) => groups !== undefined);
  return {
    labels,
    attributes,
    families,
    ...groupsOf(attributes, grouped?.spec.groups, [...(grouped?.path ?? []), 'groups']),
  };
}

function everyoneIn(files: readonly { graph: Graph; path: Path }[]): string[] {
  const everyone = new Set<string>();
  for (const { graph, path } of files)
    for (const label of graph.labels ?? [])
      if (everyone.add(label).size > LIMITS.labels)
        fail(
          [...path, 'file'],
          `the files of the layers name more than ${formatNumber(LIMITS.labels)} people between them`,
          'Check that they give each person the same label.',
        );
  return [...everyone].sort();
}

/** Both graphs have labels, and neighbours in rising order. */
function pairsInBoth(first: Graph, second: Graph): number {
  const numbers = new Map(first.labels?.map((label, node) => [label, node]));
  const nodes = Int32Array.from(second.labels ?? [], (label) => numbers.get(label) ?? -1);
  const { ends } = edgesOf(second);
  const { offsets, neighbours } = first.outgoing;
  let shared = 0;
  for (let at = 0; at < ends.length; at += 2) {
    const [a, b] = [nodes[ends[at]], nodes[ends[at + 1]]];
    if (a >= 0 && b >= 0 && offsets[a + 1] > offsets[a] && neighbours[edgeBetween(first, a, b)] === b)
      shared++;
  }
  return shared;
}

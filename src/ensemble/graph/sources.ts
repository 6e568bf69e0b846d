/** The graphs that `epiloom graph` looks at: that of a file, or those of a scenario's cases. */
import { fail, type Warn } from '../../base/problem.ts';
import { Scratch } from '../../base/scratch.ts';
import type { Attributes } from '../../data/network/network-file.ts';
import type { Open } from '../../data/text.ts';
import { Random } from '../../math/random.ts';
import { graphFromFile } from '../../population/graph/from-file.ts';
import { edgesOf, type Graph, isDirected } from '../../population/graph/graph.ts';
import { networkOf } from '../../population/network.ts';
import { Parameters } from '../../scenario/parameters.ts';
import type { GraphFileSpec } from '../../scenario/schema/graph.ts';
import type { ExaminedGraph, GraphContent } from './result.ts';
import { type GraphTraits, summariseGraph } from './summary.ts';
import type { Plan } from '../planning/plan.ts';

/** Problems with `spec` have sites within it. */
export async function examineFile(
  spec: GraphFileSpec,
  seed: number,
  open: Open,
  warn: Warn,
): Promise<ExaminedGraph> {
  const { graph, attributes, ...loaded } = await graphFromFile(spec, [], open, warn);
  const traits = { ...loaded, layerNames: [] };
  return {
    summary: summariseGraph(spec.file, graph, traits, seed),
    content: () => contentOf(graph, traits, attributes),
  };
}

/** Each distinct graph among the cases, as it is in their first replicate. */
export function examinePlan({ cases, inputs }: Plan): ExaminedGraph[] {
  const examined = new Map<string, ExaminedGraph>();
  const scratch = new Scratch();
  // A well-mixed case may stand beside networks for comparison.
  const networks = cases.filter(({ definition }) => definition.population.type === 'network');
  for (const { name, definition, description, draft } of networks.length > 0 ? networks : cases) {
    draft.locating(() => {
      const { population } = definition;
      if (population.type !== 'network')
        fail(
          ['population', 'type'],
          'this population has no graph',
          'Give a scenario with a network, or a graph file.',
        );
      const { seed } = description;
      const parameters = new Parameters(definition, {
        draw: (parameter, sample) => sample(new Random().restart(seed, 0, `parameter ${parameter}`)),
      });
      // The plan has given the warnings already.
      const network = networkOf(population, { parameters, inputs, seed, warn: () => undefined });
      if (examined.has(network.key)) return;
      examined.set(network.key, {
        summary: summariseGraph(name, network.build(0, scratch), network, seed),
        content: () => contentOf(network.build(0, scratch), network, network.attributes),
      });
    });
  }
  return [...examined.values()];
}

function contentOf(
  graph: Graph,
  { groupNames, layerNames }: GraphTraits,
  attributes?: Attributes,
): GraphContent {
  const { ends, weights, layers } = edgesOf(graph);
  const groupOf = graph.groupOf?.slice();
  return {
    labels: graph.labels ?? Array.from({ length: graph.size }, (_, node) => String(node)),
    ends,
    directed: isDirected(graph),
    weights,
    layers,
    layerNames,
    groupOf,
    attributes:
      attributes ?? new Map(groupOf && [['community', Array.from(groupOf, (group) => groupNames[group])]]),
  };
}

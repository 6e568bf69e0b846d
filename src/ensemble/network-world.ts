import { formatNumber, formatPercent } from '../base/format.ts';
import type { Contacts } from '../engine/network/people.ts';
import { checkNetworkModel, simulateOnNetwork } from '../engine/network/simulate.ts';
import { strengthsOf } from '../engine/network/strengths.ts';
import type { Model } from '../model/model.ts';
import { networkReproduction, transmissibility } from '../model/network-reproduction.ts';
import { calibrate, invasionOf, reproductionNumber } from '../model/reproduction.ts';
import type { Branching } from '../population/graph/branching.ts';
import { degreeCounts, edgeCount, type Graph, isDirected } from '../population/graph/graph.ts';
import { nodeSeedsOf } from '../population/network-seeding.ts';
import { networkOf, type PopulationContext } from '../population/network.ts';
import { register } from '../scenario/expression/term.ts';
import type { NetworkSpec } from '../scenario/schema/population.ts';
import type { Definition } from '../scenario/schema/scenario.ts';
import type { GraphFacts } from './result.ts';
import type { Analysis, Workspace, World } from './world.ts';

export function networkWorld(
  spec: NetworkSpec,
  definition: Definition,
  bare: Model,
  context: PopulationContext,
  workspace: Workspace,
): World {
  checkNetworkModel(bare);
  const network = networkOf(spec, context);
  const { size, expectedEdges, key } = network;
  const bytes = size * (30 + 4 * bare.compartments.length) + 20 * expectedEdges;
  workspace.afford(bytes, ['population', 'size'], 'Lower the size or the degree.');
  const seeds = nodeSeedsOf(definition, network, context);

  const { layout } = bare;
  const dayZero = (): Float64Array => {
    const counts = bare.compartments.map((_, compartment) => (compartment === 0 ? size : 0));
    for (const { compartment, count } of seeds) {
      counts[0] -= count;
      counts[compartment] += count;
    }
    return layout.registersWith(counts, bare.dead);
  };
  const branching = (): Branching => workspace.latest('branching', key, network.branching);
  const reproduction = networkReproduction(branching);
  const model = calibrate(bare, reproduction, dayZero());

  const contactsIn = (replicate: number): Contacts =>
    workspace.latest('graph', `${key} ${network.fixed ? 0 : replicate}`, () => {
      const graph = network.build(replicate, workspace.scratch);
      return { graph, strengths: strengthsOf(graph, workspace.scratch) };
    });
  const recordsAtRisk = definition.run.record?.includes('at_risk');
  return {
    model,
    size,
    key,
    bytes,
    description: network.description,
    isRandom: true,
    effort: 2 * size + expectedEdges / 2,
    variables: recordsAtRisk
      ? [{ name: 'at_risk', formula: layout.parameters.registers.assemble(register(layout.atRisk)) }]
      : [],
    analyse: () => {
      const r0 = reproductionNumber(model, reproduction, dayZero());
      return { r0, findings: r0 === undefined ? [] : findingsOf(model, branching(), dayZero()) };
    },
    simulate: (job, replicate, number) => {
      const contacts = contactsIn(number);
      const outcome = simulateOnNetwork(job, contacts, seeds, replicate);
      return number === 0 ? { ...outcome, specimen: { graph: factsOf(contacts.graph) } } : outcome;
    },
  };
}

function findingsOf(
  model: Model,
  { weights, onward }: Branching,
  registers: Float64Array,
): Analysis['findings'] {
  if (weights.length !== 1) return [];
  const chance = transmissibility(model, invasionOf(model), registers, weights[0]);
  const [[excess]] = onward;
  return [
    ['Transmissibility', `${formatPercent(chance)} chance of infecting a given contact`],
    [
      'Epidemic threshold',
      excess > 1
        ? `transmissibility above ${formatPercent(1 / excess)}`
        : 'out of reach: the graph is too sparse',
    ],
    ['Onward contacts', `${formatNumber(excess)} for a new case, on average`],
  ];
}

function factsOf(graph: Graph): GraphFacts {
  const { selfLoops, repeats } = graph.erased;
  return {
    edges: edgeCount(graph),
    directed: isDirected(graph),
    degrees: degreeCounts(graph),
    erased: { selfLoops, repeats },
  };
}

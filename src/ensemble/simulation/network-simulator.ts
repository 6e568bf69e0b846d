/** Runs a model on a network, whose graph is built once or for each replicate. */
import { formatNumber } from '../../base/format.ts';
import { LIMITS } from '../../base/limits.ts';
import { fail, findingAt } from '../../base/problem.ts';
import type { Scratch } from '../../base/scratch.ts';
import { InfectionLog } from '../../engine/network/infection-log.ts';
import { type CaseRecord, followCases } from '../../engine/network/line-list.ts';
import type { Contacts } from '../../engine/network/people.ts';
import { Replay } from '../../engine/network/replay.ts';
import { checkNetworkModel } from '../../engine/network/checks.ts';
import { NetworkReplicate } from '../../engine/network/replicate.ts';
import { strengthsOf } from '../../engine/network/strengths.ts';
import { NetworkSystem } from '../../engine/network/system.ts';
import type { Streams } from '../../engine/replicate.ts';
import { Random } from '../../math/random.ts';
import type { Model } from '../../model/model.ts';
import { isResponse } from '../../model/responses.ts';
import { networkReproduction } from '../../analysis/network-reproduction.ts';
import { calibrate, reproductionNumber } from '../../analysis/reproduction.ts';
import type { Branching } from '../../population/graph/measures/branching.ts';
import { degreeCounts, edgeCount, type Graph, isDirected } from '../../population/graph/graph.ts';
import { cached } from '../../base/cached.ts';
import { type NetworkSchedule, networkSchedule, switchedIn } from '../../engine/network/schedule.ts';
import type { Experiment } from '../../model/experiment.ts';
import { GRAPH_MEASURES, measureGraph } from '../../population/graph/measures/measure.ts';
import { copiedInto, SharingScratch } from '../../population/graph/memory.ts';
import { findNodes, nodeSeedsOf } from '../../population/network-seeding.ts';
import { type Network, networkOf } from '../../population/network.ts';
import { register } from '../../scenario/expression/term.ts';
import type { NetworkSpec } from '../../scenario/schema/population.ts';
import { Arena } from '../../simd/arena.ts';
import { warnOfCoarseStep } from './coarse-step.ts';
import type { GraphFacts, LineListRow } from '../result.ts';
import { networkTheory } from '../../analysis/theory.ts';
import { theoryScopeOf } from './network-theory.ts';
import { networkOutbreakOf, tallyOf, treeOf } from './trees.ts';
import type { Population, SimulatorContext, Simulator } from './simulator.ts';

/** The largest outbreak among the first few replicates is drawn, if the graph is small enough. */
const DRAWN = { nodes: 500, edges: 10_000, replicates: 20 };
/** Whole trees are kept for as many replicates as have this many people between them. */
const PEOPLE_IN_TREES = 200_000;

/** A fixed graph above this size is held once for all threads. A smaller one is faster in each thread's own arena. */
const BYTES_WORTH_SHARING = 1e8;

/** What a replicate needs however few people it has. */
const ENGINE_BYTES = 2e5;

export function networkPopulation(spec: NetworkSpec, context: SimulatorContext): Population {
  const network = networkOf(spec, context);
  return {
    dimensions: network.people.dimensions,
    isSingle: network.people.dimensions.count < 2,
    layers: network.layerNames,
    simulatorFor: (model) => networkSimulator(network, model, context),
  };
}

function networkSimulator(network: Network, uncalibrated: Model, context: SimulatorContext): Simulator {
  const { definition, settings, workspace, inputs, warn, seed } = context;
  const { size, expectedEdges, key, changes } = network;
  const { caveat, shares, obstacle } = theoryScopeOf(network, uncalibrated);
  const { record, step, days } = settings;
  checkNetworkModel(uncalibrated, warn);
  const responses = uncalibrated.interventions.filter(isResponse).length;
  const plans = responses > 0 || uncalibrated.transitions.some(({ duration }) => duration);
  const personBytes =
    32 +
    4 * uncalibrated.compartments.length +
    (plans ? 36 : 0) +
    24 * responses +
    8 * (1 + uncalibrated.layout.parameters.personal.length);
  const logBytes = (record.has('tree') ? 300 : 0) + (record.has('line_list') ? 600 : 0);
  const peopleBytes =
    ENGINE_BYTES +
    size * (personBytes + logBytes) +
    50 * (changes?.places ?? 0) +
    (uncalibrated.layout.parameters.personal.length > 0 ? 16 * size + 32 * expectedEdges : 0);
  const changeCount = days * (changes?.perDay ?? 0);
  if (changeCount > LIMITS.eventsPerReplicate)
    fail(
      { path: ['population', 'graph'], onKey: true },
      `partnerships would form or end ${formatNumber(changeCount, 2)} times in a replicate, so the run would not finish`,
      'Check that the duration is in days. For very brief contacts, use a mixed population.',
    );
  const graphBytes = 4 * size + 8 * expectedEdges;
  // Building a graph takes up to as much again, and so can the list of open edges.
  const ownBytes = peopleBytes + 2.5 * graphBytes;
  workspace.afford(ownBytes, ['population', 'size'], 'Lower the size or the degree.');
  // A file's graph is an input already, as is one that planning has shared.
  const isInput = inputs.has(key);
  const isShared =
    network.fixed &&
    graphBytes > BYTES_WORTH_SHARING &&
    (isInput || workspace.share(key, graphBytes, () => network.build(0, new SharingScratch())));
  const bytes = isShared ? peopleBytes : ownBytes;
  const scratchOf = (): Scratch => workspace.scratchFor(bytes);
  const chosen = {
    seeds: nodeSeedsOf(definition, network, context),
    named: new Map(
      uncalibrated.interventions.flatMap((each) =>
        'nodes' in each && each.nodes
          ? [[each, findNodes(each.nodes, network, [...each.path, 'nodes'])] as const]
          : [],
      ),
    ),
  };

  const { layout } = uncalibrated;
  const dayZero = (): Float64Array => {
    const counts = uncalibrated.compartments.map((_, compartment) => (compartment === 0 ? size : 0));
    for (const { compartment, count } of chosen.seeds) {
      counts[0] -= count;
      counts[compartment] += count;
    }
    return layout.registersWith(counts, uncalibrated.dead, network.people.sizes);
  };
  const branching = (): Branching => workspace.latest('branching', key, network.branching);
  const reproduction = networkReproduction(branching, shares);
  const byR0 = uncalibrated.transitions.find(({ timing }) => timing === 'r0');
  if (byR0 && obstacle)
    fail(
      [...byR0.path, 'r0'],
      `no rate can be worked out from R0 where ${obstacle}`,
      'Give a rate in place of r0.',
    );
  const model = calibrate(uncalibrated, reproduction, dayZero);
  if (step !== undefined && !network.timed) warnOfCoarseStep(model, step, dayZero(), () => 1, warn);
  if (caveat && byR0 && (!shares || network.caveat)) {
    warn(
      findingAt(
        { path: ['population', 'graph'], onKey: true },
        `the rate behind r0 is only approximate here. ${caveat}`,
        'Give a rate to be exact.',
      ),
    );
  }

  const graphNumber = (replicate: number): number => (network.fixed ? 0 : replicate);
  const contactsIn = (replicate: number): Contacts =>
    workspace.latest('graph', `${key} ${graphNumber(replicate)}`, () => {
      const built = network.build(replicate, scratchOf());
      return contactsOn(isInput && !isShared ? copiedInto(scratchOf(), built) : built, scratchOf());
    });
  const measuresOf = (graph: Graph, replicate: number): number[] =>
    workspace.latest('measures', `${key} ${graphNumber(replicate)}`, () => {
      const measures = measureGraph(graph, new Random().restart(seed, graphNumber(replicate), 'measures'));
      return GRAPH_MEASURES.map((name) => measures[name]);
    });
  const schedules = new Map<Experiment, Map<string, NetworkSchedule>>();
  const scheduleOf = (experiment: Experiment): NetworkSchedule => {
    const switched = switchedIn(experiment.model);
    const own = cached(schedules, experiment, () => new Map<string, NetworkSchedule>());
    return cached(own, JSON.stringify(switched.map(({ name }) => name)), () =>
      networkSchedule(experiment, switched),
    );
  };
  return {
    model,
    size,
    key,
    bytes,
    description: network.description,
    isRandom: true,
    effort: 2 * size + expectedEdges / 2 + changeCount,
    variables: record.has('at_risk')
      ? [{ name: 'at_risk', formula: layout.parameters.registers.assemble(register(layout.atRisk)) }]
      : [],
    measures: record.has('graph') ? GRAPH_MEASURES.map((name) => `graph.${name}`) : [],
    r0: () => (obstacle ? undefined : reproductionNumber(model, reproduction, dayZero())),
    theory: (r0) =>
      shares
        ? { herd_immunity: Math.max(0, 1 - 1 / r0), caveat }
        : networkTheory(model, r0, dayZero, { branching, graph: () => contactsIn(0).graph, caveat }),
    networkSystem: (experiment, count) => {
      const scratch = new Arena(ownBytes);
      const contacts = contactsOn(network.build(0, scratch), scratch);
      const start = (streams: Streams, i: number): NetworkReplicate => {
        const schedule = networkSchedule(experiment, switchedIn(experiment.model));
        const strata = network.strataIn(network.followsLabels ? 0 : i, scratch);
        return new NetworkReplicate(
          experiment,
          schedule,
          contacts,
          { ...chosen, strata, isExchangeable: true },
          streams,
          scratch,
        );
      };
      return new NetworkSystem(layout.parameters, days, start, count);
    },
    simulate: (experiment, stream, _warn, number, replay) => {
      const population = replay?.graph ?? number;
      const contacts = contactsIn(population);
      const { graph } = contacts;
      const isListed = number === 0 && record.has('line_list');
      const isDrawn =
        !changes && number < DRAWN.replicates && size <= DRAWN.nodes && edgeCount(graph) <= DRAWN.edges;
      const replicate = new NetworkReplicate(
        experiment,
        scheduleOf(experiment),
        contacts,
        { ...chosen, strata: network.strataIn(population, scratchOf()), isExchangeable: false },
        stream,
        scratchOf(),
      );
      const log =
        isDrawn || isListed || record.has('tree')
          ? new InfectionLog(replicate.people, isDrawn, isListed || record.has('tree'))
          : undefined;
      const cases = isListed && log && followCases(replicate.people, log, replicate.responses);
      replicate.runTo(experiment.days);
      const { daily, metrics } = replicate.observer.finish();
      const history = log?.isWhole
        ? {
            tally: record.has('tree') ? tallyOf(log) : undefined,
            tree:
              record.has('tree') && number * size < PEOPLE_IN_TREES ? treeOf(log, graph, model) : undefined,
            story: isDrawn ? networkOutbreakOf(log, graph, model, number, days) : undefined,
          }
        : undefined;
      const measures = record.has('graph') ? measuresOf(graph, population) : undefined;
      return {
        daily,
        metrics,
        measures,
        history,
        specimen:
          number === 0
            ? { graph: factsOf(graph), ...(cases && { lineList: lineListOf(cases, network) }) }
            : undefined,
      };
    },
  };
}

function contactsOn(graph: Graph, scratch: Scratch): Contacts {
  return {
    graph,
    strengths: strengthsOf(graph, scratch),
    replay: graph.timetable && new Replay(graph, graph.timetable),
  };
}

function lineListOf(
  cases: readonly CaseRecord[],
  { labels, people: { dimensions } }: Network,
): LineListRow[] {
  const labelOf = (node: number): string => labels?.[node] ?? String(node);
  return cases.map(({ node, group, infector, ...days }) => ({
    person: labelOf(node),
    labels: Object.fromEntries(
      dimensions.list.flatMap(({ name }, d) => {
        const label = dimensions.nameOf(group, [d]);
        return label ? [[name, label]] : [];
      }),
    ),
    infector: infector === undefined ? undefined : labelOf(infector),
    ...days,
  }));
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

/** The people to choose from, and what is done to those chosen. */
import { countOf, listOf } from '../../base/format.ts';
import { fail, mention } from '../../base/problem.ts';
import { Scratch } from '../../base/scratch.ts';
import { reachable } from '../../model/infection.ts';
import type { Model } from '../../model/model.ts';
import { isContagion, type Transition } from '../../model/transition.ts';
import type { Graph } from '../../population/graph/graph.ts';
import { findNodes, type NodeSeed, nodeSeedsOf } from '../../population/network-seeding.ts';
import { type Network, networkOf } from '../../population/network.ts';
import { compartmentIndex } from '../../scenario/names.ts';
import { between, whole } from '../../scenario/ranges.ts';
import type { InterventionSpec } from '../../scenario/schema/interventions.ts';
import type { Question } from '../question.ts';

export interface Cohort {
  readonly network: Network;
  /** That of the first replicate, with its strata as the groups. */
  readonly graph: Graph;
  /** The contagion that those chosen are protected from. */
  readonly contagion: Transition;
  readonly seeds: readonly NodeSeed[];
  /** The infected people whom the scenario names. */
  readonly firstCases: readonly number[];
  readonly eligible: readonly number[];
  readonly budget: number;
  /** The intervention, less its nodes, with the day that it acts and the compartments that it acts on. */
  readonly protection: Extract<InterventionSpec, { type: 'move' | 'isolate' }>;
  readonly start: number;
  readonly covered: readonly number[];
}

export function cohortOf(question: Question): Cohort {
  const { subject, simulation, plan, spec, kind } = question;
  const { definition } = subject;
  const {
    parameters,
    settings,
    experiment: { model },
  } = simulation;
  const site = { path: ['optimize', kind], onKey: true };
  if (definition.population.type !== 'network')
    fail(
      site,
      'people can be chosen only on a network',
      'In a counted population, vary the count or the start of a move.',
    );
  // People start in the first compartment. Another contagion may be a breakthrough, or a second infection.
  const contagions = model.transitions.filter(isContagion);
  const contagion = contagions.find(({ from }) => from === 0) ?? contagions.at(0);
  if (!contagion) fail(site, 'nothing spreads in this model', 'Give a transition "by".');
  const context = { parameters, inputs: plan.inputs, seed: settings.seed, warn: () => undefined };
  const network = networkOf(definition.population, context);
  const drawn = [...parameters.drawn.keys()].find((name) =>
    JSON.stringify(definition.population)
      .split(/[^\p{L}\p{N}_]+/u)
      .includes(name),
  );
  if (drawn && !network.labels)
    fail(
      ['parameters', drawn],
      `the graph changes with "${drawn}", and people are chosen on one graph`,
      'Give it a fixed value.',
    );
  const seeds = nodeSeedsOf(definition, network, context);
  const start = parameters.number(spec.start ?? 0, ['optimize', 'start'], between(0, settings.days - 1));
  if (spec.days !== undefined) parameters.number(spec.days, ['optimize', 'days'], between(1e-6, 1e9));

  const { compartments } = model;
  const from = compartments[contagion.from];
  const who = [spec.who ?? from].flat();
  if (who.length === 0) fail(['optimize', 'who'], 'this list is empty', 'Name at least one compartment.');
  const covered = who.map((name) => compartmentIndex(name, compartments, ['optimize', 'who']));
  const timing = {
    ...(start > 0 && { start: spec.start }),
    ...(spec.days !== undefined && { days: spec.days }),
  };
  const protection: Cohort['protection'] =
    kind === 'isolate'
      ? { type: 'isolate', who, ...timing }
      : { type: 'move', from, to: destinationOf(model, spec.to, contagion.from), ...timing };

  const named = (wanted: (compartment: number) => boolean): number[] =>
    seeds.flatMap(({ compartment, nodes = [] }) => (wanted(compartment) ? nodes : []));
  const beyondHelp = new Set(named((compartment) => !covered.includes(compartment)));
  const among = spec.among
    ? findNodes(spec.among, network, ['optimize', 'among'])
    : [...Array(network.size).keys()];
  const eligible = among.filter((node) => !beyondHelp.has(node));
  const budget = parameters.number(spec[kind as 'vaccinate' | 'isolate'] ?? 0, site.path, whole(1, 10_000));
  if (budget > eligible.length)
    fail(
      site.path,
      `only ${countOf(eligible.length, 'person', 'people')} can be chosen`,
      'Lower the budget.',
    );
  const firstCases = named((compartment) => model.infected.includes(compartment));
  const graph = { ...network.build(0, new Scratch()), groupOf: network.strataIn(0, new Scratch()) };
  return { network, graph, contagion, seeds, firstCases, eligible, budget, protection, start, covered };
}

/** Whether someone in this compartment can never be infected or infect. */
export function isSafe({ transitions, infected }: Model, compartment: number): boolean {
  const ahead = reachable([compartment], transitions);
  return !infected.some((each) => ahead.has(each));
}

/** Unless it is given, the one compartment of living people who are neither susceptible nor infected. */
function destinationOf(model: Model, to: string | undefined, from: number): string {
  const { compartments, transitions, infected, dead } = model;
  if (to !== undefined) {
    if (compartmentIndex(to, compartments, ['optimize', 'to']) !== from) return to;
    fail(['optimize', 'to'], `the vaccinated come from ${to}`, 'Lead them to another compartment.');
  }
  const immune = compartments.filter(
    (_, c) =>
      !dead[c] && !infected.includes(c) && !transitions.some((each) => isContagion(each) && each.from === c),
  );
  if (immune.length === 1) return immune[0];
  fail(
    { path: ['optimize', 'vaccinate'], onKey: true },
    immune.length === 0
      ? 'the model has no compartment for the vaccinated'
      : `the vaccinated could go to ${listOf(immune, 'or')}`,
    immune.length === 0
      ? `Add one and name it with "to" or ${mention('to')}, or choose whom to isolate.`
      : `Say which with "to" or ${mention('to')}.`,
  );
}

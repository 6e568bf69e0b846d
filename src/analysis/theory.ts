/** Herd immunity, final size and endemic equilibrium: which of them apply to a model, and with what caveats. */
import { followsCounts, type Model } from '../model/model.ts';
import { isContagion } from '../model/transition.ts';
import { degreeCounts, type Graph, isDirected } from '../population/graph/graph.ts';
import { networkReproduction, percolationSize, transmissibility } from './network-reproduction.ts';
import { hasFinalSize, invasionOf, susceptiblesCaveat } from './reproduction.ts';
import type { Branching } from '../population/graph/measures/branching.ts';

/** What theory says of a case at the rates of day 0, without interventions. What it cannot say is absent. */
export interface Theory {
  /** 1 - 1 / R0: the share that must be immune, if chosen at random, to stop growth. */
  herd_immunity: number;
  /** If the population of day 0 is not steady: the cases from one case in the disease-free state that it tends to. */
  r_disease_free?: number;
  /** The R0 of each strain. */
  strains?: Record<string, number>;
  /** The share infected in a major outbreak that starts from a few cases among susceptible people. */
  final_size?: number;
  /** The endemic equilibrium, if immunity wanes or people are born; null if it dies out. */
  equilibrium?: {
    /** By living compartment. */
    counts: Record<string, number>;
    stable: boolean;
    /** The days between waves near it; null if there are none. */
    period: number | null;
  } | null;
  /** On a network: the probability of infecting a given contact. */
  transmissibility?: number;
  /** On a network: the mean number of other contacts that a new case has. */
  onward_contacts?: number;
  /** Why these figures may mislead here. */
  caveat?: string;
}

export function networkTheory(
  model: Model,
  r0: number,
  dayZero: () => Float64Array,
  network: { branching: () => Branching; graph: () => Graph; caveat: string | undefined },
): Theory {
  const reproduction = networkReproduction(network.branching);
  const caveat = joinCaveats(
    network.caveat,
    susceptiblesCaveat(model, reproduction, dayZero()),
    feedbackCaveat(model),
  );
  const common = { herd_immunity: Math.max(0, 1 - 1 / r0), caveat };
  const { weights, onward } = network.branching();
  if (weights.length !== 1) return common;
  const probability = transmissibility(model, invasionOf(model), dayZero(), weights[0]);
  const graph = network.graph();
  let final_size: number | undefined;
  if (hasFinalSize(model) && !isDirected(graph))
    final_size = r0 > 1 ? percolationSize(degreeCounts(graph), probability) : 0;
  return { ...common, final_size, transmissibility: probability, onward_contacts: onward[0][0] };
}

export function feedbackCaveat(model: Model): string | undefined {
  const { transitions, infected } = model;
  const following = transitions.find(
    (each) => (isContagion(each) || infected.includes(each.from)) && followsCounts(model, each.hazard),
  );
  return (
    following &&
    `The rate of ${following.name} follows the epidemic. R0 and the final size hold it at its value on day 0.`
  );
}

export function joinCaveats(...caveats: (string | false | undefined)[]): string | undefined {
  return caveats.filter(Boolean).join(' ') || undefined;
}

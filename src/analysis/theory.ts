/** Herd immunity, final size and endemic equilibrium: which of them apply to a model, and with what caveats. */
import type { Streams } from '../engine/replicate.ts';
import { followsCounts, infectsOnce, type Model } from '../model/model.ts';
import { isContagion, OUTSIDE } from '../model/transition.ts';
import { degreeCounts, type Graph, isDirected } from '../population/graph/graph.ts';
import type { Mixing } from '../population/strata/mixing.ts';
import type { StrataSeeding } from '../population/strata/seeding.ts';
import type { Strata } from '../population/strata/strata.ts';
import { endemicEquilibrium } from './equilibrium.ts';
import { networkReproduction, percolationSize, transmissibility } from './network-reproduction.ts';
import { countReproduction, finalSize } from './next-generation.ts';
import { hasFinalSize, invasionOf, susceptiblesCaveat } from './reproduction.ts';
import type { Branching } from '../population/graph/measures/branching.ts';

/** What theory says of a case at the rates of day 0, without interventions. What it cannot say is absent. */
export interface Theory {
  /** 1 - 1 / R0: the share that must be immune, if chosen at random, to stop growth. */
  herd_immunity: number;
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

const STEPPED = 'The endemic state is that of continuous time. Steps lengthen each stay, which shifts it.';
const SHRINKING =
  'The final size takes the population as constant. Deaths concentrate contacts among the living, which raises it.';

export function countTheory(
  model: Model,
  r0: number,
  dayZero: () => Float64Array,
  population: { strata: Strata; seeding: StrataSeeding; streams: Streams; mixing: () => Mixing },
): Theory {
  const { strata, seeding, streams, mixing } = population;
  const withCaveat = (caveat: string | false): Theory => ({
    herd_immunity: Math.max(0, 1 - 1 / r0),
    caveat: joinCaveats(
      susceptiblesCaveat(model, countReproduction(mixing), dayZero()),
      feedbackCaveat(model),
      caveat,
    ),
  });
  if (!infectsOnce(model)) {
    const equilibrium = endemicEquilibrium(model, strata, seeding, streams);
    const isStepped = model.layout.context.engine === 'binomial' && equilibrium !== undefined;
    return { ...withCaveat(isStepped && STEPPED), equilibrium };
  }
  if (!hasFinalSize(model)) return withCaveat(false);
  const share = r0 <= 1 ? 0 : finalSize(model, invasionOf(model), dayZero(), mixing());
  const shrinks = model.transitions.some(({ branches }) =>
    branches.some(({ to }) => to === OUTSIDE || model.dead[to]),
  );
  const final_size = share && Number(share.toPrecision(9));
  return { ...withCaveat(Boolean(share) && shrinks && SHRINKING), final_size };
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

function feedbackCaveat(model: Model): string | undefined {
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

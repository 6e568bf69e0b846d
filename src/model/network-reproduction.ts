/** R0 on a network: the chance of infecting along an edge, times the edges that lead on from a new case. */
import { solveLinear, spectralRadius } from '../math/linear.ts';
import type { Model } from './model.ts';
import { read } from './quantity.ts';
import type { Invasion, Reproduction } from './reproduction.ts';
import { isContagion, type Transition } from './transition.ts';

/** `onward[a][b]` edges of weight `weights[b]` lead on from a node reached along one of weight `weights[a]`. */
export interface EdgeKinds {
  readonly weights: readonly number[];
  readonly onward: readonly (readonly number[])[];
}

export function networkReproduction(edgeKinds: () => EdgeKinds): Reproduction {
  return (model, invasion, registers) => {
    const { weights, onward } = edgeKinds();
    const chances = weights.map((weight) => transmissibility(model, invasion, registers, weight));
    return spectralRadius(onward.map((row) => row.map((edges, kind) => edges * chances[kind])));
  };
}

/**
 * The chance that a case ever infects a given neighbour. In each infected compartment, transmission races
 * against moving on; that is an absorbing Markov chain. With several kinds of case, it is their growth factor.
 */
export function transmissibility(
  model: Model,
  invasion: Invasion,
  registers: Float64Array,
  edgeWeight: number,
): number {
  const { infected } = model;
  const spread = (row: number[], { branches }: Transition, amount: number): void => {
    for (const { to, share } of branches)
      if (infected.includes(to)) row[infected.indexOf(to)] += amount * read(share, registers);
  };
  // A certain transition is as good as a very fast one, and keeps the ratios finite.
  const hazardOf = ({ hazard }: Transition): number => Math.min(1e100, read(hazard, registers));
  const staying = infected.map((_, i) => infected.map((_, j) => Number(i === j)));
  const infecting = infected.map(() => infected.map(() => 0));
  infected.forEach((compartment, i) => {
    const exits = model.transitions.filter(
      (transition) => transition.from === compartment && !isContagion(transition),
    );
    const pressures = invasion.map((contagion) => {
      const source = contagion.sources.find((candidate) => candidate.compartment === compartment);
      return source ? edgeWeight * hazardOf(contagion) * read(source.weight, registers) : 0;
    });
    const total = [...pressures, ...exits.map(hazardOf)].reduce((a, b) => a + b, 0);
    if (total === 0) return;
    invasion.forEach((contagion, k) => spread(infecting[i], contagion, pressures[k] / total));
    for (const exit of exits) spread(staying[i], exit, -hazardOf(exit) / total);
  });
  return spectralRadius(solveLinear(staying, infecting));
}

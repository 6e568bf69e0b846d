/** R0 on a network: the probability of infecting along an edge, times the edges that lead on from a new case. */
import { solveLinear, spectralRadius } from '../math/linear.ts';
import type { Model } from '../model/model.ts';
import { read } from '../model/coefficient.ts';
import { type Invasion, type Reproduction, susceptibleShare } from './reproduction.ts';
import { addToInfected, sojournIn } from './sojourn.ts';
import { bisect } from '../math/special.ts';
import { CERTAIN } from '../model/transition.ts';
import type { Branching } from '../population/graph/measures/branching.ts';

/** `shares` are those of the strata, if these differ in their rates and are spread over the graph at random. */
export function networkReproduction(branching: () => Branching, shares?: Float64Array): Reproduction {
  return (model, invasion, registers) => {
    const { weights, onward } = branching();
    if (shares) {
      // A kind of case is a stratum, with the weight of the edge by which it was infected.
      const strata = [...shares.keys()].filter((stratum) => shares[stratum] > 0);
      const passing = strata.map((source) =>
        weights.map((weight) =>
          strata.map(
            (target) => shares[target] * withinGroup(model, invasion, registers, weight, source, target),
          ),
        ),
      );
      return spectralRadius(
        onward.flatMap((row) =>
          passing.map((own) => row.flatMap((edges, kind) => own[kind].map((each) => edges * each))),
        ),
      );
    }
    const probabilities = weights.map((weight) => transmissibility(model, invasion, registers, weight));
    return spectralRadius(onward.map((row) => row.map((edges, kind) => edges * probabilities[kind])));
  };
}

/** The probability that a case ever infects a given neighbour. Where values differ by group, it is their plain mean. */
export function transmissibility(
  model: Model,
  invasion: Invasion,
  registers: Float64Array,
  edgeWeight: number,
): number {
  const strata = model.layout.parameters.grouped.length > 0 ? model.layout.context.dimensions.count : 1;
  let total = 0;
  for (let stratum = 0; stratum < strata; stratum++)
    total += withinGroup(model, invasion, registers, edgeWeight, stratum);
  return total / strata;
}

/**
 * In each infected compartment, transmission races against moving on; that is an absorbing Markov chain.
 * With several kinds of case, the answer is their growth factor. The case is in `stratum`, and the neighbour in `target`.
 */
function withinGroup(
  model: Model,
  invasion: Invasion,
  registers: Float64Array,
  edgeWeight: number,
  stratum: number,
  target = stratum,
): number {
  const { infected } = model;
  const staying = infected.map((_, i) => infected.map((_, j) => Number(i === j)));
  const infecting = infected.map(() => infected.map(() => 0));
  infected.forEach((compartment, i) => {
    const pressures = invasion.map(({ sources, hazard }) => {
      const source = sources.find((candidate) => candidate.compartment === compartment);
      return source
        ? edgeWeight *
            Math.min(CERTAIN, read(hazard, registers, target)) *
            read(source.weight, registers) *
            (source.byLabel ? read(source.byLabel, registers, stratum) : 1)
        : 0;
    });
    const { days, exits } = sojournIn(
      model,
      compartment,
      registers,
      stratum,
      pressures.reduce((a, b) => a + b, 0),
    );
    if (days === Infinity) return;
    invasion.forEach((contagion, k) => {
      const probability = pressures[k] * days * susceptibleShare(model, invasion, contagion, registers);
      addToInfected(infecting[i], model, contagion, probability, registers, stratum);
    });
    for (const [exit, probability] of exits)
      addToInfected(staying[i], model, exit, -probability, registers, stratum);
  });
  return spectralRadius(solveLinear(staying, infecting));
}

/** The share that a major outbreak infects on a random graph with these degrees, by bond percolation (Newman 2002). */
export function percolationSize(
  degrees: readonly (readonly [degree: number, people: number])[],
  probability: number,
): number {
  const meanOf = (term: (degree: number) => number): number =>
    degrees.reduce((total, [degree, people]) => total + people * term(degree), 0);
  // The probability that a given neighbour is infected from elsewhere must reproduce itself.
  const passedOn = (reached: number): number =>
    1 - meanOf((k) => (k > 0 ? k * (1 - probability * reached) ** (k - 1) : 0)) / meanOf((k) => k);
  const reached = bisect(1e-9, 1, (guess) => passedOn(guess) <= guess);
  return Number((1 - meanOf((k) => (1 - probability * reached) ** k) / meanOf(() => 1)).toFixed(6));
}

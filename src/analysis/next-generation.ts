/** R0 and the final size in a counted population, from the next-generation operator. */
import { solveLinear, spectralRadius } from '../math/linear.ts';
import { sum } from '../math/statistics.ts';
import type { Model } from '../model/model.ts';
import { read } from '../model/coefficient.ts';
import { type Invasion, type Reproduction, susceptibleShare } from './reproduction.ts';
import { addToInfected, sojournIn } from './sojourn.ts';
import { CERTAIN } from '../model/transition.ts';
import type { Mixing } from '../population/strata/mixing.ts';

/** Up to this many unknowns, the operator is written out as a matrix. */
const MOST_DENSE = 100;
/** Iterations on a large population stop after about this many operations on strata. */
const BUDGET = 3e7;

/** From the infections of one generation, by contagion and stratum, to the cumulative hazards that they cause. */
class Generation {
  readonly length: number;
  readonly susceptibles: Float64Array;
  readonly isEndless: boolean;
  private readonly mixing: Mixing;
  /** By stratum, or once for all: the weighted infectious days for contagion j of someone infected by contagion i. */
  private readonly loads: number[][][];
  private readonly hazards: number[][];
  private readonly infectious: Float64Array;

  constructor(model: Model, invasion: Invasion, registers: Float64Array, mixing: Mixing) {
    const { sizes } = mixing;
    const kinds = model.layout.parameters.grouped.length > 0 ? [...sizes.keys()] : [0];
    this.mixing = mixing;
    this.length = invasion.length * sizes.length;
    this.infectious = new Float64Array(sizes.length);
    this.loads = kinds.map((stratum) => infectiousDays(model, invasion, registers, stratum));
    this.hazards = kinds.map((stratum) =>
      invasion.map(({ hazard }) => Math.min(CERTAIN, read(hazard, registers, stratum))),
    );
    this.isEndless = this.loads.flat(2).includes(Infinity);
    this.susceptibles = new Float64Array(this.length);
    invasion.forEach((contagion, j) => {
      const share = susceptibleShare(model, invasion, contagion, registers);
      this.susceptibles.set(
        sizes.map((size) => size * share),
        j * sizes.length,
      );
    });
  }

  get spreads(): boolean {
    return this.hazards.flat().some((hazard) => hazard > 0);
  }

  hazardsFrom(infections: Float64Array, result: Float64Array): Float64Array {
    const { infectious, loads, hazards } = this;
    const strata = infectious.length;
    const mask = loads.length > 1 ? -1 : 0;
    for (let j = 0; j < hazards[0].length; j++) {
      infectious.fill(0);
      for (let i = 0; i < hazards[0].length; i++) {
        for (let s = 0; s < strata; s++) infectious[s] += loads[s & mask][i][j] * infections[i * strata + s];
      }
      const part = result.subarray(j * strata, (j + 1) * strata);
      this.mixing.force(infectious, part);
      for (let s = 0; s < strata; s++) part[s] *= hazards[s & mask][j];
    }
    return result;
  }

  next(infections: Float64Array, result: Float64Array): Float64Array {
    this.hazardsFrom(infections, result);
    for (let i = 0; i < result.length; i++) result[i] *= this.susceptibles[i];
    return result;
  }
}

function infectiousDays(
  model: Model,
  invasion: Invasion,
  registers: Float64Array,
  stratum: number,
): number[][] {
  const { infected } = model;
  const sojourns = infected.map((compartment) => sojournIn(model, compartment, registers, stratum));
  const onward = sojourns.map(({ exits }) => {
    const row = infected.map(() => 0);
    for (const [exit, probability] of exits) addToInfected(row, model, exit, probability, registers, stratum);
    return row;
  });
  // The slight leak keeps a loop without exit solvable, and shows it as an absurd number of visits.
  const staying = onward.map((row, i) =>
    row.map((probability, j) => (i === j ? 1 + 1e-14 : 0) - probability),
  );
  const visits = solveLinear(
    staying,
    infected.map((_, i) => infected.map((_, j) => Number(i === j))),
  );
  return invasion.map((cause) => {
    const entry = infected.map(() => 0);
    addToInfected(entry, model, cause, 1, registers, stratum);
    return invasion.map(({ sources }) =>
      sources.reduce((total, { compartment, weight }) => {
        const at = infected.indexOf(compartment);
        const stays = entry.reduce((all, share, i) => all + share * visits[i][at], 0);
        const weighted = stays * read(weight, registers);
        return weighted > 0 ? total + weighted * (stays > 1e12 ? Infinity : sojourns[at].days) : total;
      }, 0),
    );
  });
}

export function countReproduction(mixingOf: () => Mixing): Reproduction {
  return (model, invasion, registers) => {
    const mixing = mixingOf();
    if (invasion.length === 1 && model.layout.parameters.grouped.length === 0) {
      // One contagion that is the same for all only scales the population's own operator.
      const hazard = Math.min(CERTAIN, read(invasion[0].hazard, registers));
      const [[days]] = infectiousDays(model, invasion, registers, 0);
      return hazard > 0 ? (days === Infinity ? days : hazard * days * radiusOfMixing(mixing)) : 0;
    }
    const generation = new Generation(model, invasion, registers, mixing);
    if (!generation.spreads) return 0;
    return generation.isEndless ? Infinity : radiusOf(generation);
  };
}

const radii = new WeakMap<Mixing, number>();

function radiusOfMixing(mixing: Mixing): number {
  const { sizes } = mixing;
  const next: Operator['next'] = (infectious, result) => {
    mixing.force(infectious, result);
    for (let s = 0; s < sizes.length; s++) result[s] *= sizes[s];
    return result;
  };
  if (!radii.has(mixing)) radii.set(mixing, radiusOf({ length: sizes.length, next }));
  return radii.get(mixing) as number;
}

type Operator = Pick<Generation, 'length' | 'next'>;

function radiusOf(operator: Operator): number {
  const { length } = operator;
  if (length > MOST_DENSE) return byPowerIteration(operator);
  const unit = (i: number): Float64Array => new Float64Array(length).fill(1, i, i + 1);
  return spectralRadius(
    Array.from({ length }, (_, i) => [...operator.next(unit(i), new Float64Array(length))]),
  );
}

/** Each step mixes in the last vector, so that populations that infect each other in turn converge too. */
function byPowerIteration(generation: Operator): number {
  // Strata start out equal, or a small one with fast spread would not show before the estimate seemed to settle.
  const current = new Float64Array(generation.length).fill(1);
  const next = new Float64Array(generation.length);
  const size = sum(current);
  let radius = NaN;
  for (let step = 0; step < Math.max(50, BUDGET / generation.length); step++) {
    const before = radius;
    radius = sum(generation.next(current, next)) / size;
    if (radius === 0 || Math.abs(radius - before) < 1e-11 * radius) break;
    for (let i = 0; i < next.length; i++) current[i] = 0.2 * current[i] + (0.8 * next[i]) / radius;
  }
  return radius;
}

/** The share of everyone that a major outbreak from a few cases infects, or undefined if that does not settle. */
export function finalSize(
  model: Model,
  invasion: Invasion,
  registers: Float64Array,
  mixing: Mixing,
): number | undefined {
  const generation = new Generation(model, invasion, registers, mixing);
  if (generation.isEndless) return undefined;
  const { sizes } = mixing;
  const everyone = sizes.reduce((a, b) => a + b);
  const infections = generation.susceptibles.slice();
  const hazards = new Float64Array(generation.length);
  let share = NaN;
  for (let step = 0; step < Math.max(100, Math.min(1e5, BUDGET / generation.length)); step++) {
    generation.hazardsFrom(infections, hazards);
    const before = share;
    share = 0;
    for (let s = 0; s < sizes.length; s++) {
      let total = 0;
      for (let i = s; i < hazards.length; i += sizes.length) total += hazards[i];
      const infected = -Math.expm1(-total) * sizes[s];
      for (let i = s; i < hazards.length; i += sizes.length)
        infections[i] = total > 0 ? (infected * hazards[i]) / total : 0;
      share += infected / everyone;
    }
    if (Math.abs(share - before) < (generation.length > 1e4 ? 1e-6 : 1e-13)) return share;
  }
  return undefined;
}

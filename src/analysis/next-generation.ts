/** R0 and the final size in a counted population, from the next-generation operator. */
import { solveLinear } from '../math/linear.ts';
import { perronRoot } from '../math/perron.ts';
import type { Model } from '../model/model.ts';
import { read } from '../model/coefficient.ts';
import { type Invasion, type Reproduction, susceptibleShare } from './reproduction.ts';
import { addToInfected, sojournIn } from './sojourn.ts';
import { dimensionsOf } from '../model/per-group.ts';
import { CERTAIN, coefficientsOf, isContagion } from '../model/transition.ts';
import type { Mixing } from '../population/strata/mixing.ts';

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
    const { dimensions } = model.layout.context;
    const varying = dimensionsIn(model);
    const byKind = <T>(make: (stratum: number) => T): T[] =>
      varying.length > 0 ? dimensions.table(varying, make) : [make(0)];
    this.mixing = mixing;
    this.length = invasion.length * sizes.length;
    this.infectious = new Float64Array(sizes.length);
    this.loads = byKind((stratum) => infectiousDays(model, invasion, registers, stratum));
    this.hazards = byKind((stratum) =>
      invasion.map(({ hazard, strata }) =>
        strata?.[stratum] === false ? 0 : Math.min(CERTAIN, read(hazard, registers, stratum)),
      ),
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

/** The dimensions along which infection, or its course, differs. */
function dimensionsIn({ transitions, infected, layout }: Model): number[] {
  if (layout.columns.size === 0) return [];
  const coefficients = transitions
    .filter((each) => isContagion(each) || infected.includes(each.from))
    .flatMap((each) => coefficientsOf({ ...each, scalings: [] }));
  return [...new Set(coefficients.flatMap(({ term }) => dimensionsOf(term, layout.parameters)))];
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
      sources.reduce((total, { compartment, weight, byLabel }) => {
        const at = infected.indexOf(compartment);
        const stays = entry.reduce((all, share, i) => all + share * visits[i][at], 0);
        const weighted = stays * read(weight, registers) * (byLabel ? read(byLabel, registers, stratum) : 1);
        return weighted > 0 ? total + weighted * (stays > 1e12 ? Infinity : sojourns[at].days) : total;
      }, 0),
    );
  });
}

export function countReproduction(mixingOf: () => Mixing): Reproduction {
  return (model, invasion, registers) => {
    const mixing = mixingOf();
    if (invasion.length === 1 && dimensionsIn(model).length === 0) {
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
  return perronRoot(
    (vector, result) => void operator.next(vector, result),
    length,
    Math.max(50, BUDGET / length),
  );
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

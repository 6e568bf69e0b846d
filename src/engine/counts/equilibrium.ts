/** The endemic equilibrium of a model's equations, at the rates of day 0 and without interventions. */
import { InputError } from '../../base/problem.ts';
import { eigenvalues, solveLinear } from '../../math/linear.ts';
import type { Model } from '../../model/model.ts';
import { OUTSIDE } from '../../model/transition.ts';
import type { StrataSeeding } from '../../population/strata/seeding.ts';
import type { Strata } from '../../population/strata/strata.ts';
import type { Replicate } from '../job.ts';
import type { Census } from './census.ts';
import { equationsOf, seed } from './simulate.ts';

interface Equilibrium {
  /** By living compartment. */
  counts: Record<string, number>;
  stable: boolean;
  /** The days between waves as the solution approaches or leaves it; null if there are no waves. */
  period: number | null;
}

const MOST_UNKNOWNS = 260;

/**
 * Null if infection dies out; undefined if the model is too large or does not settle. Implicit Euler steps of
 * growing length lead to it: they keep conserved totals, and converge on unstable equilibria too.
 */
export function endemicEquilibrium(
  model: Model,
  strata: Strata,
  seeding: StrataSeeding,
  replicate: Replicate,
): Equilibrium | null | undefined {
  if (strata.sizes.length > MOST_UNKNOWNS) return undefined;
  const { census, rates, kinetics } = equationsOf(model, strata, replicate);
  const { state, compartmentOf } = census;
  const unknowns = [...state.keys()].filter(
    (at) => at < census.totalsAt && !model.dead[compartmentOf[Math.floor(at / census.strata)]],
  );
  if (unknowns.length > MOST_UNKNOWNS) return undefined;
  const everyone = strata.sizes.reduce((a, b) => a + b);
  const slope = new Float64Array(state.length);
  const slopeAt = (x: readonly number[]): number[] => {
    unknowns.forEach((at, i) => (state[at] = x[i]));
    census.publish(state, replicate.registers);
    rates.update();
    kinetics.slopeAt(state, slope);
    return unknowns.map((at) => slope[at]);
  };
  const jacobianAt = (x: readonly number[]): number[][] => {
    const columns = x.map((value, j) => {
      const nudge = 1e-5 * value + 1e-10 * everyone;
      const [low, high] = [Math.max(0, value - nudge), value + nudge];
      const [below, above] = [slopeAt(x.with(j, low)), slopeAt(x.with(j, high))];
      return above.map((each, i) => (each - below[i]) / (high - low));
    });
    return columns.map((_, i) => columns.map((column) => column[i]));
  };
  const countOf = (compartment: number): number => replicate.registers[model.layout.counts + compartment];

  seed(census, seeding, replicate);
  const start = withFewInfected(census);
  let x = unknowns.map((at) => start[at]);
  try {
    for (let step = 0, length = 1; step < (x.length > 60 ? 150 : 1500); step++) {
      const jacobian = jacobianAt(x);
      const f = slopeAt(x);
      // Where deaths go on and nobody is born, it is the population that runs out.
      if (replicate.registers[model.layout.living] < 1e-9 * everyone) return undefined;
      if (model.infected.reduce((total, compartment) => total + countOf(compartment), 0) < 1e-30 * everyone)
        return null;
      const change = solveLinear(
        jacobian.map((row, i) => row.map((value, j) => Number(i === j) / length - value)),
        f.map((value) => [value]),
      );
      const next = x.map((value, i) => value + change[i][0]);
      if (next.some((value, i) => !(value >= 0.01 * x[i] - 1e-40 * everyone && value < 1e15))) {
        length /= 3;
        continue;
      }
      const isSettled =
        length >= 1e5 && next.every((value, i) => Math.abs(value - x[i]) <= 1e-9 * value + 1e-40 * everyone);
      if (isSettled) {
        const counts = model.compartments.flatMap((name, c): [string, number][] =>
          model.dead[c] ? [] : [[name, Number(countOf(c).toPrecision(9))]],
        );
        return { counts: Object.fromEntries(counts), ...stabilityOf(jacobian) };
      }
      x = next.map((value) => Math.max(0, value));
      length = Math.min(1e5, 2 * length);
    }
  } catch (error) {
    // A rate may make no sense in a state that the run itself never reaches.
    if (!(error instanceof InputError)) throw error;
  }
  return undefined;
}

/** The census with 1% infected, and the rest in the first compartment, of each kind of being. */
function withFewInfected(census: Census): Float64Array {
  const { model, state, firstSlots, strata } = census;
  const start = new Float64Array(state.length);
  for (const members of kindsOf(model)) {
    const infected = members.filter((compartment) => model.infected.includes(compartment));
    for (let stratum = 0; stratum < strata; stratum++) {
      const people = members.reduce((total, each) => total + census.countIn(state, each, stratum), 0);
      start[firstSlots[members[0]] * strata + stratum] = infected.length > 0 ? 0.99 * people : people;
      for (const each of infected)
        start[firstSlots[each] * strata + stratum] += (0.01 * people) / infected.length;
    }
  }
  return start;
}

/** The living compartments, in sets between which nobody moves, such as hosts and vectors. */
function kindsOf({ dead, transitions }: Model): number[][] {
  let kinds = dead.flatMap((isDead, compartment) => (isDead ? [] : [[compartment]]));
  for (const { from, branches } of transitions) {
    if (from === OUTSIDE || dead[from]) continue;
    const ends = [from, ...branches.map(({ to }) => to)];
    const linked = kinds.filter((members) => members.some((each) => ends.includes(each)));
    kinds = [...kinds.filter((members) => !linked.includes(members)), linked.flat().sort((a, b) => a - b)];
  }
  return kinds;
}

/** Eigenvalues of 0 come from conserved totals, and say nothing about stability. */
function stabilityOf(jacobian: number[][]): Pick<Equilibrium, 'stable' | 'period'> {
  const values = eigenvalues(jacobian);
  const scale = Math.max(...values.map(({ real, imaginary }) => Math.hypot(real, imaginary)));
  const modes = values
    .filter(({ real, imaginary }) => Math.hypot(real, imaginary) > 1e-8 * scale)
    .sort((a, b) => b.real - a.real);
  const wave = modes.find(
    ({ real, imaginary }, i) => imaginary > 1e-6 * scale && (i < 2 || imaginary > Math.abs(real)),
  );
  return {
    stable: modes.every(({ real }) => real < 0),
    period: wave ? (2 * Math.PI) / wave.imaginary : null,
  };
}

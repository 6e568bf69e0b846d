/** The endemic equilibrium of a model's equations, at the rates of day 0 and without interventions. */
import { InputError } from '../base/problem.ts';
import { eigenvalues, solveLinear } from '../math/linear.ts';
import { sum } from '../math/statistics.ts';
import type { Model } from '../model/model.ts';
import { OUTSIDE } from '../model/transition.ts';
import type { StrataSeeding } from '../population/strata/seeding.ts';
import type { Strata } from '../population/strata/strata.ts';
import type { CountState } from '../compile/count-state.ts';
import { stagesOf } from '../model/flows.ts';
import type { Streams } from '../engine/replicate.ts';
import { meanField } from './mean-field.ts';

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
  streams: Streams,
): Equilibrium | null | undefined {
  const { dead } = model;
  const { compartmentOf } = stagesOf(model);
  if (strata.sizes.length * compartmentOf.filter((c) => !dead[c]).length > MOST_UNKNOWNS) return undefined;
  const { system, kernel } = meanField(model, strata, seeding, streams, 1);
  const { countState } = kernel;
  const equations = system.host.equations();
  if (!equations) return undefined;
  const state = withFewInfected(countState, system.counts);
  const compartmentAt = (at: number): number => compartmentOf[Math.floor(at / countState.stride)];
  const unknowns = [...state.keys()].filter(
    (at) =>
      at < countState.totalsAt && at % countState.stride < countState.strata && !dead[compartmentAt(at)],
  );
  const everyone = sum(strata.sizes);
  const [slope, byTime, derivatives] = [1, 1, state.length].map(
    (rows) => new Float64Array(rows * state.length),
  );
  let x = unknowns.map((at) => state[at]);
  const countOf = (compartment: number): number =>
    sum(x.filter((_, i) => compartmentAt(unknowns[i]) === compartment));
  try {
    equations.derive();
    for (let step = 0, length = 1; step < (x.length > 60 ? 150 : 1500); step++) {
      unknowns.forEach((at, i) => (state[at] = x[i]));
      equations.jacobianAt(0, state, derivatives, byTime);
      equations.slopeAt(0, state, slope);
      const jacobian = unknowns.map((row) =>
        unknowns.map((column) => derivatives[row * state.length + column]),
      );
      // Where deaths go on and nobody is born, it is the population that runs out.
      if (sum(x) < 1e-9 * everyone) return undefined;
      if (sum(model.infected.map(countOf)) < 1e-30 * everyone) return null;
      const change = solveLinear(
        jacobian.map((row, i) => row.map((value, j) => Number(i === j) / length - value)),
        unknowns.map((at) => [slope[at]]),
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

/** The counts with 1% of each species infected, and the rest in its first compartment. */
function withFewInfected(countState: CountState, counts: Float64Array): Float64Array {
  const { model, stages, strata, stride } = countState;
  const start = new Float64Array(counts.length);
  for (const members of kindsOf(model)) {
    const infected = members.filter((compartment) => model.infected.includes(compartment));
    for (let stratum = 0; stratum < strata; stratum++) {
      const at = (compartment: number): number => stages.first[compartment] * stride + stratum;
      const people = sum(members.map((each) => counts[at(each)]));
      start[at(members[0])] = infected.length > 0 ? 0.99 * people : people;
      for (const each of infected) start[at(each)] += (0.01 * people) / infected.length;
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

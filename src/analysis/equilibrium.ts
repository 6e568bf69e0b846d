/** The endemic equilibrium of a model's equations, at the rates of day 0 and without interventions. */
import { InputError } from '../base/problem.ts';
import { eigenvalues, solveLinear } from '../math/linear.ts';
import { sum } from '../math/statistics.ts';
import type { Model } from '../model/model.ts';
import { coefficientsOf } from '../model/transition.ts';
import type { CountState } from '../compile/count-state.ts';
import { stagesOf } from '../model/flows.ts';
import { type Infection, statesReadBy } from '../model/infection.ts';
import { type CountedPopulation, kindsOf, meanField } from './mean-field.ts';

interface Equilibrium {
  /** By living compartment. */
  counts: Record<string, number>;
  stable: boolean;
  /** The days between waves as the solution approaches or leaves it; null if there are no waves. */
  period: number | null;
}

const MOST_UNKNOWNS = 260;
const LONGEST_STEP = 1e5;

/**
 * Null if infection dies out; undefined if the model is too large or does not settle. Implicit Euler steps of
 * growing length lead to it: they keep conserved totals, and converge on unstable equilibria too.
 */
export function endemicEquilibrium(
  model: Model,
  { states: carriers }: Infection,
  population: CountedPopulation,
  r0: number,
): Equilibrium | null | undefined {
  const { dead, layout, transitions, quantities } = model;
  const { strata } = population;
  const { compartmentOf } = stagesOf(model);
  // A quantity that nothing else reads may be a counter, which never settles.
  const read = [
    ...carriers,
    ...statesReadBy(transitions.flatMap(coefficientsOf), layout),
    ...quantities.flatMap(({ change, state }) =>
      statesReadBy([change], layout).filter((other) => other !== state),
    ),
  ];
  const isUnknown = (state: number): boolean => (state < dead.length ? !dead[state] : read.includes(state));
  const infected = carriers.filter((state) => state < dead.length);
  if (
    model.ageingSteps.length > 0 ||
    strata.sizes.length * compartmentOf.filter(isUnknown).length > MOST_UNKNOWNS
  )
    return undefined;
  const { system, kernel } = meanField(model, population, 1);
  const { countState } = kernel;
  const equations = system.host.equations();
  if (!equations) return undefined;
  const { start, imports } = withFewInfected(countState, system.counts, infected);
  const state = start.slice();
  const compartmentAt = (at: number): number => compartmentOf[Math.floor(at / countState.stride)];
  const unknowns = [...state.keys()].filter(
    (at) =>
      at < countState.totalsAt && at % countState.stride < countState.strata && isUnknown(compartmentAt(at)),
  );
  const everyone = sum(strata.sizes);
  const [slope, byTime, derivatives] = [1, 1, state.length].map(
    (rows) => new Float64Array(rows * state.length),
  );

  const settle = (firstImportRate: number): Equilibrium | null | undefined => {
    let [x, importRate] = [unknowns.map((at) => start[at]), firstImportRate];
    const countOf = (compartment: number): number =>
      sum(x.filter((_, i) => compartmentAt(unknowns[i]) === compartment));
    for (let step = 0, length = 1; step < (x.length > 60 ? 150 : 1500); step++) {
      unknowns.forEach((at, i) => (state[at] = x[i]));
      equations.jacobianAt(0, state, derivatives, byTime);
      equations.slopeAt(0, state, slope);
      for (const [from, to] of imports) {
        for (const [at, rate] of [
          [from, -importRate],
          [to, importRate],
        ]) {
          slope[at] += rate * state[from];
          derivatives[at * state.length + from] += rate;
        }
      }
      const jacobian = unknowns.map((row) =>
        unknowns.map((column) => derivatives[row * state.length + column]),
      );
      // Where deaths go on and nobody is born, it is the population that runs out.
      if (sum(x) < 1e-9 * everyone) return undefined;
      if (sum(infected.map(countOf)) < 1e-30 * everyone) return null;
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
        length >= LONGEST_STEP &&
        next.every((value, i) => Math.abs(value - x[i]) <= 1e-9 * value + 1e-40 * everyone);
      if (isSettled && importRate < 1e-18) {
        if (importRate > 0 && sum(infected.map(countOf)) < 1e-12 * everyone) return null;
        const counts = model.compartments.flatMap((name, c): [string, number][] =>
          model.dead[c] ? [] : [[name, Number(countOf(c).toPrecision(9))]],
        );
        return { counts: Object.fromEntries(counts), ...stabilityOf(jacobian) };
      }
      x = next.map((value) => Math.max(0, value));
      if (length >= LONGEST_STEP) importRate /= 4;
      length = Math.min(LONGEST_STEP, 2 * length);
    }
    return undefined;
  };
  try {
    equations.derive();
    // A first wave can leave a trough so deep that it looks like the end. Imports that fade away bridge it.
    const direct = settle(0);
    return direct || r0 <= 1 ? direct : settle(1e-3);
  } catch (error) {
    // A rate may make no sense in a state that the run itself never reaches.
    if (!(error instanceof InputError)) throw error;
  }
  return undefined;
}

/**
 * The counts with 1% of each species infected, with every strain, and the rest in its first compartment. `imports`
 * pairs the position of each of those compartments with that of the first that its people are infected in.
 */
function withFewInfected(
  countState: CountState,
  counts: Float64Array,
  allInfected: readonly number[],
): { start: Float64Array; imports: [from: number, to: number][] } {
  const { model, stages, strata, stride } = countState;
  const start = counts.map((count, at) =>
    at < stages.first[model.compartments.length] * stride ? 0 : count,
  );
  const { dimensions } = model.layout.context;
  const imports: [number, number][] = [];
  const strains = [...new Set(model.transitions.flatMap(({ strain }) => strain ?? []))];
  for (const members of kindsOf(model)) {
    const infected = members.filter((compartment) => allInfected.includes(compartment));
    for (let stratum = 0; stratum < strata; stratum++) {
      const at = (compartment: number, s = stratum): number => stages.first[compartment] * stride + s;
      const home = [dimensions.strain, dimensions.history].reduce(
        (s, d) => (d < 0 ? s : dimensions.withLabel(s, d, 0)),
        stratum,
      );
      const people = sum(members.map((each) => counts[at(each)]));
      const targets = strains.length > 0 ? strains.map(({ becomes }) => becomes[home]) : [stratum];
      start[at(members[0], home)] += infected.length > 0 ? 0.99 * people : people;
      for (const each of infected)
        for (const s of targets) start[at(each, s)] += (0.01 * people) / (infected.length * targets.length);
      for (const s of infected.length > 0 && stratum === home ? targets : [])
        imports.push([at(members[0]), at(infected[0], s)]);
    }
  }
  return { start, imports };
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

/**
 * R over time: the spectral radius of the next-generation matrix at each day's rates, interventions and susceptibles.
 * Both of its factors are parts of the model's own Jacobian. With the susceptibles taken away, that holds only progression.
 */
import type { Equations } from '../engine/counts/equations.ts';
import type { System } from '../engine/counts/system.ts';
import { bareExperiment, type Simulation, startReplicate } from '../ensemble/simulation/simulation.ts';
import { LuFactors } from '../math/linear.ts';
import { isContagion } from '../model/transition.ts';

const ignore = (): void => undefined;

/** A function from a replicate to its R on some days. Undefined for a network, a large model, or one without contagion. */
export function reproductionOver(
  simulation: Simulation,
  days: readonly number[],
): ((replicate: number) => number[]) | undefined {
  const { simulator } = simulation;
  const experiment = bareExperiment(simulation.experiment);
  if (!simulator.extended || simulator.r0() === undefined || simulator.strata?.kind === 'grid')
    return undefined;
  const [run, linear] = [undefined, 'ode'].map(
    (engine) => simulator.extended?.(experiment, ignore, engine) as System,
  );
  const equations = linear.host.equations();
  if (!equations) return undefined;
  const { countState } = run.kernel;
  const { infected, transitions } = experiment.model;
  const cellsOf = (compartments: readonly number[]): number[] =>
    compartments
      .flatMap((compartment) => countState.stagesIn(compartment))
      .flatMap((stage) => Array.from({ length: countState.strata }, (_, s) => stage * countState.stride + s));
  const susceptible = cellsOf(
    transitions
      .filter(isContagion)
      .map(({ from }) => from)
      .filter((from) => !infected.includes(from)),
  );
  const radius = radiusOver(equations, cellsOf(infected), susceptible);
  return (replicate) => {
    const { streams, replay } = startReplicate(simulation, replicate);
    linear.reset(() => streams, ignore);
    run.reset(() => streams, ignore, replay?.legs);
    // Interventions act on a day when the run goes on, so these are the rates up to that day.
    return days.map((day) => {
      run.runTo(day);
      linear.registers.set(run.registers.subarray(0, linear.registers.length));
      equations.derive();
      return radius(day, run.counts);
    });
  };
}

function radiusOver(
  equations: Equations,
  infected: readonly number[],
  susceptible: readonly number[],
): (day: number, counts: Float64Array) => number {
  const { length } = equations;
  const size = infected.length;
  const [whole, progression] = [0, 1].map(() => new Float64Array(length * length));
  const [byTime, leaving] = [new Float64Array(length), new LuFactors(size)];
  const cases = new Float64Array(size);
  return (day, counts) => {
    const state = counts.slice(0, length);
    equations.jacobianAt(day, state, whole, byTime);
    for (const cell of susceptible) state[cell] = 0;
    equations.jacobianAt(day, state, progression, byTime);
    infected.forEach((row, i) =>
      infected.forEach((column, j) => (leaving.entries[i * size + j] = -progression[row * length + column])),
    );
    if (!leaving.factorise()) return NaN;
    cases.fill(1 / size);
    // Power iteration. Each step mixes in the last, so that hosts and vectors converge too.
    let radius = NaN;
    for (let step = 0; step < 200; step++) {
      const days = cases.slice();
      leaving.solve(days);
      const next = infected.map((row) =>
        infected.reduce(
          (total, column, j) =>
            total + (whole[row * length + column] - progression[row * length + column]) * days[j],
          0,
        ),
      );
      const [before, now] = [radius, next.reduce((a, b) => a + b)];
      radius = now;
      if (!(now > 0) || Math.abs(now - before) < 1e-6 * now) break;
      next.forEach((count, i) => (cases[i] = 0.1 * cases[i] + (0.9 * count) / now));
    }
    return radius;
  };
}

/** A counted model's differential equations, whichever engine the scenario has. */
import { InputError } from '../base/problem.ts';
import { compileKernel, type Kernel } from '../compile/kernel.ts';
import { System } from '../engine/counts/system.ts';
import type { Streams } from '../engine/replicate.ts';
import { sum } from '../math/statistics.ts';
import type { Model } from '../model/model.ts';
import { Reducers } from '../model/reducers.ts';
import { OUTSIDE } from '../model/transition.ts';
import type { StrataSeeding } from '../population/strata/seeding.ts';
import type { Strata } from '../population/strata/strata.ts';

export interface CountedPopulation {
  readonly strata: Strata;
  readonly seeding: StrataSeeding;
  readonly streams: Streams;
}

/** The equations at the start of day 0, ready to be solved roughly. They record nothing. */
export function meanField(
  model: Model,
  { strata, seeding, streams }: CountedPopulation,
  days: number,
  forAnalysis = false,
): { system: System; kernel: Kernel } {
  const metrics = { reducers: new Reducers(model.layout, days), list: [], burden: [], costs: [] };
  const experiment = { model, metrics, variables: [], days, tolerance: 1e-3 };
  const kernel = compileKernel(experiment, strata, { days: [], further: [] }, 'ode', forAnalysis);
  const system = new System(kernel, seeding);
  system.reset(
    () => streams,
    () => undefined,
  );
  return { system, kernel };
}

/** About how many events a replicate has; undefined if the equations cannot be solved. */
export function expectedEvents(
  model: Model,
  population: CountedPopulation,
  days: number,
): number | undefined {
  const { system } = meanField(model, population, days);
  try {
    system.runTo(days);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
  return sum(
    model.transitions.map(
      ({ index, duration }) => system.registers[model.layout.totals + index] * (duration?.stages ?? 1),
    ),
  );
}

/** The living compartments, in sets between which nobody moves, such as hosts and vectors. */
export function kindsOf({ dead, transitions }: Model): number[][] {
  let kinds = dead.flatMap((isDead, compartment) => (isDead ? [] : [[compartment]]));
  for (const { from, branches } of transitions) {
    if (from === OUTSIDE || dead[from]) continue;
    const ends = [from, ...branches.map(({ to }) => to)];
    const linked = kinds.filter((members) => members.some((each) => ends.includes(each)));
    kinds = [...kinds.filter((members) => !linked.includes(members)), linked.flat().sort((a, b) => a - b)];
  }
  return kinds;
}

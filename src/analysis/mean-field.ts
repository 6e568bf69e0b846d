/** A counted model's differential equations, whichever engine the scenario has. */
import { InputError } from '../base/problem.ts';
import { compileKernel, type Kernel } from '../compile/kernel.ts';
import { System } from '../engine/counts/system.ts';
import type { Streams } from '../engine/replicate.ts';
import { sum } from '../math/statistics.ts';
import type { Model } from '../model/model.ts';
import { Reducers } from '../model/reducers.ts';
import type { StrataSeeding } from '../population/strata/seeding.ts';
import type { Strata } from '../population/strata/strata.ts';

/** The equations at the start of day 0, ready to be solved roughly. They record nothing. */
export function meanField(
  model: Model,
  strata: Strata,
  seeding: StrataSeeding,
  streams: Streams,
  days: number,
): { system: System; kernel: Kernel } {
  const metrics = { reducers: new Reducers(model.layout, days), list: [], burden: [], costs: [] };
  const kernel = compileKernel({ model, metrics, variables: [], days, tolerance: 1e-3 }, strata, [], 'ode');
  const system = new System(kernel, seeding);
  system.reset(
    () => streams,
    () => undefined,
  );
  return { system, kernel };
}

/** About how many events a replicate has; undefined if the equations cannot be solved. */
export function expectedEvents(
  ...[model, strata, seeding, streams, days]: Parameters<typeof meanField>
): number | undefined {
  const { system } = meanField(model, strata, seeding, streams, days);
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

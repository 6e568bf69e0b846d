/** A counted model whose kernel also works out the expected reports. */
import type { Kernel } from '../compile/kernel.ts';
import { local, range, Routine } from '../compile/language/code.ts';
import type { Callable, Functions } from '../compile/language/interpreter.ts';
import type { Block } from '../compile/language/memory.ts';
import { Program } from '../compile/language/program.ts';
import type { System } from '../engine/counts/system.ts';
import { bareExperiment, type Simulation } from '../ensemble/simulation/simulation.ts';
import { expectedCode } from '../observation/expected.ts';

export interface ObservedCode {
  readonly kernel: Kernel;
  /** Runs and observes the days from one up to, but not including, another. */
  readonly follow: Routine;
  readonly results: Block;
}

export interface ObservedSystem<Extension> {
  readonly system: System;
  readonly routines: Record<string, Callable>;
  readonly state: Float64Array;
  /** As in `ExpectedCode`. */
  readonly results: Float64Array;
  readonly extension: Extension;
}

/** `extend` writes the routines to call, and may add memory. */
export function observedSystem<Extension extends { readonly routines: readonly Routine[] }>(
  simulation: Simulation,
  extend: (code: ObservedCode) => Extension,
  functions?: Functions,
): ObservedSystem<Extension> {
  const made: [results: Block, Extension][] = [];
  const system = simulation.simulator.extended?.(bareExperiment(simulation.experiment), (kernel) => {
    const { terms, memory, program, experiment } = kernel;
    const { observe, results } = expectedCode(simulation.observed, experiment.days, terms, memory);
    const runTo = program.routines.find(({ name }) => name === 'runTo') as Routine;
    const times = memory.table(Float64Array.from({ length: experiment.days + 1 }, (_, day) => day));
    const follow = new Routine('followDays', ['integer', 'integer']).define((first, end) =>
      range(first, end, (day) => {
        runTo.call(local(times.at(day)));
        observe.call(day);
      }),
    );
    made.push([results, extend({ kernel, follow, results })]);
  }) as System;
  const [[results, extension]] = made;
  const { buffer } = system.arena;
  return {
    system,
    routines: system.instantiate(new Program(extension.routines), functions),
    state: system.kernel.memory.region('state').doubles(buffer),
    results: results.doubles(buffer),
    extension,
  };
}

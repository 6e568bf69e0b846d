/** Runs the replicates of one case, each with its own draws of the random parameters. */
import { cached } from '../../base/cached.ts';
import { fail, type Warn } from '../../base/problem.ts';
import { Random } from '../../math/random.ts';
import type { Inputs } from '../../population/inputs.ts';
import { drawnValue } from '../../scenario/draws.ts';
import type { Definition } from '../../scenario/schema/scenario.ts';
import { theoryOf } from './describe.ts';
import { illustrativeRunsOf } from './illustrative-runs.ts';
import { simulationSource } from './reuse.ts';
import { simulateReplicate } from './simulation.ts';
import type { ReplicateOutput } from './simulator.ts';
import type { Workspace } from './workspace.ts';

/** `given` may set the values of drawn parameters. */
export type ReplicateRunner = (
  number: number,
  warn: Warn,
  given?: (name: string) => number | undefined,
) => ReplicateOutput;

/** Replicate 0 also brings the case's theory and the runs that illustrate it. `summaryOnly` leaves out those runs, and strata. */
export function replicateRunner(
  definition: Definition,
  inputs: Inputs,
  workspace: Workspace,
  summaryOnly: boolean,
): ReplicateRunner {
  const source = simulationSource(definition, inputs, workspace);
  const { settings, parameters, simulator } = source().simulation;
  const names = [...parameters.drawn.keys()];
  const positions = simulator.strata?.positions;
  const generators = new Map<string, Random>();
  const generatorFor = (purpose: string): Random => cached(generators, purpose, () => new Random());

  return (number, warn, given) => {
    const { simulation, drawn } = source(
      (name, sample) =>
        given?.(name) ??
        drawnValue(parameters.draws, name, number) ??
        sample(generatorFor('parameter').restart(settings.seed, number, `parameter ${name}`)),
    );
    const own = simulation.simulator.strata?.positions;
    if (own !== positions && String(own) !== String(positions))
      fail(
        ['population'],
        'the cells differ between replicates, and cannot be averaged',
        'Give the grid a fixed shape, or do not record cells.',
      );
    let output = simulateReplicate(simulation, number, warn, generatorFor);
    if (names.length > 0)
      output = { ...output, measures: [...(output.measures ?? []), ...names.map((name) => drawn[name])] };
    if (summaryOnly && output.strata?.length) output = { ...output, strata: undefined };
    if (number > 0) return output;
    const nominal = source().simulation;
    const theory = theoryOf(nominal);
    const illustrations = !summaryOnly && illustrativeRunsOf(definition, nominal, inputs, workspace);
    return { ...output, specimen: { ...output.specimen, theory, ...illustrations } };
  };
}

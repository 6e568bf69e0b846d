/** Runs the replicates of one case, each with its own draws of the random parameters. */
import { cached } from '../../base/cached.ts';
import { fail, type Warn } from '../../base/problem.ts';
import { Random } from '../../math/random.ts';
import type { Inputs } from '../../population/inputs.ts';
import type { Definition } from '../../scenario/schema/scenario.ts';
import { theoryOf } from './describe.ts';
import { illustrativeRunsOf } from './illustrative-runs.ts';
import { type CompileContext, compileSimulation, simulateReplicate } from './simulation.ts';
import type { ReplicateOutput } from './simulator.ts';
import type { Workspace } from './workspace.ts';

export type ReplicateRunner = (number: number, warn: Warn) => ReplicateOutput;

/** Replicate 0 also brings the case's theory, and unless `summaryOnly` the runs that illustrate it. */
export function replicateRunner(
  definition: Definition,
  inputs: Inputs,
  workspace: Workspace,
  summaryOnly: boolean,
): ReplicateRunner {
  const context = { inputs, workspace };
  const nominal = compileSimulation(definition, { ...context, slots: [] });
  const { drawn, slots } = nominal.parameters;
  const generators = new Map<string, Random>();
  const generatorFor = (purpose: string): Random => cached(generators, purpose, () => new Random());

  const withDraws: ReplicateRunner = (number, warn) => {
    const draw: CompileContext['draw'] = (name, sample) =>
      sample(generatorFor('parameter').restart(nominal.settings.seed, number, `parameter ${name}`));
    const values: Record<string, number> = {};
    for (const [name, { sample }] of drawn) values[name] = draw(name, sample);
    let own = nominal;
    // A drawn value may stand wherever a number does. Where it shapes the model, the case is compiled again.
    if (!slots.assign(values)) {
      own = compileSimulation(definition, { ...context, draw });
      for (const [name, { value }] of own.parameters.drawn) values[name] = value;
      if (String(own.simulator.strata?.positions) !== String(nominal.simulator.strata?.positions))
        fail(
          ['population'],
          'the cells differ between replicates, and cannot be averaged',
          'Give the grid a fixed shape, or do not record cells.',
        );
    }
    const output = simulateReplicate(own, number, warn, generatorFor);
    const measures = [...(output.measures ?? []), ...[...drawn.keys()].map((name) => values[name])];
    return { ...output, measures };
  };

  return (number, warn) => {
    const output =
      drawn.size > 0 ? withDraws(number, warn) : simulateReplicate(nominal, number, warn, generatorFor);
    if (number > 0) return output;
    slots.assign(Object.fromEntries([...drawn].map(([name, { value }]) => [name, value])));
    const theory = theoryOf(nominal);
    const illustrations = !summaryOnly && illustrativeRunsOf(definition, nominal, inputs);
    return { ...output, specimen: { ...output.specimen, theory, ...illustrations } };
  };
}

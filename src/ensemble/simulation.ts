import type { Warn } from '../base/problem.ts';
import type { Job, Variable } from '../engine/job.ts';
import { infectionsIn } from '../model/default-metrics.ts';
import { compileMetrics } from '../model/metrics.ts';
import { compileModel, type Model } from '../model/model.ts';
import { isContagion } from '../model/transition.ts';
import type { Inputs } from '../population/inputs.ts';
import { register } from '../scenario/expression/term.ts';
import { Parameters, type ParameterSources } from '../scenario/parameters.ts';
import type { Definition } from '../scenario/schema/scenario.ts';
import { networkWorld } from './network-world.ts';
import { type Settings, settingsOf } from './settings.ts';
import type { Workspace, World } from './world.ts';

/** One case, compiled. */
export interface Simulation {
  readonly settings: Settings;
  readonly parameters: Parameters;
  readonly world: World;
  readonly job: Job;
}

export interface CompileContext {
  readonly inputs: Inputs;
  readonly workspace: Workspace;
  readonly warn: Warn;
  readonly draw?: ParameterSources['draw'];
}

export function compileSimulation(
  definition: Definition,
  { inputs, workspace, warn, draw }: CompileContext,
): Simulation {
  const parameters = new Parameters(definition, { draw });
  const settings = settingsOf(definition, parameters);
  const bare = compileModel(definition, parameters);
  const metrics = compileMetrics(definition, bare, settings.days, warn);
  const context = { parameters, inputs, seed: settings.seed, warn };
  const world = networkWorld(definition.population, definition, bare, context, workspace);
  const { model } = world;
  const variables = [...modelVariables(model), ...world.variables];
  // A compartment's name shadows that of any other variable.
  const distinct = variables.filter(
    ({ name }, i) => variables.findIndex((other) => other.name === name) === i,
  );
  return { settings, parameters, world, job: { model, metrics, variables: distinct, days: settings.days } };
}

function modelVariables(model: Model): Variable[] {
  const { layout, compartments, transitions } = model;
  const { registers } = layout.parameters;
  const counts = compartments.map((name, c) => ({
    name,
    formula: registers.assemble(register(layout.counts + c)),
  }));
  if (!transitions.some(isContagion)) return counts;
  return [
    ...counts,
    { name: 'new_infections', formula: registers.assemble(infectionsIn(model).term), running: true },
  ];
}

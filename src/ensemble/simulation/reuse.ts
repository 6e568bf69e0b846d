/** Compiles a case only if none that is compiled already can take its values in its slots. */
import type { Inputs } from '../../population/inputs.ts';
import type { Draw } from '../../scenario/parameters.ts';
import type { Definition } from '../../scenario/schema/scenario.ts';
import { compileSimulation, type Simulation } from './simulation.ts';
import type { Workspace } from './workspace.ts';

/** A thread keeps this many simulations for later cases, if each needs no more than these bytes. */
const MOST_KEPT = 32;
const MOST_BYTES = 2e6;

/** Gives the case ready to run, and the values of its drawn parameters. Without `draw`, they are their means. */
export type SimulationSource = (draw?: Draw) => { simulation: Simulation; drawn: Record<string, number> };

/** Cases of a sweep or a search that differ only in numbers under `parameters` share a simulation, and so do draws. */
export function simulationSource(
  definition: Definition,
  inputs: Inputs,
  workspace: Workspace,
  atMeans = false,
): SimulationSource {
  const { parameters = {} } = definition;
  const numbers = Object.entries(parameters).filter(
    (entry): entry is [string, number] => typeof entry[1] === 'number',
  );
  const slots = numbers.map(([name]) => name);
  const blanked = { ...parameters, ...Object.fromEntries(slots.map((name) => [name, null])) };
  const form = JSON.stringify([atMeans, { ...definition, parameters: blanked }]);
  const kept = workspace.latest('simulations', inputs, (): { form: string; simulation: Simulation }[] => []);
  let last: Simulation | undefined;

  function reuse(simulation: Simulation, draw: Draw | undefined): ReturnType<SimulationSource> | undefined {
    const own = simulation.parameters;
    const drawn: Record<string, number> = {};
    for (const [name, { sample, mean }] of own.drawn) drawn[name] = draw?.(name, sample) ?? mean;
    const values = { ...drawn };
    for (const [name, value] of numbers)
      if (own.slots.has(name) && !own.drawn.has(name)) values[name] = value;
    return own.slots.assign(values) ? { simulation: (last = simulation), drawn } : undefined;
  }

  return (draw) => {
    let found = last && reuse(last, draw);
    for (let i = 0; !found && i < kept.length; i++)
      if (kept[i].form === form) found = reuse(kept[i].simulation, draw);
    if (found) return found;
    const simulation = (last = compileSimulation(definition, { inputs, workspace, atMeans, slots, draw }));
    if (simulation.simulator.bytes <= MOST_BYTES && kept.unshift({ form, simulation }) > MOST_KEPT)
      kept.pop();
    return {
      simulation,
      drawn: Object.fromEntries([...simulation.parameters.drawn].map(([name, { value }]) => [name, value])),
    };
  };
}

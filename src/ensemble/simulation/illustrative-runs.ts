/** Runs that are made once for a case, for the report to show beside its replicates. */
import { InputError } from '../../base/problem.ts';
import { type Inputs, namesItsPeople } from '../../population/inputs.ts';
import type { Definition } from '../../scenario/schema/scenario.ts';
import type { CaseDetails, NetworkOutbreak } from '../result.ts';
import { simulationSource } from './reuse.ts';
import { Workspace } from './workspace.ts';
import { compileSimulation, simulateReplicate, type Simulation } from './simulation.ts';

const MINIATURE = { size: 100, mostSeeded: 5, tries: 8, mostEdges: 600, whenLargerThan: 500 };

export function illustrativeRunsOf(
  definition: Definition,
  simulation: Simulation,
  inputs: Inputs,
  workspace: Workspace,
): Pick<CaseDetails, 'expected' | 'miniature'> {
  const { population } = definition;
  if (!simulation.isRandom || population.type === 'grid') return {};
  try {
    if (population.type !== 'network')
      return {
        expected: expectedRun(
          definition,
          simulation,
          inputs,
          workspace.latest('illustrations', inputs, () => new Workspace()),
        ),
      };
    if (namesItsPeople(population.graph) || simulation.simulator.size <= MINIATURE.whenLargerThan) return {};
    return {
      miniature: miniatureOf({ ...definition, population: { ...population, size: MINIATURE.size } }, inputs),
    };
  } catch (error) {
    // A valid scenario may be invalid on another engine, or at another size.
    if (error instanceof InputError) return {};
    throw error;
  }
}

/** The deterministic run with every drawn parameter at its mean. */
function expectedRun(
  definition: Definition,
  { settings }: Simulation,
  inputs: Inputs,
  workspace: Workspace,
): Float64Array | undefined {
  const engine = settings.engine === 'euler' ? 'euler' : 'ode';
  const { simulation } = simulationSource(
    { ...definition, run: { ...definition.run, engine } },
    inputs,
    workspace,
    true,
  )();
  return simulation.isRandom ? undefined : simulateReplicate(simulation, 1).daily.slice();
}

/** An outbreak on a network small enough to draw, unless the scenario counts people in ways that do not shrink. */
function miniatureOf(definition: Definition, inputs: Inputs): NetworkOutbreak | undefined {
  const run = { ...definition.run, record: [] };
  const simulation = compileSimulation({ ...definition, run }, { inputs, atMeans: true });
  const { interventions, infected } = simulation.experiment.model;
  if (
    infected.length === 0 ||
    interventions.some((each) => 'capacity' in each && each.capacity) ||
    interventions.some(({ type, schedule }) => type === 'move' || schedule.switchOn || schedule.switchOff)
  )
    return undefined;
  let largest: NetworkOutbreak | undefined;
  for (let number = 0; number < MINIATURE.tries; number++) {
    const story = simulateReplicate(simulation, number).history?.story;
    const seeded =
      story?.scenes[0].compartments.filter((compartment) => infected.includes(compartment)).length ??
      Infinity;
    if (!story || seeded > MINIATURE.mostSeeded || story.edges.length > 2 * MINIATURE.mostEdges)
      return undefined;
    if (!largest || story.infections > largest.infections) largest = story;
  }
  return largest && { ...largest, isMiniature: true };
}

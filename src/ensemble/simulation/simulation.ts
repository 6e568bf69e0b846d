/** Compiles one case: its parameters, population, model and metrics. */
import { findingAt, type Warn } from '../../base/problem.ts';
import type { Histories } from '../../data/places/histories.ts';
import type { Streams } from '../../engine/replicate.ts';
import { observedIn, type Stream, streamsOf } from '../../observation/streams.ts';
import type { Experiment, Variable } from '../../model/experiment.ts';
import { infectionsIn } from '../../model/default-metrics.ts';
import { compileMetrics } from '../../model/metrics.ts';
import { compileModel, type Model } from '../../model/model.ts';
import { Reducers } from '../../model/reducers.ts';
import { inputOf, type Inputs } from '../../population/inputs.ts';
import { register, type Term } from '../../scenario/expression/term.ts';
import { Parameters, type ParameterSources } from '../../scenario/parameters.ts';
import { drawWalk } from '../../scenario/random-walk.ts';
import type { Definition } from '../../scenario/schema/scenario.ts';
import { countPopulation } from './count-population.ts';
import { drawsOf } from './draws.ts';
import { networkPopulation } from './network-simulator.ts';
import { type RunSettings, settingsOf } from './settings.ts';
import { historiesOf, replayOf, warnIfOffHistory } from './histories.ts';
import { type Reporter, reporterOf } from './reported.ts';
import type { Replay, ReplicateOutput, Simulator } from './simulator.ts';
import { Workspace } from './workspace.ts';
import { Random } from '../../math/random.ts';

/** One case, compiled. */
export interface Simulation {
  readonly settings: RunSettings;
  readonly parameters: Parameters;
  readonly simulator: Simulator;
  readonly experiment: Experiment;
  readonly isRandom: boolean;
  /** The data of the `calibrate` section, and what the model would report of them. */
  readonly observed: readonly Stream[];
  readonly reporter: Reporter | undefined;
  readonly histories: Histories | undefined;
  /** Whether replicates can differ even with the same drawn parameters. */
  readonly hasChance: boolean;
}

export interface CompileContext extends Omit<ParameterSources, 'series' | 'draws'> {
  readonly inputs: Inputs;
  readonly workspace?: Workspace;
  readonly warn?: Warn;
}

export function compileSimulation(
  definition: Definition,
  { inputs, workspace = new Workspace(), warn = () => undefined, ...sources }: CompileContext,
): Simulation {
  const parameters = new Parameters(definition, {
    ...sources,
    draws: drawsOf(definition, inputs, warn),
    series: (spec) => inputOf(inputs, 'series', spec),
  });
  const settings = settingsOf(definition, parameters, warn);
  const { engine, step, days, tolerance, seed } = settings;
  const context = { definition, settings, workspace, parameters, inputs, seed, warn };
  const { population } = definition;
  const onNetwork = population.type === 'network';
  const { simulatorFor, ...labelled } = onNetwork
    ? networkPopulation(population, context)
    : countPopulation(population, context);
  const uncalibrated = compileModel(
    definition,
    parameters,
    { ...labelled, onNetwork, engine, step, days },
    warn,
  );
  const metrics = compileMetrics(definition, uncalibrated, days, warn);
  const data = observedIn(definition, inputs);
  const observed =
    data && definition.calibrate ? streamsOf(definition.calibrate, data, uncalibrated, warn) : [];
  const simulator = simulatorFor(uncalibrated);
  const { model } = simulator;
  for (const { path, day, gap } of parameters.seriesEnds) {
    if (day + gap < days)
      warn(
        findingAt(
          path,
          `the file ends on day ${day}, and its last value holds from then on`,
          'Extend the file, or lower run.days.',
        ),
      );
  }
  for (const { path, column } of parameters.unreadColumns) {
    const cause = `the column "${column}" holds the labels of no dimension, so each row is for everyone whatever it says`;
    warn(
      findingAt(
        path,
        cause,
        "To use it, give it the name of a dimension and that dimension's labels. Otherwise remove it.",
      ),
    );
  }
  const variables = [...modelVariables(model), ...simulator.variables];
  // A user's name shadows that of any other variable.
  const distinct = variables.filter(
    ({ name }, i) => variables.findIndex((other) => other.name === name) === i,
  );
  const hasChance = simulator.isRandom || parameters.daily.length + parameters.walks.length > 0;
  const experiment = { model, metrics, variables: distinct, days, tolerance };
  return {
    settings,
    parameters,
    simulator,
    isRandom: hasChance || parameters.drawn.size > 0,
    hasChance,
    experiment,
    observed,
    reporter: observed.length > 0 ? reporterOf(observed, experiment) : undefined,
    histories: historiesOf(definition, inputs, parameters.draws),
  };
}

/** The same model and days, with nothing to record. */
export function bareExperiment(experiment: Experiment): Experiment {
  const reducers = new Reducers(experiment.model.layout, experiment.days);
  return {
    ...experiment,
    variables: [],
    metrics: { ...experiment.metrics, reducers, list: [], burden: [], costs: [] },
  };
}

/** Draws a replicate's random walks, and gives its streams. `generatorFor` may hand out the same generator for a purpose each time. */
export function startReplicate(
  { settings, parameters, histories }: Simulation,
  number: number,
  generatorFor: (purpose: string) => Random = () => new Random(),
): { streams: Streams; replay?: Replay } {
  const own: Streams = (purpose) => generatorFor(purpose).restart(settings.seed, number, purpose);
  const start = histories ? replayOf(histories, number, own) : { streams: own };
  for (const walk of parameters.walks)
    drawWalk(walk, start.streams(`parameter ${walk.name}`), parameters.draws, number);
  return start;
}

export function simulateReplicate(
  simulation: Simulation,
  number: number,
  warn: Warn = () => undefined,
  generatorFor?: (purpose: string) => Random,
): ReplicateOutput {
  const { simulator, experiment, reporter, histories, isRandom } = simulation;
  const { streams, replay } = startReplicate(simulation, number, generatorFor);
  const output = simulator.simulate(reporter?.experiment ?? experiment, streams, warn, number, replay);
  if (histories)
    warnIfOffHistory(
      histories,
      number,
      output.daily,
      experiment.days,
      experiment.model.compartments.length,
      warn,
    );
  if (!reporter) return output;
  const errors = isRandom ? new Random().restart(simulation.settings.seed, number, 'reports') : undefined;
  return { ...output, daily: reporter.withReports(output.daily, errors) };
}

function modelVariables(model: Model): Variable[] {
  const { layout, compartments, quantities, interventions } = model;
  const variable = (name: string, term: Term, running = false): Variable => ({
    name,
    formula: layout.parameters.registers.assemble(term),
    running,
  });
  return [
    ...compartments.map((name, c) => variable(name, register(layout.counts + c))),
    ...quantities.map(({ name, state }) => variable(name, register(layout.counts + state))),
    ...(layout.infections.length > 0 ? [variable('new_infections', infectionsIn(model).term, true)] : []),
    ...interventions.flatMap((each) => {
      const { name, type, counters } = each;
      return [
        variable(name, counters.totalSoFar, true),
        ...(type === 'isolate' || type === 'trace'
          ? [variable(`${name}.held`, register(counters.level))]
          : []),
        ...(type === 'test' ? [variable(`${name}.positives`, register(counters.positives), true)] : []),
        ...('capacity' in each && each.capacity
          ? [variable(`${name}.backlog`, register(counters.backlog))]
          : []),
      ];
    }),
  ];
}

/** A scenario with its data, ready to be run at any values of what is estimated. Each thread has its own. */
import { formatNumber } from '../base/format.ts';
import { type Finding, findingAt } from '../base/problem.ts';
import type { Streams } from '../engine/replicate.ts';
import { simulationSource, type SimulationSource } from '../ensemble/simulation/reuse.ts';
import { compileSimulation, type Simulation } from '../ensemble/simulation/simulation.ts';
import { Workspace } from '../ensemble/simulation/workspace.ts';
import { Random } from '../math/random.ts';
import { type Likelihood, likelihoodOf } from '../observation/errors.ts';
import { dayText, type Report } from '../observation/reports.ts';
import { observedIn, type Stream } from '../observation/streams.ts';
import type { Inputs } from '../population/inputs.ts';
import type { Definition } from '../scenario/schema/scenario.ts';
import { Priors } from './priors.ts';
import { withRoom } from './room.ts';

/** Plain data, from which a thread makes its target. */
export interface Work {
  /** It ends with the data, and has no metrics or draws. */
  readonly definition: Definition;
  readonly inputs: Inputs;
  /** Whether the steps of random walks are estimated like parameters, or else left to each simulation. */
  readonly estimatesWalks: boolean;
}

export interface Observation extends Report {
  readonly stream: Stream;
  readonly likelihood: Likelihood;
}

export class Target {
  readonly priors: Priors;
  /** At the means of the priors. */
  readonly nominal: Simulation;
  /** In the order of `ExpectedCode.results`. */
  readonly observations: readonly Observation[];
  readonly origin: number | undefined;
  readonly seed: number;
  /** For a model in which nothing is random. */
  readonly streams: Streams;
  private readonly source: SimulationSource;
  private readonly positions: ReadonlyMap<string, number>;

  constructor({ definition, inputs, estimatesWalks }: Work) {
    const workspace = new Workspace();
    const nominal = (this.nominal = compileSimulation(definition, { inputs, workspace }));
    const { drawn, walks } = nominal.parameters;
    this.priors = new Priors(definition, [...drawn.keys()], estimatesWalks ? walks : []);
    this.positions = new Map(this.priors.names.map((name, i) => [name, i]));
    this.observations = nominal.observed.flatMap((stream) =>
      stream.reports.map((report) => ({ ...report, stream, likelihood: likelihoodOf(stream.spec, report) })),
    );
    this.origin = observedIn(definition, inputs)?.origin;
    this.seed = nominal.settings.seed;
    const random = new Random();
    this.streams = (purpose) => random.restart(this.seed, 0, purpose);
    // A prior that mentions another parameter would have the model compiled again for each value of that one.
    const plain = [...drawn].map(
      ([name, { mean }]) => [name, { distribution: 'normal', mean, sd: 0 }] as const,
    );
    const parameters = { ...definition.parameters, ...Object.fromEntries(plain) };
    this.source = simulationSource(
      { ...withRoom(definition, nominal, this.priors), parameters },
      inputs,
      workspace,
    );
  }

  /** The same simulation each time, unless the values change the model's shape. Throws for values that it cannot take. */
  at(values: ArrayLike<number>): Simulation {
    const { simulation } = this.source((name) => values[this.positions.get(name) as number]);
    for (const { name, first } of this.priors.walks) {
      const steps = simulation.parameters.walks.find((walk) => walk.name === name)?.input.values ?? [];
      for (let step = 1; step < steps.length; step++) steps[step] = values[first + step - 1];
    }
    return simulation;
  }

  /** Why an observation has no likelihood, where the model expects this. */
  impossible(position: number, expected: number, spread: number): Finding {
    const { stream, day, value, tested } = this.observations[position];
    const seen = `"${stream.name}" is ${formatNumber(value)}${tested ? ` of ${formatNumber(tested)}` : ''} on ${dayText(day, this.origin)}`;
    const [cause, fix] =
      stream.spread && !(spread > 0)
        ? [`its ${'k' in stream.spec ? 'k' : 'sd'} is ${formatNumber(spread)}`, 'Keep that above 0.']
        : expected === 0
          ? [
              'the model expects 0',
              'Start the run earlier or with more people infected, or add a background to the value, as in "+ 0.1".',
            ]
          : [
              `the model expects ${formatNumber(expected)}`,
              `Check "value", which must be ${tested ? 'a share from 0 to 1' : 'a number, 0 or more'}.`,
            ];
    return findingAt(
      { path: ['calibrate', 'observe', stream.entry], onKey: true },
      `${seen}, where ${cause}`,
      fix,
    );
  }
}

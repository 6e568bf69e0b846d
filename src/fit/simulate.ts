/** How fits run models: through the same compiler and engines as `epiloom run`. */
import { stringify } from 'yaml';
import { InputError } from '../base/problem.ts';
import type { Streams } from '../engine/replicate.ts';
import { Runner } from '../ensemble/runner.ts';
import { bareExperiment, compileSimulation, type Simulation } from '../ensemble/simulation/simulation.ts';
import { Workspace } from '../ensemble/simulation/workspace.ts';
import { Random } from '../math/random.ts';
import type { Variable } from '../model/experiment.ts';
import type { Inputs } from '../population/inputs.ts';
import { expandCases } from '../scenario/cases.ts';
import type { Term } from '../scenario/expression/term.ts';
import type { Definition } from '../scenario/schema/scenario.ts';
import type { Tree } from '../scenario/tree.ts';

const ignore = (): void => undefined;

export function definitionOf(scenario: Tree): Definition {
  return expandCases({ data: scenario, placeOf: () => ({}) }).cases[0].definition;
}

/** Solves deterministic scenarios one after another, with drawn parameters at their means. */
export class Solver {
  private readonly inputs: Inputs;
  private readonly workspace = new Workspace();

  constructor(inputs: Inputs = new Map()) {
    this.inputs = inputs;
  }

  /** `slots` names parameters whose values will change. */
  compile(definition: Definition, slots: readonly string[] = []): Simulation {
    const { inputs, workspace } = this;
    return compileSimulation(definition, { inputs, workspace, warn: ignore, atMeans: true, slots });
  }

  /**
   * A function of the values of some parameters. `prepare` is given the scenario, compiled once, and gives what works
   * out the answer at its current values. Only values that shape the model make it compile again.
   */
  functionOf<Answer>(
    definition: Definition,
    names: readonly string[],
    prepare: (simulation: Simulation) => () => Answer,
  ): (values: readonly number[]) => Answer {
    const simulation = this.compile(definition, names);
    const answer = prepare(simulation);
    return (values) => {
      const named = Object.fromEntries(names.map((name, i) => [name, values[i]]));
      if (simulation.parameters.slots.assign(named)) return answer();
      return prepare(this.compile({ ...definition, parameters: { ...definition.parameters, ...named } }))();
    };
  }
}

/** A function that gives variable v on day d at `v * (days + 1) + d`. Its next call overwrites that. */
export function dailyRecord(simulation: Simulation, variables: readonly Variable[]): () => Float64Array {
  const own = { ...bareExperiment(simulation.experiment), variables };
  const random = new Random();
  const streams: Streams = (purpose) => random.restart(simulation.settings.seed, 0, purpose);
  // Any number but 0, whose replicate also keeps pictures.
  return () => simulation.simulator.simulate(own, streams, ignore, 1).daily;
}

/** A function that gives the value of each term on every day from 0. */
export function dailyValues(simulation: Simulation, terms: readonly Term[]): () => Float64Array[] {
  const {
    parameters,
    experiment: { days },
  } = simulation;
  const solve = dailyRecord(
    simulation,
    terms.map((term, i) => ({ name: String(i), formula: parameters.registers.assemble(term) })),
  );
  return () => {
    const daily = solve();
    return terms.map((_, i) => daily.slice(i * (days + 1), (i + 1) * (days + 1)));
  };
}

/** Runs replicates of a scenario that names no files. The result gives one variable on one day, for each of them. */
export function replicatesOf(
  scenario: Tree,
): (first: number, count: number) => (variable: string, day: number) => Float64Array {
  const definition = definitionOf(scenario);
  const { variables, days } = new Solver().compile(definition).experiment;
  const runner = new Runner({ definitions: [definition], inputs: new Map() });
  const names = variables.map(({ name }) => name);
  return (first, count) => {
    const result = runner.run({ cases: [0], first, count });
    if ('failure' in result) throw new InputError(result.failure);
    const [{ daily }] = result.batches;
    return (variable, day) => {
      const start = names.indexOf(variable) * (days + 1) + day;
      const values = new Float64Array(count);
      for (let i = 0; i < count; i++) values[i] = daily[start + i * names.length * (days + 1)];
      return values;
    };
  };
}

/** A scenario file under a comment. Users' text belongs in the values, where it is quoted as needed. */
export function scenarioText(fit: string, comment: string, scenario: object): string {
  const heading = `Fitted by "epiloom fit ${fit}". ${comment}`.replace(/^/gm, '# ');
  return `${heading}\n${stringify(scenario, { lineWidth: 0, aliasDuplicateObjects: false })}`;
}

/** Enough digits that a written scenario gives the fitted curve, and few enough to read. */
export function rounded(value: number): number {
  return Number(value.toPrecision(9));
}

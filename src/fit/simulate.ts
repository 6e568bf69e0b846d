/** How fits run models: through the same compiler and engines as `epiloom run`. */
import { stringify } from 'yaml';
import { InputError } from '../base/problem.ts';
import { Runner } from '../ensemble/runner.ts';
import { compileSimulation, type Simulation } from '../ensemble/world/simulation.ts';
import { Workspace } from '../ensemble/world/world.ts';
import { Random } from '../math/random.ts';
import { Reducers } from '../model/reducers.ts';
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

  compile(definition: Definition): Simulation {
    return compileSimulation(definition, {
      inputs: this.inputs,
      workspace: this.workspace,
      warn: ignore,
      atMeans: true,
    });
  }

  /** The value of each term on every day from 0. */
  solve(
    { job, world, parameters: { registers }, settings }: Simulation,
    terms: readonly Term[],
  ): Float64Array[] {
    const variables = terms.map((term, i) => ({ name: String(i), formula: registers.assemble(term) }));
    // Following the peaks between days would take a third of the time.
    const metrics = { reducers: new Reducers(job.model.layout, job.days), list: [], burden: [], costs: [] };
    const stream = (purpose: string): Random => new Random().restart(settings.seed, 0, purpose);
    // Any number but 0, whose replicate also keeps pictures.
    const { daily } = world.simulate({ ...job, variables, metrics }, stream, ignore, 1);
    return terms.map((_, i) => daily.slice(i * (job.days + 1), (i + 1) * (job.days + 1)));
  }
}

/** Runs replicates of a scenario that names no files. The result gives one variable on one day, for each of them. */
export function replicatesOf(
  scenario: Tree,
): (first: number, count: number) => (variable: string, day: number) => Float64Array {
  const definition = definitionOf(scenario);
  const { variables, days } = new Solver().compile(definition).job;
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

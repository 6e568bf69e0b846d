import { cached } from '../base/cached.ts';
import { fail, type Finding, InputError, type Warn } from '../base/problem.ts';
import { Random } from '../math/random.ts';
import type { Inputs } from '../population/inputs.ts';
import type { Definition } from '../scenario/schema/scenario.ts';
import { theoryOf } from './world/describe.ts';
import type { Specimen } from './result.ts';
import {
  type CompileContext,
  compileSimulation,
  simulateReplicate,
  type Simulation,
} from './world/simulation.ts';
import { type Findings, type History, Workspace } from './world/world.ts';
import { companionsOf } from './world/companions.ts';

/** All that a thread needs to run any replicate of any case. It is plain data. */
export interface Work {
  readonly definitions: readonly Definition[];
  readonly inputs: Inputs;
  readonly summaryOnly?: boolean;
}

/** Consecutive replicates of some cases that share their population. */
export interface Task {
  readonly cases: readonly number[];
  readonly first: number;
  readonly count: number;
}

/** One case's part of a task, with one replicate after another in each array. The next task reuses `daily` and `strata`. */
export interface Batch {
  readonly daily: Float64Array;
  /** The metrics, the burden, the costs of interventions, the population's measures and the drawn parameters. */
  readonly rows: Float64Array;
  readonly strata: Float64Array;
  readonly specimen?: Specimen;
  readonly histories: (History | undefined)[];
  readonly warnings: Finding[];
}

export type TaskResult =
  | { readonly batches: readonly Batch[]; readonly seconds: number }
  | { readonly failure: Finding; readonly failedCase: number; readonly replicate: number };

const NONE = new Float64Array();

/** Runs tasks on one thread. A replicate depends on its case, the seed and its number, and on nothing else. */
export class Runner {
  private readonly definitions: readonly Definition[];
  private readonly summaryOnly: boolean;
  private readonly context: CompileContext;
  private readonly compiled = new Map<number, Simulation>();
  private readonly generators = new Map<string, Random>();

  constructor({ definitions, inputs, summaryOnly = false }: Work, workspace = new Workspace()) {
    this.definitions = definitions;
    this.summaryOnly = summaryOnly;
    this.context = { inputs, workspace, warn: () => undefined };
  }

  run({ cases, first, count }: Task): TaskResult {
    const startedAt = performance.now();
    for (const index of this.compiled.keys()) if (!cases.includes(index)) this.compiled.delete(index);
    const batches: Batch[] = [];
    const warnings = cases.map((): Finding[] => []);
    const warners = warnings.map(
      (own): Warn =>
        (finding) =>
          own.some(({ cause }) => cause === finding.cause) || own.push(finding),
    );
    // Cases on a network share each replicate's graph. Counted ones run in a row, as each has its own memory.
    const sharesGraphs = this.definitions[cases[0]].population.type === 'network';
    for (let turn = 0; turn < count * cases.length; turn++) {
      const position = sharesGraphs ? turn % cases.length : Math.floor(turn / count);
      const i = sharesGraphs ? Math.floor(turn / cases.length) : turn % count;
      try {
        const findings = this.replicate(cases[position], first + i, warners[position]);
        store(
          findings,
          (batches[position] ??= this.batchFor(findings, position, count, warnings[position])),
          i,
        );
      } catch (error) {
        if (error instanceof InputError)
          return { failure: error.problem, failedCase: cases[position], replicate: first + i };
        throw error;
      }
    }
    return { batches, seconds: (performance.now() - startedAt) / 1000 };
  }

  private batchFor(
    { daily, metrics, measures = [], strata = NONE, specimen }: Findings,
    position: number,
    count: number,
    warnings: Finding[],
  ): Batch {
    const { scratch } = this.context.workspace;
    return {
      daily: scratch.doubles(`batch ${position}`, count * daily.length),
      rows: new Float64Array(count * (metrics.length + measures.length)),
      strata: scratch.doubles(`batch strata ${position}`, count * strata.length),
      specimen,
      histories: [],
      warnings,
    };
  }

  private replicate(index: number, number: number, warn: Warn): Findings {
    const definition = this.definitions[index];
    const nominal = cached(this.compiled, index, () =>
      compileSimulation(definition, { ...this.context, slots: [] }),
    );
    const { drawn, slots } = nominal.parameters;
    const findings =
      drawn.size === 0
        ? simulateReplicate(nominal, number, warn, this.generatorFor)
        : this.withDraws(definition, nominal, number, warn);
    if (number > 0) return findings;
    slots.assign(Object.fromEntries([...drawn].map(([name, { value }]) => [name, value])));
    return {
      ...findings,
      specimen: {
        ...findings.specimen,
        theory: theoryOf(nominal),
        ...(!this.summaryOnly && companionsOf(definition, nominal, this.context.inputs)),
      },
    };
  }

  /** A replicate with its own parameters, whose values are added to its measures. */
  private withDraws(definition: Definition, nominal: Simulation, number: number, warn: Warn): Findings {
    const { drawn, slots } = nominal.parameters;
    const draw: CompileContext['draw'] = (name, sample) =>
      sample(this.generatorFor('parameter').restart(nominal.settings.seed, number, `parameter ${name}`));
    const values: Record<string, number> = {};
    for (const [name, { sample }] of drawn) values[name] = draw(name, sample);
    let own = nominal;
    // A drawn value may stand wherever a number does. Where it shapes the model, the case is compiled again.
    if (!slots.assign(values)) {
      own = compileSimulation(definition, { ...this.context, draw });
      for (const [name, { value }] of own.parameters.drawn) values[name] = value;
      if (String(own.world.strata?.positions) !== String(nominal.world.strata?.positions))
        fail(
          ['population'],
          'the cells differ between replicates, and cannot be averaged',
          'Give the grid a fixed shape, or do not record cells.',
        );
    }
    const findings = simulateReplicate(own, number, warn, this.generatorFor);
    return {
      ...findings,
      measures: [...(findings.measures ?? []), ...[...drawn.keys()].map((name) => values[name])],
    };
  }

  private readonly generatorFor = (purpose: string): Random =>
    cached(this.generators, purpose, () => new Random());
}

function store(
  { daily, metrics, measures = [], strata = NONE, history }: Findings,
  batch: Batch,
  i: number,
): void {
  const start = i * (metrics.length + measures.length);
  batch.daily.set(daily, i * daily.length);
  batch.rows.set(metrics, start);
  batch.rows.set(measures, start + metrics.length);
  batch.strata.set(strata, i * strata.length);
  if (history) batch.histories[i] = history;
}

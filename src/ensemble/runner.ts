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
import { MOST_LANES } from '../engine/counts/lanes.ts';
import type { Strides } from './merging/daily.ts';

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

/** One case's part of a task, with one replicate after another in `rows` and `strata`. The next task reuses `daily`. */
export interface Batch {
  readonly daily: Float64Array;
  readonly strides: Strides;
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

const LEAST_LANES = 4;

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
    const batches = cases.map((index, position) => this.inLanes(index, first, count, position));
    const isDone = batches.map(Boolean);
    const warnings = cases.map((): Finding[] => []);
    for (let i = 0; i < count; i++) {
      for (const [position, index] of cases.entries()) {
        if (isDone[position]) continue;
        try {
          const warn: Warn = (finding) =>
            warnings[position].some(({ cause }) => cause === finding.cause) ||
            warnings[position].push(finding);
          const {
            daily,
            metrics,
            measures = [],
            strata = new Float64Array(),
            history,
            specimen,
          } = this.replicate(index, first + i, warn);
          const width = metrics.length + measures.length;
          const room = (length: number): Float64Array => new Float64Array(count * length);
          const batch = (batches[position] ??= {
            daily: this.context.workspace.scratch.doubles(`batch ${position}`, count * daily.length),
            strides: { replicate: daily.length, cell: 1 },
            rows: room(width),
            strata: room(strata.length),
            specimen,
            histories: [],
            warnings: warnings[position],
          });
          batch.daily.set(daily, i * daily.length);
          batch.rows.set(metrics, i * width);
          batch.rows.set(measures, i * width + metrics.length);
          if (history) batch.histories[i] = history;
          batch.strata.set(strata, i * strata.length);
        } catch (error) {
          if (error instanceof InputError)
            return { failure: error.problem, failedCase: index, replicate: first + i };
          throw error;
        }
      }
    }
    return { batches: batches as Batch[], seconds: (performance.now() - startedAt) / 1000 };
  }

  /** The whole batch at once, where the case allows. The first replicate goes alone, as it has more to do. */
  private inLanes(index: number, first: number, count: number, position: number): Batch | undefined {
    if (first === 0 || count < LEAST_LANES) return undefined;
    const { world, job, parameters, settings } = this.nominal(index);
    if (!world.lanes || parameters.drawn.size > 0) return undefined;
    const { scratch } = this.context.workspace;
    const cells = job.variables.length * (job.days + 1);
    const daily = scratch.doubles(`batch ${position}`, count * cells);
    const rows: number[] = [];
    for (let done = 0; done < count; done += MOST_LANES) {
      const lanes = Math.min(MOST_LANES, count - done);
      const stream = (lane: number, purpose: string): Random =>
        this.generatorFor(purpose).restart(settings.seed, first + done + lane, purpose);
      const replicate = {
        registers: parameters.registers.startingValues(),
        scratch,
        warn: this.context.warn,
        stream: (purpose: string) => stream(0, purpose),
      };
      try {
        const metrics = world.lanes(job, replicate, lanes)?.run(stream, daily.subarray(done), count);
        if (!metrics) return undefined;
        for (const row of metrics) rows.push(...row);
      } catch (error) {
        // Run one by one, the replicate at fault will say so itself.
        if (error instanceof InputError) return undefined;
        throw error;
      }
    }
    return {
      daily,
      strides: { replicate: 1, cell: count },
      rows: Float64Array.from(rows),
      strata: new Float64Array(),
      histories: [],
      warnings: [],
    };
  }

  private nominal(index: number): Simulation {
    const simulation = this.compiled.get(index) ?? this.compile(this.definitions[index]);
    this.compiled.set(index, simulation);
    return simulation;
  }

  private replicate(index: number, number: number, warn: Warn): Findings {
    const definition = this.definitions[index];
    const nominal = this.nominal(index);
    const { seed } = nominal.settings;
    let findings: Findings;
    if (nominal.parameters.drawn.size === 0) {
      findings = this.simulate(nominal, number, warn);
    } else {
      // Drawn values may stand wherever a number does, so such a case is compiled again for each replicate.
      const own = this.compile(definition, (name, sample) =>
        sample(this.generatorFor('parameter').restart(seed, number, `parameter ${name}`)),
      );
      if (String(own.world.strata?.positions) !== String(nominal.world.strata?.positions))
        fail(
          ['population'],
          'the cells differ between replicates, and cannot be averaged',
          'Give the grid a fixed shape, or do not record cells.',
        );
      findings = this.simulate(own, number, warn);
      const drawn = [...nominal.parameters.drawn.keys()].map((name) => own.parameters.drawn.get(name) ?? NaN);
      findings = { ...findings, measures: [...(findings.measures ?? []), ...drawn] };
    }
    if (number > 0) return findings;
    return {
      ...findings,
      specimen: {
        ...findings.specimen,
        theory: theoryOf(nominal),
        ...(!this.summaryOnly && companionsOf(definition, nominal, this.context.inputs)),
      },
    };
  }

  private compile(definition: Definition, draw?: CompileContext['draw']): Simulation {
    const simulation = compileSimulation(definition, { ...this.context, draw });
    const { job } = simulation;
    const dailyBuffer = this.context.workspace.scratch.doubles(
      'daily',
      job.variables.length * (job.days + 1),
    );
    return { ...simulation, job: { ...job, dailyBuffer } };
  }

  private simulate(simulation: Simulation, number: number, warn: Warn): Findings {
    return simulateReplicate(simulation, number, this.context.workspace.scratch, warn, this.generatorFor);
  }

  private readonly generatorFor = (purpose: string): Random => {
    const random = this.generators.get(purpose) ?? new Random();
    this.generators.set(purpose, random);
    return random;
  };
}

/** Runs a case at chosen values of its drawn parameters, on this thread or on workers. */
import { formatNumber, listOf } from '../base/format.ts';
import { type Finding, InputError } from '../base/problem.ts';
import { replicateRunner } from '../ensemble/simulation/replicates.ts';
import { Workspace } from '../ensemble/simulation/workspace.ts';
import type { Inputs } from '../population/inputs.ts';
import type { Definition } from '../scenario/schema/scenario.ts';

/** Some runs of one case. It is plain data, as is its result. */
export interface PointsTask {
  readonly definition: Definition;
  /** The number of the replicate whose random numbers each run takes. */
  readonly replicates: Int32Array;
  /** By parameter, its value in each run. Any other is drawn as in that replicate. */
  readonly given: ReadonlyMap<string, Float64Array>;
  /** How many metrics and drawn parameters the case has. */
  readonly widths: readonly [metrics: number, drawn: number];
}

/** A row has the metrics and then the drawn parameters. */
export type PointsResult =
  { readonly rows: Float64Array; readonly warnings: Finding[] } | { readonly failure: Finding };

export interface PointsPool {
  readonly threads: number;
  readonly run: (task: PointsTask) => Promise<PointsResult>;
}

/** Keeps the population and the compiled case from one task to the next. */
export function pointsRunner(inputs: Inputs): (task: PointsTask) => PointsResult {
  const workspace = new Workspace();
  return ({ definition, replicates, given, widths: [metrics, drawn] }) => {
    const rows = new Float64Array(replicates.length * (metrics + drawn));
    const warnings = new Map<string, Finding>();
    const warn = (finding: Finding): void => void warnings.set(finding.cause, finding);
    let run = 0;
    const valueOf = (name: string): number | undefined => given.get(name)?.[run];
    try {
      const simulate = workspace.latest('runner', JSON.stringify(definition), () =>
        replicateRunner(definition, inputs, workspace, true),
      );
      for (let at = 0; run < replicates.length; run++) {
        const { metrics: values, measures = [] } = simulate(replicates[run], warn, valueOf);
        for (let i = 0; i < metrics; i++) rows[at++] = values[i];
        for (let i = measures.length - drawn; i < measures.length; i++) rows[at++] = measures[i];
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const values = [...given].map(([name, column]) => `${name} = ${formatNumber(column[run])}`);
      const where = values.length > 0 ? `with ${listOf(values)}` : `replicate ${replicates[run] + 1}`;
      return { failure: { ...error.problem, cause: `${error.problem.cause} (${where})` } };
    }
    return { rows, warnings: [...warnings.values()] };
  };
}

/** Timers, signals and the page get their turn between tasks. */
export function poolOfThisThread(inputs: Inputs): PointsPool {
  const run = pointsRunner(inputs);
  return { threads: 1, run: (task) => new Promise((resume) => setTimeout(resume)).then(() => run(task)) };
}

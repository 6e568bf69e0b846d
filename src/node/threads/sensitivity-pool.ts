import type { RunOptions } from '../../ensemble/ensemble.ts';
import type { Plan } from '../../ensemble/planning/plan.ts';
import { designOf, runsOf } from '../../sensitivity/design.ts';
import { type PointsPool, poolOfThisThread } from '../../sensitivity/evaluate.ts';
import type { Sensitivity } from '../../sensitivity/result.ts';
import { analyseSensitivity } from '../../sensitivity/sensitivity.ts';
import { threadsFor, withWorkers } from './threads.ts';

/** A sensitivity analysis on as many threads as asked for, or as it is worth. */
export async function sensitivityOnThreads(
  plan: Plan,
  options: RunOptions & { replicates?: number; threads?: number },
): Promise<Sensitivity> {
  const design = designOf(plan, options.replicates);
  const cases = design.cases.map((each) => ({
    ...each.planned,
    description: { ...each.planned.description, replicates: runsOf(each, design.samples) },
  }));
  const threads = threadsFor({ ...plan, cases }, options.threads);
  const analyse = (pool: PointsPool): Promise<Sensitivity> => analyseSensitivity(plan, design, pool, options);
  return threads > 1
    ? withWorkers('sensitivity-worker.js', plan.inputs, threads, analyse)
    : analyse(poolOfThisThread(plan.inputs));
}
